"""Velocities induced by flat panels of constant source strength.

Every image of a panel is a source of its own, and a row of `table`. A pair of a point and a source
gets a branch-free float32 expansion (source and quadrupole), which is capped inside the source's
near radius. Pairs inside that radius then get a stored correction: the exact integral less the
capped expansion. The cap is continuous, so rounding cannot make the two disagree about a pair.

These kernels call each other, and numba's cache does not notice changes in another file.
"""

import math
from typing import Any

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.compiled import kernel

BATCH = 32  # Points that are summed for together: x, y and z, then u, v and w, in one flat array.
# The table's columns: centroid, area and quadrupole moments over 4 pi, and near radius squared.
X, Y, Z, AREA, QXX, QXY, QXZ, QYY, QYZ, QZZ, NEAR2 = range(11)
# In distances from a panel's centroid to its farthest corner. The expansion errs by 0.3 % there.
NEAR_RADIUS = 4.0
Arm = tuple[float, float, float, float]  # From a point to a corner, and its length.
Vector = tuple[float, float, float]
_ONE, _TWO, _FIVE = np.float32(1), np.float32(2), np.float32(5)
_LANES = 8  # Of a vector of float32.
_OVER_4_PI, _TINY = np.float32(0.25 / math.pi), np.float32(1e-30)
_SHORT = 0.45
_ODD: tuple[Any, ...] = tuple(np.float32(1 / n) for n in range(1, 29, 2))
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


@kernel
def panel_moments(corners: Floats, normals: Floats, table: Floats, charges: Floats) -> None:
    """Fills the table, and `charges` [source, 4, xyz and weight]: points with the same moments."""
    at = np.zeros((4, 4))
    for j in range(len(corners)):
        c = corners[j]
        for point in range(4):
            u, v = _GAUSS[point // 2], _GAUSS[point % 2]
            at[point, 3] = 0.0
            for k in range(3):
                low, high = c[0, k] + u * (c[1, k] - c[0, k]), c[3, k] + u * (c[2, k] - c[3, k])
                at[point, k] = low + v * (high - low)
                for turn in range(2):
                    m, n = (k + 1 + turn) % 3, (k + 2 - turn) % 3
                    by_u = (1 - v) * (c[1, m] - c[0, m]) + v * (c[2, m] - c[3, m])
                    by_v = (1 - u) * (c[3, n] - c[0, n]) + u * (c[2, n] - c[1, n])
                    at[point, 3] += (1 - 2 * turn) * by_u * by_v * normals[j, k] / (16 * math.pi)
        area = x = y = z = xx = xy = xz = yy = yz = zz = reach = 0.0
        for point in range(4):
            weight = at[point, 3]
            area += weight
            x, y, z = (
                x + weight * at[point, 0],
                y + weight * at[point, 1],
                z + weight * at[point, 2],
            )
            for k in range(4):
                charges[j, point, k] = at[point, k]
        x, y, z = x / area, y / area, z / area
        for point in range(4):
            dx, dy, dz, weight = at[point, 0] - x, at[point, 1] - y, at[point, 2] - z, at[point, 3]
            xx, xy, xz = xx + weight * dx * dx, xy + weight * dx * dy, xz + weight * dx * dz
            yy, yz, zz = yy + weight * dy * dy, yz + weight * dy * dz, zz + weight * dz * dz
            reach = max(reach, _arm(corners, j, point, x, y, z)[3])
        row, mean = table[j], (xx + yy + zz) / 2
        row[X], row[Y], row[Z], row[AREA], row[NEAR2] = x, y, z, area, (NEAR_RADIUS * reach) ** 2
        row[QXX], row[QYY], row[QZZ] = 1.5 * xx - mean, 1.5 * yy - mean, 1.5 * zz - mean
        row[QXY], row[QXZ], row[QYZ] = 1.5 * xy, 1.5 * xz, 1.5 * yz


@kernel
def _half_angle(a: Arm, b: Arm, c: Arm) -> tuple[float, float]:
    """A multiple of the cosine and sine of half a triangle's solid angle (Van Oosterom and
    Strackee)."""
    triple = (
        a[0] * (b[2] * c[1] - b[1] * c[2])
        + a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[1] * c[0] - b[0] * c[1])
    )
    across = (
        a[3] * b[3] * c[3]
        + (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) * c[3]
        + (a[0] * c[0] + a[1] * c[1] + a[2] * c[2]) * b[3]
        + (b[0] * c[0] + b[1] * c[1] + b[2] * c[2]) * a[3]
    )
    return across, triple


@kernel
def _half_angle_of_panel(a: Arm, b: Arm, c: Arm, d: Arm) -> tuple[float, float]:
    first, second = _half_angle(a, b, c), _half_angle(a, c, d)
    return first[0] * second[0] - first[1] * second[1], first[0] * second[1] + first[1] * second[0]


@kernel
def _arm(corners: Floats, panel: int, corner: int, x: float, y: float, z: float) -> Arm:
    dx, dy = corners[panel, corner, 0] - x, corners[panel, corner, 1] - y
    dz = corners[panel, corner, 2] - z
    return dx, dy, dz, math.sqrt(dx * dx + dy * dy + dz * dz)


@kernel
def _along_edge(start: Arm, end: Arm) -> Vector:
    """The edge's direction, times the integral of 1 / r along it."""
    ex, ey, ez = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    length, reach = math.sqrt(ex * ex + ey * ey + ez * ez), start[3] + end[3]
    if length < 1e-6 * reach:
        weight = 2 / reach
    else:
        weight = math.log((reach + length) / max(reach - length, 1e-14 * reach)) / length
    return weight * ex, weight * ey, weight * ez


@kernel
def _induced(solid: float, edges: tuple[Vector, Vector, Vector, Vector], n: Vector) -> Vector:
    """4 pi v: the solid angle along the panel's normal, and each edge's integral along its own."""
    p, q, r, s = edges
    ex, ey, ez = p[0] + q[0] + r[0] + s[0], p[1] + q[1] + r[1] + s[1], p[2] + q[2] + r[2] + s[2]
    return (
        solid * n[0] + ey * n[2] - ez * n[1],
        solid * n[1] + ez * n[0] - ex * n[2],
        solid * n[2] + ex * n[1] - ey * n[0],
    )


@kernel
def _exact(
    corners: Floats, normals: Floats, j: int, x: float, y: float, z: float, on_panel: bool
) -> Vector:
    """The velocity of a panel of unit strength, by Hess and Smith's integral."""
    a, b = _arm(corners, j, 0, x, y, z), _arm(corners, j, 1, x, y, z)
    c, d = _arm(corners, j, 2, x, y, z), _arm(corners, j, 3, x, y, z)
    cosine, sine = _half_angle_of_panel(a, b, c, d)
    solid = 2 * math.pi if on_panel else 2 * math.atan2(sine, cosine)
    edges = _along_edge(a, b), _along_edge(b, c), _along_edge(c, d), _along_edge(d, a)
    u, v, w = _induced(solid, edges, (normals[j, 0], normals[j, 1], normals[j, 2]))
    return u / (4 * math.pi), v / (4 * math.pi), w / (4 * math.pi)


@kernel
def _odd_series(s: float) -> float:
    """atanh(t) / t for s = t^2, and atan(t) / t for s = -t^2: to 1e-6 while |s| < `_SHORT`."""
    c, s2 = _ODD, s * s
    even = c[0] + s2 * (c[2] + s2 * (c[4] + s2 * (c[6] + s2 * (c[8] + s2 * (c[10] + s2 * c[12])))))
    odd = c[1] + s2 * (c[3] + s2 * (c[5] + s2 * (c[7] + s2 * (c[9] + s2 * (c[11] + s2 * c[13])))))
    return even + s * odd


@kernel
def _along_edge_by_series(start: Arm, end: Arm, edge: Arm) -> tuple[Vector, Any]:
    """As `_along_edge`, and the series' argument. `edge` ends with its length squared."""
    inverse = _ONE / (start[3] + end[3])
    argument = edge[3] * inverse * inverse
    weight = _TWO * inverse * _odd_series(argument)
    return (weight * edge[0], weight * edge[1], weight * edge[2]), argument


@kernel
def _edge(corners: Floats, j: int, start: int) -> tuple[np.float32, ...]:
    x, y, z = corners[j, start, 0], corners[j, start, 1], corners[j, start, 2]
    ex, ey, ez, length = _arm(corners, j, (start + 1) % 4, x, y, z)
    return np.float32(ex), np.float32(ey), np.float32(ez), np.float32(length * length)


@kernel
def _further(arm: Arm, edge: Arm) -> Arm:
    x, y, z = arm[0] + edge[0], arm[1] + edge[1], arm[2] + edge[2]
    return x, y, z, np.sqrt(x * x + y * y + z * z)


@kernel
def _corrections_by_series(
    corners: Floats,
    normals: Floats,
    j: int,
    source: tuple[float, ...],
    at: Floats,
    count: int,
    work: Floats,
) -> None:
    """`_exact` less `_expansion` at `count` points, in float32 and in a loop that vectorises.

    `work` gets u, v and w, and then the greatest argument of a series. Those hold under `_SHORT`.
    """
    ab, bc = _edge(corners, j, 0), _edge(corners, j, 1)
    cd, da = _edge(corners, j, 2), _edge(corners, j, 3)
    x, y, z, normal = corners[j, 0, 0], corners[j, 0, 1], corners[j, 0, 2], _single(normals, j)
    for i in range((count + _LANES - 1) // _LANES * _LANES):
        px, py, pz = at[i], at[BATCH + i], at[2 * BATCH + i]
        dx, dy, dz = np.float32(x - px), np.float32(y - py), np.float32(z - pz)
        a = dx, dy, dz, np.sqrt(dx * dx + dy * dy + dz * dz)
        b = _further(a, ab)
        c = _further(b, bc)
        d = _further(c, cd)
        cosine, sine = _half_angle_of_panel(a, b, c, d)
        tangent = sine / cosine if cosine > _TINY else _ONE
        p, by_ab = _along_edge_by_series(a, b, ab)
        q, by_bc = _along_edge_by_series(b, c, bc)
        r, by_cd = _along_edge_by_series(c, d, cd)
        s, by_da = _along_edge_by_series(d, a, da)
        u, v, w = _induced(_TWO * tangent * _odd_series(-tangent * tangent), (p, q, r, s), normal)
        capped = _expansion(source, np.float32(px), np.float32(py), np.float32(pz))
        work[i], work[BATCH + i] = u * _OVER_4_PI - capped[0], v * _OVER_4_PI - capped[1]
        work[2 * BATCH + i] = w * _OVER_4_PI - capped[2]
        work[3 * BATCH + i] = max(by_ab, by_bc, by_cd, by_da, tangent * tangent)


@kernel
def _source(table: Floats, j: int) -> tuple[float, ...]:
    t = table
    moments = t[j, QXX], t[j, QXY], t[j, QXZ], t[j, QYY], t[j, QYZ], t[j, QZZ]
    return (t[j, X], t[j, Y], t[j, Z], t[j, AREA]) + moments + (t[j, NEAR2],)  # noqa: RUF005


@kernel
def _expansion(s: tuple[float, ...], x: float, y: float, z: float) -> Vector:
    dx, dy, dz = x - s[X], y - s[Y], z - s[Z]
    squared = dx * dx + dy * dy + dz * dz
    inverse = _ONE / np.sqrt(squared if squared > s[NEAR2] else s[NEAR2])
    inverse2 = inverse * inverse
    qx = (s[QXX] * dx + s[QXY] * dy + s[QXZ] * dz) * inverse2
    qy = (s[QXY] * dx + s[QYY] * dy + s[QYZ] * dz) * inverse2
    qz = (s[QXZ] * dx + s[QYZ] * dy + s[QZZ] * dz) * inverse2
    radial = s[AREA] + _FIVE * (qx * dx + qy * dy + qz * dz) * inverse2
    inverse3 = inverse * inverse2
    return (
        (radial * dx - _TWO * qx) * inverse3,
        (radial * dy - _TWO * qy) * inverse3,
        (radial * dz - _TWO * qz) * inverse3,
    )


@kernel
def _gap_squared(boxes: Floats, node: int, box: Floats) -> float:
    total = 0.0
    for axis in range(3):
        gap = max(boxes[node, 0, axis] - box[1, axis], box[0, axis] - boxes[node, 1, axis], 0.0)
        total += gap * gap
    return total


@kernel
def _visit(
    nodes: Ints, boxes: Floats, beyond: Floats, box: Floats, far: Ints, close: Ints
) -> tuple[int, int]:
    """Lists the topmost nodes that lie `beyond` their distance from the box, and other leaves."""
    waiting, count, fars, closes = np.zeros(128, dtype=np.int64), 1, 0, 0
    while count:
        count -= 1
        node = waiting[count]
        if _gap_squared(boxes, node, box) > beyond[node] ** 2:
            far[fars] = node
            fars += 1
        elif nodes[node, 2]:
            waiting[count], waiting[count + 1] = nodes[node, 2], nodes[node, 2] + 1
            count += 2
        else:
            close[closes] = node
            closes += 1
    return fars, closes


@kernel
def near_field(
    table: Floats,
    corners: Floats,
    normals: Floats,
    own_points: Ints,
    nodes: Ints,
    boxes: Floats,
    reach: Floats,
    points: Floats,
    batches: Ints,
    batch_boxes: Floats,
    pairs: Ints,
    corrections: Floats,
) -> int:
    """Fills `pairs` with (point, source) as far as there is room, and counts them all."""
    far, close = np.zeros(len(nodes), dtype=np.int64), np.zeros(len(nodes), dtype=np.int64)
    at, margin, count = np.zeros(3 * BATCH, np.float32), np.zeros(BATCH, np.float32), 0
    near, chosen = np.zeros(BATCH + 1, np.int64), np.zeros(3 * BATCH)
    work = np.zeros(4 * BATCH, np.float32)
    for batch in range(len(batches)):
        for i in range(BATCH):
            for axis in range(3):
                at[axis * BATCH + i] = (
                    points[batches[batch, i], axis] if batches[batch, i] >= 0 else 1e9
                )
        for leaf in close[: _visit(nodes, boxes, reach, batch_boxes[batch], far, close)[1]]:
            for j in range(nodes[leaf, 0], nodes[leaf, 1]):
                s, inside, gap = _source(table, j), 0, 0.0
                for axis in range(3):
                    low, high = batch_boxes[batch, 0, axis], batch_boxes[batch, 1, axis]
                    gap += max(low - table[j, axis], table[j, axis] - high, 0.0) ** 2
                if gap > s[NEAR2]:
                    continue
                for i in range(BATCH):
                    dx, dy, dz = at[i] - s[X], at[BATCH + i] - s[Y], at[2 * BATCH + i] - s[Z]
                    margin[i] = s[NEAR2] - (dx * dx + dy * dy + dz * dz)
                    inside += margin[i] > 0
                if inside == 0 or count + inside > len(pairs):
                    count += inside
                    continue
                inside = 0
                for i in range(BATCH):  # Without a branch, which could not be foreseen.
                    near[inside] = batches[batch, i]
                    inside += margin[i] > 0
                for i in range(inside):
                    for axis in range(3):
                        chosen[axis * BATCH + i] = points[near[i], axis]
                _corrections_by_series(corners, normals, j, s, chosen, inside, work)
                for i in range(inside):
                    u, v, w = work[i], work[BATCH + i], work[2 * BATCH + i]
                    if not work[3 * BATCH + i] < _SHORT:
                        x, y, z = chosen[i], chosen[BATCH + i], chosen[2 * BATCH + i]
                        exact = _exact(corners, normals, j, x, y, z, own_points[j] == near[i])
                        capped = _expansion(s, np.float32(x), np.float32(y), np.float32(z))
                        u, v, w = exact[0] - capped[0], exact[1] - capped[1], exact[2] - capped[2]
                    pairs[count, 0], pairs[count, 1] = near[i], j
                    corrections[count, 0], corrections[count, 1], corrections[count, 2] = u, v, w
                    count += 1
    return count


@kernel
def sort_by_point(
    pairs: Ints,
    corrections: Floats,
    owners: Ints,
    spans: Ints,
    columns: Ints,
    values: Floats,
    first: int,
) -> None:
    """Stores each point's corrections side by side from `first` on, and notes where in `spans`."""
    for pair in range(len(pairs)):
        spans[pairs[pair, 0], 1] -= 1  # Negative until the point has its place.
    for pair in range(len(pairs)):
        point = pairs[pair, 0]
        if spans[point, 1] < 0:
            spans[point, 0], spans[point, 1], first = first, first, first - spans[point, 1]
        columns[spans[point, 1]] = owners[pairs[pair, 1]]
        for axis in range(3):
            values[spans[point, 1], axis] = corrections[pair, axis]
        spans[point, 1] += 1


@kernel
def sum_velocities(
    table: Floats,
    owners: Ints,
    nodes: Ints,
    boxes: Floats,
    beyond: Floats,
    proxy_starts: Ints,
    proxies: Floats,
    points: Floats,
    spans: Ints,
    columns: Ints,
    values: Floats,
    strengths: Floats,
    velocities: Floats,
    batches: Ints,
    batch_boxes: Floats,
) -> None:
    """At these batches of points: distant nodes by their proxies, and the rest one by one."""
    far, close = np.zeros(len(nodes), dtype=np.int64), np.zeros(len(nodes), dtype=np.int64)
    work, total = np.zeros(6 * BATCH, dtype=np.float32), np.zeros(3 * BATCH)
    for batch in range(len(batches)):
        for i in range(BATCH):
            for axis in range(3):
                work[axis * BATCH + i] = points[max(batches[batch, i], 0), axis]
                total[axis * BATCH + i] = 0
        fars, closes = _visit(nodes, boxes, beyond, batch_boxes[batch], far, close)
        for visit in range(fars + closes):
            if visit < fars:
                _add_proxies(proxies, proxy_starts[far[visit]], proxy_starts[far[visit] + 1], work)
            else:
                leaf = close[visit - fars]
                _add_sources(table, owners, strengths, nodes[leaf, 0], nodes[leaf, 1], work)
            for i in range(3 * BATCH):
                total[i] += work[3 * BATCH + i]
                work[3 * BATCH + i] = 0
        for i in range(BATCH):
            point = batches[batch, i]
            if point >= 0:
                u, v, w = total[i], total[BATCH + i], total[2 * BATCH + i]
                for pair in range(spans[point, 0], spans[point, 1]):
                    strength = strengths[columns[pair]]
                    u, v = u + strength * values[pair, 0], v + strength * values[pair, 1]
                    w += strength * values[pair, 2]
                velocities[point, 0], velocities[point, 1], velocities[point, 2] = u, v, w


@kernel
def _add_proxies(proxies: Floats, first: int, last: int, work: Floats) -> None:
    for j in range(first, last):
        x, y, z, charge = proxies[j, 0], proxies[j, 1], proxies[j, 2], proxies[j, 3]
        for i in range(BATCH):
            dx, dy, dz = work[i] - x, work[BATCH + i] - y, work[2 * BATCH + i] - z
            inverse = _ONE / np.sqrt(dx * dx + dy * dy + dz * dz)
            scale = charge * inverse * inverse * inverse
            work[3 * BATCH + i] += scale * dx
            work[4 * BATCH + i] += scale * dy
            work[5 * BATCH + i] += scale * dz


@kernel
def _add_sources(
    table: Floats, owners: Ints, strengths: Floats, first: int, last: int, work: Floats
) -> None:
    for j in range(first, last):
        s, strength = _source(table, j), strengths[owners[j]]
        for i in range(BATCH):
            u, v, w = _expansion(s, work[i], work[BATCH + i], work[2 * BATCH + i])
            work[3 * BATCH + i] += strength * u
            work[4 * BATCH + i] += strength * v
            work[5 * BATCH + i] += strength * w


WIDTH = 64  # Columns of a matrix that are filled together.
_ROW = tuple(np.uint64(k * WIDTH) for k in range(11))


@kernel
def fill_block(
    table: Floats,
    layers: Ints,
    points: Floats,
    spans: Ints,
    near_columns: Ints,
    near_values: Floats,
    local: Floats,
    convected: Floats,
    row_starts: Ints,
    neighbours: Ints,
    weights: Floats,
    rows: Ints,
    columns: Ints,
    matrix: Floats,
) -> None:
    """Some rows and columns of: local . velocity + (sparse operator) (convected . velocity).

    `layers` [unknown, image] holds each unknown's sources, and then -1.
    """
    place, needed = _points_read(rows, row_starts, neighbours, len(points))
    convected_part = np.empty((len(needed), len(columns)), dtype=np.float32)
    work = np.zeros((2 + 11 * layers.shape[1]) * WIDTH, dtype=np.float32)
    for first in range(0, len(columns), WIDTH):
        width = min(WIDTH, len(columns) - first)
        images = _gather(table, layers, columns[first : first + width], work)
        for at in range(len(needed)):
            point = needed[at]
            x, y, z = _single(points, point)
            _project(x, y, z, _single(local, point), _single(convected, point), images, work)
            for j in range(width):  # Unsigned indices let these loops vectorise.
                convected_part[at, np.uint64(first + j)] = work[np.uint64(WIDTH + j)]
            for j in range(width if at < len(rows) else 0):
                matrix[at, np.uint64(first + j)] = work[j]

    column_of = np.full(len(layers), -1, dtype=np.int32)
    for j in range(len(columns)):
        column_of[columns[j]] = j
    for at in range(len(needed)):
        point = needed[at]
        for pair in range(spans[point, 0], spans[point, 1]):
            column = column_of[near_columns[pair]]
            if column >= 0:
                for axis in range(3):
                    convected_part[at, column] += convected[point, axis] * near_values[pair, axis]
                    if at < len(rows):
                        matrix[at, column] += local[point, axis] * near_values[pair, axis]
    for at in range(len(rows)):
        for entry in range(row_starts[rows[at]], row_starts[rows[at] + 1]):
            weight, read = weights[entry], place[neighbours[entry]]
            for j in range(len(columns)):
                matrix[at, j] += weight * convected_part[read, j]


@kernel
def _points_read(rows: Ints, row_starts: Ints, neighbours: Ints, size: int) -> tuple[Ints, Ints]:
    """The place of each point in a list of the rows and then their neighbours, and that list."""
    place, needed = np.full(size, -1, dtype=np.int32), np.empty(size, dtype=np.int32)
    count = len(rows)
    for at in range(count):
        place[rows[at]], needed[at] = at, rows[at]
    for row in rows:
        for point in neighbours[row_starts[row] : row_starts[row + 1]]:
            if place[point] < 0:
                place[point], needed[count] = count, point
                count += 1
    return place, needed[:count]


@kernel
def _gather(table: Floats, layers: Ints, columns: Ints, work: Floats) -> int:
    """Lays out the columns' sources after two rows for the sums, and counts their images."""
    images = 0
    for image in range(layers.shape[1]):
        for at in range(WIDTH):
            j = layers[columns[at], image] if at < len(columns) else -1
            images = image + 1 if j >= 0 else images
            for k in range(11):
                work[(2 + 11 * image + k) * WIDTH + at] = table[j, k] if j >= 0 else k == NEAR2
    return images


@kernel
def _single(vectors: Floats, at: int) -> tuple[np.float32, np.float32, np.float32]:
    return np.float32(vectors[at, 0]), np.float32(vectors[at, 1]), np.float32(vectors[at, 2])


@kernel
def _project(
    x: float, y: float, z: float, local: Vector, convected: Vector, images: int, work: Floats
) -> None:
    for j in range(2 * WIDTH):
        work[j] = 0
    for image in range(images):
        for j in range(WIDTH):
            k, n = np.uint64((2 + 11 * image) * WIDTH + j), _ROW
            s = (
                work[k], work[k + n[1]], work[k + n[2]], work[k + n[3]], work[k + n[4]],
                work[k + n[5]], work[k + n[6]], work[k + n[7]], work[k + n[8]], work[k + n[9]],
                work[k + n[10]],
            )  # fmt: skip
            u, v, w = _expansion(s, x, y, z)
            work[j] += local[0] * u + local[1] * v + local[2] * w
            work[WIDTH + j] += convected[0] * u + convected[1] * v + convected[2] * w

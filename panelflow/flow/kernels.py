"""Velocities induced by flat panels of constant source strength.

Sources come in blocks of `BLOCK`. Every pair of a point and a panel gets a branch-free float32
expansion (source and quadrupole), which is capped inside the panel's near radius. Pairs inside
that radius then get a stored correction: the exact integral less the capped expansion. The cap is
continuous, so rounding cannot make the two passes disagree about a pair on the boundary.

An image is a row (sign of y, sign of z, shift of z). It is applied to the point, not the source.
All kernels live in one file because numba's cache does not notice changes in another.
"""

import math

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.compiled import kernel

BLOCK = 256
# The rows of a block: centroid, area and quadrupole moments over 4 pi, and the near radius squared.
X, Y, Z, AREA, QXX, QXY, QXZ, QYY, QYZ, QZZ, NEAR2 = range(11)
Arm = tuple[float, float, float, float]  # From a point to a corner, and its length.
_ONE, _TWO, _FIVE = np.float32(1), np.float32(2), np.float32(5)


@kernel
def _edges(corners: Floats, normals: Floats) -> Floats:
    """[panel, edge, 4]: the length of the edge that ends at each corner, and its outward normal."""
    edges = np.zeros((len(corners), 4, 4))
    for panel in range(len(corners)):
        nx, ny, nz = normals[panel, 0], normals[panel, 1], normals[panel, 2]
        for corner in range(4):
            ex = corners[panel, corner, 0] - corners[panel, corner - 1, 0]
            ey = corners[panel, corner, 1] - corners[panel, corner - 1, 1]
            ez = corners[panel, corner, 2] - corners[panel, corner - 1, 2]
            length = math.sqrt(ex * ex + ey * ey + ez * ez)
            if length > 1e-14:
                edges[panel, corner, 0] = length
                edges[panel, corner, 1] = (ey * nz - ez * ny) / length
                edges[panel, corner, 2] = (ez * nx - ex * nz) / length
                edges[panel, corner, 3] = (ex * ny - ey * nx) / length
    return edges


@kernel
def _half_angle(a: Arm, b: Arm, c: Arm) -> complex:
    """Its argument is half the solid angle of a triangle (Van Oosterom and Strackee)."""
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
    return complex(across, triple)


@kernel
def _arm(corners: Floats, panel: int, corner: int, x: float, y: float, z: float) -> Arm:
    dx, dy = corners[panel, corner, 0] - x, corners[panel, corner, 1] - y
    dz = corners[panel, corner, 2] - z
    return dx, dy, dz, math.sqrt(dx * dx + dy * dy + dz * dz)


@kernel
def _expansion(
    blocks: Floats, block: int, j: int, x: float, y: float, z: float
) -> tuple[float, float, float]:
    dx, dy, dz = x - blocks[block, X, j], y - blocks[block, Y, j], z - blocks[block, Z, j]
    squared, near = dx * dx + dy * dy + dz * dz, blocks[block, NEAR2, j]
    inverse = _ONE / np.sqrt(squared if squared > near else near)
    inverse2 = inverse * inverse
    qxy, qxz, qyz = blocks[block, QXY, j], blocks[block, QXZ, j], blocks[block, QYZ, j]
    qx = (blocks[block, QXX, j] * dx + qxy * dy + qxz * dz) * inverse2
    qy = (qxy * dx + blocks[block, QYY, j] * dy + qyz * dz) * inverse2
    qz = (qxz * dx + qyz * dy + blocks[block, QZZ, j] * dz) * inverse2
    radial = blocks[block, AREA, j] + _FIVE * (qx * dx + qy * dy + qz * dz) * inverse2
    inverse3 = inverse * inverse2
    return (
        (radial * dx - _TWO * qx) * inverse3,
        (radial * dy - _TWO * qy) * inverse3,
        (radial * dz - _TWO * qz) * inverse3,
    )


@kernel
def near_pairs(blocks: Floats, block: int, images: Floats, points: Floats, pairs: Ints) -> int:
    """Fills `pairs` with (point, source in the block, image), by point, and counts them."""
    low, high = np.full(3, np.inf), np.full(3, -np.inf)
    for j in range(BLOCK):
        radius = math.sqrt(blocks[block, NEAR2, j])
        for axis in range(3):
            low[axis] = min(low[axis], blocks[block, axis, j] - radius)
            high[axis] = max(high[axis], blocks[block, axis, j] + radius)
    margin = np.empty(BLOCK, dtype=np.float32)
    count = 0
    for point in range(len(points)):
        for image in range(len(images)):
            x, y = points[point, 0], points[point, 1] * images[image, 0]
            z = points[point, 2] * images[image, 1] + images[image, 2]
            if not (low[0] < x < high[0] and low[1] < y < high[1] and low[2] < z < high[2]):
                continue
            inside = 0
            for j in range(blocks.shape[2]):
                dx, dy = x - blocks[block, X, j], y - blocks[block, Y, j]
                dz = z - blocks[block, Z, j]
                margin[j] = blocks[block, NEAR2, j] - (dx * dx + dy * dy + dz * dz)
                inside += margin[j] > 0
            if inside and count + inside <= len(pairs):
                at = count
                for j in range(BLOCK):
                    if margin[j] > 0:
                        pairs[at, 0], pairs[at, 1], pairs[at, 2] = point, j, image
                        at += 1
            count += inside
    return count


@kernel
def near_corrections(
    blocks: Floats,
    block: int,
    images: Floats,
    points: Floats,
    corners: Floats,
    normals: Floats,
    own_point: int,
    pairs: Ints,
    corrections: Floats,
) -> None:
    """The exact velocity is a logarithm along each edge's normal, and the solid angle along the
    panel's. Source j of the block lies under point `own_point + j`, unless that is negative."""
    edges = _edges(corners, normals)
    for pair in range(len(pairs)):
        point, j, image = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
        sign_y, sign_z = images[image, 0], images[image, 1]
        x, y = points[point, 0], points[point, 1] * sign_y
        z = points[point, 2] * sign_z + images[image, 2]
        a, b = _arm(corners, j, 0, x, y, z), _arm(corners, j, 1, x, y, z)
        c, d = _arm(corners, j, 2, x, y, z), _arm(corners, j, 3, x, y, z)
        half = _half_angle(a, b, c) * _half_angle(a, c, d)  # Angles add by multiplying.
        on_panel = image == 0 and own_point >= 0 and point == own_point + j
        solid = 2 * math.pi if on_panel else 2 * math.atan2(half.imag, half.real)
        u, v, w = solid * normals[j, 0], solid * normals[j, 1], solid * normals[j, 2]
        reaches = d[3] + a[3], a[3] + b[3], b[3] + c[3], c[3] + d[3]
        for edge in range(4):
            reach, length = reaches[edge], edges[j, edge, 0]
            weight = math.log((reach + length) / max(reach - length, 1e-14 * reach))
            u += weight * edges[j, edge, 1]
            v += weight * edges[j, edge, 2]
            w += weight * edges[j, edge, 3]
        far = _expansion(blocks, block, j, np.float32(x), np.float32(y), np.float32(z))
        corrections[pair, 0] = u / (4 * math.pi) - far[0]
        corrections[pair, 1] = (v / (4 * math.pi) - far[1]) * sign_y
        corrections[pair, 2] = (w / (4 * math.pi) - far[2]) * sign_z


@kernel
def add_velocities(
    blocks: Floats,
    block: int,
    images: Floats,
    points: Floats,
    pairs: Ints,
    corrections: Floats,
    strengths: Floats,
    velocities: Floats,
) -> None:
    """Adds what one block of sources, of the given strengths, induces at every point."""
    for point in range(len(points)):
        for image in range(len(images)):
            sign_y, sign_z = images[image, 0], images[image, 1]
            x, y = points[point, 0], points[point, 1] * sign_y
            z = points[point, 2] * sign_z + images[image, 2]
            u = v = w = np.float32(0)
            for j in range(len(strengths)):
                du, dv, dw = _expansion(blocks, block, j, x, y, z)
                u += strengths[j] * du
                v += strengths[j] * dv
                w += strengths[j] * dw
            velocities[point, 0] += u
            velocities[point, 1] += v * sign_y
            velocities[point, 2] += w * sign_z
    for pair in range(len(pairs)):
        for axis in range(3):
            velocities[pairs[pair, 0], axis] += strengths[pairs[pair, 1]] * corrections[pair, axis]


@kernel
def fill_columns(
    blocks: Floats,
    block: int,
    images: Floats,
    points: Floats,
    pairs: Ints,
    corrections: Floats,
    direct: Floats,
    carried: Floats,
    row_starts: Ints,
    neighbours: Ints,
    weights: Floats,
    matrix: Floats,
    first: int,
    width: int,
) -> None:
    """One block's columns of: direct . velocity + (sparse operator) (carried . velocity).

    The differences are taken while the block's velocities are still in cache, so that no matrix
    of velocities is ever stored.
    """
    rows = len(matrix)
    # Without an operator nothing is read back, so one row of scratch serves them all.
    carry = np.empty((rows if len(weights) else 1, BLOCK), dtype=np.float32)
    own = np.empty(BLOCK, dtype=np.float32)
    pair = 0
    for row in range(rows):
        kept = min(row, len(carry) - 1)
        for j in range(blocks.shape[2]):
            own[j] = carry[kept, j] = 0
        for image in range(len(images)):
            sign_y, sign_z = images[image, 0], images[image, 1]
            x, y = points[row, 0], points[row, 1] * sign_y
            z = points[row, 2] * sign_z + images[image, 2]
            du, dv, dw = direct[row, 0], direct[row, 1] * sign_y, direct[row, 2] * sign_z
            cu, cv, cw = carried[row, 0], carried[row, 1] * sign_y, carried[row, 2] * sign_z
            if cu == 0 and cv == 0 and cw == 0:  # A hull panel.
                for j in range(blocks.shape[2]):
                    u, v, w = _expansion(blocks, block, j, x, y, z)
                    own[j] += du * u + dv * v + dw * w
                continue
            for j in range(blocks.shape[2]):
                u, v, w = _expansion(blocks, block, j, x, y, z)
                own[j] += du * u + dv * v + dw * w
                carry[kept, j] += cu * u + cv * v + cw * w
        while pair < len(pairs) and pairs[pair, 0] == row:
            for axis in range(3):
                own[pairs[pair, 1]] += direct[row, axis] * corrections[pair, axis]
                carry[kept, pairs[pair, 1]] += carried[row, axis] * corrections[pair, axis]
            pair += 1
        columns = matrix[row, first : first + width]
        for j in range(width):
            columns[j] = own[j]
    for row in range(rows):
        columns = matrix[row, first : first + width]
        for entry in range(row_starts[row], row_starts[row + 1]):
            weight, neighbour = weights[entry], neighbours[entry]
            for j in range(width):
                columns[j] += weight * carry[neighbour, j]

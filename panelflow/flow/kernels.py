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

BLOCK = 128
# The rows of a block: centroid, area and quadrupole moments over 4 pi, and the near radius squared.
X, Y, Z, AREA, QXX, QXY, QXZ, QYY, QYZ, QZZ, NEAR2 = range(11)
_ONE, _TWO, _FIVE = np.float32(1), np.float32(2), np.float32(5)


@kernel
def exact_velocity(
    corners: Floats, normals: Floats, panel: int, x: float, y: float, z: float, on_panel: bool
) -> tuple[float, float, float]:
    """A logarithm along each edge's outward normal, and the solid angle along the panel's."""
    nx, ny, nz = normals[panel, 0], normals[panel, 1], normals[panel, 2]
    ax, ay, az = corners[panel, 3, 0] - x, corners[panel, 3, 1] - y, corners[panel, 3, 2] - z
    a = math.sqrt(ax * ax + ay * ay + az * az)
    fx, fy, fz, f = ax, ay, az, a
    u = v = w = 0.0
    cosine, sine = 1.0, 0.0
    for corner in range(4):
        bx = corners[panel, corner, 0] - x
        by = corners[panel, corner, 1] - y
        bz = corners[panel, corner, 2] - z
        b = math.sqrt(bx * bx + by * by + bz * bz)
        ex, ey, ez = bx - ax, by - ay, bz - az
        edge = math.sqrt(ex * ex + ey * ey + ez * ez)
        if edge > 1e-14:
            weight = math.log((a + b + edge) / max(a + b - edge, 1e-14 * edge)) / edge
            u += weight * (ey * nz - ez * ny)
            v += weight * (ez * nx - ex * nz)
            w += weight * (ex * ny - ey * nx)
        if corner == 1 or corner == 2:
            # Van Oosterom and Strackee's half-angle of one triangle; angles add by multiplying.
            triple = fx * (az * by - ay * bz) + fy * (ax * bz - az * bx) + fz * (ay * bx - ax * by)
            across = (
                f * a * b
                + (fx * ax + fy * ay + fz * az) * b
                + (fx * bx + fy * by + fz * bz) * a
                + (ax * bx + ay * by + az * bz) * f
            )
            cosine, sine = cosine * across - sine * triple, cosine * triple + sine * across
        ax, ay, az, a = bx, by, bz, b
    solid = 2 * math.pi if on_panel else 2 * math.atan2(sine, cosine)
    scale = 1 / (4 * math.pi)
    return (u + solid * nx) * scale, (v + solid * ny) * scale, (w + solid * nz) * scale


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
    """Fills `pairs` with (point, source in the block, image), by point. Returns the number needed."""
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
            for j in range(BLOCK):
                dx, dy = x - blocks[block, X, j], y - blocks[block, Y, j]
                dz = z - blocks[block, Z, j]
                margin[j] = blocks[block, NEAR2, j] - (dx * dx + dy * dy + dz * dz)
                inside += margin[j] > 0
            if inside and count + BLOCK <= len(pairs):
                at = count
                for j in range(BLOCK):
                    pairs[at, 0], pairs[at, 1], pairs[at, 2] = point, j, image
                    at += margin[j] > 0
            count += inside
    return count + BLOCK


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
    """Source j of the block lies under point `own_point + j`, unless `own_point` is negative."""
    for pair in range(len(pairs)):
        point, j, image = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
        sign_y, sign_z = images[image, 0], images[image, 1]
        x, y = points[point, 0], points[point, 1] * sign_y
        z = points[point, 2] * sign_z + images[image, 2]
        on_panel = image == 0 and own_point >= 0 and point == own_point + j
        u, v, w = exact_velocity(corners, normals, j, x, y, z, on_panel)
        far = _expansion(blocks, block, j, np.float32(x), np.float32(y), np.float32(z))
        corrections[pair, 0] = u - far[0]
        corrections[pair, 1] = (v - far[1]) * sign_y
        corrections[pair, 2] = (w - far[2]) * sign_z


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
    carry = np.zeros((rows, BLOCK), dtype=np.float32)
    own = np.zeros((rows, BLOCK), dtype=np.float32)
    for row in range(rows):
        for image in range(len(images)):
            sign_y, sign_z = images[image, 0], images[image, 1]
            x, y = points[row, 0], points[row, 1] * sign_y
            z = points[row, 2] * sign_z + images[image, 2]
            du, dv, dw = direct[row, 0], direct[row, 1] * sign_y, direct[row, 2] * sign_z
            cu, cv, cw = carried[row, 0], carried[row, 1] * sign_y, carried[row, 2] * sign_z
            for j in range(blocks.shape[2]):
                u, v, w = _expansion(blocks, block, j, x, y, z)
                own[row, j] += du * u + dv * v + dw * w
                carry[row, j] += cu * u + cv * v + cw * w
    for pair in range(len(pairs)):
        row, j = pairs[pair, 0], pairs[pair, 1]
        if row >= rows:
            break
        for axis in range(3):
            own[row, j] += direct[row, axis] * corrections[pair, axis]
            carry[row, j] += carried[row, axis] * corrections[pair, axis]
    for row in range(rows):
        for entry in range(row_starts[row], row_starts[row + 1]):
            weight, neighbour = weights[entry], neighbours[entry]
            for j in range(blocks.shape[2]):
                own[row, j] += weight * carry[neighbour, j]
        columns = matrix[row, first : first + width]
        for j in range(width):
            columns[j] = own[row, j]

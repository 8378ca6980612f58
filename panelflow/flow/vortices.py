"""The velocity from straight lines of vorticity or of sources, with their images."""

import math

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.compiled import for_each, kernel

_ROWS = 512  # Points to a job.


def line_images(reflections: Floats, depth: float) -> Floats:
    """[image, (sign of z, shift of z, share), line]: itself, in z = 0, and both in the bed."""
    one, none = np.ones_like(reflections), np.zeros_like(reflections)
    rows = [(one, none, one), (-one, none, reflections)]
    if math.isfinite(depth):
        rows += [(-sign, -2 * depth * one, share) for sign, _, share in rows]
    return np.array(rows)


def line_velocities(
    points: Floats,
    point_cores: Floats,
    point_labels: Ints,
    lines: Floats,
    line_cores: Floats,
    line_labels: Ints,
    images: Floats,
    sources: bool = False,
) -> Floats:
    """[point, xyz, line], for unit circulation or a unit volume given off by the whole line.

    Where a point's label is not the line's, the greater of their two cores smooths it.
    """
    found = np.zeros((len(points), 3, len(lines)), dtype=np.float32)
    ends = np.ascontiguousarray(lines.transpose(1, 2, 0))
    shared = ends, line_cores, line_labels, images, sources

    def fill(first: int) -> None:
        rows = slice(first, first + _ROWS)
        _add_lines(points[rows], point_cores[rows], point_labels[rows], *shared, found[rows])

    for_each(fill, range(0, len(points), _ROWS))
    return found


@kernel
def _add_lines(
    points: Floats,
    point_cores: Floats,
    point_labels: Ints,
    ends: Floats,
    line_cores: Floats,
    line_labels: Ints,
    images: Floats,
    sources: bool,
    found: Floats,
) -> None:
    """Biot and Savart's law for a vortex, and the integral of r / |r|^3 for sources."""
    for p in range(len(points)):
        x, y, z = points[p, 0], points[p, 1], points[p, 2]
        for image in images:
            for n in range(ends.shape[2]):
                sign, shift, share = image[0, n], image[1, n], image[2, n]
                core = max(point_cores[p], line_cores[n]) * (point_labels[p] != line_labels[n])
                ax, ay, az = x - ends[0, 0, n], y - ends[0, 1, n], z - sign * ends[0, 2, n] - shift
                bx, by, bz = x - ends[1, 0, n], y - ends[1, 1, n], z - sign * ends[1, 2, n] - shift
                dx, dy, dz = ax - bx, ay - by, az - bz
                cx, cy, cz = dy * az - dz * ay, dz * ax - dx * az, dx * ay - dy * ax
                length2, core2 = dx * dx + dy * dy + dz * dz + 1e-30, core * core + 1e-12
                to_a = 1 / math.sqrt(ax * ax + ay * ay + az * az + core2)
                to_b = 1 / math.sqrt(bx * bx + by * by + bz * bz + core2)
                along_a, along_b = dx * ax + dy * ay + dz * az, dx * bx + dy * by + dz * bz
                spread = cx * cx + cy * cy + cz * cz + core2 * length2
                size = share / (4 * math.pi) * (along_a * to_a - along_b * to_b) / spread
                if sources:
                    ahead = (
                        share / (4 * math.pi) * (to_b - to_a) / length2 - size * along_a / length2
                    )
                    u, v, w = size * ax + ahead * dx, size * ay + ahead * dy, size * az + ahead * dz
                else:  # A mirror image turns the other way.
                    u, v, w = sign * size * cx, sign * size * cy, sign * size * cz
                found[p, 0, n] += u
                found[p, 1, n] += v
                found[p, 2, n] += w

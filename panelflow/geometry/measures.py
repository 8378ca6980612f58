"""Measures of a hull that a change of shape must respect."""

from collections.abc import Sequence

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.hydrostatics import waterline_ends, wetted
from panelflow.geometry.surface import Body, area_vectors
from panelflow.geometry.topology import half_edges


def waterline_edges(body: Body) -> Floats:
    """[edge, end, xyz] round both sides, in the surface's own axes."""
    skin = wetted(body.surface, body.origin[2]).whole()
    ends = skin.vertices[half_edges(skin.triangles)]
    return ends[(ends[..., 2] == 0).all(axis=1)] - np.array([0, 0, body.origin[2]])


def waterplane_inertia(body: Body, edges: Floats | None = None) -> float:
    """About the vessel's centreline, as initial stability needs it; of a pair, both hulls."""
    edges = waterline_edges(body) if edges is None else edges
    (x0, x1), (y0, y1) = edges[..., 0].T, edges[..., 1].T + body.origin[1]
    one_hull = abs(np.sum((x1 - x0) * (y0 + y1) * (y0**2 + y1**2))) / 12
    return float(one_hull) * (2 if body.paired else 1)


def transverse_inertia(bodies: Sequence[Body]) -> float:
    """Of the whole waterplane, about a line through its centre, which a proa has to one side."""
    area = moment = inertia = 0.0
    for body in bodies:
        edges = waterline_edges(body)
        inertia += waterplane_inertia(body, edges)
        (x0, x1), (y0, y1) = edges[..., 0].T, edges[..., 1].T + body.origin[1]
        own = float(np.sum((x1 - x0) * (y0 + y1))) / 2
        area += abs(own) * (2 if body.paired else 1)
        if not body.symmetric:
            moment += np.sign(own) * float(np.sum((x1 - x0) * (y0**2 + y0 * y1 + y1**2))) / 6
    return inertia - (moment**2 / area if area else 0.0)


def run_angle(body: Body) -> float:
    """Degrees: the steepest twentieth of the afterbody closes at this to the stream, or more."""
    skin = wetted(body.surface, body.origin[2])
    middle = sum(waterline_ends(body)) / 2 - body.origin[0]
    aft = (skin.vertices[skin.triangles, 0].mean(axis=1) < middle) & ~skin.transom
    vectors = area_vectors(skin.vertices, skin.triangles[aft])
    areas = np.linalg.norm(vectors, axis=1)
    sines = -vectors[:, 0] / np.maximum(areas, 1e-300)
    steep = np.quantile(sines, 0.95, weights=areas, method="inverted_cdf")
    return float(np.degrees(np.arcsin(np.clip(steep, -1, 1))))

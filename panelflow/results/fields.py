"""What there is to look at for one speed: both sides of the vessel, in metres."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.flow.system import Flow
from panelflow.geometry.surface import (
    MIRROR,
    Body,
    Loft,
    Surface,
    both_sides,
    joined,
    lofted_surface,
)
from panelflow.geometry.topology import edges_of, groups
from panelflow.loads.pressure import pressure_coefficient
from panelflow.meshing.model import Model


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats
    faces: Ints  # Three or four corners each. Among fours, a triangle repeats a corner.
    face_data: dict[str, Floats] = field(default_factory=dict)
    vertex_data: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Curve:
    """Wave elevation along a hull or a cut."""

    label: tuple[str | float, ...]
    x: Floats
    elevation: Floats


def vessel_mesh(bodies: Sequence[Body]) -> Mesh:
    """At rest, topsides included."""
    vertices, faces, count = [], [], 0
    for body in bodies:
        skin = _decked(body.surface).whole()
        vertices.append(skin.vertices + np.array(body.origin))
        faces.append(skin.triangles + count)
        count += len(skin.vertices)
        if body.paired:
            vertices.append(vertices[-1] * MIRROR)
            faces.append(skin.triangles[:, ::-1] + count)
            count += len(skin.vertices)
    return Mesh(np.vstack(vertices), np.vstack(faces))


def with_deck(vessel: Mesh) -> Mesh:
    """For pictures: each open top is closed with level strips, from its rim to its centreline."""
    points, merged = np.unique(vessel.vertices + 0.0, axis=0, return_inverse=True)
    triangles = merged.ravel()[vessel.faces]
    edges = edges_of(triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])
    rim = edges.ends[edges.lone]
    rim = rim[(points[rim, 2] > 0).all(axis=1)]
    loops, inboard = groups(len(points), rim)[rim[:, 0]], points[rim]
    for loop in np.unique(loops):
        across = inboard[loops == loop, :, 1]
        inboard[loops == loop, :, 1] = (across.min() + across.max()) / 2
    corners = np.concatenate([points[rim[:, ::-1]], inboard], axis=1).reshape(-1, 3)
    quads = np.arange(len(corners)).reshape(-1, 4)
    deck = corners, np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
    return Mesh(*joined([(vessel.vertices, vessel.faces), deck]))


def _decked(surface: Surface) -> Surface:
    if surface.loft is None:
        return surface
    points = surface.loft.points
    return lofted_surface(
        Loft(np.concatenate([points, points[:, -1:] * np.array([1, 0, 1])], axis=1))
    )


def hull_mesh(model: Model, flow: Flow, speed: float) -> Mesh:
    """The velocity is the water's, relative to the vessel, in m/s."""
    starts = np.cumsum([0] + [len(hull.vertices) for hull in model.hulls])
    vertices = np.vstack([hull.vertices for hull in model.hulls]) * model.sizing.length
    faces = np.vstack(
        [hull.faces + start for hull, start in zip(model.hulls, starts, strict=False)]
    )
    data = {
        "cp": np.tile(pressure_coefficient(flow.velocity), 2),
        "velocity": speed * np.vstack([flow.velocity, flow.velocity * MIRROR]),
        "body": np.tile(model.owners, 2).astype(float),
    }
    return Mesh(*both_sides(vertices, faces), face_data=data)

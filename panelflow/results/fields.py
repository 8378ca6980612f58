"""What there is to look at for one speed: both sides of the vessel, in metres."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.flow.lifting import FoilFlow
from panelflow.flow.system import Flow
from panelflow.geometry.foils import Blade, half_thickness
from panelflow.geometry.surface import (
    Body,
    Loft,
    Surface,
    grid_quads,
    joined,
    lofted_surface,
    split_quads,
    with_twins,
)
from panelflow.geometry.topology import edges_of, groups
from panelflow.loads.pressure import pressure_coefficient
from panelflow.meshing.foil_lattice import CHORDWISE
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


def vessel_mesh(bodies: Sequence[Body], blades: Sequence[Blade] = ()) -> Mesh:
    """Upright and at rest, topsides included."""
    meshes = []
    for body in with_twins(bodies):
        skin = _decked(body.surface).whole()
        meshes.append((body.placed(skin.vertices), skin.triangles[:, :: -1 if body.flipped else 1]))
    return Mesh(*joined([*meshes, *(blade.skin() for blade in blades)]))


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
    deck = corners, split_quads(quads)
    return Mesh(*joined([(vessel.vertices, vessel.faces), deck]))


def _decked(surface: Surface) -> Surface:
    if surface.loft is None:
        return surface
    points = surface.loft.points
    return lofted_surface(
        Loft(np.concatenate([points, points[:, -1:] * np.array([1, 0, 1])], axis=1))
    )


def hull_mesh(model: Model, flow: Flow, speed: float) -> Mesh:
    """With any foils after the bodies. The velocity is relative to the vessel, in m/s."""
    symmetry, parts = model.sizing.symmetry, []
    if model.hulls:
        panels = symmetry.mesh(*joined([(hull.vertices, hull.faces) for hull in model.hulls]))
        parts.append((panels, symmetry.vectors(flow.velocity), symmetry.scalars(model.owners)))
    if flow.foils:
        parts.append(_foil_faces(flow.foils, len(model.hulls)))
    vertices, faces = joined([mesh for mesh, _, _ in parts])
    velocity, owners = (np.concatenate([part[n] for part in parts]) for n in (1, 2))
    data = {
        "cp": pressure_coefficient(velocity),
        "velocity": speed * velocity,
        "body": 1.0 * owners,
    }
    return Mesh(vertices * model.sizing.length, faces, face_data=data)


def _foil_faces(flow: FoilFlow, first: int) -> tuple[tuple[Floats, Ints], Floats, Ints]:
    """Each cell's two sides. The water is faster on one by the strength of its vortex sheet."""
    lattice = flow.lattice
    chords = lattice.corners[:, :, -1].mean(axis=1) - lattice.corners[:, :, 0].mean(axis=1)
    aft = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    sides = np.cross(aft, lattice.corners[:, 1, 0] - lattice.corners[:, 0, 0])
    sides /= np.linalg.norm(sides, axis=1, keepdims=True)
    profile = np.maximum(half_thickness(np.linspace(0, 1, CHORDWISE + 1)), 0)
    heights = np.outer(np.maximum(lattice.thicknesses, 0.002) * lattice.chords, profile)
    jump = flow.circulation * CHORDWISE / lattice.chords[:, None]
    starts = 2 * (CHORDWISE + 1) * np.arange(len(aft))[:, None, None]
    quads = (starts + grid_quads(2, CHORDWISE + 1)).reshape(-1, 4)
    skins, velocities = [], []
    for way in (1, -1):
        points = lattice.corners + way * heights[:, None, :, None] * sides[:, None, None]
        skins.append((points.reshape(-1, 3), quads[:, ::way]))
        velocities.append(((1 + way * jump / 2)[..., None] * aft[:, None]).reshape(-1, 3))
    numbers = {name: first + n for n, name in enumerate(dict.fromkeys(lattice.names))}
    owners = np.array([numbers[name] for name in lattice.names]).repeat(CHORDWISE)
    return joined(skins), np.concatenate(velocities), np.tile(owners, 2)

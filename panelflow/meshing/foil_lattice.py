"""The wet foils as a lattice of horseshoe vortices, with lines of sources for their thickness.

Both of a pair are always in it, even where only half of the hull is solved.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
from scipy.linalg import block_diag

from panelflow.arrays import Floats, Ints
from panelflow.errors import SolveError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.foils import Blade, Seal, half_thickness
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.wings import Strips, assemblies, strips_of

CHORDWISE = 5
_FAR_ASTERN = np.array([-1e4, 0.0, 0.0])
_ALONG = np.linspace(0, 1, CHORDWISE + 1)
# A vortex at the quarter of each cell and no flow through its three quarters is exact for a plate.
_VORTICES, _CONTROLS = _ALONG[:-1] + 0.25 / CHORDWISE, _ALONG[:-1] + 0.75 / CHORDWISE


@dataclass(frozen=True, eq=False)
class FoilLattice:
    """At the running attitude, in the model's unit. Cells are [strip, chordwise]."""

    blades: tuple[Blade, ...]  # Their wet parts, upright and in metres.
    owners: Ints  # The blade of each strip.
    corners: Floats  # [strip, edge, chordwise + 1, xyz]
    controls: Floats  # [strip, chordwise, xyz]
    normals: Floats  # [strip, xyz], turned by the foil's angle.
    load_points: Floats  # On each cell's bound vortex.
    bound: Floats  # [strip, chordwise, end, xyz]: that vortex, which is also its line of sources.
    outflow: Floats  # [strip, chordwise]: the volume that each line of sources gives off.
    assembly: Ints  # Of each strip. Only within one do vortices have no core.
    lines: Floats  # [line, end, xyz]: every straight vortex.
    line_strips: Ints  # A strip beside each.
    incidence: Floats  # [line, cell]: each line's strength, from those of the bound vortices.
    reflections: Floats  # Of each strip's image in z = 0: 1 for a wall, -1 for constant pressure.
    wake: Floats  # [piece, end, xyz]: the sheet that is shed, with its part through any body.
    wake_points: Floats  # Where the flow through each piece is taken.
    wake_strips: Ints
    wake_shares: Floats  # Of that strip's circulation.

    @property
    def points(self) -> Floats:
        """The controls, and then the load points."""
        return np.concatenate([self.controls, self.load_points]).reshape(-1, 3)

    @property
    def chords(self) -> Floats:
        return np.linalg.norm(self.corners[:, :, -1] - self.corners[:, :, 0], axis=2).mean(axis=1)

    @property
    def areas(self) -> Floats:
        (a, b), (c, d) = self.corners[:, :, [0, -1]].transpose(1, 2, 0, 3)
        return np.linalg.norm(np.cross(d - a, c - b), axis=1) / 2

    @property
    def thicknesses(self) -> Floats:
        return np.array([blade.thickness for blade in self.blades])[self.owners]

    @property
    def names(self) -> np.ndarray:
        """Of the foil that each strip is part of."""
        return np.array([blade.name for blade in self.blades])[self.owners]

    @property
    def widths(self) -> Floats:
        return self.areas / self.chords

    def lowered(self, wave_at: Callable[[Floats], Floats]) -> "FoilLattice":
        """Each point less the wave's height there. A vortex that ends on z = 0 still does."""

        def moved(points: Floats) -> Floats:
            z = points[..., 2:]
            z = np.where(z < -1e-12, np.minimum(z - wave_at(points)[..., None], 0), z)
            return np.concatenate([points[..., :2], z], axis=-1)

        # A load point must stay on its vortex: just off it, the vortex's own velocity has no bound.
        spans, bound = np.diff(self.bound, axis=2)[:, :, 0], moved(self.bound)
        along = np.sum((self.load_points - self.bound[:, :, 0]) * spans, axis=2, keepdims=True)
        along /= np.sum(spans**2, axis=2, keepdims=True)
        return replace(
            self,
            controls=moved(self.controls),
            load_points=(1 - along) * bound[:, :, 0] + along * bound[:, :, 1],
            bound=bound,
            lines=moved(self.lines),
        )


def foil_lattice(blades: Sequence[Blade], sizing: Sizing, attitude: Attitude) -> FoilLattice | None:
    """Foils are cut at still water. None if none is wet."""
    in_metres = attitude.scaled(sizing.length)
    cut = (blade.under_water(in_metres.apply(blade.corners)[..., 2]) for blade in blades)
    wet = [blade for blade in cut if blade and blade.span > 1e-3 * blade.chords.max()]
    if not wet:
        return None
    labels = assemblies(wet)
    parts = [
        _of_blade(blade, strips, sizing.length, attitude)
        for blade, strips in zip(wet, strips_of(wet, sizing.refinement), strict=True)
    ]
    lattice = _joined(parts)
    lattice = replace(lattice, assembly=labels[lattice.owners])
    if lattice.corners[..., 2].min() <= -sizing.depth:
        raise SolveError("a foil strikes the bed at the running attitude")
    return replace(lattice, reflections=_reflections(lattice, sizing.froude))


def _reflections(lattice: FoilLattice, froude: float) -> Floats:
    """Each strip's image in z = 0, of strength (1 - F^2) / (1 + F^2).

    F is the Froude number on the depth plus half the chord. Any image will do, since the surface's
    sources make up the rest; this one leaves them least close to the foil, where they may be too
    coarse. Vortices that run up through a hull must have a wall's image, to continue into.
    """
    found = np.ones(len(lattice.owners))
    for label in np.unique(lattice.assembly):
        own = lattice.assembly == label
        seals = [seal for n in np.unique(lattice.owners[own]) for seal in lattice.blades[n].seals]
        if not any(seal and seal.axis_z is None for seal in seals):
            sizes = lattice.chords[own] / 2 - lattice.load_points[own, 0, 2]
            froude_squared = froude**2 / np.average(sizes, weights=lattice.areas[own])
            found[own] = (1 - froude_squared) / (1 + froude_squared)
    return found


def _of_blade(blade: Blade, strips: Strips, length: float, attitude: Attitude) -> FoilLattice:
    """One blade's horseshoes, as straight lines whose strengths follow from the bound vortices'.

    The lines are the bound vortices, their carry-over through a body at a sealed end, and the
    trailing legs along each strip's edges.
    """

    def placed(across: Floats, along: Floats) -> Floats:
        return attitude.apply(blade.at(across, along) / length)

    count = len(strips.middles)
    corners, nodes = placed(strips.edges, _ALONG), placed(strips.edges, np.r_[_VORTICES, 1])
    bound = np.stack([nodes[:-1, :-1], nodes[1:, :-1]], axis=2)
    cells = np.eye(count * CHORDWISE).reshape(count, CHORDWISE, -1)
    # A leg's strength is the difference, across its edge, of the circulation summed from the nose.
    summed = np.pad(np.cumsum(cells, axis=1), ((1, 1), (0, 0), (0, 0)))
    legs = (summed[:-1] - summed[1:])[:, [*range(CHORDWISE), -1]]
    paths = np.concatenate([nodes, nodes[:, -1:] + _FAR_ASTERN], axis=1)
    beside = np.minimum(np.arange(count + 1), count - 1)

    lines, strengths = [bound], [cells]
    line_strips = [np.arange(count).repeat(CHORDWISE)]
    wake, wake_points = (
        [np.stack([nodes[:-1, -1], nodes[1:, -1]], 1)],
        [placed(strips.middles, _ALONG[-1:])[:, 0]],
    )
    wake_strips, wake_shares = [np.arange(count)], [np.ones(count)]
    for end, seal in enumerate(blade.seals):
        if seal:
            strip, share = end * (count - 1), (2 * end - 1) * seal.share
            legs[-end] *= 1 - seal.share
            starts = blade.at(np.array([float(end)]), np.r_[_VORTICES, 1])[0]
            carry_over = _through_the_body(starts / length, seal, length, attitude)
            for start, stop in pairwise(carry_over[:, :-1]):
                lines.append(np.stack([start, stop], axis=1))
                strengths.append(share * cells[strip])
                line_strips.append(np.full(CHORDWISE, strip))
            pieces = np.linspace(carry_over[:-1, -1], carry_over[1:, -1], 9).swapaxes(0, 1)
            wake.append(np.stack([pieces[:, :-1], pieces[:, 1:]], axis=2).reshape(-1, 2, 3))
            wake_points.append(wake[-1].mean(axis=1))
            wake_strips.append(np.full(len(wake[-1]), strip))
            wake_shares.append(np.full(len(wake[-1]), share))
    lines.append(np.stack([paths[:, :-1], paths[:, 1:]], axis=2))
    strengths.append(legs)
    line_strips.append(beside.repeat(CHORDWISE + 1))

    normal = blade.normal * np.cos(blade.angle) - np.array([np.sin(blade.angle), 0, 0])
    lattice = FoilLattice(
        blades=(blade,),
        owners=np.zeros(count, dtype=int),
        corners=np.stack([corners[:-1], corners[1:]], axis=1),
        controls=placed(strips.middles, _CONTROLS),
        normals=np.tile(attitude.turn(normal), (count, 1)),
        load_points=placed(strips.middles, _VORTICES),
        bound=bound,
        outflow=np.zeros((count, CHORDWISE)),
        assembly=np.zeros(count, dtype=int),
        lines=np.concatenate([each.reshape(-1, 2, 3) for each in lines]),
        line_strips=np.concatenate(line_strips),
        incidence=np.concatenate([each.reshape(-1, count * CHORDWISE) for each in strengths]),
        reflections=np.ones(count),
        wake=np.concatenate(wake),
        wake_points=np.concatenate(wake_points),
        wake_strips=np.concatenate(wake_strips),
        wake_shares=np.concatenate(wake_shares),
    )
    return replace(lattice, outflow=blade.thickness * np.outer(lattice.areas, _source_shares()))


def _source_shares() -> Floats:
    """Thin-wing theory's sources are the growth of the thickness from one vortex to the next."""
    between = np.linspace(_VORTICES[:-1], _VORTICES[1:], 50)
    widths = 2 * half_thickness(between).mean(axis=0)
    # The nose and the tail lie beyond the outer two, so their volume is spread over the rest.
    area = 2 * half_thickness(np.linspace(0, 1, 1001)).mean()
    return np.diff(np.r_[0, widths * area * CHORDWISE / widths.sum(), 0])


def _through_the_body(starts: Floats, seal: Seal, length: float, attitude: Attitude) -> Floats:
    """The lift carry-over's path [corner, vortex, xyz], from a sealed root through the body.

    It runs in to the centreplane, and up it to the surface or out along the axis. These lines bear
    no load; the pressure that they induce on the body does.
    A trailing vortex from the root would come out through the afterbody instead.
    """
    inside = starts.copy()
    inside[:, 1] = seal.y / length
    if seal.axis_z is not None:
        inside[:, 2] = seal.axis_z / length
    starts, inside = attitude.apply(starts), attitude.apply(inside)
    if seal.axis_z is not None:
        return np.stack([starts, inside, inside + _FAR_ASTERN])
    up = attitude.turn(np.array([0.0, 0.0, 1.0]))
    return np.stack([starts, inside, inside - inside[:, 2:] * up / up[2]])


def _joined(parts: Sequence[FoilLattice]) -> FoilLattice:
    firsts = np.cumsum([0] + [len(part.owners) for part in parts])
    numbered = [
        replace(
            part,
            owners=part.owners + number,
            line_strips=part.line_strips + first,
            wake_strips=part.wake_strips + first,
        )
        for number, (part, first) in enumerate(zip(parts, firsts, strict=False))
    ]
    arrays = (each.name for each in fields(FoilLattice) if each.name not in ("blades", "incidence"))
    return FoilLattice(
        blades=tuple(part.blades[0] for part in parts),
        incidence=block_diag(*(part.incidence for part in parts)),
        **{name: np.concatenate([getattr(part, name) for part in numbered]) for name in arrays},
    )

"""What kind of stern a vessel has. It follows from the hulls at rest, never from the speed."""

from collections.abc import Sequence
from dataclasses import dataclass

from panelflow.geometry.attitude import Attitude
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.surface import Body, with_twins
from panelflow.geometry.symmetry import Symmetry
from panelflow.meshing.hull import mesh_hull
from panelflow.meshing.model import outlines_outward
from panelflow.meshing.open_stern import barely_open_or_closed
from panelflow.meshing.outline import BLUNT_GAP, Outline
from panelflow.meshing.sizing import Sizing


@dataclass(frozen=True, eq=False)
class Sterns:
    outlines: list[Outline]  # At one set fineness, running to port.
    blunt: bool  # Too blunt for the grid to follow, which spoils a linear method's pressure.
    borderline: bool  # A slightly different hull or draught would be of the other kind.
    symmetry: Symmetry  # That of those outlines.


def sterns_of(bodies: Sequence[Body], length: float) -> Sterns:
    """Of the vessel upright."""
    symmetry = Symmetry.HALF if all(body.symmetric for body in bodies) else Symmetry.NONE
    sizing = Sizing(length, froude=0.5, refinement=1.0, symmetry=symmetry)
    if not symmetry.is_half:
        bodies = with_twins(bodies)
    hulls = [mesh_hull(body, sizing, Attitude()) for body in bodies if body.pierces]
    outlines = outlines_outward(hulls)
    gap = max((outline.stern_gap for outline in outlines), default=0.0)
    margin = 0.015 * max((-wetted_bounds(body)[0][2] for body in bodies), default=0.0)
    borderline = abs(gap - BLUNT_GAP) < 0.025 or any(
        barely_open_or_closed(body, margin) for body in bodies
    )
    return Sterns(outlines, gap > BLUNT_GAP, borderline, symmetry)

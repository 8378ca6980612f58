"""Reasons to doubt a foil's lift. The lattice knows of no stall, vapour or air."""

from collections.abc import Iterator

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.flow.lifting import FoilFlow
from panelflow.loads.foils import foil_loads, lift_coefficients
from panelflow.loads.pressure import HEAVE
from panelflow.meshing.model import Model
from panelflow.methods.doubt import Doubt
from panelflow.methods.interface import Towing, Waves
from panelflow.water import GRAVITY

STALL = ((0.0, 0.12), (0.7, 1.1))  # Thicknesses, and the section's lift coefficient at each.
AFFECTED = 0.1  # Of a foil's area: a pointed tip alone is no reason for doubt.
_AIR_OVER_VAPOUR = 9.9  # Metres of water.
VENTILATES_FROM, THIN_COVER = 0.3, 0.25  # A lift coefficient; and a depth, over the chord.
LIFTED_CLEAR = 0.8  # Of the weight.


def of_the_foils(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    if not (panelled := waves.panelled):
        return
    flow = panelled.flow.foils
    for name in dict.fromkeys(blade.name for blade in towing.blades):
        yield from _leaves_the_water(towing, panelled.model, panelled.flow.elevation, name)
        if flow and (own := flow.lattice.names == name).any():
            yield from _stall(flow, own, name)
            yield from _cavitation(towing, flow, own, name)
            yield from _ventilation(towing, flow, own, name)


def _worst(flow: FoilFlow, own: Bools, values: Floats) -> float:
    """The value that a tenth of this foil's area exceeds."""
    areas = flow.lattice.areas[own]
    return float(np.quantile(values[own], 1 - AFFECTED, weights=areas, method="inverted_cdf"))


def _stall(flow: FoilFlow, own: Bools, name: str) -> Iterator[Doubt]:
    most = float(np.interp(flow.lattice.thicknesses[own][0], *STALL))
    if (lift := _worst(flow, own, np.abs(lift_coefficients(flow)))) > most:
        yield Doubt(
            "stall",
            f"the foil '{name}' would stall: its sections reach a lift coefficient of {lift:.2f}, "
            f"above {most:.2f}",
            "give it less angle or leeway, or more area",
        )


def _cavitation(towing: Towing, flow: FoilFlow, own: Bools, name: str) -> Iterator[Doubt]:
    """Even at its ideal angle, the water passes a section at about 1 + 1.2 t + cl / 4."""
    lattice = flow.lattice
    suction = (1 + 1.2 * lattice.thicknesses + np.abs(lift_coefficients(flow)) / 4) ** 2 - 1
    head = _AIR_OVER_VAPOUR - lattice.load_points[:, 0, 2] * towing.sizing.length
    if (excess := _worst(flow, own, suction * towing.speed**2 / (2 * GRAVITY * head))) > 1:
        yield Doubt(
            "cavitation",
            f"the foil '{name}' would cavitate: even on a well-chosen section its suction is "
            f"{excess:.2f} times that at which the water boils",
            "make it thinner, or load it less",
        )


def _ventilation(towing: Towing, flow: FoilFlow, own: Bools, name: str) -> Iterator[Doubt]:
    """Air can stay on a foil above CL = 5 / Fn^2, on its depth, by Breslin and Skalak's rule."""
    lattice = flow.lattice
    seals = [seal for blade in lattice.blades if blade.name == name for seal in blade.seals]
    depths = -lattice.corners[own, :, :, 2]
    if any(seals) or depths.min() >= THIN_COVER * lattice.chords[own].mean():
        return
    lift = np.average(np.abs(lift_coefficients(flow))[own], weights=lattice.areas[own])
    if lift > (most := max(VENTILATES_FROM, 5 * depths.max() / towing.sizing.froude**2)):
        yield Doubt(
            "ventilation",
            f"the foil '{name}' may draw air down from the surface, and lose most of its lift: "
            f"its lift coefficient is {lift:.2f}, above {most:.2f}",
            "load it less, or set it deeper",
        )


def _leaves_the_water(
    towing: Towing, model: Model, elevation: Floats, name: str
) -> Iterator[Doubt]:
    """A foil that pierces the surface upright is meant to; it is doubted once half has come out."""
    at_rest = towing.at_rest.scaled(towing.sizing.length)
    blades = [blade for blade in towing.blades if blade.name == name]
    pierces = any(blade.corners[..., 2].max() >= 0 for blade in blades)
    heeled = [blade.under_water(at_rest.apply(blade.corners)[..., 2]) for blade in blades]
    parts = heeled if pierces else blades
    area = sum(part.area for part in parts if part) / towing.sizing.length**2
    wet = 0.0
    if (lattice := model.foils) and (own := lattice.names == name).any():
        points, cells = lattice.load_points[own, 1], model.grid.collocation_points()[:, :2]
        plan = np.abs(points[:, 1]) if model.sizing.symmetry.is_half else points[:, 1]
        gaps = np.hypot(points[:, :1] - cells[:, 0], plan[:, None] - cells[:, 1])
        wet = float(lattice.areas[own] @ (points[:, 2] < elevation[gaps.argmin(axis=1)]))
    if not any(heeled):
        yield Doubt("foil-out", f"the foil '{name}' is out of the water at this heel")
    elif (dry := 1 - wet / area) > (most := 0.5 if pierces else AFFECTED):
        yield Doubt(
            "foil-out",
            f"the foil '{name}' leaves the water: {dry:.0%} of what should be wet, more "
            f"than {most:.0%}, is above still water or the wave",
            "set it deeper",
        )


def foils_may_lift_it(towing: Towing, volume: float) -> bool:
    """Whether their lift could near the weight, at the slope of a wing with no tips."""
    lift = sum(2 * np.pi * each.angle * each.area * each.normal[2] for each in towing.blades)
    return bool(lift * towing.speed**2 / (2 * GRAVITY) > LIFTED_CLEAR * volume)


def lifted_clear(towing: Towing, waves: Waves, volume: float) -> Iterator[Doubt]:
    """`volume` is the vessel's displacement, in m3."""
    if not (waves.panelled and any(body.pierces for body in towing.bodies)):
        return
    lift = foil_loads(waves.panelled.model, waves.panelled.flow.foils)[HEAVE]
    share = lift * towing.sizing.froude**2 / 2 * towing.sizing.length**3 / volume
    if share > LIFTED_CLEAR:
        yield Doubt(
            "lifted-clear",
            f"the foils lift {share:.0%} of the weight, above {LIFTED_CLEAR:.0%}, so the hull is "
            "lifted clear or nearly so, and its balance in flight is not solved",
            "solve the foils with no [[body]], at the depth at which they fly",
        )

"""A designer's checks: that the vessel stays upright, and that its deck stays dry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from panelflow.geometry.attitude import Attitude
from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.geometry.sheer import deck_edge, on_both_sides
from panelflow.geometry.surface import Body, with_twins
from panelflow.methods.doubt import Doubt
from panelflow.methods.interface import Waves
from panelflow.results.fields import Curve
from panelflow.results.sheet import wave_profiles


@dataclass(frozen=True)
class Freeboard:
    """The least height of a deck edge above the water, and where that is. In metres."""

    height: float
    body: str
    x: float


def least_freeboard(
    bodies: Sequence[Body], attitude: Attitude, profiles: Sequence[Curve] = ()
) -> Freeboard | None:
    """Against the wave along each hull, or else still water. `attitude` is in metres."""
    found = []
    for body in with_twins(bodies):
        # In symmetric flow a twin has no profiles of its own, and is as its partner is.
        beside = {
            each.label[1]: each for each in profiles if each.label[0] == body.name and len(each.x)
        }
        edges = on_both_sides(body, deck_edge(body))
        for edge, names in zip(
            edges, (("starboard", "inner", "outer"), ("port", "outer")), strict=True
        ):
            wave = next((beside[name] for name in names if name in beside), None)
            if not len(edge) or (profiles and body.pierces and not wave):
                continue
            x, _, z = attitude.apply(edge).T
            if wave:
                z = z - np.interp(x, np.sort(wave.x), wave.elevation[np.argsort(wave.x)])
            found.append(Freeboard(float(z.min()), body.name, float(edge[z.argmin(), 0])))
    return min(found, key=lambda each: each.height, default=None)


def running_freeboard(bodies: Sequence[Body], waves: Waves) -> Freeboard | None:
    """Against still water by Michell's integral. None for a planing hull, whose sides are dry."""
    if waves.planed:
        return None
    attitude, panelled = waves.attitude.scaled(waves.sizing.length), waves.panelled
    profiles = wave_profiles(panelled.model, panelled.flow) if panelled else []
    # A built-in form's topsides are nobody's design, so a crest is not held against them.
    forms = {hull.name for hull in with_twins(bodies) if hull.surface.loft}
    profiles = [
        replace(each, elevation=np.minimum(each.elevation, 0)) if each.label[0] in forms else each
        for each in profiles
    ]
    return least_freeboard(bodies, attitude, profiles)


def deck_under_water(freeboard: Freeboard | None) -> Iterator[Doubt]:
    if freeboard is None or freeboard.height >= 0:
        return
    yield Doubt(
        "deck-under-water",
        f"the deck edge of '{freeboard.body}' runs {-freeboard.height:.2g} m under water at "
        f"x = {freeboard.x:.3g} m",
        "check the loading and `centre_of_gravity`, or give it more freeboard",
    )


def instability(at_rest: Hydrostatics) -> Iterator[Doubt]:
    if at_rest.gm_m is not None and at_rest.gm_m <= 0:
        metacentre = at_rest.vcb_m + (at_rest.bm_m or 0.0)
        yield Doubt(
            "unstable",
            f"GM is {at_rest.gm_m:.3g} m, so the vessel would not float upright: its centre of "
            f"gravity is above its metacentre, at z = {metacentre:.3g} m",
            "`centre_of_gravity` takes its height from still water, not from the keel",
        )

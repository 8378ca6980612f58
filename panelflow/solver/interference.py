"""The wave resistance of a vessel over that of its bodies, each alone."""

from dataclasses import replace

from panelflow.errors import SolveError
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.hydrostatics import body_length, hydrostatics
from panelflow.geometry.surface import Body
from panelflow.loads.balance import TowingRig
from panelflow.meshing.model import Plan
from panelflow.meshing.sterns import sterns_of
from panelflow.methods.doubt import Doubt
from panelflow.methods.interface import Progress, Towing, Waves
from panelflow.methods.registry import Method


def interference(
    method: Method, towing: Towing, waves: Waves, progress: Progress
) -> tuple[float | None, list[Doubt]]:
    """The factor, and any further doubts."""
    if towing.blades or not towing.sizing.symmetry.is_half:
        return None, [_no_factor("it is only for a symmetric flow with no foils")]
    if len(towing.bodies) == 1 and not towing.bodies[0].paired:
        return 1.0, []
    if len(towing.bodies) > 1 and towing.rig not in (None, TowingRig()):
        why = "the vessel's centre of gravity and tow point cannot be shared among its bodies"
        return None, [_no_factor(why, 'use attitude = "fixed"')]
    separately, doubted = 0.0, []
    for body in towing.bodies:
        try:
            alone, copies = _alone(towing, body)
            its_waves = method.solve(alone, None, progress)
        except SolveError as error:
            return None, [_no_factor(f"'{body.name}' alone failed: {error}")]
        if its_waves.method != waves.method:
            why = f"'{body.name}' alone was solved by another method, {its_waves.method.name}"
            return None, [_no_factor(why)]
        separately += copies * its_waves.drag
        doubted += [
            replace(doubt, fact=f"'{body.name}' alone: {doubt.fact}")
            for doubt in its_waves.doubts
            if doubt not in waves.doubts
        ]
    return (waves.drag / separately if separately > 0 else None), doubted


def _no_factor(why: str, advice: str = "") -> Doubt:
    return Doubt("no-interference-factor", f"no interference factor, since {why}", advice)


def _alone(towing: Towing, body: Body) -> tuple[Towing, float]:
    """Also the factor that turns its drag into that of the body, or its pair."""
    (x, y, z), length, copies = body.origin, towing.sizing.length, 1.0
    if body.paired and body.surface.half:
        y, copies = 0.0, 2.0
    elif body.paired:
        # The flow must be symmetric, so an asymmetric hull keeps its twin, too far off to matter.
        y += 1.5 * length
    single = Body(body.name, body.surface, (x, y, z), separated_rise=body.separated_rise)
    at_rest = hydrostatics([single])
    area = at_rest.wetted_area_m2 / length**2
    sizing = replace(
        towing.sizing,
        shortest_hull=body_length(single) / length if single.pierces else 1.0,
        submergence=max(-wetted_bounds(single)[1][2], 0) / length,
    )
    alone = replace(
        towing,
        bodies=(single,),
        sterns=replace(sterns_of([single], length), blunt=towing.sterns.blunt),
        sizing=sizing,
        plan=Plan(),
        at_rest=replace(towing.at_rest, pivot=at_rest.waterline_middle_m / length),
        rig=towing.rig if single.pierces else None,
        wetted_area=area,
        friction=towing.friction.shared_out([towing.bodies.index(body)], [1 / copies]),
    )
    return alone, copies

"""The wave resistance of a vessel's bodies, each alone."""

from dataclasses import replace

from panelflow.geometry.hydrostatics import hydrostatics
from panelflow.geometry.surface import Body
from panelflow.solver.setup import Setup
from panelflow.solver.waves import Waves, solve_waves


def solve_alone(setup: Setup, body: Body, froude: float) -> tuple[Setup, Waves, float]:
    """Also the factor that turns the drag of these waves into that of the body, or its pair."""
    x, y, z = body.origin
    copies = 1.0
    if body.paired and body.surface.half:
        y, copies = 0.0, 2.0
    elif body.paired:
        # The flow must be symmetric, so an asymmetric hull keeps its twin, too far off to matter.
        y += 1.5 * setup.length
    single = Body(body.name, body.surface, (x, y, z))
    vessel = replace(setup.vessel, bodies=(single,), hydrostatics=hydrostatics([single]))
    alone = Setup(setup.case, vessel, setup.length, blunt_override=setup.blunt)
    return alone, solve_waves(alone, froude), copies

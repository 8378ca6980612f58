"""The wave-making of a vessel at one speed, by the panel method or by Michell's integral."""

from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import SolveError
from panelflow.flow.linear import Factors
from panelflow.flow.system import Flow, Problem, Solver, memory_needed
from panelflow.geometry.attitude import Attitude
from panelflow.loads.balance import Balance, Trend, movement
from panelflow.loads.michell import michell_spectrum
from panelflow.loads.pressure import lift_and_moment, panel_drag
from panelflow.loads.spectrum import Spectrum, wave_spectrum
from panelflow.loads.transom import Transom, transom_of
from panelflow.meshing.model import Model, build_model
from panelflow.meshing.open_stern import must_open
from panelflow.meshing.outline import Outline
from panelflow.meshing.sizing import Sizing
from panelflow.solver.setup import Setup, free_memory

MOST_ATTITUDE_STEPS = 12


@dataclass(frozen=True, eq=False)
class Panelled:
    model: Model
    flow: Flow
    body_drag: Floats  # From the pressure, transom included.
    unsettled: float  # The attitude's last step over its tolerance; 0 when fixed.
    trend: Trend | None
    factors: Factors | None


@dataclass(frozen=True, eq=False)
class Waves:
    """Drags are over rho U^2 L^2 / 2."""

    sizing: Sizing
    spectrum: Spectrum
    transoms: dict[str, Transom]
    drag: float  # The estimate to use.
    panelled: Panelled | None


def solve_waves(
    setup: Setup, froude: float, trend: Trend | None = None, near: Factors | None = None
) -> Waves:
    """`trend` and `near` come from a similar solution, and only make this one quicker."""
    if setup.case.solver.method == "michell":
        sizing = setup.sizing(froude)
        spectrum = michell_spectrum(setup.vessel.bodies, sizing)
        transoms = _transoms(setup, froude, setup.outlines)
        drag = spectrum.drag.sum() + sum(each.drag(sizing.froude) for each in transoms.values())
        return Waves(sizing, spectrum, transoms, float(drag), None)

    model = setup.model_at_rest(froude)
    sizing, solver, unsettled = model.sizing, Solver(near), 0.0
    if setup.free:
        balance, layout = Balance(model, trend), model.layout
        room_for_two = 2 * memory_needed(model.unknowns) < 0.9 * free_memory()
        for _ in range(MOST_ATTITUDE_STEPS):
            if not room_for_two:
                solver.factors = None
            _check_clear_of_bed(setup, balance.attitude)
            if opened := _with_sunk_transoms_open(setup, balance.attitude):
                solver.factors = None
                return solve_waves(opened, froude, trend)
            model = build_model(setup.vessel.bodies, sizing, balance.attitude, layout)
            flow, transoms = _flow(setup, froude, model, solver)
            step = balance.step(model, lift_and_moment(model.panels, flow, model.attitude.pivot))
            unsettled = step / max(0.005 * movement(balance.trend.attitude), 2e-6)
            if unsettled <= 1:
                break
        trend = balance.trend if unsettled <= 1 else None
    else:
        flow, transoms = _flow(setup, froude, model, solver)

    body_drag = np.bincount(model.owners, panel_drag(model.panels, flow)).astype(float)
    for index, body in enumerate(setup.vessel.bodies):
        if body.name in transoms:
            body_drag[index] += transoms[body.name].drag(sizing.froude)
    spectrum = wave_spectrum(model.grid, flow.elevation, model.layout.stern, sizing)
    drag = spectrum.drag.sum() if setup.blunt else body_drag.sum()
    panelled = Panelled(model, flow, body_drag, unsettled, trend, solver.factors)
    return Waves(sizing, spectrum, transoms, float(drag), panelled)


def _with_sunk_transoms_open(setup: Setup, attitude: Attitude) -> Setup | None:
    """None if no closed transom has sunk in. The estimate of Cw stays the hull's own."""
    bodies = setup.vessel.bodies
    sunk = [must_open(body, setup.length, attitude) for body in bodies]
    if not any(sunk):
        return None
    opened = (replace(b, transom_sinks=True) if s else b for b, s in zip(bodies, sunk, strict=True))
    return replace(
        setup, vessel=replace(setup.vessel, bodies=tuple(opened)), blunt_override=setup.blunt
    )


def _check_clear_of_bed(setup: Setup, attitude: Attitude) -> None:
    depth = setup.case.water.depth
    if depth is not None and (draught := setup.draught_at(attitude)) >= depth:
        raise SolveError(
            f"the vessel squats onto the bed: it would draw {draught:.4g} m in {depth:g} m of water"
        )


def _flow(
    setup: Setup, froude: float, model: Model, solver: Solver
) -> tuple[Flow, dict[str, Transom]]:
    grid = model.grid
    transoms = _transoms(setup, froude, list(grid.outlines))
    inflows = {
        index: transoms[grid.outlines[block.behind].name].inflow(block)
        for index, block in enumerate(grid.blocks)
        if block.behind is not None
    }
    dawson = setup.case.solver.method == "dawson"
    sizing = model.sizing
    problem = Problem(
        model.panels, grid, inflows, sizing.froude, sizing.depth, dawson, model.labels()
    )
    return solver.solve(problem), transoms


def _transoms(setup: Setup, froude: float, outlines: list[Outline]) -> dict[str, Transom]:
    speed, viscosity = setup.speed(froude), setup.case.water.fluid().viscosity
    found = {hull.name: transom_of(hull, speed, setup.length, viscosity) for hull in outlines}
    return {name: transom for name, transom in found.items() if transom}

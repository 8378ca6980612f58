"""One speed's row and files, in physical units."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from panelflow.errors import SolveError
from panelflow.flow.linear import Factors
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.hydrostatics import hydrostatics
from panelflow.geometry.vessel import body_length
from panelflow.loads.balance import Trend
from panelflow.loads.friction import ittc57, roughness_allowance
from panelflow.loads.wash import panel_cut, wash_cut
from panelflow.results.fields import Curve, hull_mesh
from panelflow.results.folder import SpeedFiles
from panelflow.results.rows import BodyResistance, Row, WashHeight
from panelflow.results.sheet import free_surface
from panelflow.solver.interference import solve_alone
from panelflow.solver.setup import Setup
from panelflow.solver.verdict import doubts, remarks
from panelflow.solver.waves import Waves, solve_waves


@dataclass(frozen=True, eq=False)
class Solved:
    row: Row
    waves: Waves | None = None  # None if the speed failed.
    wash: tuple[Curve, ...] = ()

    def files(self) -> SpeedFiles:
        if not (self.waves and (panelled := self.waves.panelled)):
            return SpeedFiles(wash=self.wash)
        hull = hull_mesh(panelled.model, panelled.flow, self.row.speed_m_s)
        return SpeedFiles(hull, *free_surface(panelled.model, panelled.flow), self.wash)


def solve_speed(
    setup: Setup, froude: float, trend: Trend | None = None, near: Factors | None = None
) -> Solved:
    """A speed that cannot be solved gives a failed row, never an exception."""
    started = time.perf_counter()
    try:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            solved = _solve(setup, froude, trend, near)
    except (SolveError, np.linalg.LinAlgError, MemoryError) as error:
        reason = (
            "the memory ran out; lower the resolution" if isinstance(error, MemoryError) else error
        )
        solved = Solved(Row(froude, setup.speed(froude), "failed", notes=str(reason)))
    return replace(solved, row=replace(solved.row, seconds=time.perf_counter() - started))


def _solve(setup: Setup, froude: float, trend: Trend | None, near: Factors | None) -> Solved:
    waves = solve_waves(setup, froude, trend, near)
    row = _in_shallow_water(setup, waves, _resistance(setup, froude, waves))
    if not all(math.isfinite(value) for value in vars(row).values() if isinstance(value, float)):
        raise SolveError("the solution is not finite")
    doubted = doubts(setup, waves)
    if setup.case.solver.interference:
        factor, about_it = _interference(setup, froude, waves, doubted)
        row, doubted = replace(row, interference_factor=factor), doubted + about_it
    curves, heights = _wash(setup, waves, row.speed_m_s)
    notes = " | ".join(doubted + remarks(setup, waves))
    status = "doubtful" if doubted else row.status
    return Solved(replace(row, status=status, notes=notes, wash=heights), waves, curves)


def _resistance(setup: Setup, froude: float, waves: Waves) -> Row:
    case, bodies, panelled = setup.case, setup.vessel.bodies, waves.panelled
    water, settings, speed = case.water.fluid(), case.resistance, setup.speed(froude)
    pressure, area = 0.5 * water.density * speed**2, setup.vessel.hydrostatics.wetted_area_m2
    to_newtons, to_coefficient = pressure * setup.length**2, setup.length**2 / area

    # Each body has the Reynolds number of its own length.
    areas = np.array([hydrostatics([body]).wetted_area_m2 for body in bodies])
    lengths = [body_length(body) for body in bodies]
    friction = np.array([ittc57(speed * length / water.viscosity) for length in lengths])
    viscous = (settings.form_factor or 1.0) * friction + settings.correlation_allowance
    if settings.roughness:
        viscous += roughness_allowance(settings.roughness, setup.length)
    viscous_forces = (pressure * areas * viscous).tolist()

    shares: list[float | None] = [None] * len(bodies)
    if len(bodies) == 1:
        shares = [waves.drag * to_newtons]
    elif panelled and not setup.blunt:
        shares = (panelled.body_drag * to_newtons).tolist()
    total = waves.drag * to_newtons + sum(viscous_forces)
    power, efficiency = total * speed / 1000, settings.propulsive_efficiency
    row = Row(
        froude=froude,
        speed_m_s=speed,
        status="ok",
        cw=waves.drag * to_coefficient,
        wave_resistance_n=waves.drag * to_newtons,
        cf=float(areas @ friction) / area,
        ct=total / (pressure * area),
        total_resistance_n=total,
        effective_power_kw=power,
        brake_power_kw=power / efficiency if efficiency else None,
        bodies=tuple(
            BodyResistance(body.name, wave, rest, None if wave is None else wave + rest)
            for body, wave, rest in zip(bodies, shares, viscous_forces, strict=True)
        ),
    )
    if not panelled:
        return row
    attitude = panelled.model.attitude
    return replace(
        row,
        cw_pressure=float(panelled.body_drag.sum()) * to_coefficient,
        cw_wave_cut=float(waves.spectrum.drag.sum()) * to_coefficient,
        sinkage_m=attitude.sinkage * setup.length if setup.free else None,
        trim_deg=math.degrees(attitude.trim) if setup.free else None,
        panels=panelled.model.unknowns,
    )


def _in_shallow_water(setup: Setup, waves: Waves, row: Row) -> Row:
    depth = setup.case.water.depth
    if depth is None:
        return row
    draught = setup.vessel.hydrostatics.draught_m
    if waves.panelled and setup.free:
        draught = setup.draught_at(waves.panelled.model.attitude)
    return replace(row, depth_froude=waves.sizing.depth_froude, keel_clearance_m=depth - draught)


def _interference(
    setup: Setup, froude: float, waves: Waves, known: list[str]
) -> tuple[float | None, list[str]]:
    bodies = setup.vessel.bodies
    if len(bodies) == 1 and not bodies[0].paired:
        return 1.0, []
    separately, doubted = 0.0, []
    for body in bodies:
        try:
            alone, its_waves, copies = solve_alone(setup, body, froude)
        except SolveError as error:
            return None, [f"no interference factor, since '{body.name}' alone failed: {error}"]
        separately += copies * its_waves.drag
        doubted += [f"'{body.name}' alone: {d}" for d in doubts(alone, its_waves) if d not in known]
    return (waves.drag / separately if separately > 0 else None), doubted


def _wash(
    setup: Setup, waves: Waves, speed: float
) -> tuple[tuple[Curve, ...], tuple[WashHeight, ...]]:
    length, panelled = setup.length, waves.panelled
    curves, heights = [], []
    for metres in setup.case.wash.distances:
        ends = np.array([wetted_bounds(body) for body in setup.vessel.bodies])[..., 0] / length
        distance, near = metres / length, None
        if panelled:
            near = panel_cut(panelled.model.grid, panelled.flow.elevation, distance)
        cut = wash_cut(waves.spectrum, near, waves.sizing, distance, ends.max(), ends.min())
        height, wavelength = cut.highest_wave()
        curves.append(Curve((metres,), cut.x * length, cut.elevation * length))
        heights.append(WashHeight(metres, height * length, wavelength * length / speed))
    return tuple(curves), tuple(heights)

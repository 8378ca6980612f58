"""One speed's row and files, in physical units."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from panelflow.errors import SolveError
from panelflow.geometry.breadths import wetted_bounds
from panelflow.loads.wash import panel_cut, wash_cut
from panelflow.methods.doubt import Doubt
from panelflow.methods.doubts import estimates, remarks
from panelflow.methods.foil_doubts import foils_may_lift_it, lifted_clear, of_the_foils
from panelflow.methods.interface import Progress, Towing, Waves
from panelflow.methods.panelling import running_draught
from panelflow.methods.planing.suitability import volume_froude
from panelflow.methods.registry import DAWSON, PLANING, Method
from panelflow.results.accuracy import without_band_out_of_range
from panelflow.results.fields import Curve, hull_mesh
from panelflow.results.folder import SpeedFiles
from panelflow.results.planing_fields import bottom_mesh, wave_sheet
from panelflow.results.rows import Row, WashHeight, with_doubts
from panelflow.results.sheet import free_surface
from panelflow.solver.fins import leeway_doubts
from panelflow.solver.interference import interference
from panelflow.solver.leeway import at_side_force
from panelflow.solver.passage import in_passage
from panelflow.solver.resistance import resistance_row
from panelflow.solver.seaworthiness import deck_under_water, instability, running_freeboard
from panelflow.solver.setup import Setup


@dataclass(frozen=True, eq=False)
class Solved:
    row: Row
    waves: Waves | None = None  # None if the speed failed.
    wash: tuple[Curve, ...] = ()

    @property
    def start(self) -> object:
        return self.waves.start if self.waves else None

    def files(self) -> SpeedFiles:
        waves, speed = self.waves, self.row.speed_m_s
        if waves and (panelled := waves.panelled):
            hull = hull_mesh(panelled.model, panelled.flow, speed)
            return SpeedFiles(hull, *free_surface(panelled.model, panelled.flow), self.wash)
        if waves and (planed := waves.planed):
            hull = bottom_mesh(planed, waves.attitude, waves.sizing.length, speed)
            sheet = wave_sheet(planed, self.row.bodies[0].name, waves.sizing.length)
            return SpeedFiles(hull, *sheet, self.wash)
        return SpeedFiles(wash=self.wash)


def solve_speed(
    setup: Setup, froude: float, start: object = None, progress: Progress = lambda _: None
) -> Solved:
    """A speed that cannot be solved gives a failed row, never an exception.

    `start` comes from a similar solution, and only makes this one quicker.
    """
    started, share = time.perf_counter(), setup.planing_share(froude)
    solved = _by(PLANING if share == 1 else setup.method_afloat, setup, froude, start, progress)
    if 0 < share < 1:
        planing = _by(PLANING, setup, froude, None, progress)
        row = in_passage(solved.row, planing.row, share)
        solved = replace(planing if row.method == planing.row.method else solved, row=row)
    volume = setup.vessel.hydrostatics.volume_m3
    row = replace(
        without_band_out_of_range(solved.row),
        volume_froude=volume_froude(solved.row.speed_m_s, volume) if volume else None,
        seconds=time.perf_counter() - started,
    )
    return replace(solved, row=row)


def _by(method: Method, setup: Setup, froude: float, start: object, progress: Progress) -> Solved:
    try:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return _solve(method, setup, froude, start, progress)
    except (SolveError, np.linalg.LinAlgError, MemoryError) as error:
        reason = (
            "the memory ran out; lower the resolution" if isinstance(error, MemoryError) else error
        )
        return Solved(Row(froude, setup.speed(froude), "failed", notes=str(reason)))


def _solve(
    method: Method, setup: Setup, froude: float, start: object, progress: Progress
) -> Solved:
    towing, waves = _towed(method, setup, froude, start, progress)
    row = resistance_row(setup.case, setup.vessel, froude, towing, waves)
    row = _in_shallow_water(towing, waves, _under_way(towing, waves, row))
    if not all(math.isfinite(value) for value in vars(row).values() if isinstance(value, float)):
        raise SolveError("the solution is not finite")
    freeboard = running_freeboard(setup.vessel.bodies, waves)
    if freeboard and waves.panelled and not any(body.surface.loft for body in setup.vessel.bodies):
        row = replace(row, running_freeboard_m=freeboard.height)
    doubted = [
        *(Doubt("hull-file", fact) for fact in setup.vessel.doubts),
        *instability(setup.vessel.hydrostatics),
        *deck_under_water(freeboard),
        *lifted_clear(towing, waves, setup.vessel.hydrostatics.volume_m3),
        *of_the_foils(towing, waves),
        *(leeway_doubts(setup.vessel) if waves.attitude.leeway else ()),
        *waves.doubts,
    ]
    if setup.case.solver.interference:
        factor, about_it = interference(method, towing, waves, progress)
        row, doubted = replace(row, interference_factor=factor), doubted + about_it
    curves, heights = _wash(towing, waves, setup.case.wash.distances)
    row = replace(row, notes=" | ".join([*_gap_to_holtrop(row, waves), *remarks(towing, waves)]))
    return Solved(with_doubts(replace(row, wash=heights), doubted), waves, curves)


def _towed(
    method: Method, setup: Setup, froude: float, start: object, progress: Progress
) -> tuple[Towing, Waves]:
    towing, volume = setup.towing(froude), setup.vessel.hydrostatics.volume_m3
    if towing.rig and towing.blades and foils_may_lift_it(towing, volume):
        # A hull that its foils lift out has no balance to find, but held at rest it shows why.
        held = replace(towing, rig=None)
        waves = (DAWSON if method.up_to_wave else method).solve(held, None, progress)
        if any(lifted_clear(held, waves, volume)):
            return held, waves
    if (newtons := setup.case.solver.side_force) is not None:
        return at_side_force(method, setup, froude, newtons, progress)
    return towing, method.solve(towing, start, progress)


def _gap_to_holtrop(row: Row, waves: Waves) -> list[str]:
    """Where a wet transom leaves no bound on the error, a second opinion is the best measure."""
    ours, theirs = row.total_resistance_n, row.holtrop_resistance_n
    if not (ours and theirs and {"wet-transom", "separation"} & {d.code for d in waves.doubts}):
        return []
    gap, way = abs(ours / theirs - 1), "above" if ours > theirs else "below"
    return [f"the total is {gap:.0%} {way} Holtrop and Mennen's"]


def _under_way(towing: Towing, waves: Waves, row: Row) -> Row:
    length, free = towing.sizing.length, towing.rig is not None
    row = replace(
        row,
        method=waves.method.name,
        steps=waves.steps,
        sinkage_m=waves.attitude.sinkage * length if free else None,
        trim_deg=math.degrees(waves.attitude.trim) if free else None,
        running_wetted_area_m2=waves.wetted_area and waves.wetted_area * length**2,
    )
    if planed := waves.planed:
        return replace(
            row,
            cw_pressure=row.cw,
            cw_wave_cut=float(waves.spectrum.drag.sum()) / towing.wetted_area,
            panels=int(planed.wet.sum()),
            wetted_keel_length_m=planed.keel_length * length,
            wetted_chine_length_m=planed.chine_length * length,
        )
    if not (panelled := waves.panelled):
        return row
    pressure, cut = estimates(towing, waves, panelled)
    return replace(
        row, cw_pressure=float(pressure), cw_wave_cut=float(cut), panels=panelled.model.unknowns
    )


def _in_shallow_water(towing: Towing, waves: Waves, row: Row) -> Row:
    sizing = towing.sizing
    if math.isinf(sizing.depth):
        return row
    clearance = sizing.depth * sizing.length - running_draught(towing, waves.attitude)
    return replace(row, depth_froude=sizing.depth_froude, keel_clearance_m=clearance)


def _wash(
    towing: Towing, waves: Waves, distances: Sequence[float]
) -> tuple[tuple[Curve, ...], tuple[WashHeight, ...]]:
    length, speed, panelled = towing.sizing.length, towing.speed, waves.panelled
    curves, heights = [], []
    sides = (1,) if towing.sizing.symmetry.is_half else (1, -1)
    for metres in (side * each for each in distances for side in sides):
        parts = [np.array(wetted_bounds(body)) for body in towing.bodies]
        parts += [blade.corners for blade in towing.blades]
        ends = np.concatenate([np.reshape(each, (-1, 3))[:, 0] for each in parts]) / length
        distance, near = metres / length, None
        if panelled:
            near = panel_cut(panelled.model.grid, panelled.flow.elevation, distance)
        cut = wash_cut(waves.spectrum, near, waves.sizing, distance, ends.max(), ends.min())
        height, wavelength = cut.highest_wave()
        curves.append(Curve((metres,), cut.x * length, cut.elevation * length))
        heights.append(WashHeight(metres, height * length, wavelength * length / speed))
    return tuple(curves), tuple(heights)

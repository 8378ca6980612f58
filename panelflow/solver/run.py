"""Every speed of a case."""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from panelflow.empirical.measurements import read_measurements
from panelflow.errors import InputError
from panelflow.results.display import speed_unit
from panelflow.results.fields import vessel_mesh
from panelflow.results.folder import (
    ResultFolder,
    SpeedFiles,
    Warn,
    check_result_folder,
    refuse_study_folder,
)
from panelflow.results.lock import claimed
from panelflow.results.retained import Meshes
from panelflow.results.rows import Results, Row
from panelflow.results.speeds import SpeedUnit, given_unit
from panelflow.solver.resuming import hull_fingerprint, resumed, with_todays_doubts
from panelflow.solver.setup import Setup
from panelflow.solver.side_by_side import solved_speeds


def warn_in_python(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def solve_set_up(
    setup: Setup,
    out: Path | None = None,
    on_row: Callable[[Row], None] | None = None,
    on_step: Callable[[str], None] = lambda _: None,
    resume: bool = False,
    meshes: Meshes | None = None,
) -> Results:
    if out is None:
        return solve_speeds(setup, None, on_row, on_step, meshes=meshes)
    with claimed(out):
        refuse_study_folder(out)
        return solve_speeds(setup, out, on_row, on_step, resume, meshes=meshes)


def solve_speeds(
    setup: Setup,
    out: Path | None,
    on_row: Callable[[Row], None] | None = None,
    on_step: Callable[[str], None] = lambda _: None,
    resume: bool = False,
    warn: Warn = warn_in_python,
    meshes: Meshes | None = None,
    on_kept: Callable[[Row], None] | None = None,
) -> Results:
    """Into a folder that the caller has claimed. `meshes` gets the fields of each solved speed.

    The rows that are kept from the folder go to `on_kept`, or failing that to `on_row`.
    """
    on_row = on_row or (lambda _: None)
    usual = setup.method_name
    setup, earlier = resumed(setup, out) if resume and out else (setup, None)
    order, results = setup.froude_numbers, _without_rows(setup)
    if setup.method_name != usual:
        note = f"The run goes on by the method that it began with, {setup.method_name}."
        results = replace(results, notes=(*results.notes, note))
    folder = _result_folder(setup, out, warn) if out else None
    if folder and earlier:
        rows = [with_todays_doubts(row, setup, earlier.version) for row in folder.keep(earlier)]
        results = _with_rows(results, rows, order)
    kept = {row.froude for row in results.rows}
    missing = [each for each in order if each not in kept]
    if folder:
        check_result_folder(folder.path, missing)
    if folder and earlier:
        folder.save(_noting_gaps(results, order))
        for row in results.rows:
            (on_kept or on_row)(row)
    unit, unreported = unit_of(setup), list(missing)
    speeds = solved_speeds(setup, missing, lambda at, step: on_step(f"{unit.text(at)} {step}"))
    with closing(speeds):
        for solved in speeds:
            results = _with_rows(results, [solved.row], order)
            files = solved.files() if folder or meshes is not None else SpeedFiles()
            if meshes is not None and files.meshes:
                meshes[solved.row.froude] = files.meshes
            if folder:
                folder.add(solved.row.froude, files)
                folder.save(_noting_gaps(results, order))
            del solved
            # Each is saved as soon as it is solved, but they are reported in the case's order.
            finished = {row.froude: row for row in results.rows}
            while unreported and unreported[0] in finished:
                on_row(finished[unreported.pop(0)])
    return results


def _without_rows(setup: Setup) -> Results:
    at_rest, length = setup.vessel.hydrostatics, setup.vessel.reference_length
    notes, measured = setup.notes(), measurements_of(setup)
    return Results(setup.case, at_rest, length, notes, (), measured, setup.log(), setup.stance.heel)


def _result_folder(setup: Setup, out: Path, warn: Warn) -> ResultFolder:
    identity = {"method": setup.method_name, "hull_files": hull_fingerprint(setup.case)}
    return ResultFolder(out, vessel_mesh(setup.vessel.bodies, setup.vessel.blades), identity, warn)


def _with_rows(results: Results, rows: Sequence[Row], order: list[float]) -> Results:
    place = {froude: at for at, froude in enumerate(order)}
    ordered = sorted([*results.rows, *rows], key=lambda row: place[row.froude])
    return replace(results, rows=tuple(ordered))


def _noting_gaps(results: Results, order: list[float]) -> Results:
    """What is saved says so itself, since a run that is killed can add nothing."""
    missing = sorted(set(order) - {row.froude for row in results.rows})
    if not missing:
        return results
    listed = speed_unit(results).listed(missing[:12]) + (" and more" if len(missing) > 12 else "")
    note = f"The run is unfinished: missing are {len(missing)} of {len(order)} speeds ({listed})."
    return replace(results, notes=(note, *results.notes))


def unit_of(setup: Setup) -> SpeedUnit:
    return given_unit(setup.case.speeds, setup.vessel.reference_length)


def measurements_of(setup: Setup) -> dict[str, list[float | None]]:
    path = setup.case.resistance.measurements
    if path is None:
        return {}
    columns = read_measurements(path, setup.vessel.reference_length)
    if len(columns) == 2:
        raise InputError(
            f"{path}: it has only speeds. Head a column cw, ct, resistance_n, sinkage_m or "
            "trim_deg."
        )
    return {
        name: [None if math.isnan(v) else v for v in values.tolist()]
        for name, values in columns.items()
    }

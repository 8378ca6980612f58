"""Which of a folder's speeds a resumed run can keep."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from panelflow.case.identity import fingerprint, given_keys, hull_files
from panelflow.case.model import Case
from panelflow.errors import InputError
from panelflow.hull_files.contents import every_file
from panelflow.methods.doubt import Doubt
from panelflow.methods.doubts import SLOW, linear_waves_matter
from panelflow.methods.registry import method_named
from panelflow.results.rows import Row, with_doubts
from panelflow.results.saved import Saved, open_folder, read_index
from panelflow.solver.setup import Setup, set_up

SAME_HULL = 1e-4  # Of its volume and area, where a folder has no record of a file's contents.


def hull_fingerprint(case: Case) -> str:
    return fingerprint("hulls", {}, every_file(case))


def resumed(setup: Setup, folder: Path) -> tuple[Setup, Saved | None]:
    """The set-up to go on with, by the method that the run began with, and what it has saved."""
    if not (folder / "results.json").exists():
        return setup, None
    saved, index = _at_speeds(open_folder(folder), setup.froude_numbers), read_index(folder)
    method = saved.results.case.solver.method
    if setup.case.solver.method or _has_other_defaults(saved.version):
        method = index.get("method") or method
    if setup.case.solver.method is None and method not in (None, setup.method_name):
        setup = set_up(setup.case.replace(solver={"method": method}), vessel=setup.vessel)
    changed = _changed_tables(setup.case, saved.results.case)
    if method not in (None, setup.method_name):
        changed.append("the method")
    if not changed and not _same_hulls(setup, saved, index):
        changed.append("a hull file")
    if not changed and {row.froude for row in saved.results.rows} - set(setup.froude_numbers):
        changed.append("the list of speeds, which has lost some of the folder's")
    if changed:
        raise InputError(
            f"{folder} cannot be resumed, since the case has changed: {', '.join(changed)}. Run "
            "without --resume to replace its results, or choose another folder with --out."
        )
    return setup, saved


def _at_speeds(saved: Saved, wanted: list[float]) -> Saved:
    """With the case's own Froude numbers, where the folder's differ only by rounding."""

    def rounded(froude: float) -> float:
        nearest = min(wanted, key=lambda each: abs(each - froude))
        return nearest if math.isclose(nearest, froude, rel_tol=1e-9) else froude

    rows = tuple(replace(row, froude=rounded(row.froude)) for row in saved.results.rows)
    folders = {rounded(froude): name for froude, name in saved.folders.items()}
    return replace(saved, results=replace(saved.results, rows=rows), folders=folders)


def _has_other_defaults(version: str) -> bool:
    return version.startswith("0.1.")


def drag_has_changed(setup: Setup, version: str) -> bool:
    """Whether that release would give this case other figures than this one does."""
    if not _has_other_defaults(version):
        return False
    method, slowest = setup.method, setup.sizing(min(setup.froude_numbers)).froude
    return (
        method.up_to_wave
        or setup.case.resistance.form_factor == "estimate"
        or any(body.separated_rise for body in setup.bodies)
        or (method.panelled and slowest < SLOW)
    )


def with_todays_doubts(row: Row, setup: Setup, version: str) -> Row:
    """A row that the release `version` saved, with the doubts that it could not know of."""
    found: list[Doubt] = []
    if row.status == "ok" and setup.sterns.blunt and method_named(row.method).sees_still_water:
        found += linear_waves_matter(row.wave_resistance_n or 0.0, row.total_resistance_n or 1.0)
    if drag_has_changed(setup, version):
        fact = f"solved by version {version}, whose drag for such a case has since been corrected"
        found.append(Doubt("earlier-release", fact, "run it again without --resume"))
    return with_doubts(row, found)


def _changed_tables(case: Case, earlier: Case) -> list[str]:
    new, old = map(_physics, (case, earlier))
    return [f"[{name}]" for name in sorted({*new, *old}) if new.get(name) != old.get(name)]


def _physics(case: Case) -> dict[str, Any]:
    # A folder records the form factor that was used, even where the case left it out.
    assumed = {"form_factor": case.resistance.form_factor or 1.0}
    solver = {"method": None, "resolution": case.solver.refinement}
    tables = given_keys(case.replace(solver=solver, resistance=assumed))
    ignored = ("name", "speeds", "vary", "optimise", "shape")
    return {name: table for name, table in tables.items() if name not in ignored}


def _same_hulls(setup: Setup, saved: Saved, index: dict[str, Any]) -> bool:
    if "hull_files" in index:
        if index["hull_files"] == hull_fingerprint(setup.case):
            return True
        # An older folder has no record of side files, so the hydrostatics must speak for those.
        if index["hull_files"] != fingerprint("hulls", {}, hull_files(setup.case)):
            return False
    new, old = setup.vessel.hydrostatics, saved.results.hydrostatics
    return all(
        math.isclose(getattr(new, name), getattr(old, name), rel_tol=SAME_HULL)
        for name in ("volume_m3", "wetted_area_m2", "waterline_length_m")
    )

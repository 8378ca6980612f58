"""Designs set side by side at equal speeds."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, fields, replace
from pathlib import Path

import numpy as np

from panelflow.errors import InputError
from panelflow.results.accuracy import usual_grid_error
from panelflow.results.power import between, column, solved_rows
from panelflow.results.rows import Results, Row
from panelflow.results.saved import WaveFields, open_folder
from panelflow.results.tables import csv_text
from panelflow.storage.files import read_text
from panelflow.water import KNOT

SAME_SPEED = 1e-4
TOO_CLOSE, BY_FORM_FACTOR = "too close to call", "rests on the form factor"
OTHER_METHOD = "no verdict: another method"


@dataclass(frozen=True, eq=False)
class Design:
    name: str
    results: Results
    waves: WaveFields | None = None
    measured_grid: dict[float, float] | None = None  # The uncertainty of Cw, by Froude number.
    folder: Path | None = None

    @property
    def displacement_t(self) -> float:
        return self.results.hydrostatics.volume_m3 * self.results.case.water.fluid().density / 1000


@dataclass(frozen=True)
class Compared:
    """One design at one speed."""

    design: str
    speed_m_s: float
    total_resistance_n: float
    effective_power_kw: float
    change_percent: float  # Of total resistance, against the first design.
    speed_knots: float
    displacement_t: float
    uncertainty_percent: float | None  # Of that change, from the grids and any interpolation.
    verdict: str
    interpolated: bool
    status: str


@dataclass(frozen=True, eq=False)
class Comparison:
    designs: tuple[Design, ...] = field(repr=False)
    rows: tuple[Compared, ...]  # By speed, and then by design.
    notes: tuple[str, ...]

    def csv(self) -> str:
        return csv_text([each.name for each in fields(Compared)], map(astuple, self.rows))


@dataclass(frozen=True)
class _Reading:
    """In newtons."""

    total: float
    friction: float
    form: float
    uncertainty: float
    interpolated: bool
    doubtful: bool
    methods: frozenset[str | None]


def compare(*sources: Design | str | os.PathLike[str]) -> Comparison:
    """Each source is a result folder, a folder that `converge` wrote, or a design in memory."""
    if len(sources) < 2:
        raise InputError("A comparison needs two or more designs.")
    designs = _named([_design(source) for source in sources])
    speeds, rows = _shared_speeds(designs), []
    for speed in speeds:
        readings = [_reading(design, speed) for design in designs]
        rows += [
            _compared(design, speed, reading, readings[0])
            for design, reading in zip(designs, readings, strict=True)
        ]
    notes = (*_unlike(designs), *_unlike_estimates(designs), *_remarks(designs, rows))
    return Comparison(designs, tuple(rows), notes)


def _design(source: Design | str | os.PathLike[str]) -> Design:
    if isinstance(source, Design):
        design = source
    else:
        folder, grid = Path(source), None
        if (folder / "convergence.json").is_file() and not (folder / "results.json").exists():
            _check_one_case(folder)
            folder, grid = folder / "fine", _measured_grid(folder / "convergence.json")
        saved = open_folder(folder)
        design = Design(saved.results.case.name, saved.results, saved, grid, folder)
    if not solved_rows(design.results):
        where = f"'{design.name}'" if design is source else design.folder
        raise InputError(f"{where} holds no speed with a result.")
    return design


def _check_one_case(folder: Path) -> None:
    """A grid study that was stopped leaves its first grids beside the last of an earlier one."""
    grids = [folder / name for name in ("coarse", "fine")]
    cases = [open_folder(each).results.case for each in grids if (each / "results.json").is_file()]
    alike = [case.replace(solver={"resolution": None}) for case in cases]
    if any(case != alike[0] for case in alike):
        raise InputError(
            f"{folder} holds grids of two different cases. Run `panelflow converge` again, or "
            "name the folder of one grid."
        )


def _measured_grid(path: Path) -> dict[float, float]:
    try:
        rows = [row for row in json.loads(read_text(path))["rows"] if row["quantity"] == "cw"]
        known = [row for row in rows if row["uncertainty"] is not None]
        return {row["froude"]: float(row["uncertainty"]) for row in known}
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged. Run `panelflow converge` again.") from None


def _named(designs: list[Design]) -> tuple[Design, ...]:
    """By their cases if those differ, or else by their folders, or else by number."""
    cases = [each.name for each in designs]
    folders = [_folder_name(each) for each in designs]
    numbered = [f"{name} ({at})" for at, name in enumerate(cases, start=1)]
    names = next(names for names in (cases, folders, numbered) if len(set(names)) == len(names))
    return tuple(replace(each, name=name) for each, name in zip(designs, names, strict=True))


def _folder_name(design: Design) -> str:
    if design.folder is None:
        return design.name
    path = design.folder.resolve()
    return (path if design.measured_grid is None else path.parent).name


def _shared_speeds(designs: Sequence[Design]) -> list[float]:
    """Within the range that all cover: the first design's speeds, or failing that anyone's."""
    solved = [column(solved_rows(each.results), "speed_m_s").tolist() for each in designs]
    low, high = max(each[0] for each in solved), min(each[-1] for each in solved)
    for speeds in solved:
        if shared := [v for v in speeds if low * (1 - SAME_SPEED) <= v <= high * (1 + SAME_SPEED)]:
            return shared
    unit, size = ("m/s", 1) if designs[0].results.case.speeds.metres_per_second else ("knots", KNOT)
    spans = "; ".join(
        f"'{design.name}' runs from {each[0] / size:.4g} to {each[-1] / size:.4g} {unit}"
        for design, each in zip(designs, solved, strict=True)
    )
    raise InputError(
        f"The designs have no speed in common: {spans}. Run them at the same speeds, given in "
        "knots or metres_per_second, since one Froude number is another speed on another length."
    )


def _reading(design: Design, speed: float) -> _Reading:
    rows = solved_rows(design.results)
    speeds, total = column(rows, "speed_m_s"), column(rows, "total_resistance_n")
    nearest = int(np.abs(speeds - speed).argmin())
    if abs(speeds[nearest] / speed - 1) <= 2 * SAME_SPEED:
        used, value, gap_error = [rows[nearest]], float(total[nearest]), 0.0
    else:
        above = int(np.searchsorted(speeds, speed))
        used, value = rows[above - 1 : above + 1], float(between(speeds, total, speed))
        gap_error = value * _interpolation_error(used[0], used[1], speed)

    def in_proportion(newtons: Sequence[float]) -> float:
        return value * float(np.interp(speed, speeds, np.array(newtons) / total))

    grid = in_proportion([_grid_error(design, row) for row in rows])
    return _Reading(
        value,
        in_proportion(column(rows, "friction_resistance_n").tolist()),
        in_proportion(column(rows, "form_resistance_n").tolist()),
        math.hypot(grid, gap_error),
        len(used) > 1,
        any(row.status == "doubtful" for row in used),
        frozenset(row.method for row in used),
    )


def _interpolation_error(below: Row, above: Row, speed: float) -> float:
    """A fraction: nothing at a solved speed, and midway a quarter of CT's change across the gap,
    or as much as a hump of the waves might hide in a wide one."""
    along = (speed - below.speed_m_s) / (above.speed_m_s - below.speed_m_s)
    change = abs(math.log((above.ct or 1.0) / (below.ct or 1.0)))
    return along * (1 - along) * max(change, above.froude - below.froude)


def _grid_error(design: Design, row: Row) -> float:
    """In newtons."""
    measured = (design.measured_grid or {}).get(row.froude)
    if measured is not None and row.ct and row.total_resistance_n:
        return measured * row.total_resistance_n / row.ct
    usual = usual_grid_error(design.results.case.solver.refinement) if row.panels else 0.0
    return usual * abs(row.wave_resistance_n or 0.0)


def _compared(design: Design, speed: float, own: _Reading, first: _Reading) -> Compared:
    # Like grids err the same way, so a difference is no further out than the worse of the two.
    doubt = max(own.uncertainty, first.uncertainty)
    verdict = "" if own is first else _verdict(own, first, doubt)
    return Compared(
        design=design.name,
        speed_m_s=speed,
        total_resistance_n=own.total,
        effective_power_kw=own.total * speed / 1000,
        change_percent=100 * (own.total / first.total - 1),
        speed_knots=speed / KNOT,
        displacement_t=design.displacement_t,
        uncertainty_percent=None if verdict in ("", OTHER_METHOD) else 100 * doubt / first.total,
        verdict=verdict,
        interpolated=own.interpolated,
        status="doubtful" if own.doubtful else "ok",
    )


def _verdict(own: _Reading, first: _Reading, doubt: float) -> str:
    if len(own.methods | first.methods) > 1:
        return OTHER_METHOD
    change = own.total - first.total
    if abs(change) <= doubt:
        return TOO_CLOSE
    with_equal_factors = change - (own.form - own.friction * first.form / first.friction)
    if with_equal_factors * math.copysign(1, change) <= 0:
        return BY_FORM_FACTOR
    word = "less" if change < 0 else "more"
    return f"{word}, but doubtful" if own.doubtful or first.doubtful else word


def _unlike(designs: Sequence[Design]) -> list[str]:
    settings = [_settings(each.results) for each in designs]
    return [
        f"The designs differ in {what}, which is then part of the difference: "
        + "; ".join(f"{d.name}, {each[what]}" for d, each in zip(designs, settings, strict=True))
        + "."
        for what in settings[0]
        if len({each[what] for each in settings}) > 1
    ]


def _unlike_estimates(designs: Sequence[Design]) -> list[str]:
    """At each one's highest speed, where a wet transom takes least from it."""
    if any(each.results.case.resistance.form_factor != "estimate" for each in designs):
        return []
    factors = [solved_rows(each.results)[-1].form_factor or 1.0 for each in designs]
    if np.ptp(factors) < 0.02:
        return []
    named = "; ".join(f"{d.name}, {k:.3f}" for d, k in zip(designs, factors, strict=True))
    return [
        f"The estimated form factors differ, so part of the difference is an estimate of the "
        f"viscous drag: {named}. Give all one `form_factor` to leave that part out."
    ]


def methods_of(results: Results) -> str:
    return " and ".join(sorted({row.method or "" for row in solved_rows(results)}))


def _settings(results: Results) -> dict[str, str]:
    case, water, rows = results.case, results.case.water.fluid(), solved_rows(results)
    extra, factor = case.resistance, case.resistance.form_factor or 1.0
    side_force = case.solver.side_force
    allowances = (extra.allowances, extra.roughness, extra.correlation_allowance)
    return {
        "method": methods_of(results),
        "resolution": f"{case.solver.refinement:g}",
        "attitude": "fixed" if rows[0].sinkage_m is None else "free",
        "water": f"{water.density:.1f} kg/m3 and {water.viscosity:.3g} m2/s",
        "depth": f"{case.water.depth:g} m" if case.water.depth else "deep",
        "form factor": "estimated" if isinstance(factor, str) else f"{factor:.4g}",
        "allowances": " and ".join(str(each) for each in allowances if each) or "none",
        "air drag": f"{extra.frontal_area or 0:g} m2",
        "appendages": " and ".join(f"{a:g} m2 at {k:g}" for a, k in extra.appendage_pairs)
        or "none",
        "a wet transom's drag": "shared" if extra.shares_transom_drag else "added whole",
        "sea margin": f"{extra.sea_margin or 0:.0%}",
        "propulsive efficiency": str(extra.propulsive_efficiency or "none"),
        "centre of gravity": _point(case.solver.centre_of_gravity),
        "heel": f"{case.solver.heel:g} deg",
        "leeway": f"{case.solver.leeway:g} deg" if side_force is None else f"for {side_force:g} N",
        "tow point": _point(case.solver.tow_point),
    }


def _point(given: tuple[float, float] | None) -> str:
    return "x = {:g} and z = {:g} m".format(*given) if given else "the default"


def _remarks(designs: Sequence[Design], rows: Sequence[Compared]) -> list[str]:
    notes, verdicts = [], {row.verdict for row in rows}
    methods = {row.method for each in designs for row in solved_rows(each.results)}
    if len(methods) == 1:
        notes.append(f"Method: {methods.pop()}, for every design.")
    if OTHER_METHOD in verdicts:
        notes.append(
            "Two methods can differ on one hull by more than two hulls do, so there is no verdict "
            "across methods. Solve every design by the same one."
        )
    if TOO_CLOSE in verdicts:
        notes.append(
            f'Where it is "{TOO_CLOSE}", the difference is smaller than the grid\'s uncertainty, '
            "and neither design is shown to be better."
        )
    if BY_FORM_FACTOR in verdicts:
        notes.append(
            f'Where it "{BY_FORM_FACTOR}", equal form factors would reverse the order, and those '
            "are only estimates."
        )
    notes += [
        f"{each.folder} holds a run and a grid study, and the run is compared. For the other, name "
        f"{each.folder / 'fine'}."
        for each in designs
        if each.folder and (each.folder / "convergence.json").is_file()
    ]
    if any(row.interpolated for row in rows):
        notes.append("A figure marked * is interpolated between that design's own speeds.")
    if any(d.measured_grid is None and solved_rows(d.results)[0].panels for d in designs):
        notes.append(
            "The grid's uncertainty is the usual one for this resolution; to measure it, compare "
            "the folders that `panelflow converge` writes."
        )
    return notes

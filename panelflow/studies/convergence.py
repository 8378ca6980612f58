"""Grid uncertainty from three resolutions."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from pathlib import Path

from scipy.optimize import brentq

from panelflow.case.model import Case
from panelflow.errors import InputError, SolveError
from panelflow.results.folder import check_result_folder
from panelflow.results.retained import Meshes
from panelflow.results.rows import Results, Row
from panelflow.results.saved import FORMAT_VERSION
from panelflow.results.tables import csv_text
from panelflow.solver.run import solve_set_up
from panelflow.solver.setup import Setup, set_up
from panelflow.storage.file_kinds import CONVERGENCE, INDEX
from panelflow.storage.writing import Folder

LEVELS = {"coarse": 0.7, "medium": 1.0, "fine": 1.4}  # Times the case's own resolution.
QUANTITIES = ("cw", "sinkage_m", "trim_deg")
NOMINAL_RATIOS = tuple(finer / coarser for coarser, finer in pairwise(LEVELS.values()))
_LEAST_RATIO = 1.1  # A hull whose panels shrink by less has not really been refined.
_LEAST_ORDER, _MOST_ORDER = 0.3, 30.0
FORMAL_ORDER = 1.0  # Of flat panels of constant strength.


@dataclass(frozen=True)
class Uncertainty:
    """The converged value should lie within `uncertainty` of `fine`."""

    froude: float
    quantity: str
    coarse: float
    medium: float
    fine: float
    monotone: bool
    order: float | None
    extrapolated: float | None
    uncertainty: float
    notes: str
    coarse_to_medium: float  # The ratios by which the hull's panels shrink.
    medium_to_fine: float


def richardson(
    values: Sequence[float], ratios: Sequence[float] = NOMINAL_RATIOS
) -> tuple[float | None, float | None, float, str]:
    """The observed order, the extrapolated value, the uncertainty, and a remark.

    `ratios` are those by which the panels shrink from each value to the next.
    """
    coarse, medium, fine = values
    first, second = medium - coarse, fine - medium
    steps = [ratios[0], 1.0, 1 / ratios[1]]

    def shrinkage(order: float) -> float:
        return (steps[1] ** order - steps[2] ** order) / (steps[0] ** order - steps[1] ** order)

    def remainder(order: float) -> float:
        return second / ((steps[1] / steps[2]) ** order - 1)

    bound = 3 * (max(values) - min(values))
    if first * second <= 0:
        return None, None, bound, "not monotone; this is a bound, three times the range"
    if second / first >= shrinkage(_LEAST_ORDER):
        remark = (
            "diverging, so not monotone convergence: the steps do not shrink, and the error may be "
            "more than this, which is three times the range; try a higher resolution"
        )
        return None, None, bound, remark
    order = _MOST_ORDER
    if second / first > shrinkage(order):
        order = brentq(lambda order: shrinkage(order) - second / first, _LEAST_ORDER, order)
    # Roache's index, but never trusting an order above the method's own, nor a lucky last step.
    cautious = min(order, FORMAL_ORDER)
    spread = max(abs(remainder(cautious)), abs(fine - coarse) / 2)
    return order, fine + remainder(min(order, 2 * FORMAL_ORDER)), 1.25 * spread, ""


def refinement_ratios(setups: Sequence[Setup], froude: float) -> tuple[float, ...]:
    """From the counts of the hull's panels, which for a file follow the resolution only roughly."""
    if not setups[0].method.panelled:
        return NOMINAL_RATIOS
    try:
        counts = [len(setup.model_at_rest(froude).owners) for setup in setups]
    except SolveError:
        return NOMINAL_RATIOS
    return tuple(max(math.sqrt(more / fewer), _LEAST_RATIO) for fewer, more in pairwise(counts))


def resistance_bands(found: Sequence[Uncertainty], runs: Sequence[Results]) -> list[Uncertainty]:
    """Of the total resistance at each speed, and so, in proportion, of the power."""
    ratios = {each.froude: (each.coarse_to_medium, each.medium_to_fine) for each in found}
    return [
        band
        for rows in zip(*(run.rows for run in runs), strict=True)
        if rows[0].froude in ratios
        for band in _uncertainties(rows, ratios[rows[0].froude], ["total_resistance_n"])
    ]


def _uncertainties(
    rows: Sequence[Row], ratios: Sequence[float], quantities: Sequence[str] = QUANTITIES
) -> Iterator[Uncertainty]:
    doubted = [name for name, row in zip(LEVELS, rows, strict=True) if row.status == "doubtful"]
    for quantity in quantities:
        values = [getattr(row, quantity) for row in rows]
        if None in values or not all(map(math.isfinite, values)):
            continue
        order, extrapolated, uncertainty, remark = richardson(values, ratios)
        if len({row.method for row in rows}) > 1:
            order, extrapolated, uncertainty = None, None, 3 * (max(values) - min(values))
            remark = "the grids were solved by different methods, so this is no grid uncertainty"
        notes = ([remark] if remark else []) + (
            [f"doubtful at {', '.join(doubted)}"] if doubted else []
        )
        yield Uncertainty(
            froude=rows[0].froude,
            quantity=quantity,
            **dict(zip(LEVELS, values, strict=True)),
            monotone=order is not None,
            order=order,
            extrapolated=extrapolated,
            uncertainty=uncertainty,
            notes=" | ".join(notes),
            coarse_to_medium=ratios[0],
            medium_to_fine=ratios[1],
        )


def converge(
    case: Case,
    out: Path | None = None,
    on_row: Callable[[Row], None] | None = None,
    on_step: Callable[[str], None] = lambda _: None,
    meshes: Mapping[str, Meshes] | None = None,
) -> tuple[list[Uncertainty], list[Results]]:
    """`meshes` gets the fields of each level."""
    if not 0.3 / LEVELS["coarse"] <= case.solver.refinement <= 10 / LEVELS["fine"]:
        raise InputError("[solver] resolution must be from 0.43 to 7 to leave room either side.")
    resolutions = (level * case.solver.refinement for level in LEVELS.values())
    solvers = ({"resolution": each, "interference": False} for each in resolutions)
    setups, runs = [set_up(case.replace(solver=solver)) for solver in solvers], []
    if out:
        Folder(out).check({"convergence.csv": CONVERGENCE, "convergence.json": INDEX})
        for name in LEVELS:
            check_result_folder(out / name, setups[0].froude_numbers)
    for name, setup in zip(LEVELS, setups, strict=True):
        folder, kept = out and out / name, meshes[name] if meshes else None
        runs.append(solve_set_up(setup, folder, on_row, on_step, meshes=kept))
    found = [
        each
        for rows in zip(*(run.rows for run in runs), strict=True)
        for each in _uncertainties(rows, refinement_ratios(setups, rows[0].froude))
    ]
    if out:
        _save(found, resistance_bands(found, runs), out)
    return found, runs


def _save(found: Sequence[Uncertainty], bands: Sequence[Uncertainty], out: Path) -> None:
    records = [asdict(each) for each in found]
    header = [field.name for field in fields(Uncertainty)]
    table = csv_text(header, [list(row.values()) for row in records])
    index = {"format_version": FORMAT_VERSION, "rows": records, "resistance": [*map(asdict, bands)]}
    text = json.dumps(index, indent=1)
    Folder(out).write({"convergence.json": (INDEX, text), "convergence.csv": (CONVERGENCE, table)})

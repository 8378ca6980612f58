"""Grid uncertainty from three resolutions."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from panelflow.case.model import Case
from panelflow.errors import InputError
from panelflow.files import write_text
from panelflow.results.rows import Results, Row
from panelflow.results.saved import FORMAT_VERSION
from panelflow.results.tables import csv_text
from panelflow.solver.run import solve

LEVELS = {"coarse": 0.7, "medium": 1.0, "fine": 1.4}  # Times the case's own resolution.
QUANTITIES = ("cw", "sinkage_m", "trim_deg")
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


def richardson(values: Sequence[float]) -> tuple[float | None, float | None, float, str]:
    """The observed order, the extrapolated value, the uncertainty, and a remark."""
    coarse, medium, fine = values
    first, second = medium - coarse, fine - medium
    steps = [1 / level for level in LEVELS.values()]

    def shrinkage(order: float) -> float:
        return (steps[1] ** order - steps[2] ** order) / (steps[0] ** order - steps[1] ** order)

    def remainder(order: float) -> float:
        return second / ((steps[1] / steps[2]) ** order - 1)

    if first * second <= 0 or second / first >= shrinkage(0.3):
        how = "not monotone" if first * second <= 0 else "not monotone: the steps do not shrink"
        return (
            None,
            None,
            3 * (max(values) - min(values)),
            f"{how}; this is a bound, three times the range",
        )
    low, high = 0.3, 30.0
    for _ in range(60):
        order = (low + high) / 2
        low, high = (order, high) if shrinkage(order) > second / first else (low, order)
    # Roache's index, but never trusting an order above the method's own, nor a lucky last step.
    cautious = min(order, FORMAL_ORDER)
    spread = max(abs(remainder(cautious)), abs(fine - coarse) / 2)
    return order, fine + remainder(min(order, 2 * FORMAL_ORDER)), 1.25 * spread, ""


def converge(
    case: Case, out: Path, on_row: Callable[[Row], None] | None = None
) -> tuple[list[Uncertainty], list[Results]]:
    if not 0.3 / LEVELS["coarse"] <= case.solver.refinement <= 10 / LEVELS["fine"]:
        raise InputError("[solver] resolution must be from 0.43 to 7 to leave room either side.")
    runs = []
    for name, level in LEVELS.items():
        solver = {"resolution": level * case.solver.refinement, "interference": False}
        runs.append(solve(case.replace(solver=solver), out=out / name, on_row=on_row))
    found = []
    for rows in zip(*(run.rows for run in runs), strict=True):
        doubted = [name for name, row in zip(LEVELS, rows, strict=True) if row.status == "doubtful"]
        for quantity in QUANTITIES:
            values = [getattr(row, quantity) for row in rows]
            if None in values or not all(map(math.isfinite, values)):
                continue
            order, extrapolated, uncertainty, remark = richardson(values)
            notes = [remark] * bool(remark) + [f"doubtful at {', '.join(doubted)}"] * bool(doubted)
            found.append(
                Uncertainty(
                    rows[0].froude,
                    quantity,
                    values[0],
                    values[1],
                    values[2],
                    order is not None,
                    order,
                    extrapolated,
                    uncertainty,
                    " | ".join(notes),
                )
            )
    records = [asdict(each) for each in found]
    header = [field.name for field in fields(Uncertainty)]
    write_text(out / "convergence.csv", csv_text(header, [list(row.values()) for row in records]))
    write_text(
        out / "convergence.json",
        json.dumps({"format_version": FORMAT_VERSION, "rows": records}, indent=1),
    )
    return found, runs

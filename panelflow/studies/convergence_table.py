"""A grid study as people read it, for the terminal and the notebook alike."""

from collections.abc import Sequence

from panelflow.methods.registry import method_named
from panelflow.results.display import Table, method_line, speed_unit
from panelflow.results.rows import Results
from panelflow.studies.convergence import LEVELS, Uncertainty


def convergence_table(found: Sequence[Uncertainty], fine: Results) -> Table:
    unit = speed_unit(fine)
    header = [unit.heading, "quantity", *LEVELS, "ratios", "order", "extrapolated", "fine +/-", "%"]
    return header, [[unit.number(each.froude), *_cells(each)] for each in found]


def _cells(each: Uncertainty) -> list[str]:
    def cell(value: float | None, digits: int = 4) -> str:
        return "" if value is None else f"{value:.{digits}g}"

    return [
        each.quantity,
        *map(cell, (each.coarse, each.medium, each.fine)),
        f"{each.coarse_to_medium:.2f} {each.medium_to_fine:.2f}",
        cell(each.order, 2),
        cell(each.extrapolated),
        cell(each.uncertainty, 2),
        f"{100 * each.uncertainty / abs(each.fine):.1f}" if each.fine else "",
    ]


def convergence_notes(found: Sequence[Uncertainty], runs: Sequence[Results]) -> list[str]:
    at, rows = speed_unit(runs[0]).text, [row for results in runs for row in results.rows]
    nonlinear = any(method_named(row.method).up_to_wave for row in rows)
    theory = "potential flow" if nonlinear else "linear theory"
    return [
        *(f"{at(each.froude)}, {each.quantity}: {each.notes}" for each in found if each.notes),
        *(f"{at(row.froude)} failed: {row.notes}" for row in rows if row.status == "failed"),
        *filter(None, [method_line(runs[-1])]),
        f"This is the grid's error only, not {theory}'s.",
    ]

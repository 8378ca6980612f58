"""Solving a case, and what that gives."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from panelflow.api.showing import data_frame, displayable, html_of
from panelflow.case.model import Case
from panelflow.case.toml_file import load_case
from panelflow.compiled import limit_threads
from panelflow.errors import InputError
from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.results import display, rows
from panelflow.results.retained import Meshes, RetainedResults
from panelflow.results.rows import COLUMNS, Row
from panelflow.results.saved import open_folder
from panelflow.solver.run import solve_set_up
from panelflow.solver.setup import set_up
from panelflow.storage.files import user_path
from panelflow.storage.writing import forcing
from panelflow.vessel.assembly import build_vessel

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pyvista import UnstructuredGrid

PathLike: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Fields:
    """One speed's flow, as in its .vtu files: both sides of the vessel, in metres."""

    free_surface: "UnstructuredGrid"  # Its points are displaced, and hold `elevation`.
    hull: "UnstructuredGrid"  # Its cells hold `cp`, `velocity` and `body`.


class Results(rows.Results):
    """A row for each speed, with the case and its hydrostatics."""

    # No field of the dataclass, so that `asdict` gives only numbers.
    _retained: RetainedResults | None = None

    def to_pandas(self) -> "DataFrame":
        """The table of results.csv."""
        return data_frame(COLUMNS, ([getattr(row, name) for name in COLUMNS] for row in self.rows))

    def fields(self, froude: float) -> Fields:
        """The waves and the hull's pressures at one row's Froude number."""
        if isinstance(froude, Row):
            raise TypeError("Give the row's Froude number, as in `fields(row.froude)`.")
        retained = self._retained or RetainedResults(self)
        row = retained.row_at(froude)
        return Fields(retained.grid(row, "free_surface"), retained.grid(row, "hull"))

    def plot(self) -> "Figure":
        """Resistance, power and attitude against speed, and the waves from above."""
        from panelflow.plots.summary import summary_figure

        return displayable(summary_figure(self._retained or RetainedResults(self)))

    def _repr_html_(self) -> str:
        return html_of(
            self.case.name,
            display.results_table(self),
            display.lift_table(self),
            display.wash_table(self.rows, display.speed_unit(self)),
            *display.power_lines(self),
            display.method_line(self),
            *self.notes,
            *display.speed_notes(self),
        )


def public(results: rows.Results, meshes: Meshes, folder: Path | None) -> Results:
    found = Results(**vars(results))
    found._retained = RetainedResults(results, meshes, folder and folder.absolute())
    return found


def as_case(case: Case | PathLike) -> Case:
    if isinstance(case, Case):
        return case
    if not isinstance(case, str | os.PathLike):
        raise TypeError(f"Give a Case or the path of a case file, not a {type(case).__name__}.")
    return load_case(case)


def solve(
    case: Case | PathLike,
    *,
    out: PathLike | None = None,
    threads: int | None = None,
    on_row: Callable[[Row], None] | None = None,
    resume: bool = False,
    force: bool = False,
) -> Results:
    """Solves every speed, saving each to the folder `out` and passing it to `on_row` when done.

    With `resume`, the speeds that `out` already holds are kept. With `force`, a file in `out` is
    replaced even if panelflow did not write it, or if it has been changed.
    Raises InputError for a bad case. A speed that cannot be solved is a row with status "failed".
    """
    if resume and out is None:
        raise InputError("resume needs `out`, the folder that holds the earlier speeds.")
    folder = None if out is None else user_path(out)
    meshes: Meshes = {}
    with limit_threads(threads), forcing(force):
        results = solve_set_up(set_up(as_case(case)), folder, on_row, resume=resume, meshes=meshes)
    return public(results, meshes, folder)


def load_results(folder: PathLike) -> Results:
    """Reads a result folder. That of a study holds its best design."""
    return public(open_folder(path := user_path(folder)).results, {}, path)


def hydrostatics(case: Case | PathLike) -> Hydrostatics:
    """Of the vessel at rest, without solving. Warns if a hull is probably not the one meant."""
    vessel = build_vessel(as_case(case))
    for doubt in vessel.doubts:
        warnings.warn(doubt, stacklevel=2)
    return vessel.hydrostatics

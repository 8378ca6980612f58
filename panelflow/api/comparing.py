"""Designs at equal speeds."""

import os
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from panelflow.api.converging import Convergence
from panelflow.api.runs import PathLike, Results, solve
from panelflow.api.showing import data_frame, displayable, html_of
from panelflow.case.model import Case
from panelflow.results import comparison
from panelflow.results.comparison import Compared, Design
from panelflow.results.comparison_tables import designs_table, speeds_reached, speeds_table
from panelflow.storage.files import user_path
from panelflow.storage.writing import forcing

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Comparison(comparison.Comparison):
    """A row for each speed and design, and notes on what the differences mean."""

    def to_pandas(self) -> "DataFrame":
        """The table of comparison.csv."""
        return data_frame([each.name for each in fields(Compared)], map(astuple, self.rows))

    def plot(self) -> "Figure":
        """Resistance and power overlaid, and the differences with their uncertainty."""
        from panelflow.plots.comparison import comparison_figure

        return displayable(comparison_figure(self))

    def _repr_html_(self) -> str:
        tables = designs_table(self), speeds_table(self)
        return html_of(*tables, *speeds_reached(self, None), *self.notes)


def compare(
    *designs: Results | Convergence | Case | PathLike,
    out: PathLike | None = None,
    power: float | None = None,
    force: bool = False,
) -> Comparison:
    """Compares each design with the first. A case or a .toml file is solved; a folder is read.

    `out` gets comparison.csv, and comparison.html with the speeds reached at `power` kW.
    """
    found = Comparison(**vars(comparison.compare(*map(_source, designs))))
    if out is not None:
        from panelflow.plots.comparison import write_comparison

        with forcing(force):
            write_comparison(found, user_path(out), power)
    return found


def _source(design: Results | Convergence | Case | PathLike) -> Design | Path:
    if not isinstance(design, Results | Convergence | Case | str | os.PathLike):
        raise TypeError(
            "Give each design as an argument of its own: results, a case or a path, not a "
            f"{type(design).__name__}. A study's are in its `best_results`."
        )
    grid = None
    if isinstance(design, Convergence):
        grid = {row.froude: row.uncertainty for row in design.rows if row.quantity == "cw"}
        design = design.fine
    if not isinstance(design, Results):
        if not isinstance(design, Case) and not _is_case_file(user_path(design)):
            return user_path(design)
        design = solve(design)
    retained = design._retained
    return Design(design.case.name, design, retained, grid, retained.folder if retained else None)


def _is_case_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml" and not path.is_dir()

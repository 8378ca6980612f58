"""The grid's uncertainty."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, field, fields
from typing import TYPE_CHECKING

from panelflow.api.runs import PathLike, Results, as_case, public
from panelflow.api.showing import data_frame, displayable, html_of
from panelflow.case.model import Case
from panelflow.compiled import limit_threads
from panelflow.results.retained import Meshes
from panelflow.results.rows import Row
from panelflow.storage.files import user_path
from panelflow.storage.writing import forcing
from panelflow.studies import convergence
from panelflow.studies.convergence import LEVELS, Uncertainty
from panelflow.studies.convergence_table import (
    convergence_findings,
    convergence_notes,
    convergence_table,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True)
class Convergence:
    """A row for each speed and quantity, and the three runs that they come from."""

    rows: tuple[Uncertainty, ...]
    coarse: Results = field(repr=False)
    medium: Results = field(repr=False)
    fine: Results = field(repr=False)

    @property
    def resistance(self) -> tuple[Uncertainty, ...]:
        """The same for the total resistance at each speed. The power's band is in proportion."""
        return tuple(convergence.resistance_bands(self.rows, (self.coarse, self.medium, self.fine)))

    def to_pandas(self) -> "DataFrame":
        """The table of convergence.csv."""
        return data_frame([each.name for each in fields(Uncertainty)], map(astuple, self.rows))

    def plot(self) -> "Figure":
        """Each quantity on the three grids, with the uncertainty of the finest."""
        from panelflow.plots.convergence import convergence_figure

        return displayable(convergence_figure(self.rows, self.fine))

    def _repr_html_(self) -> str:
        found = self.rows, (self.coarse, self.medium, self.fine)
        findings, notes = convergence_findings(*found), convergence_notes(*found)
        return html_of(self.fine.case.name, *findings, convergence_table(*found), *notes)


def converge(
    case: Case | PathLike,
    *,
    out: PathLike | None = None,
    threads: int | None = None,
    on_row: Callable[[Row], None] | None = None,
    on_step: Callable[[str], None] = lambda _: None,
    force: bool = False,
) -> Convergence:
    """Solves at 0.7, 1 and 1.4 times the case's resolution, and extrapolates."""
    folder = None if out is None else user_path(out)
    meshes: dict[str, Meshes] = {name: {} for name in LEVELS}
    with limit_threads(threads), forcing(force):
        found, runs = convergence.converge(as_case(case), folder, on_row, on_step, meshes)
    levels = zip(LEVELS, runs, strict=True)
    return Convergence(
        tuple(found), *(public(run, meshes[name], folder and folder / name) for name, run in levels)
    )

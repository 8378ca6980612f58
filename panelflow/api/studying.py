"""Sweeps and optimisation."""

import atexit
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from panelflow.api.runs import PathLike, Results, as_case, load_results
from panelflow.api.showing import data_frame, displayable, html_of
from panelflow.case.model import Case
from panelflow.case.toml_file import load_case
from panelflow.compiled import limit_threads
from panelflow.errors import InputError
from panelflow.storage.files import user_path
from panelflow.storage.writing import forcing
from panelflow.studies.before_after import hydrostatics_table, power_table
from panelflow.studies.design import design_space
from panelflow.studies.journal import Journal
from panelflow.studies.search import run_study
from panelflow.studies.summary import (
    best_values,
    checked_gain,
    conclusion,
    leading_designs,
    search_log,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A finished sweep or optimisation. What concerns the best design is None if none is sound."""

    folder: Path
    notes: tuple[str, ...]  # What the command prints.
    best: dict[str, float] | None  # By variable.
    gain_percent: float | None  # Of the objective against the starting design, in the search.
    verdict: str | None  # "confirmed", "within the noise" or "not real".
    best_case: Case | None
    best_results: Results | None
    _journal: Journal

    @property
    def checked_gain_percent(self) -> float | None:
        """The least gain that any check leaves: the one to quote. None if there was no check."""
        return checked_gain(self._journal)

    def to_pandas(self) -> "DataFrame":
        """The table of evaluations.csv."""
        return data_frame(*self._journal.table())

    def plot(self) -> "Figure":
        """The search's progress, with the design space or the hull before and after."""
        from panelflow.plots.study import study_figure

        return displayable(study_figure(self._journal))

    def __repr__(self) -> str:
        return "\n".join(self.notes)

    def _repr_html_(self) -> str:
        journal = self._journal
        tables = power_table(journal), hydrostatics_table(journal), leading_designs(journal)
        log = search_log(journal)
        return html_of(journal.name, *(n for n in self.notes if n not in log), *tables, *log)


def sweep(
    case: Case | PathLike,
    *,
    out: PathLike | None = None,
    threads: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    force: bool = False,
) -> Study:
    """Solves every combination of the [[vary]] tables. A study that `out` holds is resumed."""
    return _study("sweep", as_case(case), out, threads, workers, scheduler, force)


def optimise(
    case: Case | PathLike,
    *,
    out: PathLike | None = None,
    threads: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    force: bool = False,
) -> Study:
    """Searches [[vary]] or [shape] for the least resistance. A study in `out` is resumed."""
    return _study("optimise", as_case(case), out, threads, workers, scheduler, force)


def _study(
    kind: str,
    case: Case,
    out: PathLike | None,
    threads: int | None,
    workers: int,
    scheduler: str | None,
    force: bool,
) -> Study:
    if workers < 1:
        raise InputError(f"workers = {workers}: give 1 or more.")
    with limit_threads(threads), forcing(force):
        space = design_space(case, kind)
        folder = _scratch_folder() if out is None else user_path(out).absolute()
        journal = run_study(space, kind, folder, workers, scheduler)
    notes = (*conclusion(journal), *space.warnings, *best_values(journal), *search_log(journal))
    if journal.best() is None:
        return Study(folder, notes, None, None, None, None, None, journal)
    return Study(
        folder,
        notes,
        best=journal.summary["best"],
        gain_percent=100 - journal.summary["objective"],
        verdict=journal.summary["verdict"],
        best_case=load_case(folder / "best.toml"),
        best_results=load_results(folder),
        _journal=journal,
    )


def _scratch_folder() -> Path:
    """It lasts until Python ends, since the best case and its results may outlive the study."""
    folder = Path(tempfile.mkdtemp(prefix="panelflow-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder

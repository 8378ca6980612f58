"""`sweep` and `optimise`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from panelflow.cli.options import CaseFile, NoPlot, Out, Threads, out_folder
from panelflow.cli.terminal import (
    about,
    print_table,
    print_warning,
    print_warnings,
    progress,
    quoted,
    say,
    warn,
)

if TYPE_CHECKING:
    from panelflow.studies.journal import Journal

Workers = Annotated[int, typer.Option(min=1, metavar="N", help="Processes on this machine.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A running Dask scheduler.")]


HELP = {
    "sweep": "Solve every combination of the [[vary]] tables. Run it again to resume.",
    "optimise": "Search [[vary]] or [shape] for the least resistance. Run it again to resume.",
}


def study(
    context: typer.Context,
    case_file: CaseFile,
    out: Out = None,
    threads: Threads = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    no_plot: NoPlot = False,
) -> None:
    from panelflow.case.toml_file import load_case
    from panelflow.compiled import limit_threads
    from panelflow.studies.design import design_space
    from panelflow.studies.executors import WorkersLost
    from panelflow.studies.search import evaluations_wanted, run_study

    kind = "sweep" if context.info_name == "sweep" else "optimise"
    case = load_case(case_file)
    folder = out_folder(out, case_file, "" if kind in case_file.stem else kind)
    resume = "Run the same command again to resume."
    with about(case_file), limit_threads(threads):
        space = design_space(case, kind)
        print_warnings(space.warnings)
        with progress("Design", evaluations_wanted(space, kind), resume) as update:
            shown = _Shown(update)
            try:
                journal = run_study(
                    space, kind, folder, workers, scheduler, shown.design, shown.step, print_warning
                )
            except WorkersLost as error:
                warn(f"Error: {error}. {resume}")
                raise typer.Exit(1) from None
    _conclude(journal, no_plot)
    raise typer.Exit(journal.best() is None and not journal.varies_leeway)


@dataclass
class _Shown:
    update: Callable[[int, str], None]
    done: int | None = None

    def design(self, journal: "Journal") -> None:
        if self.done is None and journal.evaluations:
            warn(f"Resuming after {len(journal.evaluations)} evaluations.")
        self.done, best = (
            len(journal.evaluations),
            None if journal.varies_leeway else journal.best(),
        )
        self.step(f"best so far {journal.percent(best):.2f} %" if best else "")

    def step(self, remark: str) -> None:
        self.update(self.done or 0, remark)


def _conclude(journal: "Journal", no_plot: bool) -> None:
    from panelflow.studies.before_after import hydrostatics_table, power_table
    from panelflow.studies.polar import polar_table
    from panelflow.studies.summary import best_values, conclusion, search_log

    folder = journal.path
    say(*conclusion(journal), *best_values(journal), "")
    power, (header, rows) = power_table(journal), hydrostatics_table(journal)
    for table in (
        polar_table(journal) if journal.varies_leeway else power,
        (header[:-1], [row[:-1] for row in rows]),
    ):
        if table[1]:
            print_table(*table)
            say("")
    say(*search_log(journal), "", f"Saved in {folder}")
    if "best" in journal.summary and not journal.varies_leeway:
        say(f"Hull:     {folder / 'best.stl'}")
    if not no_plot:
        _save_picture(journal)
    say(f"Report:   panelflow report {quoted(folder)}")


def _save_picture(journal: "Journal") -> None:
    from panelflow.plots.figures import png_bytes
    from panelflow.plots.study import study_figure
    from panelflow.storage.file_kinds import STUDY_PICTURE
    from panelflow.storage.writing import NotOurs, write

    try:
        write(journal.path / "study.png", STUDY_PICTURE, png_bytes(study_figure(journal)))
    except NotOurs as error:  # The study itself is safe.
        print_warning(str(error))
    else:
        say(f"Picture:  {journal.path / 'study.png'}")

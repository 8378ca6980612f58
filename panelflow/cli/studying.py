"""`sweep` and `optimise`."""

from typing import Annotated

import typer

from panelflow.cli.options import CaseFile, NoPlot, Out, Threads, out_folder
from panelflow.cli.terminal import about, print_warnings, progress, quoted, say, warn

Workers = Annotated[int, typer.Option(min=1, metavar="N", help="Processes on this machine.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A running Dask scheduler.")]


HELP = {
    "sweep": "Solve every combination of the [[vary]] tables. Run it again to resume.",
    "optimise": "Search the [[vary]] ranges for the least resistance. Run it again to resume.",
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
    from concurrent.futures import BrokenExecutor, CancelledError

    from panelflow.case.toml_file import load_case
    from panelflow.compiled import limit_threads
    from panelflow.files import write_bytes
    from panelflow.studies.design import design_space
    from panelflow.studies.executors import open_workers
    from panelflow.studies.journal import Journal, open_journal
    from panelflow.studies.search import Study, evaluations_wanted
    from panelflow.studies.summary import summary_lines

    kind = "sweep" if context.info_name == "sweep" else "optimise"
    case, folder = (
        load_case(case_file),
        out_folder(out, case_file, "" if kind in case_file.stem else kind),
    )
    resume = "Run the same command again to resume."
    with about(case_file), limit_threads(threads):
        space = design_space(case)
        print_warnings(space.warnings)
        total, journal = evaluations_wanted(space, kind), open_journal(folder, kind, space)
        if journal.evaluations:
            warn(f"Resuming after {len(journal.evaluations)} evaluations.")
        with progress("Design", total, resume) as update, open_workers(workers, scheduler) as pool:

            def show(journal: Journal) -> None:
                best = journal.best()
                update(
                    len(journal.evaluations),
                    f"best so far {journal.percent(best):.2f} %" if best else "",
                )

            try:
                getattr(Study(space, journal, pool, show), kind)()
            except (BrokenExecutor, CancelledError):
                warn(f"Error: the workers were lost, perhaps for lack of memory. {resume}")
                raise typer.Exit(1) from None
    say(*summary_lines(journal), "", f"Saved in {folder}")
    if not no_plot:
        from panelflow.plots.figures import png_bytes
        from panelflow.plots.study import study_figure

        write_bytes(folder / "study.png", png_bytes(study_figure(journal)))
        say(f"Picture:  {folder / 'study.png'}")
    say(f"Report:   panelflow report {quoted(folder)}")
    raise typer.Exit(journal.best() is None)

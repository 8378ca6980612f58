"""`run` and `converge`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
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
)

if TYPE_CHECKING:
    from panelflow.results.rows import Results, Row
    from panelflow.results.speeds import SpeedUnit


Resume = Annotated[
    bool, typer.Option("--resume", help="Solve only the speeds that the folder lacks.")
]


def run(
    case_file: CaseFile,
    out: Out = None,
    threads: Threads = None,
    no_plot: NoPlot = False,
    resume: Resume = False,
) -> None:
    """Solve every speed of a case, and print a table."""
    from panelflow.case.toml_file import load_case

    case, folder = load_case(case_file), out_folder(out, case_file)
    from panelflow.compiled import limit_threads
    from panelflow.results.folder import holds_a_solution, refuse_study_folder
    from panelflow.results.lock import claimed
    from panelflow.solver.run import solve_speeds, unit_of
    from panelflow.solver.setup import set_up

    with about(case_file), limit_threads(threads):
        setup = set_up(case)
        print_warnings(setup.vessel.warnings)
        stopped = f"Finished speeds are in {folder}. Add --resume to go on from there."
        with claimed(folder):
            refuse_study_folder(folder)
            with progress("Speed", len(setup.froude_numbers), stopped) as update:
                count = _Count(update, unit_of(setup))
                results = solve_speeds(
                    setup, folder, count.row, count.step, resume, print_warning, on_kept=count.kept
                )
            _print_results(results, setup.vessel.warnings)
            solved = [row for row in results.rows if row.status != "failed"]
            if not solved and holds_a_solution(folder):
                say("", f"No speed was solved, so the earlier results in {folder} are untouched.")
                raise typer.Exit(1)
            say("", f"Saved in {folder}")
            if solved and not no_plot:
                _save_summary(folder)
    if any(row.panels for row in solved):
        say(f"3D view:  panelflow view {quoted(folder)}")
    say(f"Report:   panelflow report {quoted(folder)}")
    raise typer.Exit(len(solved) < len(results.rows))


@dataclass
class _Count:
    update: Callable[[int, str], None]
    unit: "SpeedUnit"
    done: int = 0

    def row(self, row: "Row") -> None:
        self.done += 1
        self.update(self.done, f"{self.unit.text(row.froude)} {row.status} in {row.seconds:.1f} s")

    def kept(self, row: "Row") -> None:
        self.done += 1
        self.update(self.done, f"{self.unit.text(row.froude)} {row.status}, kept")

    def step(self, remark: str) -> None:
        self.update(self.done, remark)


def _print_results(results: "Results", already_said: tuple[str, ...]) -> None:
    from panelflow.results.display import (
        lift_table,
        method_line,
        power_lines,
        results_table,
        speed_notes,
        speed_unit,
        wash_table,
    )

    notes = (note for note in results.notes if note not in already_said)
    say(results.case.name, *filter(None, [method_line(results)]), *notes, "")
    print_table(*results_table(results))
    if (lift := lift_table(results))[1]:
        say("")
        print_table(*lift)
    if any(row.wash for row in results.rows):
        say("", "Wash")
        print_table(*wash_table(results.rows, speed_unit(results)))
    if lines := [*power_lines(results), *speed_notes(results)]:
        say("", *lines)


def _save_summary(folder: Path) -> None:
    from panelflow.errors import InputError
    from panelflow.plots.figures import png_bytes
    from panelflow.plots.summary import summary_figure
    from panelflow.results.folder import add_file
    from panelflow.results.saved import open_folder
    from panelflow.storage.file_kinds import PICTURE

    try:
        add_file(folder, "summary.png", PICTURE, png_bytes(summary_figure(open_folder(folder))))
    except InputError as error:  # The results themselves are safe.
        print_warning(str(error))
    else:
        say(f"Picture:  {folder / 'summary.png'}")


def converge(case_file: CaseFile, out: Out = None, threads: Threads = None) -> None:
    """Solve at three resolutions, and give the grid uncertainty."""
    import panelflow
    from panelflow.solver.run import unit_of
    from panelflow.solver.setup import set_up
    from panelflow.studies.convergence_table import (
        convergence_findings,
        convergence_notes,
        convergence_table,
    )

    case, folder = panelflow.load_case(case_file), out_folder(out, case_file, "converge")
    with about(case_file):
        setup = set_up(case)
        print_warnings(setup.vessel.warnings)
        stopped = f"Finished speeds are in {folder}."
        with progress("Solution", 3 * len(setup.froude_numbers), stopped) as update:
            count = _Count(update, unit_of(setup))
            found = panelflow.converge(
                case, out=folder, threads=threads, on_row=count.row, on_step=count.step
            )
    runs = found.coarse, found.medium, found.fine
    say(*convergence_findings(found.rows, runs), "")
    print_table(*convergence_table(found.rows, runs))
    say("", *convergence_notes(found.rows, runs), f"Saved in {folder}")
    raise typer.Exit(any(row.status == "failed" for results in runs for row in results.rows))

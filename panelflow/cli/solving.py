"""`run` and `converge`."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from panelflow.cli.options import CaseFile, NoPlot, Out, Threads, out_folder
from panelflow.cli.terminal import about, print_table, print_warnings, progress, quoted, say

if TYPE_CHECKING:
    from panelflow.results.rows import Results, Row


def run(
    case_file: CaseFile, out: Out = None, threads: Threads = None, no_plot: NoPlot = False
) -> None:
    """Solve every speed of a case, and print a table."""
    from panelflow.case.toml_file import load_case

    case, folder = load_case(case_file), out_folder(out, case_file)
    from panelflow.compiled import limit_threads
    from panelflow.solver.run import solve_set_up
    from panelflow.solver.setup import set_up

    with about(case_file), limit_threads(threads):
        setup = set_up(case)
        print_warnings(setup.vessel.warnings)
        with progress(
            "Speed", len(setup.froude_numbers), f"Finished speeds are in {folder}."
        ) as update:
            results = solve_set_up(setup, folder, _counting(update))
        _print_results(results, setup.vessel.warnings)
        solved = [row for row in results.rows if row.status != "failed"]
        say("", f"Saved in {folder}")
        if solved and not no_plot:
            say(f"Picture:  {_save_summary(folder)}")
    if any(row.panels for row in solved):
        say(f"3D view:  panelflow view {quoted(folder)}")
    say(f"Report:   panelflow report {quoted(folder)}")
    raise typer.Exit(len(solved) < len(results.rows))


def _counting(update: Callable[[int, str], None]) -> Callable[["Row"], None]:
    done = count(1)
    return lambda row: update(
        next(done), f"Fn {row.froude:.3f} {row.status} in {row.seconds:.1f} s"
    )


def _print_results(results: "Results", already_said: tuple[str, ...]) -> None:
    from panelflow.results.display import results_table, wash_table

    say(results.case.name, *(note for note in results.notes if note not in already_said), "")
    print_table(*results_table(results))
    if any(row.wash for row in results.rows):
        say("", "Wash")
        print_table(*wash_table(results.rows))
    speeds_by_note: dict[str, list[str]] = {}
    for row in results.rows:
        for note in filter(None, row.notes.split(" | ")):
            speeds_by_note.setdefault(note, []).append(f"{row.froude:.3f}")
    if speeds_by_note:
        say("", *(f"Fn {', '.join(speeds)}: {note}" for note, speeds in speeds_by_note.items()))


def _save_summary(folder: Path) -> Path:
    from panelflow.plots.figures import png_bytes
    from panelflow.plots.summary import summary_figure
    from panelflow.results.folder import add_file
    from panelflow.results.saved import open_folder

    add_file(folder, "summary.png", png_bytes(summary_figure(open_folder(folder))))
    return folder / "summary.png"


def converge(case_file: CaseFile, out: Out = None, threads: Threads = None) -> None:
    """Solve at three resolutions, and give the grid uncertainty."""
    from panelflow.case.toml_file import load_case
    from panelflow.compiled import limit_threads
    from panelflow.solver.setup import set_up
    from panelflow.studies import convergence

    case, folder = load_case(case_file), out_folder(out, case_file, "converge")
    with about(case_file), limit_threads(threads):
        setup = set_up(case)
        print_warnings(setup.vessel.warnings)
        with progress(
            "Solution", 3 * len(setup.froude_numbers), f"Finished speeds are in {folder}."
        ) as update:
            found, runs = convergence.converge(case, folder, _counting(update))

    def cell(value: float | None, digits: int = 4) -> str:
        return "" if value is None else f"{value:.{digits}g}"

    print_table(
        ["Fn", "quantity", "coarse", "medium", "fine", "order", "extrapolated", "fine +/-", "%"],
        (
            [
                f"{each.froude:.3f}",
                each.quantity,
                *map(cell, (each.coarse, each.medium, each.fine)),
                cell(each.order, 2),
                cell(each.extrapolated),
                cell(each.uncertainty, 2),
                f"{100 * each.uncertainty / abs(each.fine):.1f}" if each.fine else "",
            ]
            for each in found
        ),
    )
    say(
        "",
        *(f"Fn {each.froude:.3f}, {each.quantity}: {each.notes}" for each in found if each.notes),
    )
    failed = [row for results in runs for row in results.rows if row.status == "failed"]
    say(*(f"Fn {row.froude:.3f} failed: {row.notes}" for row in failed))
    say("This is the grid's error only, not linear theory's.", f"Saved in {folder}")
    raise typer.Exit(bool(failed))

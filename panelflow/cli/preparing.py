"""`init` and `check`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from panelflow.cli.options import AsJson, CaseFile
from panelflow.cli.terminal import about, print_table, print_warnings, quoted, say
from panelflow.errors import InputError

if TYPE_CHECKING:
    from panelflow.meshing.model import Model
    from panelflow.solver.preview import SpeedCost
    from panelflow.solver.setup import Setup

_DRAWN_AT = 0.5  # A Froude number.


def init(
    name: Annotated[
        str, typer.Argument(help="A shipped example, or your own hull file.")
    ] = "wigley",
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="The case file to write.")
    ] = None,
) -> None:
    """Write a commented case to start from."""
    from panelflow.cli.starters import example_files, files_for_hull, is_hull_file

    target = out or Path(Path(name).name.split(".")[0] + ".toml")
    if is_hull_file(name):
        with about(Path(name)):
            files = files_for_hull(Path(name), target)
    else:
        files = example_files(name, target)
    from panelflow.storage.file_kinds import STARTER
    from panelflow.storage.writing import Folder, is_forced

    if target.exists() and not is_forced():
        raise InputError(
            f"{target} exists already. Move it, name another file with --out, or add --force."
        )
    Folder(target.parent).write({path.name: (STARTER, data) for path, data in files.items()})
    say(f"Wrote {', '.join(map(str, files))}")
    if is_hull_file(name):
        say(f"Check its guesses:  panelflow check {quoted(target)} --png check.png")
    say(f"Solve it:  panelflow run {quoted(target)}")


def check(
    case_file: CaseFile,
    as_json: AsJson = False,
    png: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the panels, sections and areas.")
    ] = None,
) -> None:
    """Print the hydrostatics, repairs, panel count, memory and time. Solves nothing."""
    from panelflow.case.toml_file import load_case
    from panelflow.solver.preview import speed_costs
    from panelflow.solver.run import measurements_of
    from panelflow.solver.setup import set_up
    from panelflow.studies.descent import check_shape
    from panelflow.studies.variables import checked_variables

    case = load_case(case_file)
    with about(case_file):
        setup = set_up(case)
        measurements_of(setup)
        if case.vary:
            checked_variables(case)
        elif case.shape:
            check_shape(case)
        costs, slowest = speed_costs(setup)
        print_warnings(setup.vessel.warnings)
        if png:
            _draw(png, setup, slowest, costs[0].notes)
    if as_json:
        _print_json(setup, costs)
        return
    _print_vessel(setup)
    _print_costs(setup, costs)
    if png:
        say(f"Saved {png}")


def _draw(png: Path, setup: "Setup", model: "Model | None", why_not: str) -> None:
    from panelflow.plots.figures import png_bytes
    from panelflow.plots.panelling import panelling_figure
    from panelflow.storage.file_kinds import PICTURE
    from panelflow.storage.writing import write

    if model is None and not why_not:  # It planes at every speed; this still shows how it floats.
        model = setup.model_at_rest(_DRAWN_AT)
    if model is None:
        raise InputError(f"there are no panels to draw, since {why_not}.")
    write(png, PICTURE, png_bytes(panelling_figure(setup.case.name, model, setup.vessel)))


def _print_json(setup: "Setup", costs: list["SpeedCost"]) -> None:
    from dataclasses import asdict

    vessel = setup.vessel
    found = {
        "hydrostatics": asdict(vessel.hydrostatics),
        "reference_length_m": vessel.reference_length,
        "method": setup.method_name,
        "repairs": vessel.repairs,
        "warnings": vessel.warnings,
        "speeds": [asdict(cost) for cost in costs],
    }
    print(json.dumps(found, indent=1))


def _print_vessel(setup: "Setup") -> None:
    from panelflow.results.particulars import particulars

    case, vessel = setup.case, setup.vessel
    density = case.water.fluid().density
    dimensions = particulars(vessel.hydrostatics, vessel.reference_length, density)
    lines = (f"  {each.name:<18}{each.text:<14}{each.datum}".rstrip() for each in dimensions)
    say(case.name, *lines, "")
    notes = (note for note in setup.notes() if note not in vessel.warnings)
    say(f"Method: {setup.method_name}.", *notes, "")


def _print_costs(setup: "Setup", costs: list["SpeedCost"]) -> None:
    from panelflow.results.display import table_of
    from panelflow.results.speeds import given_unit, speed_columns

    speeds, length = setup.case.speeds, setup.vessel.reference_length
    columns = speed_columns(speeds, length, [cost.froude for cost in costs]) | {
        "panels": [f"{cost.panels or ''}" for cost in costs],
        "memory GB": [f"{cost.memory_gb:.2f}" if cost.panels else "" for cost in costs],
        "about s": [f"{cost.seconds:.1f}" if cost.panels else "" for cost in costs],
    }
    print_table(*table_of(columns))
    if seconds := sum(cost.seconds or 0.0 for cost in costs):
        time = f"{seconds / 60:.0f} minutes" if seconds > 120 else f"{max(seconds, 1):.0f} s"
        say(f"Solving will take about {time}.")
    unit = given_unit(speeds, length)
    say(*(f"{unit.text(cost.froude)} would fail: {cost.notes}" for cost in costs if cost.notes))

"""The files that `init` writes."""

import json
import re
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING

from panelflow.cli.terminal import print_warnings
from panelflow.errors import InputError
from panelflow.storage.files import relative_to

if TYPE_CHECKING:
    from panelflow.hull_files.guessing import Placement

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the examples inside the package; a checkout has them beside it.
_EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent

_FOR_HULL = """\
# Lines marked GUESS were guessed from the file's shape. See whether they are right with:
#   panelflow check THIS_FILE --png check.png
name = {name}

[[body]]
file = {file}
{units}
{bow}
{up}
{level}
# expected_displacement = 120  # tonnes, if you know them: a hull that differs is then doubtful

[speeds]
froude = [0.25, 0.30, 0.35]  # GUESS; or knots = [...], or metres_per_second = [...]

[solver]
attitude = "free"  # or "fixed"
resolution = "medium"  # "coarse", "medium" or "fine"

[resistance]
form_factor = "estimate"  # from the flow and the shape; or 1 + k from a tank test, such as 1.15
# allowances = "ittc"  # roughness and correlation, for a full-size vessel
# propulsive_efficiency = 0.6  # gives brake power
"""


def is_hull_file(name: str) -> bool:
    return Path(name).suffix.lower() not in ("", ".toml")


def example_files(name: str, target: Path) -> dict[Path, bytes]:
    """The example's case, and beside it any hull file that it names."""
    from panelflow.case.table import suggest

    examples = {
        path.stem: path
        for folder in ("cases", "meshes")
        for path in sorted((_EXAMPLES / folder).glob("*.toml"))
    }
    wanted = name.lower().removesuffix(".toml")
    if wanted not in examples:
        raise InputError(
            f"'{name}' is neither an example nor a hull file. {suggest(wanted, examples)}"
        )
    text = examples[wanted].read_text(encoding="utf-8")
    named = re.findall(r'^(?:file|measurements) = "([^"]+)"', text, re.M)
    beside = {
        target.with_name(file): examples[wanted].with_name(file).read_bytes() for file in named
    }
    return {target: text.encode(), **beside}


def files_for_hull(hull: Path, target: Path) -> dict[Path, bytes]:
    """Warns of the guesses that are unsure. Raises InputError if no guess gives a sound case."""
    from panelflow.hull_files.guessing import guess_placement

    guess = guess_placement(hull, lambda each: not _refusal(each, hull))
    if refusal := _refusal(guess, hull):
        raise InputError(
            f"{refusal} No case was written, since no guess at its placement works. To set the "
            "keys yourself, start from: panelflow init launch"
        )
    print_warnings(
        f'{key} = "{getattr(guess, key)}" is unsure: {reason}.'
        for key, reason in guess.unsure.items()
    )
    return {target: _case_text(guess, hull, relative_to(hull, target.parent).as_posix()).encode()}


def _refusal(guess: "Placement", hull: Path) -> str:
    """What `check` would refuse the case for; empty if nothing."""
    from panelflow.case.model import Case
    from panelflow.solver.setup import set_up

    try:
        set_up(Case(**tomllib.loads(_case_text(guess, hull, str(hull)))))
    except InputError as error:
        return str(error)
    return ""


def _case_text(guess: "Placement", hull: Path, file: str) -> str:
    def key(name: str, meaning: str) -> str:
        unsure = f"\n# UNSURE of {name}: {guess.unsure[name]}" if name in guess.unsure else ""
        return f'{name} = "{getattr(guess, name)}"  # GUESS: {meaning}{unsure}'

    units = key("units", '"m", "mm", "cm", "ft" or "in"')
    level = "waterline = 0.0  # GUESS: metres above the file's origin; or draught, or displacement"
    if guess.draught:
        level = (
            f"draught = {guess.draught:.4g}  # GUESS: metres above its lowest point; or waterline, "
            "or displacement"
        )
    return _FOR_HULL.format(
        name=json.dumps(hull.name.split(".")[0], ensure_ascii=False),
        file=json.dumps(file, ensure_ascii=False),
        units=units if guess.units else "# The file declares its own unit.",
        bow=key("bow", "the file's axis toward the bow"),
        up=key("up", "the file's upward axis"),
        level=level,
    )

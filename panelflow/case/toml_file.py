"""Case files."""

import os
import re
import tomllib
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

from panelflow.case.bodies import BodySpec, Changes
from panelflow.case.model import Case
from panelflow.case.table import plain_key
from panelflow.errors import InputError
from panelflow.storage.files import read_text, relative_to, user_path

_QUOTED_PATH = re.compile(r'^(\s*(?:file|measurements)\s*=\s*")([^"\n]*)"', re.I | re.M)
_BEFORE_ANY_QUOTE = re.compile(r"^[^\"'\n]+", re.M)
_UNICODE_ESCAPE = re.compile(r"\\u00[0-9a-fA-F]{2}")


def load_case(path: str | os.PathLike[str]) -> Case:
    """Reads a TOML case file. Paths in it are taken relative to the file."""
    path = user_path(path)
    text = _QUOTED_PATH.sub(_forward_slashes, read_text(path))
    text = _BEFORE_ANY_QUOTE.sub(lambda found: found[0].replace("\u00a0", " "), text)
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {_syntax_fault(text, str(error))}") from None
    if "name" not in map(plain_key, tables):
        tables["name"] = path.stem
    try:
        case = Case(**tables)
    except InputError as error:
        raise InputError("\n".join(f"{path}: {line}" for line in str(error).split("\n"))) from None
    return Case(**_with_paths(case, lambda file: path.absolute().parent / file))


def case_text(case: Case, folder: Path) -> str:
    """The case as a TOML file that runs from `folder`."""
    import tomli_w

    tables = _with_paths(case, lambda file: relative_to(file.resolve(), folder.resolve()))
    for body, key in product(tables["body"], [*Changes.model_fields, "trim", "mirrored"]):
        if body[key] == BodySpec.model_fields[key].default:
            del body[key]
    if case.solver.method is None:  # TOML has no null.
        del tables["solver"]["method"]
    for key in ("heel", "leeway"):
        if not tables["solver"][key]:
            del tables["solver"][key]
    if not case.vary:
        del tables["vary"]
    if not (case.vary or case.shape):
        del tables["optimise"]
    if not case.wash.distances:
        del tables["wash"]
    return tomli_w.dumps(tables)


def _with_paths(case: Case, move: Callable[[Path], Path]) -> dict[str, Any]:
    tables = case.to_dict()
    holders = [(body, "file") for body in tables["body"]] + [(tables["resistance"], "measurements")]
    for table, key in holders:
        if key in table:
            table[key] = move(Path(table[key])).as_posix()
    return tables


def _forward_slashes(match: re.Match[str]) -> str:
    """TOML would read the backslash of "hulls\\tanker.stl" as the start of a tab."""
    written = _UNICODE_ESCAPE.sub(lambda escape: chr(int(escape[0][2:], 16)), match[2])
    share = "/" if written.startswith("\\\\") else ""
    return match[1] + share + re.sub(r"\\+", "/", written) + '"'


def _syntax_fault(text: str, reason: str) -> str:
    lines = text.split("\n")
    found = re.search(r"at line (\d+)", reason)
    number = int(found[1]) if found else len(lines)
    line = lines[min(number, len(lines)) - 1].strip()[:120]
    if re.search(r"=\s*[-+]?\d+,\d", line):
        cure = "Write decimals with a point, and lists in square brackets."
    elif re.search("[\u201c\u201d\u2018\u2019]", line):
        cure = 'Use straight quotes (").'
    elif re.search(r"=\s*(true|false)\b", line, re.I):
        cure = "Write true and false in lower case."
    elif re.search(r"=\s*[-+]?[A-Za-z]", line):
        cure = "Put text in quotes."
    elif re.search(r"=\s*[-+]?[\d.]+\s*[A-Za-z]", line):
        cure = "Write the number alone, with no unit."
    else:
        cure = "A case file is TOML; `panelflow init` writes one to start from."
    return f"line {number}: {line!r} cannot be read: {reason.split(' (at ')[0]}. {cure}"

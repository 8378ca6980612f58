"""Whether a journal is of this very study."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from panelflow.case.bodies import FileBody
from panelflow.case.identity import fingerprint, given_keys, hull_files
from panelflow.hull_files.contents import every_file
from panelflow.solver.resuming import SAME_HULL
from panelflow.studies.design import DesignSpace
from panelflow.studies.evaluation import Evaluation

# Journals that record no method hashed the whole case, with these defaults filled in.
_FIRST_TABLES: dict[str, dict[str, Any]] = {
    "water": {"kind": "sea", "temperature": 15.0},
    "solver": {
        "attitude": "free",
        "method": "dawson",
        "resolution": "medium",
        "interference": False,
    },
    "resistance": {"correlation_allowance": 0.0},
    "wash": {"distances": []},
    "optimise": {"objective": "wave_resistance", "evaluations": 400, "seed": 1},
}
_FIRST_BODIES: dict[str | None, dict[str, Any]] = {
    None: {"scale": 1.0, "bow": "+x", "up": "+z"},
    "hard-chine": {"transom_area_ratio": 0.6},
    "series58": {
        "max_section": 0.4,
        "nose_radius": 0.5,
        "tail_radius": 0.1,
        "prismatic_coefficient": 0.65,
    },
}


def study_fingerprint(kind: str, space: DesignSpace) -> str:
    return fingerprint(kind, _tables(space), every_file(space.given))


def _tables(space: DesignSpace) -> dict[str, Any]:
    """Without the method, which the journal records by name."""
    return given_keys(space.given.replace(solver={"method": None}))


def same_but_for_side_files(
    kind: str, space: DesignSpace, recorded: str, start: Evaluation | None
) -> bool:
    """An older journal has no record of side files, so its starting design must speak for those."""
    if recorded != fingerprint(kind, _tables(space), hull_files(space.given)):
        return False
    if start is None or start.volume_m3 is None or start.lcb_m is None:
        return True
    now, length = space.at_start, space.case.reference_length or 1.0
    same_volume = math.isclose(start.volume_m3, now.volume_m3, rel_tol=SAME_HULL)
    return same_volume and abs(start.lcb_m - now.lcb_m) <= SAME_HULL * length


def first_fingerprints(kind: str, space: DesignSpace, folder: Path) -> Iterator[str]:
    """Those that the first release may have given this study."""
    given, files = given_keys(space.given), hull_files(space.given)
    tables = {"name": "case"} | given
    tables |= {name: keys | given.get(name, {}) for name, keys in _FIRST_TABLES.items()}
    tables["vary"] = [{"steps": 5} | vary for vary in given.get("vary", [])]
    tables["body"] = [
        {"x": 0.0, "y": 0.0, "z": 0.0} | _FIRST_BODIES.get(body.get("form"), {}) | body
        for body in given["body"]
    ]
    roundings = [0] if space.given.reference_length else sorted(range(-8, 9), key=abs)
    for length in _lengths(space, folder):
        for rounding in roundings:
            pinned = {"reference_length": length + rounding * math.ulp(length)}
            yield fingerprint(kind, tables | pinned, files)


def _lengths(space: DesignSpace, folder: Path) -> Iterator[float]:
    """It hashed the reference length as measured then, whose last digits may differ now."""
    length = space.case.reference_length or 1.0
    yield length
    if space.given.reference_length:
        return
    with suppress(OSError, ValueError, KeyError, TypeError):
        saved = json.loads((folder / "results.json").read_bytes())["reference_length_m"]
        if abs(saved / length - 1) < 0.01:
            yield saved
    first = space.case.body[0]
    if isinstance(first, FileBody) and first.lcg is not None:
        from panelflow.vessel.from_file import length_when_turned_first

        yield length_when_turned_first(first, space.case.water.fluid().density)

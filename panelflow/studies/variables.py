"""The keys that [[vary]] can reach: of a body, of a foil, or of the solver."""

from collections.abc import Sequence
from typing import Any, get_args, get_origin

from panelflow.case.bodies import TrimTabs
from panelflow.case.foils import Foil
from panelflow.case.model import Case
from panelflow.case.studies import Vary
from panelflow.case.table import suggest
from panelflow.errors import InputError

SOLVER, SOLVER_KEYS = "solver", ("heel", "leeway", "side_force")
_AXES = {"x": 0, "y": 1, "z": 2}


def _place(tables: dict[str, Any], name: str, key: str) -> tuple[Any, str | int]:
    """The table or list that holds the value, and its key or index there."""
    if key in SOLVER_KEYS:
        return tables[SOLVER], key
    (part,) = (each for each in (*tables["body"], *tables.get("foil", ())) if each["name"] == name)
    inner, _, last = key.rpartition(".")
    return (part[inner], _AXES.get(last, last)) if inner else (part, key)


def start_value(case: Case, vary: Vary) -> float:
    if vary.key == "side_force":
        return case.solver.side_force or 0.0
    holder, key = _place(case.to_dict(), vary.body, vary.key)
    return float(holder[key])


def with_values(case: Case, values: Sequence[float]) -> Case:
    """The case of one design: these values in place, and nothing left to vary."""
    tables = case.to_dict()
    for vary, value in zip(case.vary, values, strict=True):
        holder, key = _place(tables, vary.body, vary.key)
        holder[key] = value
    return Case(**tables | {"vary": []})


def part_named(names: Sequence[str], name: str, table: str) -> str:
    alike = [name] if name in names else [each for each in names if each.lower() == name.lower()]
    if len(alike) != 1:
        raise InputError(f"{table}: no body is named '{name}'. {suggest(name, names)}")
    return alike[0]


def _is_numeric(annotation: Any) -> bool:
    if get_origin(annotation) is tuple:
        return False
    return annotation is float or any(map(_is_numeric, get_args(annotation)))


def checked_variables(case: Case) -> list[dict[str, Any]]:
    if not case.vary:
        raise InputError(
            "The case has nothing to vary. Add a [[vary]] table with body, key, from and to; or, "
            "for optimise, a [shape] table."
        )
    variables: list[dict[str, Any]] = []
    for vary in case.to_dict()["vary"]:
        key = vary["key"]
        name = SOLVER if key in SOLVER_KEYS else _checked_part(case, vary["body"], key)
        if any((name, key) == (other["body"], other["key"]) for other in variables):
            raise InputError(f"[[vary]]: {name}.{key} is varied twice. Keep one.")
        variables.append(vary | {"body": name})
    keys, solver = {each["key"] for each in variables}, case.solver
    if ("leeway" in keys or solver.leeway) and (
        "side_force" in keys or solver.side_force is not None
    ):
        raise InputError("[[vary]]: leeway and side_force each set the leeway. Keep one.")
    return variables


def _checked_part(case: Case, given: str, key: str) -> str:
    parts: dict[str, Any] = {each.name: each for each in case.body}
    parts |= {each.name: each for each in case.foil}
    if given == SOLVER and given not in parts:
        raise InputError(
            f"[[vary]] body is missing. Add it; only {', '.join(SOLVER_KEYS)} need none."
        )
    part = parts[name := part_named(list(parts), given, "[[vary]]")]
    numeric = [
        each for each, field in type(part).model_fields.items() if _is_numeric(field.annotation)
    ]
    if isinstance(part, Foil):
        numeric += [f"{end}.{axis}" for end in ("root", "tip") for axis in _AXES]
    else:
        numeric += [f"trim_tabs.{each}" for each in TrimTabs.model_fields]
    if key not in numeric:
        raise InputError(f"[[vary]]: '{name}' has no numeric key '{key}'. {suggest(key, numeric)}")
    if getattr(part, table := key.partition(".")[0]) is None:
        raise InputError(f"[[vary]]: give '{name}' a value of {table} to start from.")
    return name

"""What every table of a case shares: forgiving key names, and errors in plain words."""

import difflib
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from panelflow.storage.files import user_path

_SYNONYMS = {"draft": "draught", "meters_per_second": "metres_per_second", "optimize": "optimise"}


def plain_key(key: Any) -> str:
    lower = str(key).strip().lower()
    return _SYNONYMS.get(lower, lower)


def suggest(word: str, valid: Iterable[str]) -> str:
    choices = list(valid)
    nearest = difflib.get_close_matches(word, choices, n=1, cutoff=0.5)
    listing = f"Choose from: {', '.join(choices)}."
    return f"Did you mean '{nearest[0]}'? {listing}" if nearest else listing


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


def _portable_path(value: Any) -> Any:
    return user_path(value.strip().replace("\\", "/")) if isinstance(value, str) else value


def as_list(value: Any) -> Any:
    """Lets one value, or one table, stand for a list of one."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    return value if isinstance(value, list | tuple | range) else [value]


def lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


# The bounds keep cubes and ratios of lengths far inside the range of a float.
Number = Annotated[float, Field(ge=-1e7, le=1e7), BeforeValidator(_not_boolean)]
Positive = Annotated[Number, Field(gt=0)]
Length = Annotated[Positive, Field(ge=1e-6)]
Count = Annotated[int, BeforeValidator(_not_boolean)]
FilePath = Annotated[Path, BeforeValidator(_portable_path)]
AnyCase = BeforeValidator(lower_case)


class Table(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        populate_by_name=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        valid = [field.alias or name for name, field in cls.model_fields.items()]
        plain: dict[str, Any] = {}
        for key, value in data.items():
            name = plain_key(key)
            if name not in valid:
                raise ValueError(f"unknown key '{key}'. {suggest(name, valid)}")
            if name in plain:
                raise ValueError(f"'{name}' is given twice. Keep one.")
            plain[name] = value
        return plain


def explain(error: ValidationError) -> str:
    """One line for each fault, led by the table and key that hold it."""
    lines = []
    for fault in error.errors():
        place = _place(fault["loc"])
        if fault["type"] == "too_short" and fault["input"]:
            continue  # Only because its items are wrong, and they have lines of their own.
        if fault["type"] == "missing":
            line = f"{place} is missing. Add it."
        elif fault["type"] == "value_error":
            reason = str(fault["ctx"]["error"])
            line = f"{place}: {reason}" if place else reason
        elif fault["type"] == "literal_error":
            choices = fault["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            advice = suggest(str(fault["input"]), choices)
            line = f"{place} = {fault['input']!r} is not known. {advice}"
        elif fault["type"] == "model_type":
            line = f"{place} should be a table of keys, not {fault['input']!r}."
        else:
            line = f"{place} = {fault['input']!r}: {fault['msg'].replace('Input', 'it')}."
        lines.append(line)
    return "\n".join(dict.fromkeys(lines))


def _place(location: tuple[int | str, ...]) -> str:
    if not location:
        return ""
    table, *rest = location
    if rest and isinstance(rest[0], int):
        head = f"[[{table}]] {rest[0] + 1}"
    else:
        head = f"[{table}]" if rest or table in ("speeds", "water", "solver") else str(table)
    return " ".join([head, *(part for part in rest if isinstance(part, str))])

"""A whole case."""

from collections import Counter
from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    SerializeAsAny,
    ValidationError,
    field_validator,
    model_validator,
)

from panelflow.case.bodies import BodySpec, FileBody, MeshBody, body_of_its_kind
from panelflow.case.foils import Foil
from panelflow.case.merging import merged_table
from panelflow.case.settings import HIGHEST_FROUDE, Resistance, Speeds, Wash, Water
from panelflow.case.solver import Solver
from panelflow.case.studies import Optimise, Shape, Vary
from panelflow.case.table import Length, Table, as_list, explain, plain_key
from panelflow.errors import InputError

_AnyBody = Annotated[SerializeAsAny[BodySpec], BeforeValidator(body_of_its_kind)]


class Case(Table):
    """Bodies, speeds and settings. Takes the keys of the case file, with a dict for each table."""

    name: str = "case"
    reference_length: Length | None = None
    body: Annotated[tuple[_AnyBody, ...], BeforeValidator(as_list)] = ()
    speeds: Speeds
    water: Water = Field(default_factory=Water)
    solver: Solver = Field(default_factory=Solver)
    resistance: Resistance = Field(default_factory=Resistance)
    wash: Wash = Field(default_factory=Wash)
    vary: Annotated[tuple[Vary, ...], BeforeValidator(as_list)] = ()
    optimise: Optimise = Field(default_factory=Optimise)
    shape: Shape | None = None
    foil: Annotated[tuple[Foil, ...], BeforeValidator(as_list)] = ()

    def __init__(self, /, **tables: Any) -> None:
        try:
            super().__init__(**tables)
        except ValidationError as error:
            raise InputError(explain(error)) from None

    @field_validator("body")
    @classmethod
    def _name_every_body(cls, bodies: tuple[BodySpec, ...]) -> tuple[BodySpec, ...]:
        names = [body.name or _default_name(body) for body in bodies]
        counts = Counter(names)
        named: list[BodySpec] = []
        for number, (body, name) in enumerate(zip(bodies, names, strict=True), start=1):
            if counts[name] > 1 and not body.name:
                name = f"{name}{number}"
            if any(name == other.name for other in named):
                raise ValueError(f"two bodies are named '{name}'. Give each its own name.")
            named.append(body.model_copy(update={"name": name}))
        return tuple(named)

    @field_validator("foil")
    @classmethod
    def _name_every_foil(cls, foils: tuple[Foil, ...]) -> tuple[Foil, ...]:
        numbers = [str(n) if len(foils) > 1 else "" for n in range(1, len(foils) + 1)]
        named = zip(foils, numbers, strict=True)
        return tuple(foil.model_copy(update={"name": foil.name or f"foil{n}"}) for foil, n in named)

    @model_validator(mode="after")
    def _has_parts_with_their_own_names(self) -> Self:
        names = Counter([*(each.name for each in self.body), *(each.name for each in self.foil)])
        if not names:
            raise ValueError("it has no [[body]] table, and no [[foil]]. Add one.")
        if twice := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"two parts are named '{twice[0]}'. Give each its own name.")
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Travels as plain tables, since a Windows path cannot be unpickled anywhere else."""
        return _from_tables, (self.to_dict(),)

    def to_dict(self) -> dict[str, Any]:
        """The tables with their defaults filled in, such that `Case(**case.to_dict()) == case`.

        A key with no value is left out, but for the solver's `method`, which is then None.
        """
        tables = self.model_dump(mode="json", by_alias=True, exclude_none=True)
        tables["solver"].setdefault("method", None)
        if not self.foil:
            del tables["foil"]
        return tables

    def replace(self, **tables: Any) -> "Case":
        """A copy with some keys changed: `case.replace(body={"beam": 0.3})`.

        A body with a `file`, or with a `form` and all its sizes, takes the place of the old.
        """
        merged = self.to_dict()
        for name, value in tables.items():
            key = plain_key(name)
            merged[key] = merged_table(key, merged.get(key), value)
        return Case(**merged)


def _from_tables(tables: dict[str, Any]) -> Case:
    return Case(**tables)


def _default_name(body: BodySpec) -> str:
    if isinstance(body, MeshBody):
        return "hull"
    if isinstance(body, FileBody):
        return body.file.name.split(".")[0] or "hull"
    return str(getattr(body, "form", "body"))


def froude_numbers(case: Case, length: float) -> list[float]:
    """Foils alone may run at five times the usual limit, since a span is short beside a boat."""
    return case.speeds.froude_numbers(length, HIGHEST_FROUDE * (1 if case.body else 5))

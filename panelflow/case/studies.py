"""The tables that sweeps and optimisation read."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from panelflow.case.solver import RESOLUTIONS
from panelflow.case.table import (
    AnyCase,
    Count,
    Number,
    Positive,
    Table,
    as_list,
    lower_case,
    plain_key,
)


class Vary(Table):
    body: str = "solver"  # Or a foil. The default is for heel, leeway and side_force.
    key: Annotated[str, BeforeValidator(plain_key)]
    start: Number = Field(alias="from")
    to: Number
    steps: Annotated[Count, Field(ge=2, le=1000)] = 5

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.start == self.to:
            raise ValueError("'from' equals 'to', which leaves nothing to vary.")
        return self


class Optimise(Table):
    objective: Annotated[Literal["wave_resistance", "total_resistance"], AnyCase] = (
        "wave_resistance"
    )
    evaluations: Annotated[Count, Field(ge=5, le=1_000_000)] = 400
    seed: Annotated[Count, Field(ge=0)] = 1
    weights: (
        Annotated[tuple[Annotated[Number, Field(ge=0)], ...], BeforeValidator(as_list)] | None
    ) = None
    displacement_tolerance: Annotated[Positive, Field(lt=1)] | None = None
    lcb_tolerance: Annotated[Positive, Field(lt=1)] | None = None
    beam_tolerance: Annotated[Positive, Field(lt=1)] | None = None
    inertia_tolerance: Annotated[Positive, Field(lt=1)] | None = None


def _span(value: Any) -> Any:
    if len(value := as_list(value)) != 2:
        raise ValueError("give its two ends in metres, such as [10, 25].")
    return value


def _ascending(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] == span[1]:
        raise ValueError("its two ends are the same. Give a range, such as [10, 25].")
    return min(span), max(span)


Span = Annotated[tuple[Number, Number], BeforeValidator(_span), AfterValidator(_ascending)]


class Box(Table):
    x: Span
    y: Span | None = None  # None keeps all that the hull holds there at the start.
    z: Span


class Shape(Table):
    body: str | None = None  # None is the first.
    stations: Annotated[Count, Field(ge=1, le=30)] = 8
    levels: Annotated[Count, Field(ge=1, le=10)] = 3
    limit: Annotated[Number, Field(ge=0.001, le=0.9)] = 0.3
    x: Span | None = None
    z: Span | None = None
    keep: Annotated[tuple[Box, ...], BeforeValidator(as_list)] = ()
    fair: bool = True
    resolution: Annotated[Number, Field(ge=0.3, le=10)] | None = None

    @field_validator("resolution", mode="before")
    @classmethod
    def _by_name_too(cls, value: Any) -> Any:
        return RESOLUTIONS.get(lower_case(value), value) if isinstance(value, str) else value

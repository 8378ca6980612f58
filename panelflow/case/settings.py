"""The tables of a case other than its bodies."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator

from panelflow.case.table import (
    AnyCase,
    FilePath,
    Length,
    Number,
    Positive,
    Table,
    as_list,
    explain,
    lower_case,
)
from panelflow.errors import InputError
from panelflow.water import GRAVITY, KNOT, Fluid, ittc_water

HIGHEST_FROUDE = 4.0
MOST_SPEEDS = 1000


class _Range(Table):
    start: Positive = Field(alias="from")
    to: Positive
    step: Positive


def _speed_list(value: Any) -> Any:
    if isinstance(value, range | Iterator):
        value = list(islice(value, MOST_SPEEDS + 1))
    if not isinstance(value, dict):
        if not 0 < len(speeds := as_list(value)) <= MOST_SPEEDS:
            raise ValueError(f"give at least one speed, and at most {MOST_SPEEDS}.")
        return speeds
    try:
        span = _Range.model_validate(value)
    except ValidationError as error:
        raise ValueError(explain(error)) from None
    steps = (span.to - span.start) / span.step
    if not 0 <= steps < MOST_SPEEDS:
        raise ValueError(f"'from' must not exceed 'to', nor the range hold {MOST_SPEEDS} speeds.")
    return [round(span.start + n * span.step, 10) for n in range(int(steps + 1e-9) + 1)]


SpeedList = Annotated[tuple[Positive, ...], BeforeValidator(_speed_list)]


class Speeds(Table):
    froude: SpeedList | None = None
    knots: SpeedList | None = None
    metres_per_second: SpeedList | None = None

    @model_validator(mode="after")
    def _one_unit(self) -> Self:
        if sum(v is not None for v in (self.froude, self.knots, self.metres_per_second)) != 1:
            raise ValueError("give exactly one of froude, knots and metres_per_second.")
        if self.froude and max(self.froude) > HIGHEST_FROUDE:
            raise ValueError(
                f"froude = {max(self.froude):g} is above {HIGHEST_FROUDE:g}, far beyond any "
                "usual boat. If knots were meant, use the key 'knots'."
            )
        return self

    def froude_numbers(self, length: float, highest: float = HIGHEST_FROUDE) -> list[float]:
        """The speeds in the order given, each once."""
        if self.froude:
            return list(dict.fromkeys(self.froude))
        speeds = self.metres_per_second or [knots * KNOT for knots in self.knots or ()]
        numbers = [speed / math.sqrt(GRAVITY * length) for speed in speeds]
        if max(numbers) > highest:
            raise InputError(
                f"[speeds]: {max(speeds):.4g} m/s is Froude number {max(numbers):.3g} on a length "
                f"of {length:.4g} m, above {highest:g}. Check the speed and the hull's "
                "units."
            )
        return list(dict.fromkeys(numbers))


class Water(Table):
    kind: Annotated[Literal["sea", "fresh"], AnyCase] = "sea"
    temperature: Number = 15.0
    density: Annotated[Number, Field(ge=500, le=2000)] | None = None
    viscosity: Annotated[Number, Field(ge=1e-8, le=1e-4)] | None = None
    depth: Length | None = None

    @model_validator(mode="after")
    def _in_the_table(self) -> Self:
        self.fluid()
        return self

    def fluid(self) -> Fluid:
        if self.density and self.viscosity:
            return Fluid(self.density, self.viscosity)
        standard = ittc_water(self.kind, self.temperature)
        return Fluid(self.density or standard.density, self.viscosity or standard.viscosity)


def _one_plus_k(value: Any) -> Any:
    """Checked here, since a union's own message would complain of both alternatives."""
    if (value := lower_case(value)) in (None, "estimate"):
        return value
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f'{value!r} is not known. Give "estimate", or 1 + k, such as 1.2.'
        ) from None
    if not 1 <= number <= 3:
        raise ValueError(f"{value} is not between 1 and 3. Give 1 + k, such as 1.2.")
    return number


class Appendage(Table):
    name: str | None = None
    area: Positive
    form_factor: Number = 1.5

    @field_validator("form_factor")
    @classmethod
    def _one_plus_k2(cls, value: float) -> float:
        if not 1 <= value <= 10:
            raise ValueError(f"{value:g} is not between 1 and 10. Give 1 + k, such as 1.5.")
        return value


class Resistance(Table):
    form_factor: Annotated[float | Literal["estimate"] | None, BeforeValidator(_one_plus_k)] = None
    roughness: Positive | None = None
    correlation_allowance: Annotated[Number, Field(ge=-0.002, le=0.005)] = 0.0
    propulsive_efficiency: Annotated[Positive, Field(le=1)] | None = None
    measurements: FilePath | None = None
    allowances: Annotated[Literal["ittc"] | None, AnyCase] = None
    frontal_area: Annotated[Number, Field(ge=0)] | None = None
    appendages: Annotated[tuple[Appendage, ...], BeforeValidator(as_list)] | None = None
    sea_margin: Number | None = None
    power: Positive | None = None
    transom_in_form_factor: bool | None = None

    @property
    def shares_transom_drag(self) -> bool:
        """Whether the form factor holds some of a wet transom's drag, as an estimate does."""
        told = self.transom_in_form_factor
        return self.form_factor == "estimate" if told is None else told

    @property
    def appendage_pairs(self) -> tuple[tuple[float, float], ...]:
        return tuple((each.area, each.form_factor) for each in self.appendages or ())

    @field_validator("sea_margin")
    @classmethod
    def _a_fraction(cls, value: float | None) -> float | None:
        if value is not None and not 0 <= value <= 1:
            raise ValueError(f"{value:g} is not between 0 and 1. Give a fraction: 15 % is 0.15.")
        return value

    @field_validator("roughness")
    @classmethod
    def _in_metres(cls, value: float | None) -> float | None:
        if value is not None and value > 0.01:
            raise ValueError(f"{value:g} m is too rough. Give metres: 150 microns is 150e-6.")
        return value


class Wash(Table):
    distances: Annotated[tuple[Length, ...], BeforeValidator(as_list)] = ()

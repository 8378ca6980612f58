"""The [solver] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from panelflow.case.table import AnyCase, Number, Table, as_list, lower_case, suggest

RESOLUTIONS = {"coarse": 0.7, "medium": 1.0, "fine": 1.4}
MOST_LEEWAY = 20.0  # Degrees.
MethodName = Literal["nonlinear", "dawson", "neumann-kelvin", "michell", "planing"]


class Solver(Table):
    attitude: Annotated[Literal["free", "fixed"], AnyCase] = "free"
    method: Annotated[MethodName, AnyCase] | None = None  # None leaves it to the hull.
    resolution: str | float = "medium"
    interference: bool = False
    tow_point: tuple[Number, Number] | None = None
    centre_of_gravity: tuple[Number, Number] | None = None
    thrust_angle: Annotated[Number, Field(ge=-30, le=30)] | None = None
    heel: Annotated[Number, Field(ge=-45, le=45)] = 0.0
    leeway: Annotated[Number, Field(ge=-MOST_LEEWAY, le=MOST_LEEWAY)] = 0.0
    side_force: Number | None = None

    @model_validator(mode="after")
    def _leeway_set_one_way(self) -> Self:
        if self.leeway and self.side_force is not None:
            raise ValueError("leeway and side_force each set the leeway. Keep one.")
        return self

    @field_validator("tow_point", "centre_of_gravity", mode="before")
    @classmethod
    def _x_and_z(cls, value: Any) -> Any:
        if value is not None and len(value := as_list(value)) != 2:
            raise ValueError("give [x, z] in metres, with z up from still water.")
        return value

    @field_validator("resolution", mode="before")
    @classmethod
    def _named_or_sensible(cls, value: Any) -> Any:
        value = lower_case(value.tolist() if hasattr(value, "tolist") else value)
        if isinstance(value, str) and value in RESOLUTIONS:
            return value
        if isinstance(value, int | float) and not isinstance(value, bool) and 0.3 <= value <= 10:
            return float(value)
        advice = suggest(str(value), RESOLUTIONS)
        raise ValueError(f"{value!r} is not known. {advice} Or give a number from 0.3 to 10.")

    @property
    def refinement(self) -> float:
        """The resolution as a number: 1 is medium, and 2 halves every panel edge."""
        if isinstance(self.resolution, str):
            return RESOLUTIONS[self.resolution]
        return self.resolution

"""The [[foil]] table."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from panelflow.case.table import Length, Number, Table, as_list

_LEAST_SPAN = 1e-4  # Of the greater chord.


def _three(value: Any) -> Any:
    if len(value := as_list(value)) != 3:
        raise ValueError("give the leading edge's [x, y, z] in metres, with z up from still water.")
    return value


Point = Annotated[tuple[Number, Number, Number], BeforeValidator(_three)]


class Foil(Table):
    name: str = ""
    root: Point
    tip: Point
    root_chord: Length
    tip_chord: Annotated[Number, Field(ge=0)] | None = None  # None is the root's.
    thickness: Annotated[Number, Field(ge=0, le=0.4)] = 0.12
    angle: Annotated[Number, Field(ge=-30, le=30)] = 0.0
    mirrored: bool = True

    @model_validator(mode="after")
    def _is_a_wing(self) -> Self:
        if math.dist(self.root[1:], self.tip[1:]) < _LEAST_SPAN * max(self.chords):
            raise ValueError(
                "it has no span: its root and tip have the same y and z. Move the tip."
            )
        if self.paired and min(self.root[1], self.tip[1]) < 0:
            raise ValueError(
                "it crosses the centreplane, and so its own mirror image. Start it at y = 0, or "
                "set mirrored = false."
            )
        return self

    @property
    def chords(self) -> tuple[float, float]:
        return self.root_chord, self.root_chord if self.tip_chord is None else self.tip_chord

    @property
    def paired(self) -> bool:
        return self.mirrored and max(self.root[1], self.tip[1]) > 0

"""The [[body]] table, in each of its kinds."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from panelflow.case.file_body import FileKeys
from panelflow.case.mesh_arrays import Faces, Vertices
from panelflow.case.table import (
    AnyCase,
    FilePath,
    Length,
    Number,
    Positive,
    Table,
    plain_key,
    suggest,
)

Stretch = Annotated[Number, Field(ge=0.2, le=5)]
BulbStretch = Annotated[Number, Field(ge=0.5, le=1.5)]


class Changes(Table):
    """Changes of shape that any body takes. The defaults change nothing."""

    stretch_x: Stretch = 1.0
    stretch_y: Stretch = 1.0
    stretch_z: Stretch = 1.0
    prismatic_change: Annotated[Number, Field(ge=-0.2, le=0.2)] = 0.0
    lcb_change: Annotated[Number, Field(ge=-0.1, le=0.1)] = 0.0
    bulb_stretch_x: BulbStretch = 1.0
    bulb_stretch_y: BulbStretch = 1.0
    bulb_stretch_z: BulbStretch = 1.0


class Loading(Table):
    trim: Annotated[Number, Field(ge=-10, le=10)] = 0.0
    draught_aft: Length | None = None
    draught_fore: Length | None = None

    @model_validator(mode="after")
    def _trimmed_one_way(self) -> Self:
        if (self.draught_aft is None) != (self.draught_fore is None):
            raise ValueError("draught_aft and draught_fore work only together. Give both.")
        if self.draught_aft and self.trim:
            raise ValueError("trim, and draught_aft with draught_fore, each trim it. Keep one.")
        return self

    @property
    def mean_draught(self) -> float | None:
        if self.draught_aft is None or self.draught_fore is None:
            return None
        return (self.draught_aft + self.draught_fore) / 2


class Place(Table):
    name: str = ""
    x: Number = 0.0
    y: Number = 0.0
    z: Number = 0.0
    mirrored: bool = True

    @model_validator(mode="after")
    def _to_port(self) -> Self:
        if self.y < 0 and self.mirrored:
            raise ValueError(
                f"y = {self.y:g} is negative. Give y = {-self.y:g}, and its mirror image is added; "
                "or set mirrored = false for one body alone."
            )
        return self

    @property
    def paired(self) -> bool:
        return self.mirrored and self.y > 0


class TrimTabs(Table):
    chord: Length
    span: Length  # Of all the tabs at one transom.
    angle: Annotated[Number, Field(ge=0, le=30)]  # Degrees down.


class BodySpec(Changes, Loading, Place):
    """The keys that every kind of body has."""

    trim_tabs: TrimTabs | None = None


class HullForm(BodySpec):
    form: Annotated[Literal["wigley", "npl", "hard-chine"], AnyCase]
    length: Length
    beam: Length
    draught: Length

    @model_validator(mode="after")
    def _ship_shaped(self) -> Self:
        for key, size in (("beam", self.beam), ("draught", self.draught)):
            _check_proportion(key, size, self.length)
        return self


class HardChineForm(HullForm):
    block_coefficient: Annotated[Number, Field(gt=0.2, lt=0.8)] | None = None
    deadrise: Annotated[Number, Field(ge=0, lt=80)] | None = None
    transom_area_ratio: Annotated[Number, Field(ge=0.1, le=1)] = 0.6


class RoundForm(BodySpec):
    form: Annotated[Literal["spheroid", "series58"], AnyCase]
    length: Length
    diameter: Length

    @model_validator(mode="after")
    def _ship_shaped(self) -> Self:
        _check_proportion("diameter", self.diameter, self.length)
        return self


class Series58Form(RoundForm):
    max_section: Annotated[Number, Field(gt=0.1, lt=0.9)] = 0.40
    nose_radius: Annotated[Number, Field(ge=0)] = 0.50
    tail_radius: Annotated[Number, Field(ge=0)] = 0.10
    prismatic_coefficient: Annotated[Number, Field(gt=0.3, lt=1)] = 0.65


class FileBody(FileKeys, BodySpec):
    waterline: Number | None = None
    draught: Length | None = None
    displacement: Positive | None = None
    lcg: Number | None = None

    @model_validator(mode="after")
    def _placed_one_way(self) -> Self:
        keys = ("waterline", "draught", "displacement", "draught_aft")
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} each set the water level. Keep one.")
        if self.lcg is not None and self.displacement is None:
            raise ValueError("lcg works only with displacement. Add that, or remove lcg.")
        if self.lcg is not None and self.trim:
            raise ValueError("lcg and trim each trim it. Keep one.")
        return self


class MeshBody(FileBody):
    """A hull file's contents, given as arrays."""

    file: FilePath = Field(Path("mesh"), exclude=True, repr=False)  # What messages call it.
    vertices: Vertices
    faces: Faces

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if (highest := max(map(max, self.faces))) >= len(self.vertices):
            raise ValueError(
                f"a face names vertex {highest}, but the {len(self.vertices)} vertices count from "
                f"0 to {len(self.vertices) - 1}."
            )
        for key in ("layers", "sheet", "station_spacing"):
            if getattr(self, key) is not None:
                raise ValueError(f"{key} means nothing for vertices and faces. Remove it.")
        return self


def hull_paths(bodies: Iterable[BodySpec]) -> dict[str, Path]:
    """By name, of the bodies that are read from disk."""
    files = (body for body in bodies if isinstance(body, FileBody))
    return {body.name: body.file for body in files if not isinstance(body, MeshBody)}


def _check_proportion(key: str, size: float, length: float) -> None:
    if not 1e-4 * length <= size <= length:
        raise ValueError(
            f"{key} = {size:g} does not fit length = {length:g}: it must lie between 0.0001 and "
            "1 times the length. Give both in metres."
        )


_FORMS: dict[str, type[BodySpec]] = {
    "wigley": HullForm,
    "npl": HullForm,
    "hard-chine": HardChineForm,
    "spheroid": RoundForm,
    "series58": Series58Form,
}


def body_of_its_kind(data: Any) -> Any:
    """Validates a [[body]] table as the kind that its `form` or `file` key names."""
    if not isinstance(data, dict):
        return data
    keys = {plain_key(key): value for key, value in data.items()}
    if len(given := [key for key in ("form", "file", "vertices") if key in keys]) > 1:
        raise ValueError(f"{' and '.join(given)} each give the shape. Keep one.")
    if "file" in keys:
        return FileBody.model_validate(data)
    if "form" not in keys and ("vertices" in keys or "faces" in keys):
        return MeshBody.model_validate(data)
    if "form" not in keys:
        raise ValueError(f"needs a 'form' or a 'file' key, and has: {', '.join(keys) or 'none'}.")
    form = str(keys["form"]).strip().lower()
    if form not in _FORMS:
        raise ValueError(f"form = {keys['form']!r} is not known. {suggest(form, _FORMS)}")
    return _FORMS[form].model_validate(data)


def stands_alone(keys: dict[str, Any]) -> bool:
    """Whether these are a whole body's keys, rather than changes to another's."""
    form = _FORMS.get(str(keys.get("form")).strip().lower())
    if form is None:
        return "file" in keys
    return all(name in keys for name, field in form.model_fields.items() if field.is_required())

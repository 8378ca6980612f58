"""A vessel's particulars as the trade gives them, each with its datum."""

from collections.abc import Iterator
from dataclasses import dataclass

from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.results.display import Table, significant

_MODEL_LENGTH = 10.0  # Metres. Under this, lengths are given to the millimetre.


@dataclass(frozen=True)
class Particular:
    name: str
    value: float
    unit: str = ""
    datum: str = ""
    decimals: int | None = None  # None gives four significant digits.

    @property
    def text(self) -> str:
        if self.decimals is None:
            return f"{significant(self.value)} {self.unit}"
        return f"{self.value:z.{self.decimals}f} {self.unit}".rstrip()


def particulars(at_rest: Hydrostatics, reference_length: float, density: float) -> list[Particular]:
    """Without those that do not apply, or that an older folder does not hold."""
    decimals = 3 if at_rest.waterline_length_m < _MODEL_LENGTH else 2

    def length(name: str, value: float | None, datum: str = "") -> list[Particular]:
        return [] if value is None else [Particular(name, value, "m", datum, decimals)]

    floats = at_rest.waterplane_area_m2 > 0
    trimmed = at_rest.draught_aft_m != at_rest.draught_fore_m
    own_reference = abs(reference_length / at_rest.waterline_length_m - 1) > 1e-4
    found = length("Length over all", at_rest.length_over_all_m)
    if floats:
        found += length("Waterline length", at_rest.waterline_length_m, "LWL")
    if own_reference:
        found += length("Reference length", reference_length, "of the Froude number")
    found += length("Beam over all", at_rest.beam_over_all_m)
    if floats:
        found += length("Waterline beam", at_rest.beam_m, "the greatest, at or under the waterline")
    found += length("Draught", at_rest.draught_m, "to the lowest point")
    if trimmed:
        found += length("Draught aft", at_rest.draught_aft_m, "to the baseline, at the end of LWL")
        found += length("Draught forward", at_rest.draught_fore_m, "likewise")
    found += length("Least freeboard", at_rest.least_freeboard_m, "deck edge above still water")
    found += _sizes(at_rest, density)
    found += _centres(at_rest) if at_rest.volume_m3 else ()
    for name, value, datum in _heights(at_rest) if at_rest.volume_m3 else ():
        found += length(name, value, datum)
    return [*found, *_coefficients(at_rest)]


def _sizes(at_rest: Hydrostatics, density: float) -> list[Particular]:
    kilograms = at_rest.volume_m3 * density
    mass, unit = (kilograms, "kg") if kilograms < 1000 else (kilograms / 1000, "t")
    sizes = [
        Particular("Displacement", mass, unit, f"in water of {density:.0f} kg/m3"),
        Particular("Volume", at_rest.volume_m3, "m3"),
        Particular("Wetted area", at_rest.wetted_area_m2, "m2", "without any transom"),
        Particular("Transom area", at_rest.transom_area_m2, "m2", "under water"),
        Particular("Waterplane area", at_rest.waterplane_area_m2, "m2"),
    ]
    return [each for each in sizes if each.value]


def _centres(at_rest: Hydrostatics) -> Iterator[Particular]:
    for name, x in (("LCB", at_rest.lcb_m), ("LCF", at_rest.lcf_m)):
        if x is not None:
            percent = 100 * (x - at_rest.waterline_middle_m) / at_rest.waterline_length_m
            datum = f"of LWL, forward of its middle; at x = {significant(round(x, 6))} m"
            yield Particular(name, percent, "%", datum, 2)


def _heights(at_rest: Hydrostatics) -> Iterator[tuple[str, float | None, str]]:
    kb = at_rest.draught_m + at_rest.vcb_m
    yield "KB", kb, "above the lowest point"
    yield "BM", at_rest.bm_m, "transverse"
    if at_rest.gm_m is not None:
        yield "KG", kb + (at_rest.bm_m or 0.0) - at_rest.gm_m, "above the lowest point"
        yield "GM", at_rest.gm_m, "transverse"


def _coefficients(at_rest: Hydrostatics) -> list[Particular]:
    coefficients = [
        ("Block, CB", at_rest.block_coefficient, "of one hull, on LWL and its own beam"),
        ("Prismatic, CP", at_rest.prismatic_coefficient, ""),
        ("Midship, CM", at_rest.midship_coefficient, "at the largest section"),
        ("Waterplane, CWP", at_rest.waterplane_coefficient, ""),
    ]
    return [Particular(name, value, "", datum, 3) for name, value, datum in coefficients if value]


def particulars_table(found: list[Particular]) -> Table:
    return ["", "At rest", ""], [[each.name, each.text, each.datum] for each in found]


def particulars_side_by_side(start: list[Particular], best: list[Particular]) -> Table:
    """A share of a length changes by points, and everything else by per cent."""
    rows, after = [], {each.name: each for each in best}
    for old in (each for each in start if each.name in after):
        new, change = after[old.name], ""
        if old.unit == "%":
            change = f"{new.value - old.value:+z.2f} points"
        elif old.value > 0 and old.unit == new.unit:
            change = f"{100 * (new.value / old.value - 1):+z.1f} %"
        rows.append([old.name, old.text, new.text, change, old.datum.partition(";")[0]])
    return ["", "start", "best", "change", ""], rows

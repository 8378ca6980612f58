"""The size of a fast ferry's diesels, and the weight of its hull."""

from dataclasses import dataclass

from panelflow.empirical.regressions import outside

SOURCE = "Coppola, Paciolla and Quaranta"

# For each layout: slope and intercept of the length in mm and of the plan area in dm2, against
# the power in kW; and the least and greatest power among the engines that were fitted.
_LAYOUTS = {
    "V": ((0.6414, 2178.5), (0.1611, 238.15), (525, 8100)),
    "in-line": ((1.5746, 824.34), (0.2367, 71.924), (261, 2500)),
}
# The least and greatest change of weight for a change of each dimension, in the order of `Hull`.
_PASSENGERS = ((1.12, 2.80), (0.65, 1.80), (0.25, 1.20), (0.40, 0.60))
_CARS = ((1.15, 3.5), (0.75, 2.10), (0.40, 1.40), (0.45, 0.68))
NEAR_BASE = 0.2  # The formula is linear, so it holds only for small changes.


@dataclass(frozen=True)
class Diesel:
    """One engine. Beyond the powers that were fitted it has no figures."""

    layout: str
    power_kw: float
    length_m: float | None
    plan_area_m2: float | None
    mass_t: float | None
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Hull:
    length: float
    beam: float
    depth: float
    block: float


@dataclass(frozen=True)
class HullWeight:
    least_t: float
    most_t: float
    out_of_range: tuple[str, ...]


def diesels(power_kw: float) -> list[Diesel]:
    """One high-speed engine of this power, in each layout."""
    found = []
    for layout, (length, area, fitted) in _LAYOUTS.items():
        if beyond := outside({"kW": power_kw}, {"kW": fitted}):
            found.append(Diesel(layout, power_kw, None, None, None, beyond))
            continue
        length_m = (length[0] * power_kw + length[1]) / 1000
        area_m2 = (area[0] * power_kw + area[1]) / 100
        mass_t = (5.7901 * power_kw - 1141) / 1000
        found.append(Diesel(layout, power_kw, length_m, area_m2, mass_t, ()))
    return found


def hull_weight(base: Hull, base_weight: float, hull: Hull, cars: bool) -> HullWeight:
    """At the base ship's draught and design acceleration, whose terms are given no units."""
    ratios = {
        "length over the base's": hull.length / base.length,
        "beam over the base's": hull.beam / base.beam,
        "depth over the base's": hull.depth / base.depth,
    }
    changes = [*(ratio - 1 for ratio in ratios.values()), hull.block - base.block]
    terms = [
        sorted(change * end for end in ends)
        for change, ends in zip(changes, _CARS if cars else _PASSENGERS, strict=True)
    ]
    least, most = (base_weight * max(1 + sum(ends), 0) for ends in zip(*terms, strict=True))
    near = dict.fromkeys(ratios, (1 - NEAR_BASE, 1 + NEAR_BASE))
    return HullWeight(least, most, outside(ratios, near))

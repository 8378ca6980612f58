"""Holtrop and Mennen's statistical method of 1982, and Holtrop's revision of 1984.

The symbols c1, m1 and so on are the papers'.
"""

from dataclasses import astuple, dataclass
from math import cos, exp, sqrt

from panelflow.empirical.regressions import outside
from panelflow.geometry.coefficients import HullShape
from panelflow.loads.friction import ittc57
from panelflow.water import GRAVITY, Fluid

SOURCE = "Holtrop and Mennen 1982, as revised by Holtrop in 1984"
RANGES = {
    "prismatic": (0.55, 0.85),
    "length_over_beam": (3.9, 9.5),
    "beam_over_draught": (2.1, 4.0),
}
FASTEST = 0.45  # Froude number. The revision goes further, but on few hulls.


@dataclass(frozen=True)
class Parts:
    """In newtons."""

    friction: float
    form: float
    appendages: float
    waves: float
    bulb: float
    transom: float
    correlation: float

    @property
    def total(self) -> float:
        return float(sum(astuple(self)))


def proportions(hull: HullShape) -> dict[str, float]:
    return {
        "prismatic": hull.prismatic,
        "length_over_beam": hull.length / hull.beam,
        "beam_over_draught": hull.beam / hull.draught,
    }


def out_of_range(hull: HullShape, froude: float = 0.0) -> tuple[str, ...]:
    too_fast = [f"the Froude number is above {FASTEST:g}"] if froude > FASTEST + 1e-6 else []
    return (*outside(proportions(hull), RANGES), *too_fast)


def can_evaluate(hull: HullShape) -> bool:
    """Beyond this its powers have negative bases."""
    fullness = hull.prismatic + 0.0225 * abs(hull.lcb)
    slender = hull.length > 2 * hull.beam and hull.waterplane < 1
    return slender and 0.3 < hull.prismatic < 0.95 and fullness < 1 and _run(hull) > 0


def _run(hull: HullShape) -> float:
    cp = hull.prismatic
    return hull.length * (1 - cp + 0.06 * cp * hull.lcb / (4 * cp - 1))


def form_factor_1984(hull: HullShape, stern: float = 0.0) -> float:
    """`stern` is Cstern: -10 for V sections, 0 for normal ones and 10 for U sections."""
    length = hull.length
    return 0.93 + 0.487118 * (1 + 0.011 * stern) * (
        (hull.beam / length) ** 1.06806
        * (hull.draught / length) ** 0.46106
        * (length / _run(hull)) ** 0.121563
        * (length**3 / hull.volume) ** 0.36486
        * (1 - hull.prismatic) ** -0.604247
    )


def form_factor_1982(hull: HullShape, stern: float = 0.0) -> float:
    depth, cp = hull.draught / hull.length, hull.prismatic
    c12 = depth**0.2228446 if depth > 0.05 else 48.20 * max(depth - 0.02, 0) ** 2.078 + 0.479948
    fullness = (0.95 - cp) ** -0.521448 * (1 - cp + 0.0225 * hull.lcb) ** 0.6906
    return (1 + 0.003 * stern) * (0.93 + c12 * (hull.beam / _run(hull)) ** 0.92497 * fullness)


def wetted_area(hull: HullShape) -> float:
    """The papers' estimate, for a hull whose own is not known."""
    fullness = (
        0.453
        + 0.4425 * hull.block
        - 0.2862 * hull.midship
        - 0.003467 * hull.beam / hull.draught
        + 0.3696 * hull.waterplane
    )
    girth = (2 * hull.draught + hull.beam) * sqrt(hull.midship)
    return hull.length * girth * fullness + 2.38 * hull.bulb_area / hull.block


def resistance(
    hull: HullShape,
    speed: float,
    water: Fluid,
    appendages: tuple[tuple[float, float], ...] = (),
    stern: float = 0.0,
    revised: bool = True,
) -> Parts:
    """Each appendage is its area and its 1 + k2. With `revised` off, the method of 1982."""
    pressure, weight = 0.5 * water.density * speed**2, water.density * GRAVITY
    friction = pressure * ittc57(speed * hull.length / water.viscosity)
    form_factor = (form_factor_1984 if revised else form_factor_1982)(hull, stern)
    froude = speed / sqrt(GRAVITY * hull.length)
    whole_area = hull.wetted_area + sum(area for area, _ in appendages)
    return Parts(
        friction=friction * hull.wetted_area,
        form=friction * hull.wetted_area * (form_factor - 1),
        appendages=friction * sum(area * factor for area, factor in appendages),
        waves=weight * hull.volume * _waves(hull, froude, revised),
        bulb=weight * _bulb(hull, speed),
        transom=pressure * hull.transom_area * _transom(hull, speed),
        correlation=pressure * whole_area * _correlation(hull),
    )


def _waves(hull: HullShape, froude: float, revised: bool) -> float:
    """Over the ship's weight."""
    if revised and 0.40 < froude < 0.55:
        slow, fast = _waves(hull, 0.40, revised), _waves(hull, 0.55, revised)
        return slow + (fast - slow) * (froude - 0.40) / 0.15
    c1, m1 = _fast_terms(hull) if revised and froude >= 0.55 else _slow_terms(hull)
    c5 = 1 - 0.8 * hull.transom_area / (hull.beam * hull.draught * hull.midship)
    c15 = min(-1.69385 + max(hull.slenderness - 8, 0) / 2.36, 0)
    if revised:
        m2 = c15 * 0.4 * exp(-0.034 * froude**-3.29)
    else:
        m2 = c15 * hull.prismatic**2 * exp(-0.1 / froude**2)
    wavelength = 1.446 * hull.prismatic - 0.03 * min(hull.length / hull.beam, 12)
    return c1 * _c2(hull) * c5 * exp(m1 * froude**-0.9 + m2 * cos(wavelength / froude**2))


def _slow_terms(hull: HullShape) -> tuple[float, float]:
    wide, cp = hull.beam / hull.length, hull.prismatic
    c7 = 0.229577 * wide ** (1 / 3) if wide < 0.11 else 0.5 - 0.0625 / wide if wide > 0.25 else wide
    c1 = 2223105 * c7**3.78613 * (hull.draught / hull.beam) ** 1.07961
    c16 = 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3 if cp < 0.8 else 1.73014 - 0.7067 * cp
    m1 = 0.0140407 * hull.length / hull.draught - 1.75254 / hull.slenderness - 4.79323 * wide - c16
    return c1 * (90 - _half_entrance(hull)) ** -1.37565, m1


def _fast_terms(hull: HullShape) -> tuple[float, float]:
    wide = hull.beam / hull.length
    c17 = 6919.3 * hull.midship**-1.3346 * (hull.volume / hull.length**3) ** 2.00977
    m3 = -7.2035 * wide**0.326869 * (hull.draught / hull.beam) ** 0.605375
    return c17 * (1 / wide - 2) ** 1.40692, m3


def _half_entrance(hull: HullShape) -> float:
    return 1 + 89 * exp(
        -((hull.length / hull.beam) ** 0.80856)
        * (1 - hull.waterplane) ** 0.30484
        * (1 - hull.prismatic - 0.0225 * hull.lcb) ** 0.6367
        * (_run(hull) / hull.beam) ** 0.34574
        * (100 * hull.volume / hull.length**3) ** 0.16302
    )


def _bulb_height(hull: HullShape) -> float:
    """Held short of two thirds of the draught, where the bulb's term is singular."""
    return min(hull.bulb_height, 0.6 * hull.draught_fore)


def _c2(hull: HullShape) -> float:
    if not hull.bulb_area:
        return 1.0
    reach = 0.31 * sqrt(hull.bulb_area) + hull.draught_fore - _bulb_height(hull)
    return exp(-1.89 * sqrt(0.56 * hull.bulb_area**1.5 / (hull.beam * hull.draught * reach)))


def _bulb(hull: HullShape, speed: float) -> float:
    """Over the weight of a cubic metre of water."""
    size, height = sqrt(hull.bulb_area), _bulb_height(hull)
    if not size or not hull.draught_fore:
        return 0.0
    emergence = 0.56 * size / (hull.draught_fore - 1.5 * height)
    cover = max(hull.draught_fore - height - 0.25 * size, 0.0)
    froude = speed / sqrt(GRAVITY * cover + 0.15 * speed**2)
    return 0.11 * exp(-3 / emergence**2) * froude**3 * size**3 / (1 + froude**2)


def _transom(hull: HullShape, speed: float) -> float:
    if not hull.transom_area:
        return 0.0
    froude = speed / sqrt(2 * GRAVITY * hull.transom_area / (hull.beam * (1 + hull.waterplane)))
    return max(0.2 * (1 - 0.2 * froude), 0.0)


def _correlation(hull: HullShape) -> float:
    shallow = max(0.04 - hull.draught_fore / hull.length, 0.0)
    in_ballast = 0.003 * sqrt(hull.length / 7.5) * hull.block**4 * _c2(hull) * shallow
    return 0.006 * (hull.length + 100) ** -0.16 - 0.00205 + in_ballast

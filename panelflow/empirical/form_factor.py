"""The form factor 1 + k, from a published formula that suits the kind of hull."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from panelflow.empirical import holtrop
from panelflow.empirical.regressions import outside
from panelflow.geometry.coefficients import HullShape, hull_shape
from panelflow.geometry.surface import Body

# The borders between kinds. Across each the two formulas are blended, so that a small change of
# hull or loading never makes a step in resistance.
DEEP_TRANSOM = (0.1, 0.3)  # Its area over the largest section's.
SHIP_BLOCK = (0.45, 0.50)
SLENDER = (5.0, 6.0)  # L/vol^(1/3).
FAST = (0.3, 0.5)  # Froude numbers.
# How far 1 + k may be out: by any formula, and further out of its range or for a pair of hulls.
TRUST, OUT_OF_RANGE, INTERFERENCE = 0.1, 0.1, 0.1

_MOLLAND_RANGES = {"slenderness": (6.2, 9.6)}
_MARINTEK_RANGES = {"length_over_beam": (2.5, 15.0)}
_HOERNER_RANGES = {"length_over_diameter": (3.0, 20.0)}
_LABELS = {
    "prismatic": "CP",
    "length_over_beam": "L/B",
    "beam_over_draught": "B/T",
    "slenderness": "L/vol^(1/3)",
    "length_over_diameter": "L/D",
}


@dataclass(frozen=True)
class FormFactor:
    value: float
    formula: str
    valid: str
    out_of_range: tuple[str, ...]
    flow_share: float = 0.0  # How much of the estimate the solved flow is to give instead.
    interference: float = 0.0  # How much of the figure is a catamaran's.

    @property
    def trust(self) -> float:
        """How far the true 1 + k may lie to either side."""
        return TRUST + OUT_OF_RANGE * bool(self.out_of_range) + INTERFERENCE * self.interference

    def describe(self) -> str:
        beyond = f", but {' and '.join(self.out_of_range)}" if self.out_of_range else ""
        return (
            f"{self.value:.3f}, by {self.formula}. Its range is {self.valid}{beyond}. "
            f"Trust it to {self.trust:.2g} either way."
        )


def marintek(hull: HullShape) -> float:
    fullness = hull.block / hull.length * math.sqrt(2 * hull.draught * hull.beam)
    return 1 + 0.6 * fullness + 145 * fullness**3.5


def molland_couser(slenderness: float, catamaran: bool) -> float:
    """`slenderness` is of one hull. A catamaran's figure holds the hulls' viscous interference."""
    return (3.03 if catamaran else 2.76) * slenderness**-0.40


def hoerner(length_over_diameter: float) -> float:
    return 1 + 1.5 * length_over_diameter**-1.5 + 7 * length_over_diameter**-3


def estimate_form_factors(
    bodies: Sequence[Body], like: Sequence[Body] = (), froude: float | None = None
) -> list[FormFactor]:
    """One for each body, by the formula that suits its namesake in `like`, if it has one.

    With a Froude number, each is for use beside a solved flow at that speed.
    Only the largest hull can be a catamaran: other pairs are outriggers.
    """
    kinds = {body.name: hull_shape(body) for body in (*bodies, *like)}
    afloat = [body for body in bodies if body.pierces]
    main = max(afloat, key=lambda body: kinds[body.name].volume, default=None)
    found = []
    for body in bodies:
        hull, kind, catamaran = hull_shape(body), kinds[body.name], body is main and body.paired
        if not body.pierces:
            found.append(_submerged(hull))
        elif froude is None:
            found.append(of_hull(hull, catamaran, kind))
        else:
            flow_share = 1 - _fast_share(kind, catamaran, froude)
            found.append(replace(_fast(hull, catamaran), flow_share=flow_share))
    return found


def _fast_share(kind: HullShape, catamaran: bool, froude: float | None = None) -> float:
    """How far the hull is of Molland and Couser's kind: slender or fast, with a deep transom or
    a twin. Their figures hold spray and the hulls' interference, which the flow does not show."""
    deep = float(np.interp(kind.transom_area / kind.largest_section, DEEP_TRANSOM, (0, 1)))
    slender = float(np.interp(kind.slenderness, SLENDER, (0, 1)))
    if froude is None:
        return max(deep, slender * catamaran)
    return max(deep, catamaran) * max(slender, float(np.interp(froude, FAST, (0, 1))))


def of_hull(hull: HullShape, catamaran: bool = False, like: HullShape | None = None) -> FormFactor:
    kind = like or hull
    fast = _fast_share(kind, catamaran)
    ship = (1 - fast) * float(np.interp(kind.block, SHIP_BLOCK, (0, 1)))
    kinds = [(fast, _fast(hull, catamaran)), (ship, _ship(hull)), (1 - fast - ship, _fine(hull))]
    used = [(share, each) for share, each in kinds if share > 1e-9]
    if len(used) == 1:
        return used[0][1]
    return FormFactor(
        sum(share * each.value for share, each in used),
        " and ".join(f"{share:.0%} of {each.formula}" for share, each in used),
        ", and ".join(each.valid for _, each in used),
        tuple(line for _, each in used for line in each.out_of_range),
        interference=fast * catamaran,
    )


def _fast(hull: HullShape, catamaran: bool) -> FormFactor:
    # Held at the ends of its range, since it would fall below 1 for a very slender hull.
    value = molland_couser(np.clip(hull.slenderness, *_MOLLAND_RANGES["slenderness"]), catamaran)
    kind = "catamaran" if catamaran else "monohull with a deep transom"
    formula = f"Molland and Couser's formula for a {kind}"
    found = _checked(value, formula, {"slenderness": hull.slenderness}, _MOLLAND_RANGES)
    return replace(found, interference=float(catamaran))


def _ship(hull: HullShape) -> FormFactor:
    # Held likewise, since it is singular for a barge.
    held = replace(hull, prismatic=min(max(hull.prismatic, 0.5), 0.85), lcb=max(hull.lcb, -5.0))
    value, formula = holtrop.form_factor_1984(held), "Holtrop's formula of 1984 for a ship"
    return _checked(value, formula, holtrop.proportions(hull), holtrop.RANGES)


def _fine(hull: HullShape) -> FormFactor:
    formula = "MARINTEK's formula, taken for a yacht or other fine hull"
    return _checked(marintek(hull), formula, holtrop.proportions(hull), _MARINTEK_RANGES)


def _submerged(body: HullShape) -> FormFactor:
    fineness = body.length / math.sqrt(4 * body.largest_section / math.pi)
    formula = "Hoerner's formula for a submerged body"
    return _checked(hoerner(fineness), formula, {"length_over_diameter": fineness}, _HOERNER_RANGES)


def _checked(
    value: float, formula: str, given: dict[str, float], ranges: dict[str, tuple[float, float]]
) -> FormFactor:
    labelled = {_LABELS[name]: span for name, span in ranges.items()}
    valid = ", ".join(f"{label} {low:g} to {high:g}" for label, (low, high) in labelled.items())
    beyond = outside({_LABELS[name]: each for name, each in given.items()}, labelled)
    return FormFactor(min(max(float(value), 1.0), 3.0), formula, valid, beyond)

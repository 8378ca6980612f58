"""A case's [[foil]] tables as blades: cut where they enter a body, and checked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.case.foils import Foil
from panelflow.errors import InputError
from panelflow.geometry.breadths import cast_across, wetted_bounds
from panelflow.geometry.foils import Blade, Seal
from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.geometry.surface import Body, with_twins

_GAP = (0.05, 0.25)  # Of the chord: from a gap that seals an end to one that leaves it a free tip.
_ALONG = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
_SAMPLES, _HALVINGS = 101, 12
_LEAST_SHARE = 0.03  # Of the span: any less outside the bodies is no foil.


def blades_of(foils: Sequence[Foil], bodies: Sequence[Body]) -> tuple[Blade, ...]:
    hulls = with_twins(bodies)
    blades: list[Blade] = []
    for foil in foils:
        whole = _whole(foil)
        sides = [whole, whole.twin()] if foil.paired else [whole]
        outside = [part for side in sides for part in _outside(side, hulls)]
        if not outside:
            raise InputError(
                f"The foil '{foil.name}' lies inside the hull. Give its root and tip in metres, "
                "with z up from still water; and if the hull file has this fin, take it out."
            )
        blades += outside
    return tuple(blades)


def is_symmetric(foil: Foil) -> bool:
    return foil.paired or not (foil.root[1] or foil.tip[1] or foil.angle)


def _whole(foil: Foil) -> Blade:
    leading = np.array([foil.root, foil.tip])
    corners = np.stack([leading, leading - np.outer(foil.chords, [1, 0, 0])], axis=1)
    _, across, up = leading[1] - leading[0]
    normal = np.array([0, -up, across]) / math.hypot(across, up)
    normal *= np.sign(normal[2] if abs(normal[2]) > 1e-9 else normal[1])
    return Blade(foil.name, corners, normal, foil.thickness, math.radians(foil.angle))


def _inside(body: Body, points: Floats) -> Bools:
    whole, flat = body.surface.whole(), points.reshape(-1, 3)
    (x, column), (z, row) = (np.unique(flat[:, axis], return_inverse=True) for axis in (0, 2))
    seen = cast_across(body.placed(whole.vertices), whole.triangles, x, z)
    within = (seen.low[column, row] < flat[:, 1]) & (flat[:, 1] < seen.high[column, row])
    return np.asarray(within.reshape(points.shape[:-1]))


def _outside(blade: Blade, hulls: Sequence[Body]) -> Iterator[Blade]:
    def host(across: Floats) -> Ints:
        """The number of the body that the chord is in at each place, or -1."""
        found = np.full(len(across), -1)
        for number, body in enumerate(hulls):
            found[_inside(body, blade.at(across, _ALONG)).any(axis=1)] = number
        return found

    def surface_between(free: float, buried: float) -> float:
        for _ in range(_HALVINGS):
            middle = (free + buried) / 2
            free, buried = (middle, buried) if host(np.array([middle]))[0] < 0 else (free, middle)
        return free

    before, beyond = _GAP[1] * blade.chords / blade.span
    across = np.r_[
        np.linspace(-before, 0, 6)[:-1],
        np.linspace(0, 1, _SAMPLES),
        np.linspace(1, 1 + beyond, 6)[1:],
    ]
    hosts = host(across)
    changes = np.flatnonzero(np.diff(np.r_[0, hosts < 0, 0]))
    for first, last in zip(changes[::2], changes[1::2] - 1, strict=True):
        ends, seals = [], list[Seal | None]()
        for free, buried, end in ((first, first - 1, 0), (last, last + 1, 1)):
            met = 0 <= buried < len(across)
            at = surface_between(across[free], across[buried]) if met else across[free]
            ends.append(float(np.clip(at, 0, 1)))
            gap = abs(at - ends[-1]) * blade.span / max(blade.chords[end], 1e-300)
            seals.append(_seal(hulls[int(hosts[buried])], gap) if met else None)
        if ends[1] - ends[0] > _LEAST_SHARE:
            corners = blade.at(np.array(ends), np.array([0.0, 1.0]))
            yield replace(blade, corners=corners, seals=(seals[0], seals[1]))


def _seal(body: Body, gap: float) -> Seal:
    low, high = wetted_bounds(body)
    axis = None if body.pierces else float(low[2] + high[2]) / 2
    return Seal(float(np.interp(gap, _GAP, (1, 0))), body.origin[1], axis)


def wet_blades(blades: Sequence[Blade]) -> list[Blade]:
    """Upright and at rest."""
    return [wet for blade in blades if (wet := blade.under_water(blade.corners[..., 2]))]


def check_foils(blades: Sequence[Blade], depth: float | None) -> None:
    wet = {blade.name for blade in wet_blades(blades)}
    for blade in blades:
        lowest = float(blade.corners[..., 2].min())
        if blade.name not in wet:
            raise InputError(
                f"The foil '{blade.name}' is above the water: its lowest point is at z = "
                f"{lowest:.4g} m. z is up from still water, so it is negative under it."
            )
        if depth is not None and -lowest >= depth:
            raise InputError(
                f"The foil '{blade.name}' goes through the bed: it reaches {-lowest:.4g} m down, "
                f"and [water] depth is {depth:g} m. Give a greater depth."
            )


def greatest_span(foils: Sequence[Foil]) -> float:
    """From tip to tip of a pair, and so of a wing that is made of several."""
    spans = [math.dist(foil.root[1:], foil.tip[1:]) for foil in foils]
    return max(spans + [2 * max(foil.root[1], foil.tip[1]) for foil in foils if foil.paired])


def buoyancy_of(blades: Sequence[Blade]) -> tuple[float, Floats]:
    """Their volume under water, and its moment about the origin."""
    parts = [blade.volume_and_centre() for blade in wet_blades(blades)]
    return sum(volume for volume, _ in parts), sum((v * at for v, at in parts), np.zeros(3))


def with_foils(bodies: Hydrostatics | None, blades: Sequence[Blade], span: float) -> Hydrostatics:
    """The whole vessel's. Foils add no waterplane, and leave the form coefficients as they are."""
    wet, (volume, moment) = wet_blades(blades), buoyancy_of(blades)
    corners = np.concatenate([blade.corners.reshape(-1, 3) for blade in wet])
    (aft, starboard, keel), (fore, port, _) = (
        corners.min(axis=0).tolist(),
        corners.max(axis=0).tolist(),
    )
    if bodies is None:
        middle, sizes = (aft + fore) / 2, {"beam_m": port - starboard, "draught_m": 0.0}
        bodies = Hydrostatics(0.0, 0.0, 0.0, 0.0, span, middle, **sizes, lcb_m=middle, vcb_m=keel)
    whole = bodies.volume_m3 + volume
    share = volume / whole if whole else 0.0
    lcb, vcb = (
        own + (float(moment[axis]) / whole - share * own if whole else 0.0)
        for own, axis in ((bodies.lcb_m, 0), (bodies.vcb_m, 2))
    )
    bm = bodies.bm_m and (1 - share) * bodies.bm_m
    rise = vcb + (bm or 0.0) - bodies.vcb_m - (bodies.bm_m or 0.0)
    percent = 100 * (lcb - bodies.waterline_middle_m) / bodies.waterline_length_m
    return replace(
        bodies,
        volume_m3=whole,
        wetted_area_m2=bodies.wetted_area_m2 + 2 * sum(blade.area for blade in wet),
        draught_m=max(bodies.draught_m, -keel),
        lcb_m=lcb,
        vcb_m=vcb,
        lcb_percent=None if bodies.lcb_percent is None else percent,
        bm_m=bm,
        gm_m=None if bodies.gm_m is None else bodies.gm_m + rise,
    )

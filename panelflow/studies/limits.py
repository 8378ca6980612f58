"""What a free-form change must respect. None of it needs a solution of the flow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.studies import Box
from panelflow.errors import InputError
from panelflow.geometry.breadths import cast_across
from panelflow.geometry.hydrostatics import buoyancy, wetted
from panelflow.geometry.measures import waterline_edges, waterplane_inertia
from panelflow.studies.design import DesignSpace
from panelflow.studies.fairness import fair_lines
from panelflow.vessel.reshaping import Reshaping, on_surface

# The greatest second derivative of the change, over its limit: that of a wave that swings from
# one limit to the other about three times along the part that moves.
MOST_BEND = 100.0
SLACK = 1e-4  # By which a design may miss a limit; the search aims further inside a tolerance.
BM_TOLERANCE, LCB_TOLERANCE = 0.02, 0.01  # Unless the case gives its own.


@dataclass(frozen=True)
class Limit:
    name: str  # With its value, and the key that sets it.
    margins: Callable[[Floats], Floats]  # Of the control values; fractions, none negative if kept.
    exact: bool = False  # Whether they must be zero.

    def is_kept(self, controls: Floats) -> bool:
        margins = self.margins(controls)
        return bool((np.abs(margins) if self.exact else -margins).max(initial=0) <= SLACK)

    def is_reached(self, controls: Floats) -> bool:
        return bool(self.margins(controls).min(initial=1) < SLACK / 2)


def limits_of(space: DesignSpace, change: Reshaping) -> list[Limit]:
    """Raises InputError if they cannot all be met."""
    shape, wanted = space.case.shape, space.case.optimise
    assert shape is not None
    volume, lcb = _hydrostatic_slopes(space, change)
    limits = [Limit("the displacement held", lambda c: np.array([volume @ c]), exact=True)]
    if most := wanted.displacement_tolerance:
        name = f"the displacement within {100 * most:g} % (displacement_tolerance)"
        limits = [_within(name, lambda c: volume @ c, most)]
    most = wanted.lcb_tolerance or LCB_TOLERANCE
    name = f"the LCB within {100 * most:g} % of the length (lcb_tolerance)"
    limits.append(_within(name, lambda c: lcb @ c / (1 + volume @ c), most))
    if wanted.beam_tolerance:
        limits.append(_beam(change, wanted.beam_tolerance))
    if change.body.pierces:
        limits.append(_bm(space, change, volume, wanted.inertia_tolerance or BM_TOLERANCE))
    limits += [_box(change, box, n, shape.limit) for n, box in enumerate(shape.keep, start=1)]
    if shape.fair:
        limits.append(Limit("no new hollows (fair)", fair_lines(change, shape.limit).margins))
    bends = change.form.bends() / (MOST_BEND * shape.limit)
    limits.append(Limit("no ripples", lambda c: np.hstack([1 - bends @ c, 1 + bends @ c])))
    _check_together(limits, change.form.size, shape.limit)
    return limits


def least_within(
    limits: Sequence[Limit], bound: float, slope: Floats, curvature: Floats, start: Floats
) -> Floats | None:
    """The control values that keep the limits and minimise g d + d H d / 2, with d from `start`.

    None if none were found.
    """
    from scipy.optimize import minimize

    scale = float(np.abs(slope).max()) * bound or 1.0
    found = minimize(
        lambda at: (slope + curvature @ (at - start) / 2) @ (at - start) / scale,
        start,
        jac=lambda at: (slope + curvature @ (at - start)) / scale,
        method="SLSQP",
        bounds=[(-bound, bound)] * len(start),
        constraints=[
            {"type": "eq" if each.exact else "ineq", "fun": each.margins} for each in limits
        ],
        options={"maxiter": 80, "ftol": 1e-9},
    ).x
    return np.asarray(found) if all(each.is_kept(found) for each in limits) else None


def _check_together(limits: list[Limit], size: int, bound: float) -> None:
    """Names a set that cannot be met, and that could be without any one of them."""
    start = np.zeros(size)

    def can_meet(some: list[Limit]) -> bool:
        if all(each.is_kept(start) for each in some):
            return True
        return least_within(some, bound, start, np.eye(size), start) is not None

    if can_meet(limits):
        return
    for limit in limits[::-1]:
        if not can_meet(others := [each for each in limits if each is not limit]):
            limits = others
    raise InputError(
        f"[shape]: with half-breadths that change by at most {100 * bound:g} % (limit), no hull "
        f"has all of these: {'; '.join(each.name for each in limits)}. Loosen one of them."
    )


def _aim(tolerance: float) -> float:
    return max(tolerance - 3 * SLACK, tolerance / 2)


def _within(name: str, change: Callable[[Floats], Floats], tolerance: float) -> Limit:
    most = _aim(tolerance)
    return Limit(name, lambda controls: most + np.array([-1, 1]) * change(controls))


def _hydrostatic_slopes(space: DesignSpace, change: Reshaping) -> tuple[Floats, Floats]:
    """Volume and its moment about the LCB are linear in the controls, since only y moves."""
    body, start = change.body, space.at_start
    skin = wetted(body.surface, body.origin[2])
    copies = (2 if skin.half else 1) * (2 if body.paired else 1)
    shares = change.form.basis(skin.vertices - np.array([0, 0, body.origin[2]]))
    slopes = []
    for share in shares.T:
        points = skin.vertices.copy()
        points[:, 1] *= share
        lift = buoyancy(points, skin.triangles)
        slopes.append([lift.volume, lift.moment_x + (body.origin[0] - start.lcb_m) * lift.volume])
    volume, moment = copies * np.array(slopes).T / start.volume_m3
    return volume, moment / change.vessel.reference_length


def _beam(change: Reshaping, tolerance: float) -> Limit:
    """Of the hull itself: under water, and over all so that its topsides cannot outgrow it."""
    body, most = change.body, _aim(tolerance)
    under_water = wetted(body.surface, body.origin[2]).vertices - np.array([0, 0, body.origin[2]])
    wet, whole = _widths(change, under_water), _widths(change, body.surface.vertices)
    return Limit(
        f"the beam within {100 * tolerance:g} % (beam_tolerance)",
        lambda c: most + np.hstack([1 - wet(c), 1 - whole(c), wet(c).max() - 1]),
    )


def _widths(change: Reshaping, points: Floats) -> Callable[[Floats], Floats]:
    """The greatest breadth in each fortieth of the length, over the beam at the start."""
    breadths = np.abs(points[:, 1]) / np.abs(points[:, 1]).max()
    wide = np.flatnonzero(breadths > 0.4)
    wide = wide[np.argsort(points[wide, 0], kind="stable")]
    x, shares = points[wide, 0], change.form.basis(points[wide])
    starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], 41)[:-1]))
    return lambda controls: np.maximum.reduceat(breadths[wide] * (1 + shares @ controls), starts)


def _bm(space: DesignSpace, change: Reshaping, volume: Floats, tolerance: float) -> Limit:
    body, edges = change.body, waterline_edges(change.body)
    own, shares = waterplane_inertia(body), change.form.basis(edges.reshape(-1, 3))

    def growth(controls: Floats) -> Floats:
        moved = edges.copy()
        moved[..., 1] *= 1 + (shares @ controls).reshape(-1, 2)
        inertia = 1 + (waterplane_inertia(body, moved) - own) / space.at_start.inertia_m4
        return np.asarray(inertia / (1 + volume @ controls) - 1)

    return _within(f"BM within {100 * tolerance:g} % (inertia_tolerance)", growth, tolerance)


def _box(change: Reshaping, box: Box, number: int, limit: float) -> Limit:
    body, whole = change.body, change.body.surface.whole()
    corners = on_surface(body, np.array([[x, 0.0, z] for x in box.x for z in box.z]))
    (aft, _, low), (fore, _, high) = corners.min(axis=0), corners.max(axis=0)
    x, z = np.linspace(aft, fore, 17), np.linspace(low, high, 9)
    seen = cast_across(whole.vertices, whole.triangles, x, z)
    points = np.stack(np.broadcast_arrays(x[:, None], 0.0, z), axis=-1).reshape(-1, 3)
    shares = change.form.basis(points)
    port, starboard = seen.high.ravel(), -seen.low.ravel()
    if box.y is None:
        needed = np.ones(len(points))[port > 0]
        shares = shares[port > 0]
    else:
        reaches = np.maximum([[box.y[1]], [-box.y[0]]], 0)
        needed = (reaches / np.maximum([port, starboard], 1e-30)).max(axis=0)
    if not len(needed) or (needed > 1 + limit * shares.sum(axis=1)).any():
        (aft, _, low), (fore, _, high) = body.surface.bounds
        raise InputError(
            f"[shape] keep: box {number} is not inside '{body.name}', and no change within the "
            "limit can put it there. Give it in metres in the body's own axes, like waterline and "
            f"lcg, with y from its centreplane. The hull runs from x = {aft:.4g} to {fore:.4g}, "
            f"and from z = {low:.4g} to {high:.4g}."
        )
    return Limit(f"room for box {number} (keep)", lambda controls: 1 + shares @ controls - needed)

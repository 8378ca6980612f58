"""A vessel heeled at rest: where it floats, and what of each hull is then wet."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from panelflow.errors import InputError
from panelflow.geometry.attitude import Attitude, Heel
from panelflow.geometry.hydrostatics import buoyancy, hydrostatics, wetted
from panelflow.geometry.sheer import deck_edge, on_both_sides
from panelflow.geometry.surface import (
    MIRROR,
    Body,
    Surface,
    triangle_areas,
    with_twins,
)

_MOST_STEPS = 40
_LOFT_MISSES = 0.1  # Of the draught: the depth of a bilge beside a dry keel that a loft may lose.


def heeled(bodies: Sequence[Body], degrees: float, pivot: float) -> Heel:
    """At its upright displacement and LCB, by Newton's method on the waterplane. In metres."""
    heel, hulls = Heel(math.radians(degrees)), with_twins(bodies)
    if not any(body.pierces for body in bodies):
        return heel
    upright = hydrostatics(bodies)
    wanted = upright.volume_m3 * np.array([1, upright.lcb_m - pivot])
    for _ in range(_MOST_STEPS):
        skins = [wet_skin(body, Attitude(pivot=pivot, heel=heel)) for body in hulls]
        lifts = [buoyancy(skin.vertices - [pivot, 0, 0], skin.triangles) for skin in skins]
        found = np.sum([[each.volume, each.moment_x] for each in lifts], axis=0)
        area, moment, inertia = np.sum([each.waterplane for each in lifts], axis=0)
        step = np.linalg.lstsq([[area, -moment], [moment, -inertia]], wanted - found)[0]
        size = abs(step[0]) + abs(step[1]) * upright.waterline_length_m / 2
        step *= min(1, upright.draught_m / 2 / max(size, 1e-300))
        heel = replace(heel, sinkage=heel.sinkage + float(step[0]), trim=heel.trim + float(step[1]))
        if size < 1e-7 * upright.waterline_length_m:
            break
    _check_deck(hulls, Attitude(pivot=pivot, heel=heel), settled=size < 1e-4 * upright.draught_m)
    return heel


def _check_deck(hulls: Sequence[Body], attitude: Attitude, settled: bool) -> None:
    assert attitude.heel
    degrees = math.degrees(attitude.heel.angle)
    for body in hulls:
        if (attitude.apply(on_both_sides(body, deck_edge(body)))[..., 2] < 0).any():
            raise InputError(
                f"heel = {degrees:g} puts the deck edge of '{body.name}' under water at rest. "
                "Heel it less."
            )
        if body.surface.added_topsides and not len(deck_edge(body)) and abs(degrees) > 1:
            raise InputError(
                f"'{body.name}' has no topsides in its file, so it cannot be heeled. Export the "
                "hull up to its deck."
            )
    if not settled:
        raise InputError(
            f"At heel = {degrees:g} the vessel finds no level to float at. Heel it less."
        )


def wet_skin(body: Body, attitude: Attitude) -> Surface:
    """Of one body without its twin, in the axes of the water."""
    whole = body.surface.whole()
    triangles = whole.triangles[:, ::-1] if body.flipped else whole.triangles
    placed = Surface(attitude.apply(body.placed(whole.vertices)), triangles, whole.transom, False)
    return wetted.__wrapped__(placed, 0.0)


def wet_area(body: Body, attitude: Attitude) -> float:
    skin = wet_skin(body, attitude)
    return float(triangle_areas(skin.vertices, skin.triangles[~skin.transom]).sum())


def fit_for_heel(body: Body, attitude: Attitude) -> Body:
    """A loft's panels run up from its keel, so one whose keel comes out is meshed like a file."""
    if not (loft := body.surface.loft) or not body.pierces:
        return body
    sides = np.concatenate([loft.points, loft.points * MIRROR], axis=1)
    heights = attitude.apply(body.placed(sides))[..., 2]
    if heights[heights[:, 0] >= 0].min(initial=0.0) >= _LOFT_MISSES * heights.min():
        return body
    return replace(body, surface=replace(body.surface, loft=None))

"""Reasons to doubt a result. Each gives the value, the threshold and what to do."""

import math
from collections.abc import Iterator

import numpy as np

from panelflow.geometry.breadths import wetted_bounds
from panelflow.meshing.separation import ATTACHED
from panelflow.methods.doubt import Doubt
from panelflow.methods.interface import Panelled, Towing, Waves
from panelflow.methods.planing.suitability import hull_volume_froude, planing_share

PLANING_FROUDE, PLANES_FROM = 1.0, 1.75  # On the length; and for a planing form, on the volume.
CRITICAL_DEPTH_FROUDE = (0.9, 1.1)
NEGLIGIBLE_CW = 5e-5  # For a ship of ordinary beam: under 2 % of its friction.
# A transom drained less than this, below the hump, with more than this share of Cw.
WET_TRANSOM, HUMP_FROUDE, TRANSOM_SHARE = 0.7, 0.45, 0.5
CLEAN_TRANSOM, SLOW_FOR_A_TRANSOM = 3.5, 0.3  # Froude numbers on its depth, and on the length.
_ROUNDING = 0.02  # Of the foils' friction.
SMALL_SHARE = 0.05  # Of the resistance.
SEPARATION_NOTED, SEPARATION_SHARE = 0.02, 0.1  # Likewise.
_RECOVERY = 0.3  # The usual pressure coefficient on the top of a rake that the water follows.
STEEPEST_TRIM = (-3.0, 8.0)  # Degrees.
BLUNT_ERROR = 1 / 3  # Of a linear method's cw.
HOLD_THE_TRIM = 'if fins or ballast would hold its trim, set attitude = "fixed"'
SLOW = 0.2  # The Froude number under which waves are a few per cent of the resistance.
# A submerged body's cover over its height: below the first it is noted, below the second doubted.
THIN_COVER, TOO_THIN_COVER = 0.24, 0.1


def of_any_method(towing: Towing, waves: Waves) -> list[Doubt]:
    found = [*_steep_trim(towing, waves), *_speed_range(towing, waves), *_negative(towing, waves)]
    return [*found, *_cover(towing, 0, TOO_THIN_COVER)]


def remarks(towing: Towing, waves: Waves) -> list[str]:
    """Worth knowing, but no reason for doubt."""
    found = [*waves.remarks, *map(str, _cover(towing, TOO_THIN_COVER, THIN_COVER))]
    if waves_under_the_error(towing, waves):
        found.append(
            "the waves are smaller than the grid's error, so cw is only a rough figure; it is "
            f"under {SMALL_SHARE:.0%} of the resistance, and the total still stands"
        )
    if SEPARATION_NOTED < (share := _separation_share(towing, waves)) <= SEPARATION_SHARE:
        found.append(f"about {share:.0%} of the resistance rests on a model of separation")
    for name, transom in waves.transoms.items():
        state = "dry" if transom.dry >= 1 else "wet" if transom.dry < 0.1 else "partly wet"
        drained = "" if transom.dry >= 1 else f" ({transom.dry:.0%} drained)"
        found.append(
            f"transom {state}{drained}" + (f" on '{name}'" if len(waves.transoms) > 1 else "")
        )
    return found


def _steep_trim(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    trim, (low, high) = math.degrees(waves.attitude.trim), STEEPEST_TRIM
    if not low <= trim <= high:
        way, most = ("down", -low) if trim < 0 else ("up", high)
        fact = f"the vessel trims {abs(trim):.1f} degrees bow {way}, more than {most:g}"
        if towing.rig and towing.rig.centre_of_gravity:
            yield Doubt("trim", fact, f"check `centre_of_gravity`; {HOLD_THE_TRIM}")
        else:
            cause = "its waterplane is too small to hold it level at this speed"
            yield Doubt("trim", f"{fact}: {cause}", HOLD_THE_TRIM)


def _speed_range(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    froude = waves.sizing.froude
    afloat = any(body.pierces for body in towing.bodies)
    if froude > PLANING_FROUDE + 1e-6 and afloat and not waves.method.planes:
        yield Doubt(
            "planing",
            f"planing speed: Froude number {froude:.3g} is above {PLANING_FROUDE:g}, where spray "
            "and lift matter",
            'if the hull has hard chines, use method = "planing"',
        )
    elif not waves.method.planes and _surely_planes(towing):
        yield Doubt(
            "planing",
            f"planing speed: a hard-chine hull at a volume Froude number above {PLANES_FROM:g} "
            "rides on its bottom's lift, which this method does not hold",
            'leave out `method`, or use method = "planing"',
        )
    depth_froude, (low, high) = waves.sizing.depth_froude, CRITICAL_DEPTH_FROUDE
    if low - 1e-9 <= depth_froude <= high + 1e-9:
        yield Doubt(
            "critical-speed",
            f"near the critical speed: depth Froude number {depth_froude:.3g} is within {low:g} to "
            f"{high:g}, where the real flow is unsteady and nonlinear",
            "rely on speeds either side",
        )


def _surely_planes(towing: Towing) -> bool:
    if not towing.bodies:
        return False
    fast = hull_volume_froude(towing.bodies[0], towing.speed) > PLANES_FROM
    return fast and planing_share(towing.bodies, towing.speed) == 1


def _negative(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    # Deep foils make no waves, and rounding may leave theirs on either side of zero.
    if waves.drag < -_ROUNDING * towing.foil_friction:
        yield Doubt(
            "negative",
            f"negative resistance: cw is {waves.drag / towing.wetted_area:.2g}, below 0, so the "
            "waves are weaker than the grid's error",
            "raise the resolution or the speed",
        )


def wet_transom(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    """Its drag rests on a regression, and part of it is in any measured form factor already."""
    froude, total = waves.sizing.froude, waves.drag + towing.viscous_drag
    if froude > HUMP_FROUDE - 1e-6 or waves.drag < SMALL_SHARE * towing.viscous_drag:
        return
    wet = [each for each in waves.transoms.values() if each.dry < WET_TRANSOM]
    drag = min(sum(each.drag(froude) for each in wet), waves.drag)
    depth = max((each.edge.depth for each in waves.transoms.values()), default=0.0)
    if drag > TRANSOM_SHARE * waves.drag:
        yield Doubt(
            "wet-transom",
            f"drag of a wet transom: it is {drag / waves.drag:.0%} of cw, above "
            f"{TRANSOM_SHARE:.0%}, with the transom under {WET_TRANSOM:.0%} drained, so "
            f"{drag / total:.0%} of the resistance rests on a regression",
            "if a given form factor holds that drag already, set transom_in_form_factor = true",
        )
    elif froude < SLOW_FOR_A_TRANSOM and froude**2 < CLEAN_TRANSOM**2 * depth:
        yield Doubt(
            "wet-transom",
            f"a transom that barely drains: the Froude number on its depth is "
            f"{froude / math.sqrt(depth):.2g}, below {CLEAN_TRANSOM:g}, where dead water follows "
            f"it and the computed stern wave is too high; cw is {waves.drag / total:.0%} of the "
            "resistance",
        )


def of_the_sterns(towing: Towing, waves: Waves) -> list[Doubt]:
    """Dead water behind a rake is modelled as a wet transom's, and is doubted only once."""
    return list(_separation(towing, waves)) or list(wet_transom(towing, waves))


def separation_drag(towing: Towing, waves: Waves) -> float:
    """Roughly what rests on the model of separation: the pressure that the rake no longer gets,
    as far up it as the water would have reached."""
    area = 0.0
    for body in towing.bodies:
        if body.separated_rise and (transom := waves.transoms.get(body.name)):
            width = towing.sizing.symmetry.copies * float(np.ptp(transom.edge.segments[..., 1]))
            reach = max(transom.edge.depth + _RECOVERY * towing.sizing.froude**2 / 2, 0.0)
            area += width * min(body.separated_rise / towing.sizing.length, reach)
    return min(_RECOVERY * area, abs(waves.drag))


def _separation_share(towing: Towing, waves: Waves) -> float:
    return separation_drag(towing, waves) / (abs(waves.drag) + towing.viscous_drag)


def _separation(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    if (share := _separation_share(towing, waves)) > SEPARATION_SHARE:
        yield Doubt(
            "separation",
            f"the water leaves a steep stern rake: about {share:.0%} of the resistance, above "
            f"{SEPARATION_SHARE:.0%}, rests on a model of separation that no tank test has checked",
            f"a rake of {ATTACHED:g} degrees or less keeps the water on the hull",
        )


def linear_on_a_blunt_stern(towing: Towing, waves: Waves) -> Iterator[Doubt]:
    if towing.sterns.blunt:
        yield from linear_waves_matter(waves.drag, waves.drag + towing.viscous_drag)


def linear_waves_matter(waves: float, total: float) -> Iterator[Doubt]:
    """For a blunt or overhanging stern."""
    if (share := BLUNT_ERROR * waves / total) > SMALL_SHARE:
        yield Doubt(
            "linear-on-blunt-stern",
            f"a linear method on a blunt or overhanging stern: a third of its cw is {share:.0%} of "
            f"the total resistance, above {SMALL_SHARE:.0%}",
            'use method = "nonlinear"',
        )


def waves_under_the_error(towing: Towing, waves: Waves) -> bool:
    """Whether cw is mostly the grid's error, and yet too small to matter to the total."""
    if not waves.panelled:
        return False
    pressure, cut = waves.panelled.wave_drag, waves.spectrum.drag.sum()
    small = max(abs(waves.drag), cut) < SMALL_SHARE * towing.viscous_drag
    return bool(small and abs(pressure - cut) > 0.5 * cut and waves.sizing.froude < SLOW)


def trust_in_pressure(froude: float) -> float:
    """From 0 to 1. A slow hull's pressure cancels to less than its own error; its waves do not."""
    return float(np.interp(froude, (0.75 * SLOW, SLOW), (0, 1)))


def estimates(towing: Towing, waves: Waves, panelled: Panelled) -> tuple[float, float]:
    return (
        panelled.wave_drag / towing.wetted_area,
        waves.spectrum.drag.sum() / towing.wetted_area,
    )


def _cover(towing: Towing, least: float, most: float) -> Iterator[Doubt]:
    for body in towing.bodies:
        low, high = wetted_bounds(body)
        cover, height = -high[2], high[2] - low[2]
        if not body.pierces and least * height <= cover < most * height:
            yield Doubt(
                "thin-cover",
                f"the top of '{body.name}' is only {cover:.2g} m under the surface, less than "
                f"{most * height:.2g} m ({most:.0%} of its height), which strains the method",
                "set it deeper for a firmer result",
            )

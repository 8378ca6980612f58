"""What resists leeway. Sources alone make no lift, so a fin in a hull file does not."""

from collections.abc import Iterator, Sequence

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.geometry.breadths import breadths, wetted_bounds
from panelflow.geometry.foils import Blade
from panelflow.geometry.surface import Body
from panelflow.methods.doubt import Doubt
from panelflow.vessel.assembly import Vessel

_STEEP = 0.2  # The part of a blade's normal that is across the ship, for it to resist leeway.
# A fin is thinner than this share of the beam, shorter than this of the length, and deeper than
# this of its own chord.
_THIN, _SHORT, _DEEP = 0.15, 0.5, 0.2
_STATIONS, _LEVELS = 400, 100


def resists_leeway(blades: Sequence[Blade]) -> bool:
    return any(abs(blade.normal[1]) > _STEEP for blade in blades)


def leeway_doubts(vessel: Vessel) -> Iterator[Doubt]:
    if any(_fin_tables(body) for body in vessel.bodies):
        yield Doubt(
            "fin-without-lift",
            "a fin that is only part of the hull's shape makes no lift here, so the side force "
            "and its drag are far too low",
            "take it out of the file, and give it as the [[foil]] that the notes print",
        )
    elif vessel.bodies and not resists_leeway(vessel.blades):
        yield Doubt(
            "bare-hull",
            "a bare hull's side force and its drag are too low here, since most of them come from "
            "vortices that it sheds; only the yaw moment is of the right size",
            "give any keel or skeg as a [[foil]]",
        )


def fin_notes(vessel: Vessel) -> list[str]:
    return [
        f"A fin of '{body.name}' makes no lift. Take it out of the file, and add:\n{table}"
        for body in vessel.bodies
        for table in _fin_tables(body)
    ]


def _fin_tables(body: Body) -> list[str]:
    from scipy.ndimage import label

    if body.surface.loft or not body.pierces:
        return []
    low, high = wetted_bounds(body)
    x, z = np.linspace(low[0], high[0], _STATIONS), np.linspace(low[2], 0, _LEVELS + 1)[:-1]
    seen = breadths(body, x, z)
    widths = np.where(seen.high > seen.low, seen.high - seen.low, 0.0)
    chords, count = label(widths > 0, [[0, 1, 0]] * 3)
    thickest = np.zeros(count + 1)
    np.maximum.at(thickest, chords, widths)
    slim = (thickest < _THIN * (high[1] - low[1])) & (
        np.bincount(chords.ravel()) < _SHORT * _STATIONS
    )
    fins, count = label((widths > 0) & slim[chords])
    middles = np.where(widths > 0, seen.low + widths / 2, 0.0)
    tables = (_as_foil(fins == n, x, z, widths, middles, body.paired) for n in range(1, count + 1))
    return [table for table in tables if table]


def _as_foil(
    fin: Bools, x: Floats, z: Floats, widths: Floats, middles: Floats, paired: bool
) -> str:
    """The trapezium that fits it best. Empty if it is too shallow to be a fin."""
    levels = np.flatnonzero(fin.any(axis=0))
    chords = fin[:, levels].sum(axis=0) * (x[1] - x[0])
    ends = np.array([z[levels[-1]] + (z[1] - z[0]) / 2, z[levels[0]]])
    if len(levels) < 5 or ends[0] - ends[1] < _DEEP * chords.mean():
        return ""
    noses = [x[fin[:, level]].max() for level in levels]
    leading, chord = (np.polyval(np.polyfit(z[levels], each, 1), ends) for each in (noses, chords))
    y = round(float(middles[fin].mean()), 3) + 0.0
    thickness = np.median((widths * fin)[:, levels].max(axis=0) / chords)
    lines = [
        "[[foil]]",
        f"root = [{leading[0]:.4g}, {y:g}, {ends[0]:.4g}]",
        f"tip = [{leading[1]:.4g}, {y:g}, {ends[1]:.4g}]",
        f"root_chord = {max(chord[0], chords.min()):.3g}",
        f"tip_chord = {max(chord[1], 0):.3g}",
        f"thickness = {min(thickness, 0.4):.2g}",
    ]
    return "\n".join(lines if paired or not y else [*lines, "mirrored = false"])

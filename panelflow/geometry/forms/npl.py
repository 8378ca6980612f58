"""The NPL round-bilge parent (Bailey 1976), stretched to the given dimensions."""

from functools import cache

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.surface import Loft
from panelflow.storage.shipped import data_table


def npl(length: float, beam: float, draught: float) -> Loft:
    return Loft(_parent() * np.array([length, beam / 2, draught]))


@cache
def _parent() -> Floats:
    """Sections in units of L, B/2 and T, joined at equal fractions of their girth."""
    from scipy.interpolate import PchipInterpolator

    table = np.column_stack(list(data_table("npl_parent_sections").values()))
    table[:, 2] -= 1
    stations = np.unique(table[:, 0])
    girth = np.linspace(0, 1, 41)
    sections = []
    for x in stations:
        points = table[table[:, 0] == x]
        sections.append(PchipInterpolator(np.linspace(0, 1, len(points)), points)(girth))
    hull = PchipInterpolator(stations, np.array(sections))(np.linspace(0, 1, 101))
    hull[:, 0, 1] = 0
    hull[-1, 0, 2] = 0  # The waterline ends at the last station, to the table's rounding.
    return np.concatenate([hull, _raked_stem(hull[-2], hull[-1])])


def _raked_stem(before: Floats, last: Floats) -> Floats:
    """The table has no stem above water, so each waterline runs straight on to the centreplane."""
    narrowing = np.interp(last[:, 2], before[:, 2], before[:, 1]) - last[:, 1]
    reach = last[-1, 1] / narrowing[-1] * (last[0, 0] - before[0, 0])
    tip = np.array([last[0, 0] + reach, 0.0, last[-1, 2]])
    share = np.linspace(0, 1, 5)[1:, None, None]
    return last + share * (tip - last)

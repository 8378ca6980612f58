"""Signs that a hull file is not the ship that the case means."""

from collections.abc import Sequence

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.bodies import FileBody
from panelflow.geometry.breadths import cast_across
from panelflow.geometry.hydrostatics import buoyancy
from panelflow.geometry.surface import Surface, area_vectors
from panelflow.hull_files.ends import CLEAR
from panelflow.hull_files.orientation import bow_ahead, ranked_axes, uprightness
from panelflow.hull_files.readers.soup import Soup, rotation
from panelflow.hull_files.silhouettes import without_spars

LONGEST_SHIP, _SHORTEST_MODEL = 500.0, 0.05  # Metres.
_SLENDEREST = 150  # Length over beam, or over draught. A racing eight has about 30 and 90.
_LEAST_WET = 0.35, 0.08  # Of the length and the breadth, overhangs and bridge decks included.
_DISPLACEMENT_TOLERANCE = 0.02  # Shell plating, appendages and fresh water explain about as much.


def displacement_doubts(spec: FileBody, tonnes: float) -> list[str]:
    """`tonnes` is what all the file's hulls displace as they float, twins included."""
    expected = spec.expected_displacement
    if expected is None or abs(tonnes / expected - 1) <= _DISPLACEMENT_TOLERANCE:
        return []
    return [
        f"it displaces {tonnes:.5g} t, {tonnes / expected - 1:+.1%} from expected_displacement = "
        f"{expected:g} (the limit is {_DISPLACEMENT_TOLERANCE:.0%}); check the units, the water "
        "level, and that the file holds the whole vessel"
    ]


def size_doubts(length: float) -> list[str]:
    if length > LONGEST_SHIP:
        return [f'it is {length:.5g} m long; if it is not in metres, set units = "mm" or "ft"']
    if length < _SHORTEST_MODEL:
        return [f"it is only {length:.3g} m long; check the keys units and scale"]
    return []


def flooding(spec: FileBody, vertices: Floats, level: float) -> str:
    """What is wrong with a draught or a waterline above the hull's top; empty if it is below."""
    keel, top = vertices[:, 2].min(), vertices[:, 2].max()
    if level - max(spec.z, 0) - top <= 1e-3 * (top - keel):
        return ""
    if draught := spec.mean_draught or spec.draught:
        fault = f"the draught of {draught:g} m exceeds its depth of {top - keel:.4g} m"
    elif spec.waterline:
        fault = f"the waterline at {spec.waterline:g} m is above its top, at {top:.4g} m"
    else:
        return ""
    return f"{fault}; that key is in metres, whatever the file's units"


def unit_warnings(spec: FileBody, soup: Soup, length: float) -> list[str]:
    if spec.units or soup.unit or spec.scale != 1 or length > LONGEST_SHIP:
        return []
    return [
        f'metres are assumed, which makes it {length:.4g} m long; set units = "m" to confirm, '
        'or units = "ft" or "mm"'
    ]


def axis_hints(spec: FileBody, soup: Soup) -> list[str]:
    """To go with an error, which wrong axes may have caused."""
    if np.ptp(soup.vertices, axis=0).min() <= 0:
        return []
    axes = ranked_axes(soup)[0]
    if axes.bow[1] == spec.bow[1] and axes.up == spec.up:
        return []
    return [f'its shape suggests bow = "{axes.bow}" and up = "{axes.up}"']


def judge_shape(
    spec: FileBody, soup: Soup, hull: Surface, skin: Surface
) -> tuple[list[str], list[str]]:
    """Warnings, and doubts. `hull` is the longest, and `skin` its wetted part."""
    doubts = _odd_proportions(*np.ptp(skin.bounds, axis=0))
    waterplane = buoyancy(skin.vertices, skin.triangles).waterplane[0]
    downward = np.maximum(-area_vectors(skin.vertices, skin.triangles)[:, 2], 0)
    x, y, _ = skin.vertices[skin.vertices[:, 2] == 0].T
    if len(x) and not doubts:
        doubts = _stubby_waterline(float(np.ptp(x)), float(np.ptp(y)) * (2 if skin.half else 1))
    if waterplane < 0.55 * downward.sum() or not len(x):
        return [], doubts
    flat_bow, blunter_than_stern = _flat_bow(skin, waterplane * (2 if skin.half else 1))
    warnings = _hairline(skin, x.min(), x.max()) + flat_bow
    whole = hull.whole()
    if bow_ahead(*without_spars(whole.vertices, whole.triangles)) < -0.5 * CLEAR:
        (doubts if blunter_than_stern else warnings).append(
            "its bow is shaped like a stern; if it runs stern first, set bow = "
            f'"{_reversed(spec.bow)}"'
        )
    lowest = skin.vertices[skin.triangles, 2].max(axis=1) < 0.9 * skin.bounds[0, 2]
    wide_below = downward[lowest].sum() > 0.97 * downward.sum() or waterplane < 0.8 * downward.sum()
    # A barge's bottom is as wide too, but it does not taper toward its top.
    if (
        wide_below
        and uprightness(soup.vertices @ rotation(spec.bow, spec.up).T, soup.triangles) < -0.05
    ):
        doubts.append(
            "its bottom is as wide as a deck; if it is upside down, set up = "
            f'"{_reversed(spec.up)}"'
        )
    return warnings, doubts


def _odd_proportions(length: float, beam: float, draught: float) -> list[str]:
    sizes = f"under water it is {length:.4g} m long, {beam:.3g} m wide and {draught:.3g} m deep"
    if length < 0.99 * max(beam, draught):
        return [
            f'{sizes}, so shorter than it is wide or deep; check the key bow, such as bow = "+y"'
        ]
    if length > _SLENDEREST * beam or length > 2 * _SLENDEREST * draught or draught > 12 * beam:
        return [f"{sizes}, as no vessel is; check the water level, and that all axes have one unit"]
    return []


def _stubby_waterline(length: float, beam: float) -> list[str]:
    if length >= 0.99 * beam:
        return []
    return [
        f"its waterline is {length:.3g} m long and {beam:.3g} m wide; check the keys bow and up"
    ]


def barely_afloat(whole: Floats, wet: Sequence[Surface], pairs: Sequence[bool]) -> list[str]:
    """A doubt if only a fin, a skeg or rudders are in the water. `whole` holds all the points."""
    (aft, port, _), (fore, starboard, _) = whole.min(axis=0), whole.max(axis=0)
    ends = np.concatenate([each.vertices[each.triangles, 0] for each in wet])
    stations = np.linspace(aft, fore, 200)
    begun, ended = (np.searchsorted(np.sort(x), stations) for x in (ends.min(1), ends.max(1)))
    length = float(np.mean(begun > ended))
    widths = [np.ptp(each.bounds[:, 1]) * (2 if each.half else 1) for each in wet]
    beam = float(np.dot(widths, np.add(pairs, 1)) / (starboard - port))
    if length > _LEAST_WET[0] and beam > _LEAST_WET[1]:
        return []
    return [
        f"only {length:.0%} of its length and {min(beam, 1):.0%} of its breadth are in the water, "
        "as if it stood on its keel or rudders; check the water level"
    ]


def _hairline(skin: Surface, aft: float, fore: float) -> list[str]:
    _, beam, draught = np.ptp(skin.bounds, axis=0)
    x, whole = np.linspace(aft, fore, 402)[1:-1], skin.whole()
    seen = cast_across(whole.vertices, whole.triangles, x, np.array([-1e-4 * draught]))
    solid = x[seen.thickness[:, 0] > 0.01 * beam]
    if not len(solid) or np.ptp(solid) >= 0.975 * (fore - aft):
        return []
    return [
        f"its waterline is {fore - aft:.4g} m long, but more than a hairline over only "
        f"{np.ptp(solid):.4g} m; set reference_length, since Froude numbers depend on it"
    ]


def _flat_bow(skin: Surface, waterplane: float) -> tuple[list[str], bool]:
    """A warning if the bow ends in a flat face, and whether that is far larger than the stern's."""
    whole, (length, beam, draught) = skin.whole(), np.ptp(skin.bounds, axis=0)
    x, areas = whole.vertices[whole.triangles, 0], area_vectors(whole.vertices, whole.triangles)
    stern, bow = (
        abs(areas[(np.abs(x - end) <= 1e-4 * beam).all(axis=1), 0].sum())
        for end in skin.bounds[:, 0]
    )
    is_barge = waterplane > 0.95 * length * beam
    if bow <= 0.02 * beam * draught or (is_barge and bow < 1.5 * stern):
        return [], False
    warning = (
        f"its bow ends in a flat face of {bow:.3g} m2 under water; if it has been cut short, add "
        "the rest"
    )
    return [warning], bool(bow > 3 * stern)


def _reversed(axis: str) -> str:
    return ("-" if axis[0] == "+" else "+") + axis[1]

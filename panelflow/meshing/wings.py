"""How blades join into wings, and where each wing's strips begin and end."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.geometry.foils import Blade
from panelflow.geometry.topology import groups

_STRIPS = 12  # For each free tip of a wing, at medium resolution.
_TOUCHING = 0.03  # Of the chord.

End = tuple[int, int]  # A blade, and 0 or 1.


@dataclass(frozen=True, eq=False)
class Strips:
    """Fractions of one blade's span."""

    edges: Floats
    middles: Floats  # Halfway in the angle of the cosine spacing, which makes the lattice exact.


def assemblies(blades: Sequence[Blade]) -> Ints:
    """A label for each blade, the same for those that touch."""
    links = [
        pair
        for pair in permutations(range(len(blades)), 2)
        if _junctions(*(blades[n] for n in pair))
    ]
    return groups(len(blades), np.array(links, dtype=int).reshape(-1, 2))


def _junctions(blade: Blade, other: Blade) -> list[float]:
    """The fractions of the blade's span at which an end of the other touches it."""
    (start, stop), found = blade.corners[:, 0, 1:], []
    for ends, chord in zip(other.corners, other.chords, strict=True):
        point = ends[:, 1:].mean(axis=0)
        across = float(np.clip((point - start) @ (stop - start) / blade.span**2, 0, 1))
        front, back = blade.at(np.array([across]), np.array([0.0, 1.0]))[0, :, 0]
        gap = np.linalg.norm(point - start - across * (stop - start))
        if gap <= _TOUCHING * chord and min(front, ends[0, 0]) > max(back, ends[1, 0]):
            found.append(across)
    return found


def strips_of(blades: Sequence[Blade], refinement: float) -> list[Strips]:
    """Closer together toward the free tips of each wing, however many blades it is made of."""
    found: dict[int, Strips] = {}
    for wing in _wings(blades):
        lengths = np.cumsum([0, *(blades[blade].span for blade, _ in wing)])
        (first, start), (last, entry) = wing[0], wing[-1]
        free = blades[first].seals[start] is None, blades[last].seals[1 - entry] is None
        count = _STRIPS * refinement * max(sum(free), 1)
        for (index, entry), (low, high) in zip(wing, pairwise(lengths / lengths[-1]), strict=True):
            breaks = [at for other in blades for at in _junctions(blades[index], other)]
            breaks = np.unique([0, 1, *(at for at in breaks if 0.02 < at < 0.98)]).tolist()
            low, high = (high, low) if entry else (low, high)
            places = _spaced(low + (high - low) * np.array(breaks), free, count)
            across = (places - low) / (high - low)
            found[index] = Strips(across[::2], across[1::2])
    return [found[index] for index in range(len(blades))]


def _spaced(breaks: Floats, free: tuple[bool, bool], count: float) -> Floats:
    """Edges and middles in turn, as fractions of a wing, with an edge at every break."""
    # The cosine runs over a half turn for two free tips, a quarter for one, and little for none.
    first, last = (0 if free[0] else 0.499 * np.pi), (np.pi if free[1] else 0.501 * np.pi)
    reach = np.cos(first) - np.cos(last)
    angles = np.arccos(np.clip(np.cos(first) - breaks * reach, -1, 1))
    steps = [
        np.linspace(a, b, 2 * max(1, round(count * abs(b - a) / (last - first))) + 1)[1:]
        for a, b in pairwise(angles)
    ]
    return np.asarray((np.cos(first) - np.cos(np.concatenate([angles[:1], *steps]))) / reach)


def _wings(blades: Sequence[Blade]) -> list[list[End]]:
    """Runs of blades that continue each other. Each is given by the end at which the run enters."""
    ends = [(blade, end) for blade in range(len(blades)) for end in (0, 1)]
    joined: dict[End, End] = {}
    for one, other in combinations(ends, 2):
        gap = np.abs(blades[one[0]].corners[one[1]] - blades[other[0]].corners[other[1]]).max()
        meet = one[0] != other[0] and gap < 1e-3 * blades[one[0]].chords.max()
        if meet and one not in joined and other not in joined:
            joined[one], joined[other] = other, one
    wings, seen = [], set[int]()
    for start in sorted(ends, key=joined.__contains__):  # A ring has no loose end to start from.
        wing: list[End] = []
        at: End | None = start
        while at and at[0] not in seen:
            seen.add(at[0])
            wing.append(at)
            at = joined.get((at[0], 1 - at[1]))
        wings += [wing] if wing else []
    return wings

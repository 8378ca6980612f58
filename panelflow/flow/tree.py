"""A Lagrange-Chebyshev treecode, which makes the sum over all the sources cost N log N.

Seen from afar, the sources in a box are a few point charges, its proxies, on a grid of Chebyshev
points. Each axis gets as many points as its extent needs, so a flat sheet gets a flat grid.
"""

import math

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.compiled import for_each, kernel, thread_count

_LEAF = 64
_DISTANCE = 1.5  # From a box to where its proxies serve, in halves of its longest side.
_ERROR = 1e-3  # Of interpolation there, at worst. It falls fast with distance.
_PROXIES_PER_SOURCE = 2.0  # A proxy is this much quicker to sum than a source.
_MOST = 12  # Points along an axis.


def split(points: Floats, leaf: int, first_group: int = 0) -> tuple[Ints, Ints]:
    """An order for the points, and nodes (begin, end, first child or 0), each before its children.

    The first cut is after `first_group` points, if that is some and not all of them.
    """
    order = np.arange(len(points))
    nodes = np.zeros((2 * (len(points) // leaf + 3), 3), dtype=np.int64)
    count = _split(np.ascontiguousarray(points, dtype=np.float64), leaf, first_group, order, nodes)
    return order, nodes[:count]


@kernel
def _split(points: Floats, leaf: int, first_group: int, order: Ints, nodes: Ints) -> int:
    nodes[0, 1], node, count = len(points), 0, 1
    while node < count:
        begin, end = nodes[node, 0], nodes[node, 1]
        middle = begin + (end - begin + leaf - 1) // leaf // 2 * leaf
        if node == 0 and 0 < first_group < end:
            middle = first_group
        elif middle > begin:
            _select(points[:, _longest_axis(points, order[begin:end])], order, begin, end, middle)
        if middle > begin:
            nodes[node, 2], nodes[count, 0], nodes[count, 1] = count, begin, middle
            nodes[count + 1, 0], nodes[count + 1, 1] = middle, end
            count += 2
        node += 1
    return count


@kernel
def _longest_axis(points: Floats, chosen: Ints) -> int:
    longest, extent = 0, -1.0
    for axis in range(3):
        low = high = points[chosen[0], axis]
        for point in chosen:
            low, high = min(low, points[point, axis]), max(high, points[point, axis])
        if high - low > extent:
            longest, extent = axis, high - low
    return longest


@kernel
def _select(keys: Floats, order: Ints, begin: int, end: int, middle: int) -> None:
    """Hoare's selection: afterwards no key before `middle` exceeds any from there on."""
    last = end - 1
    while begin < last:
        pivot, left, right = keys[order[(begin + last) // 2]], begin, last
        while left <= right:
            while keys[order[left]] < pivot:
                left += 1
            while keys[order[right]] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        if middle <= right:
            last = right
        else:
            begin = left if middle >= left else last


@kernel
def bound(nodes: Ints, charges: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """Each node's box [low or high, xyz] round `charges` [item, point, xyz], and largest radius."""
    boxes, reach = np.zeros((len(nodes), 2, 3)), np.zeros(len(nodes))
    for node in range(len(nodes) - 1, -1, -1):
        child = nodes[node, 2]
        for axis in range(3):
            low, high = np.inf, -np.inf
            if child:
                low = min(boxes[child, 0, axis], boxes[child + 1, 0, axis])
                high = max(boxes[child, 1, axis], boxes[child + 1, 1, axis])
                reach[node] = max(reach[child], reach[child + 1])
            for item in range(nodes[node, 0], nodes[node, 0] if child else nodes[node, 1]):
                reach[node] = max(reach[node], radii[item])
                for point in range(charges.shape[1]):
                    low = min(low, charges[item, point, axis])
                    high = max(high, charges[item, point, axis])
            boxes[node, 0, axis], boxes[node, 1, axis] = low, high
    return boxes, reach


def source_order(centroids: Floats, first_group: int) -> tuple[Ints, Ints]:
    return split(centroids, _LEAF, first_group)


class Tree:
    """Over sources that are in its order, each given as four `charges` and a near radius."""

    def __init__(self, nodes: Ints, charges: Floats, radii: Floats) -> None:
        self.nodes = nodes
        self.boxes, self.reach = bound(nodes, charges, radii)
        halves = np.maximum(self.boxes[:, 1] - self.boxes[:, 0], 1e-12) / 2
        distance = np.maximum(_DISTANCE * halves.max(axis=1), self.reach)
        orders = np.ceil(-math.log(_ERROR) / np.arcsinh(distance[:, None] / halves))
        self._orders = np.nan_to_num(orders).clip(1, _MOST).astype(np.int64)
        counts, sources = self._orders.prod(axis=1), nodes[:, 1] - nodes[:, 0]
        self.beyond = np.where(counts < _PROXIES_PER_SOURCE * sources, distance, np.inf)
        self.proxy_starts = np.concatenate([[0], np.cumsum(counts)])
        self._shares = np.concatenate([[0], np.cumsum(counts * sources * (nodes[:, 2] == 0))])
        self._places = np.zeros((self.proxy_starts[-1], 4), dtype=np.float32)
        self._spread = np.zeros(self._shares[-1], dtype=np.float32)
        shared = (nodes, self.boxes, self._orders, self.proxy_starts, self._shares, charges)
        threads = thread_count()
        for_each(
            lambda first: _prepare(*shared, self._places, self._spread, first, threads),
            range(threads),
        )

    def proxies(self, strengths: Floats) -> Floats:
        """[proxy, xyz and charge], for sources of these strengths."""
        proxies = self._places.copy()
        shared = (self.nodes, self.boxes, self._orders, self.proxy_starts, self._shares)
        _gather_charges(*shared, self._spread, strengths, proxies)
        return proxies


def _chebyshev() -> tuple[Floats, Floats]:
    """[order, k]: the points in (-1, 1), and the factors of their Lagrange polynomials."""
    points, factors = np.zeros((2, _MOST + 1, _MOST))
    for order in range(1, _MOST + 1):
        at = points[order, :order] = np.cos((np.arange(order) + 0.5) * np.pi / order)
        factors[order, :order] = 1 / (at[:, None] - at + np.eye(order)).prod(axis=1)
    return points, factors


_POINTS, _FACTORS = _chebyshev()


@kernel
def _lagrange(low: float, high: float, order: int, x: float, values: Floats) -> None:
    at, before, after = (2 * x - low - high) / max(high - low, 1e-12), 1.0, 1.0
    for k in range(order):
        values[k] = before * _FACTORS[order, k]
        before *= at - _POINTS[order, k]
    for k in range(order - 1, -1, -1):
        values[k] *= after
        after *= at - _POINTS[order, k]


@kernel
def _lagrange_at_many(order: int, spots: Floats, scales: Floats, values: Floats) -> None:
    """Fills `values` [k, spot] with Lagrange's polynomials at spots in (-1, 1), each scaled."""
    for k in range(order):
        row, factor = values[k], np.float32(_FACTORS[order, k])
        for j in range(len(spots)):
            row[j] = factor * scales[j]
        for other in range(order):
            root = np.float32(_POINTS[order, other])
            for j in range(len(spots) if other != k else 0):
                row[j] *= spots[j] - root


@kernel
def _prepare(
    nodes: Ints,
    boxes: Floats,
    orders: Ints,
    starts: Ints,
    shares: Ints,
    charges: Floats,
    places: Floats,
    spread: Floats,
    first: int,
    step: int,
) -> None:
    """Places the proxies. For each leaf, `spread` [proxy, source] shares out its sources."""
    # No views of shared arrays are taken in the loops: threads would queue to count references.
    basis, along = np.zeros((3, _MOST, 4 * _LEAF), np.float32), np.zeros((3, _MOST))
    spots, scales = np.zeros(4 * _LEAF, np.float32), np.zeros(4 * _LEAF, np.float32)
    for node in range(first, len(nodes), step):
        begin = nodes[node, 0]
        count = 0 if nodes[node, 2] else nodes[node, 1] - begin
        for axis in range(3):
            low, order = boxes[node, 0, axis], orders[node, axis]
            half = max(boxes[node, 1, axis] - low, 1e-12) / 2
            for k in range(order):
                along[axis, k] = low + half * (1 + _POINTS[order, k])
            for j in range(count):
                for point in range(4):
                    spots[point * _LEAF + j] = (charges[begin + j, point, axis] - low) / half - 1
                    scales[point * _LEAF + j] = 1.0 if axis else charges[begin + j, point, 3]
            if count:
                _lagrange_at_many(order, spots, scales, basis[axis])
        proxy, at = starts[node], shares[node]
        for a in range(orders[node, 0]):
            for b in range(orders[node, 1]):
                for c in range(orders[node, 2]):
                    places[proxy, 0], places[proxy, 1] = along[0, a], along[1, b]
                    places[proxy, 2] = along[2, c]
                    for n in range(4 * _LEAF if count else 0):
                        scales[n] = basis[0, a, n] * basis[1, b, n] * basis[2, c, n]
                    for j in range(count):
                        halves = (
                            scales[j] + scales[_LEAF + j],
                            scales[2 * _LEAF + j] + scales[3 * _LEAF + j],
                        )
                        spread[np.uint64(at + j)] = halves[0] + halves[1]
                    proxy, at = proxy + 1, at + count


@kernel
def _gather_charges(
    nodes: Ints,
    boxes: Floats,
    orders: Ints,
    starts: Ints,
    shares: Ints,
    spread: Floats,
    strengths: Floats,
    proxies: Floats,
) -> None:
    """From the leaves up: a box's proxies are the sources of its parent's."""
    grids = np.zeros((2, _MOST**3))
    values = np.zeros(_MOST)
    for node in range(len(nodes) - 1, -1, -1):
        if not nodes[node, 2]:
            own = strengths[nodes[node, 0] : nodes[node, 1]]
            for proxy in range(starts[node + 1] - starts[node]):
                at_row, charge = shares[node] + proxy * len(own), np.float32(0)
                for j in range(len(own)):
                    charge += spread[np.uint64(at_row + j)] * own[j]
                proxies[starts[node] + proxy, 3] = charge
            continue
        for child in range(nodes[node, 2], nodes[node, 2] + 2):
            size = starts[child + 1] - starts[child]
            for proxy in range(size):
                grids[0, proxy] = proxies[starts[child] + proxy, 3]
            # Each pass turns the first axis into the parent's, and moves it to the end.
            for axis in range(3):
                old, new = orders[child, axis], orders[node, axis]
                rest, read, into = size // old, grids[axis % 2], grids[1 - axis % 2]
                size = rest * new
                for proxy in range(size):
                    into[proxy] = 0
                for k in range(old):
                    low, high = boxes[child, 0, axis], boxes[child, 1, axis]
                    at = low + (high - low) * (1 + _POINTS[old, k]) / 2
                    _lagrange(boxes[node, 0, axis], boxes[node, 1, axis], new, at, values)
                    for other in range(rest):
                        for m in range(new):
                            into[other * new + m] += values[m] * read[k * rest + other]
            for proxy in range(size):
                proxies[starts[node] + proxy, 3] += grids[1, proxy]

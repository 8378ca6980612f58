"""The pressure that holds the water to the wetted cells of a planing bottom."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.flow.memory import free_memory
from panelflow.flow.pressure_kernel import PressureKernel
from panelflow.meshing.lattice import Lattice


@dataclass(frozen=True, eq=False)
class Contact:
    """The pressure on a given set of wet cells, and the attitude. Arrays are [row, strip]."""

    wet: Bools
    head: Floats  # The pressure, as a height of water.
    gap: Floats  # From the water up to the bottom, at each cell's collocation point.
    sinkage: float
    trim: float


def dense_bytes(cells: int) -> int:
    """Of the whole matrix, its wetted part, and that part's factors."""
    return 4 * 8 * cells**2


class ElevationMatrix:
    """`matrix[i, j]` is the elevation one cell behind i, for unit head on j and its mirror image.

    Collocating there gives the Kutta condition at the transom, and is stable however slender the
    bottom. The matrix is block Toeplitz, so one table of the kernel fills it.
    """

    def __init__(self, lattice: Lattice, kernel: PressureKernel) -> None:
        rows, strips = lattice.z.shape
        if dense_bytes(rows * strips) > free_memory():
            raise MemoryError
        across = np.arange(strips)
        # A twin hull lies between two strips of this one's lattice.
        mirror = np.round(2 * lattice.y[0] / lattice.dy, 9) + across[:, None] + across
        nearer = np.floor(mirror).astype(int)
        table = kernel.table(rows, int(nearer.max()) + 1)
        mirrored = table[:, nearer] + (mirror - nearer) * np.diff(table)[:, nearer]
        blocks = table[:, np.abs(across[:, None] - across)] + mirrored
        behind = rows + 1 + np.arange(rows)[:, None] - np.arange(rows)
        self.matrix = blocks[behind].transpose(0, 2, 1, 3).reshape(rows * strips, -1)
        self.own = -float(table[rows + 1, 0])  # How far a cell lowers its own point.


def leading_edges(wet: Bools, inside: Bools) -> Ints:
    """The row of each strip's first wet cell; or, in a dry strip, the row behind its last cell."""
    return np.where(wet.any(axis=0), wet.argmax(axis=0), len(wet) - inside[::-1].argmax(axis=0))


def wetted_from(edges: Ints, inside: Bools) -> Bools:
    return inside & (np.arange(len(inside))[:, None] >= edges)


def moved_edges(contact: Contact, inside: Bools) -> Ints:
    """Each spray root goes a cell forward if the water ahead stands above the bottom, and a cell
    aft if it sucks. Suction further aft is real, and stays."""
    edges, strips = leading_edges(contact.wet, inside), np.arange(inside.shape[1])
    first, ahead = (edges.clip(None, len(inside) - 1), strips), ((edges - 1).clip(0), strips)
    sucks = contact.wet[first] & (contact.head[first] < 0)
    floods = (edges > 0) & inside[ahead] & (contact.gap[ahead] < 0)
    return np.asarray(edges + np.where(sucks, 1, -1 * floods))


def wetted_fractions(contact: Contact, inside: Bools, own_influence: float) -> Floats:
    """Of each cell. A strip's first is wetted from 0, as its pressure begins, to 1, as the water
    reaches the cell ahead. So the wetted area is continuous."""
    fractions, strips = contact.wet.astype(float), np.flatnonzero(contact.wet.any(axis=0))
    edges = contact.wet.argmax(axis=0)[strips]
    ahead = (edges - 1).clip(0), strips
    pressed = own_influence * contact.head[edges, strips].clip(0)
    clear = contact.gap[ahead].clip(0) * (inside[ahead] & (edges > 0))
    fractions[edges, strips] = pressed / np.maximum(pressed + clear, 1e-300)
    return fractions

"""The wetted bottom, its pressure and the running attitude, found together."""

import math
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.errors import SolveError
from panelflow.flow.pressure_kernel import PressureKernel
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.bottom import bottom_of
from panelflow.geometry.hydrostatics import hydrostatics
from panelflow.loads.friction import ittc57
from panelflow.loads.planing import whisker_spray
from panelflow.meshing.lattice import lattice_of
from panelflow.methods.interface import Progress, Towing
from panelflow.methods.planing.contact import (
    Contact,
    ElevationMatrix,
    leading_edges,
    moved_edges,
    wetted_fractions,
    wetted_from,
)

_FIRST_TRIM = math.radians(3)
_STEEPEST_TRIM = math.radians(25)
_SETTLED = 1e-5  # Radians of trim.


@dataclass(frozen=True, eq=False)
class Running:
    """A contact and its loads. Forces are over rho U^2 L^2 / 2, and of every hull together."""

    contact: Contact
    fractions: Floats  # Of each cell that is wet.
    speeds_squared: Floats  # Of the water along each cell, over the stream's.
    friction: Floats  # On each cell.
    spray_friction: float
    pressure_drag: float  # With the spray's momentum, and the tabs' drag.
    keel_length: float  # Wetted.
    chine_length: float


class Problem:
    def __init__(self, towing: Towing) -> None:
        (body,), sizing = towing.bodies, towing.sizing
        self.towing, self.bottom, self.lattice = towing, bottom_of(body), lattice_of(body, sizing)
        self.kernel = PressureKernel(
            sizing.froude**-2, sizing.depth, self.lattice.dx, self.lattice.dy
        )
        self._influence = ElevationMatrix(self.lattice, self.kernel)
        self.force_per_head = 2 * self.kernel.k0 * self.lattice.cell_area
        at_rest, unit = hydrostatics([body]), sizing.length
        self.weight = 2 * self.kernel.k0 * at_rest.volume_m3 / unit**3
        self._buoyancy = at_rest.lcb_m / unit, at_rest.vcb_m / unit
        self._arms = np.broadcast_to(
            self.lattice.x[:, None] - towing.at_rest.pivot, self.lattice.z.shape
        )
        self.beam = self.bottom.beam / unit
        self.deadrise = self.bottom.deadrise
        self.tab_lift = self.lattice.copies * towing.tabs.lift if towing.tabs else 0.0

    def solve(self, progress: Progress) -> tuple[Running, int]:
        """The answer by active-set iteration on the wetted cells, and the number of its steps.

        Each step solves for the pressure, sinkage and trim, and moves each spray root by a cell.
        """
        if self.towing.rig and self.tab_lift >= self.weight:
            raise SolveError("there is no equilibrium: the tabs lift more than the boat weighs")
        inside, seen = self.lattice.inside, set()
        running = self._running(self._first_guess())
        wet, frozen = running.contact.wet, False
        for step in range(1, 4 * len(inside) + 20):
            last, running = running, self._running(self._contact(wet, running))
            contact = running.contact
            moved = wetted_from(moved_edges(contact, inside), inside)
            roots_stay = frozen or np.array_equal(moved, wet)
            if roots_stay and abs(contact.trim - last.contact.trim) < _SETTLED:
                return running, step
            if not roots_stay:
                # A spray root that falls between two cells may hop from one to the other for ever.
                state = wet.tobytes(), round(contact.trim / (10 * _SETTLED))
                frozen, wet = state in seen, moved
                seen.add(state)
            progress(f"step {step}")
        raise SolveError("the planing method finds no steady trim; check the centre of gravity")

    def attitude(self, contact: Contact) -> Attitude:
        return Attitude(contact.sinkage, contact.trim, self.towing.at_rest.pivot)

    def keel_trim(self, contact: Contact) -> float:
        """In degrees, with that at rest."""
        return math.degrees(contact.trim + self.bottom.keel_angle)

    def _first_guess(self) -> Contact:
        """Wetted to still water, and if it is free, trimmed up about the transom."""
        trim = max(_FIRST_TRIM - self.bottom.keel_angle, 0.0) if self.towing.rig else 0.0
        sinkage = trim * self._arms[-1, 0] / 2
        gap = self.lattice.z + trim * self._arms - sinkage
        inside = self.lattice.inside
        wet = wetted_from(leading_edges(inside & (gap < 0), inside), inside)
        return Contact(wet, (-gap).clip(0) * wet, gap, sinkage, trim)

    def _contact(self, wet: Bools, last: Running) -> Contact:
        """The heads, sinkage and trim at which the water meets the bottom behind each wet cell.

        Each cell's row is: elevation + sinkage - trim * arm = the bottom's height at rest. Two more
        balance the boat, with the friction and the lever arms of the last step.
        """
        cells, matrix, lattice = np.flatnonzero(wet), self._influence.matrix, self.lattice
        if len(np.unique(cells // len(lattice.y))) < 3:
            raise SolveError(
                "the planing method finds no equilibrium: almost none of the bottom stays wet; "
                "check the centre of gravity and the speed"
            )
        arms = self._arms - lattice.dx
        system, known = np.zeros((len(cells) + 2,) * 2), np.zeros(len(cells) + 2)
        system[:-2, :-2] = matrix[cells][:, cells]
        system[:-2, -2], system[:-2, -1] = 1, -arms[wet]
        known[:-2] = lattice.z_behind[wet]
        if self.towing.rig:
            system[-2:, :-2], known[-2:] = self._balance(wet, last)
        else:
            system[-2:, -2:] = np.eye(2)
        *heads, sinkage, trim = np.linalg.solve(system, known)
        head = np.zeros(wet.shape)
        head[wet] = heads
        water = (matrix @ head.ravel()).reshape(wet.shape)
        gap = lattice.z_behind + trim * arms - sinkage - water
        return Contact(wet, head, gap, float(sinkage), float(trim))

    def _balance(self, wet: Bools, last: Running) -> tuple[Floats, Floats]:
        """A and b in A heads = b: the vertical force, and the bow-up moment about the tow point.

        In x and z, pressure acts along (-slope, 1), and friction along (-1, -slope). `lift` and
        `moment` gather every load but the pressure.
        """
        rig, lattice, pose = self.towing.rig, self.lattice, self.attitude(last.contact)
        assert rig is not None
        centre = rig.centre_of_gravity or self._buoyancy
        tow = rig.tow_point or (centre[0], 0.0)

        def from_tow_point(x: Floats | float, z: Floats | float) -> tuple[Floats, Floats]:
            """The arms in x and z at this trim, by a rotation in the complex plane."""
            turn = np.exp(1j * np.clip(pose.trim, -_STEEPEST_TRIM, _STEEPEST_TRIM))
            place = (x - tow[0] + 1j * (z - tow[1])) * turn
            return place.real, place.imag

        (x, z), slope = from_tow_point(lattice.x[:, None], lattice.z), self.slopes(pose.trim)
        with_spray = last.friction * (1 + last.spray_friction / last.friction.sum())
        lift, moment = (
            -self.weight - np.sum(with_spray * slope),
            -self.weight * from_tow_point(*centre)[0],
        )
        if rig.tow_point:
            moment = moment + np.sum(with_spray * (z - x * slope))
        if tabs := self.towing.tabs:
            at = lattice.x[-1] - lattice.dx / 2 + tabs.ahead_of_transom(self.beam)
            lift += self.tab_lift
            moment = moment + self.tab_lift * from_tow_point(at, lattice.z[-1].mean())[0]
        if rig.thrust_angle is not None:
            upward = math.radians(self.keel_trim(last.contact) + rig.thrust_angle)
            lift += (last.pressure_drag + with_spray.sum()) * math.tan(upward)
        rows = self.force_per_head * np.stack([np.ones(wet.sum()), (x + slope * z)[wet]])
        return rows, -np.array([lift, moment])

    def slopes(self, trim: float) -> Floats:
        """dz/dx of the buttocks at this trim."""
        angle = np.clip(trim, -_STEEPEST_TRIM, _STEEPEST_TRIM) + np.arctan(
            self.lattice.buttock_slope
        )
        return np.asarray(np.tan(angle.clip(-1.2, 1.2)))

    def _running(self, contact: Contact) -> Running:
        """Its loads. Friction is ITTC-57's, at the speed that Bernoulli gives in each cell."""
        lattice, towing = self.lattice, self.towing
        fractions = wetted_fractions(contact, lattice.inside, self._influence.own)
        lengths = fractions.sum(axis=0) * lattice.dx
        if not lengths.any():
            raise SolveError("the planing method finds none of the bottom in the water")
        keel, chine, beam = self._spray_root(contact, fractions)
        height = lattice.z + contact.trim * self._arms - contact.sinkage
        squared = (1 - 2 * self.kernel.k0 * (contact.head + height)).clip(0, 2)
        reynolds = towing.speed * towing.sizing.length / towing.viscosity
        plate = ittc57(reynolds * float(lengths @ lengths / lengths.sum()))
        drag = self.force_per_head * float(np.sum(contact.head * self.slopes(contact.trim)))
        if towing.tabs:
            drag += lattice.copies * towing.tabs.drag(self.keel_trim(contact))
        spray = lattice.copies * whisker_spray(beam, keel - chine, self.deadrise, reynolds)
        friction = plate * lattice.skin * fractions * squared
        return Running(contact, fractions, squared, friction, spray, drag, keel, chine)

    def _spray_root(self, contact: Contact, fractions: Floats) -> tuple[float, float, float]:
        """Savitsky's wetted keel length, chine length and beam, from a line fitted to the roots.

        That beam is less than the chines' while they are dry.
        """
        lattice, wetted = self.lattice, fractions.sum(axis=0)
        edges, rows = leading_edges(contact.wet, lattice.inside), len(lattice.x)
        first = fractions[edges.clip(None, rows - 1), np.arange(len(edges))]
        roots = (rows - edges - 1 + first) * (wetted > 0) * lattice.dx
        aside = np.abs(lattice.y - lattice.y[lattice.z[-1].argmin()])
        # Weighted by the wetted lengths, so that nothing jumps when a strip comes out of the water.
        spread = aside - np.average(aside, weights=wetted)
        sweep = -float(wetted @ (spread * roots) / max(wetted @ spread**2, 1e-300))
        keel, lead = float(roots.max()), max(sweep * self.beam / 2, 1e-300)
        return keel, max(keel - lead, 0.0), self.beam * min(keel / lead, 1.0)

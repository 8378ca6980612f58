"""The viscous force on each body: from a formula's form factor, from the solved flow, or both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats, Ints
from panelflow.meshing.panels import Panels

FLOW_TRUST = 0.07  # How far the true 1 + k may lie from the flow's.
_FASTEST = 1.6  # Over the stream's speed. Potential flow is singular at a sharp edge.


@dataclass(frozen=True, eq=False)
class Viscous:
    """Forces on each body, over rho U^2 L^2 / 2."""

    friction: Floats  # By the ITTC-57 line, on the wetted area at rest unless it planes.
    form: Floats
    allowance: Floats
    form_error: Floats  # How far the form drag may lie to either side.
    form_by_formula: Floats  # The part of it that is not from the flow.

    @property
    def total(self) -> Floats:
        return self.friction + self.form + self.allowance


@dataclass(frozen=True, eq=False)
class Friction:
    """What is known of each body's viscous force before its flow is solved."""

    by_formula: Viscous
    flow_share: Floats  # How much of the form factor is to come from the flow.
    flat_plate: Floats  # The friction coefficient of a true flat plate of the body's length.

    def in_flow(self, panels: Panels, owners: Ints, velocity: Floats, copies: int) -> Viscous:
        """A turbulent layer's momentum grows as the integral of (u / U)^(10/3) over the wetted
        surface, by Truckenbrodt's quadrature. That times a flat plate's friction is the force."""
        speeds = np.linalg.norm(velocity, axis=1).clip(None, _FASTEST)
        rubbed = copies * np.bincount(owners, panels.areas * speeds ** (10 / 3))
        formula, share = self.by_formula, self.flow_share
        form = self.flat_plate * rubbed - formula.friction
        return replace(
            formula,
            form=(1 - share) * formula.form + share * form,
            form_error=(1 - share) * formula.form_error + share * FLOW_TRUST * formula.friction,
            form_by_formula=(1 - share) * formula.form,
        )

    def shared_out(self, bodies: Sequence[int], shares: Sequence[float]) -> "Friction":
        """For hulls that each have such a share of the wetted area of one of these bodies."""
        index = np.array(bodies, dtype=int)
        forces = {name: each[index] * shares for name, each in vars(self.by_formula).items()}
        return Friction(Viscous(**forces), self.flow_share[index], self.flat_plate[index])

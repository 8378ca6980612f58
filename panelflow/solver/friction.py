"""A case's friction, form factors and allowances, as far as they are known before the flow is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from panelflow.case.model import Case, froude_numbers
from panelflow.empirical.form_factor import FormFactor, estimate_form_factors
from panelflow.geometry.hydrostatics import body_length, hydrostatics
from panelflow.geometry.surface import Body
from panelflow.loads.foils import section_drag
from panelflow.loads.friction import SHIP_REYNOLDS, hull_allowances, ittc57, schoenherr
from panelflow.loads.viscous import FLOW_TRUST, Friction, Viscous
from panelflow.meshing.separation import as_the_flow_sees
from panelflow.results.accuracy import GIVEN_FORM_FACTOR
from panelflow.vessel.assembly import Vessel
from panelflow.vessel.foils import wet_blades
from panelflow.water import GRAVITY


@dataclass(frozen=True, eq=False)
class FrictionModel:
    """A vessel, and whether its flow will be solved on panels."""

    case: Case
    vessel: Vessel
    panelled: bool

    def at(self, speed: float, unit: float) -> Friction:
        """Over rho U^2 unit^2 / 2. Each body has the Reynolds number of its own length."""
        settings, bodies = self.case.resistance, self.vessel.bodies
        areas = np.array([hydrostatics([body]).wetted_area_m2 for body in bodies]) / unit**2
        lengths = [body_length(body) for body in bodies]
        reynolds = [speed * length / self.case.water.fluid().viscosity for length in lengths]
        friction = areas * [ittc57(each) for each in reynolds]
        longest = max(lengths, default=1.0)
        current = settings.allowances == "ittc"
        allowance = sum(
            hull_allowances(settings.roughness, longest, max(reynolds, default=1e9), current)
        )
        allowance += settings.correlation_allowance
        factors, errors, flow_share = np.reshape(self._form_factors(speed), (-1, 3)).T
        form = (factors - 1) * friction
        by_formula = Viscous(friction, form, allowance * areas, errors * friction, form)
        return Friction(by_formula, flow_share, np.array([schoenherr(each) for each in reynolds]))

    def of_foils(self, speed: float) -> float:
        """Their viscous drag at rest and with no lift, over rho U^2 / 2."""
        per_metre = speed / self.case.water.fluid().viscosity
        return sum(
            float(
                np.sum(section_drag(blade.area, per_metre * blade.chords.mean(), blade.thickness))
            )
            for blade in wet_blades(self.vessel.blades)
        )

    def _form_factors(self, speed: float) -> list[tuple[float, float, float]]:
        """For each body: 1 + k, how far it may be out, and the flow's share in it."""
        given = self.case.resistance.form_factor
        if isinstance(given, float):
            return [(given, GIVEN_FORM_FACTOR, 0.0)] * len(self.vessel.bodies)
        if given is None:
            return [(1.0, each.trust + each.value - 1, 0.0) for each in self.estimates(None)]
        return [(each.value, each.trust, each.flow_share) for each in self.estimates(speed)]

    def estimates(self, speed: float | None) -> list[FormFactor]:
        """With no speed, by formulas alone."""
        bodies, like = self.vessel.bodies, self.vessel.like
        if speed is None or not (self.panelled and bodies):
            return estimate_form_factors(bodies, like)
        # A steep rake then counts as a transom by degrees, as it does in the flow.
        kinds = [as_the_flow_sees(body) for body in like or bodies]
        froude = speed / math.sqrt(GRAVITY * max(map(body_length, like or bodies)))
        return estimate_form_factors(bodies, kinds, froude)

    def notes(self, planes: bool) -> list[str]:
        """`planes` is whether it does so at every speed, where no form factor applies."""
        length = self.vessel.reference_length
        speeds = np.array(froude_numbers(self.case, length)) * math.sqrt(GRAVITY * length)
        form = [] if planes or not self.vessel.bodies else self._form_factor_notes(speeds.tolist())
        return [*form, *self._allowance_notes(speeds.max())]

    def _form_factor_notes(self, speeds: Sequence[float]) -> list[str]:
        bodies, given = self.vessel.bodies, self.case.resistance.form_factor
        if isinstance(given, float):
            return []
        if given == "estimate":
            ends = zip(
                bodies, self.estimates(min(speeds)), self.estimates(max(speeds)), strict=True
            )
            return [_described(body, slow, fast, len(bodies) > 1) for body, slow, fast in ends]
        areas = [hydrostatics([body]).wetted_area_m2 for body in bodies]
        value = np.average([each.value for each in self.estimates(None)], weights=areas)
        return [
            f"The form factor 1 + k = 1.0 is assumed. By a formula its estimate is {value:.2f}, "
            f"which would add {value - 1:.0%} to the friction; set [resistance] form_factor = "
            '"estimate", or a number.'
        ]

    def _allowance_notes(self, speed: float) -> list[str]:
        settings, notes = self.case.resistance, []
        if not settings.allowances:
            return []
        reynolds = speed * self.vessel.reference_length / self.case.water.fluid().viscosity
        if reynolds < SHIP_REYNOLDS:
            notes.append(
                "The ITTC allowances are for ships, and overstate the drag at a Reynolds number of "
                f"{reynolds:.2g}, below {SHIP_REYNOLDS:.0g}; for a model, leave out `allowances`."
            )
        if settings.correlation_allowance:
            notes.append("The correlation allowance that is given is added to the ITTC's own.")
        return notes


def _described(body: Body, slow: FormFactor, fast: FormFactor, named: bool) -> str:
    subject = f"The form factor 1 + k of '{body.name}'" if named else "The form factor 1 + k"
    flow = "from the solved flow over the running wetted surface"
    if fast.flow_share == 1:
        return (
            f"{subject} is estimated at each speed {flow}. Trust it to {FLOW_TRUST:g} either way."
        )
    if slow.flow_share == 0:
        return f"{subject} is estimated as {slow.describe()}"
    shares = " to ".join(dict.fromkeys(f"{each.flow_share:.0%}" for each in (slow, fast)))
    return f"{subject} is estimated {shares} {flow}, and for the rest as {fast.describe()}"

"""What every method takes and gives: a vessel and a speed in; waves, loads and doubts out.

Lengths are fractions of `sizing.length`, and forces are over rho U^2 L^2 / 2.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from panelflow.arrays import Bools, Floats
from panelflow.flow.pressure_kernel import PressureKernel
from panelflow.flow.system import Flow
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.foils import Blade
from panelflow.geometry.surface import Body
from panelflow.loads.balance import TowingRig
from panelflow.loads.planing import Tabs
from panelflow.loads.spectrum import Spectrum
from panelflow.loads.transom import Transom, transom_of
from panelflow.loads.viscous import Friction, Viscous
from panelflow.meshing.lattice import Lattice
from panelflow.meshing.layout import Layout
from panelflow.meshing.model import Model, Plan, build_model
from panelflow.meshing.outline import Outline
from panelflow.meshing.sizing import Sizing
from panelflow.meshing.sterns import Sterns
from panelflow.meshing.waterline import Waterline
from panelflow.methods.doubt import Doubt
from panelflow.methods.registry import Method

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Towing:
    """A vessel at one speed."""

    bodies: tuple[Body, ...]  # Where both sides are solved, each twin is one.
    sterns: Sterns
    sizing: Sizing
    plan: Plan
    at_rest: Attitude
    rig: TowingRig | None  # None holds the attitude fixed.
    speed: float  # m/s
    viscosity: float  # m2/s
    wetted_area: float  # At rest.
    friction: Friction
    tabs: Tabs | None = None  # Of the first body.
    blades: tuple[Blade, ...] = ()
    foil_friction: float = 0.0  # With their form drag, at rest and with no lift.

    @property
    def viscous_drag(self) -> float:
        """As far as it is known before the flow is."""
        return float(self.friction.by_formula.total.sum()) + self.foil_friction

    def model(
        self, attitude: Attitude, layout: Layout | Plan, waterlines: Sequence[Waterline] = ()
    ) -> Model:
        return build_model(self.bodies, self.sizing, attitude, layout, waterlines, self.blades)

    def transoms(
        self, outlines: Sequence[Outline], ambient: Mapping[str, float] | None = None
    ) -> dict[str, Transom]:
        """By body. `ambient` is the height from which each drains, if that is not still water."""
        flow, ambient = (self.speed, self.sizing.length, self.viscosity), ambient or {}
        symmetry = self.sizing.symmetry
        found = {o.name: transom_of(o, *flow, ambient.get(o.name, 0.0), symmetry) for o in outlines}
        return {name: transom for name, transom in found.items() if transom}


@dataclass(frozen=True, eq=False)
class Panelled:
    model: Model
    flow: Flow
    body_drag: Floats  # From the pressure, transom included.
    foil_drag: float = 0.0  # What the waves add to the foils' own.
    loads: Floats | None = (
        None  # The six on the bodies, less the heeling at rest. None if symmetric.
    )

    @property
    def wave_drag(self) -> float:
        return float(self.body_drag.sum()) + self.foil_drag


@dataclass(frozen=True, eq=False)
class Planed:
    """A planing bottom's solution. Arrays are those of its lattice."""

    lattice: Lattice
    kernel: PressureKernel
    wet: Bools
    head: Floats  # The pressure, as a height of water.
    speeds: Floats  # Of the water, over the vessel's.
    keel_length: float  # Wetted.
    chine_length: float


@dataclass(frozen=True, eq=False)
class Waves:
    """A method's whole answer at one speed."""

    method: Method  # The one that gave these numbers.
    sizing: Sizing
    spectrum: Spectrum
    transoms: dict[str, Transom]
    drag: float  # The estimate to use.
    attitude: Attitude
    viscous: Viscous
    wetted_area: float | None = None  # Under way.
    shares: Floats | None = None  # Of that drag, for each body, where it can be shared.
    panelled: Panelled | None = None
    planed: Planed | None = None
    steps: int | None = None
    holds_transom_drag: bool = True  # Wave cuts alone do not.
    model_error: float = 0.0  # For the uncertainty: the force that this flow leaves unsure.
    steepness: float = 0.0  # For the uncertainty: ka of the stern wave, if it is resolved.
    doubts: tuple[Doubt, ...] = ()
    remarks: tuple[str, ...] = ()  # Worth knowing, but no reason for doubt.
    start: object = None  # What the same method can begin a similar solution from.


def panelled_waves(
    method: Method,
    towing: Towing,
    panelled: Panelled,
    spectrum: Spectrum,
    transoms: dict[str, Transom],
    drag: float,
) -> Waves:
    """With the attitude, the wetted area and the viscous force of those panels."""
    model = panelled.model
    copies = model.sizing.symmetry.copies
    viscous = towing.friction.in_flow(model.panels, model.owners, panelled.flow.velocity, copies)
    area = copies * float(model.panels.areas.sum())
    if model.foils:
        area += 2 * float(model.foils.areas.sum())
    return Waves(
        method,
        model.sizing,
        spectrum,
        transoms,
        drag,
        model.attitude,
        viscous,
        area,
        None,
        panelled,
    )

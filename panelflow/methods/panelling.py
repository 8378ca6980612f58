"""What the panel methods share."""

from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import AgroundError
from panelflow.flow.memory import check_memory
from panelflow.flow.system import Flow, under_a_lid
from panelflow.geometry.attitude import Attitude
from panelflow.loads.foils import foil_loads
from panelflow.loads.pressure import SURGE, SWAY, body_loads
from panelflow.meshing.model import Model
from panelflow.meshing.panels import Panels
from panelflow.methods.interface import Towing


def model_at_rest(towing: Towing) -> Model:
    # A first count from the sizes alone, since even meshing a huge grid would fill the memory.
    check_memory(towing.sizing.fewest_unknowns)
    model = towing.model(towing.at_rest, towing.plan)
    check_memory(model.unknowns)
    return model


def running_draught(towing: Towing, attitude: Attitude) -> float:
    """In metres."""
    points = [body.placed(body.surface.whole().vertices) for body in towing.bodies]
    points += [blade.corners for blade in towing.blades]
    in_metres = attitude.scaled(towing.sizing.length)
    return -float(min(in_metres.apply(each)[..., 2].min() for each in points))


def lid_loads(model: Model, hull: Panels, flow: Flow) -> tuple[Floats, float]:
    """The loads [body, 6] on these panels under a lid, and what the waves add to the foils' drag.

    In theory that flow has no drag but the foils' induced drag, which is better had from their
    wake. So all that it shows is taken off, and the panelling's own error goes with it.
    """
    foils = flow.foils
    if foils and any(each.wave.any() for each in model.hulls):  # Their roots move with the hull.
        foils = replace(foils, lattice=foils.lattice.lowered(model.wave_near))
    velocity, foils = under_a_lid(model, hull, foils)
    added = foil_loads(model, foils)[SURGE] - foil_loads(model, flow.foils)[SURGE]
    return body_loads(model, hull, velocity), float(added)


def side_force_error(model: Model, hull: Panels) -> Floats:
    """The side force that these panels show with no waves and no lift, which should be none."""
    loads = body_loads(model, hull, under_a_lid(model, hull, None)[0]).sum(axis=0)
    return np.where(np.arange(6) == SWAY, loads, 0.0)


def check_clear_of_bed(towing: Towing, attitude: Attitude) -> None:
    length = towing.sizing.length
    depth = towing.sizing.depth * length
    if np.isfinite(depth) and (draught := running_draught(towing, attitude)) >= depth:
        raise AgroundError(
            f"the vessel squats onto the bed: it would draw {draught:.4g} m in {depth:g} m of water"
        )

"""What the panel methods share."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import AgroundError
from panelflow.flow.lifting import STREAM, FoilFlow
from panelflow.flow.memory import check_memory
from panelflow.flow.system import Flow, double_model, double_model_with_foils
from panelflow.geometry.attitude import Attitude
from panelflow.loads.balance import buoyancy_heeling
from panelflow.loads.foils import foil_loads
from panelflow.loads.pressure import ROLL, SURGE, SWAY, body_loads, loads_from
from panelflow.loads.transom import Transom
from panelflow.meshing.model import Model
from panelflow.meshing.panels import Panels, flat_panels
from panelflow.methods.interface import Panelled, Towing


def model_at_rest(towing: Towing) -> Model:
    # A first count from the sizes alone, since even meshing a huge grid would fill the memory.
    check_memory(towing.sizing.fewest_unknowns)
    check_clear_of_bed(towing, towing.at_rest)  # Heel can deepen it.
    model = towing.model(towing.at_rest, towing.plan)
    check_memory(model.unknowns)
    return model


def running_draught(towing: Towing, attitude: Attitude) -> float:
    """The depth of the vessel's lowest point, in metres."""
    points = [body.placed(body.surface.whole().vertices) for body in towing.bodies]
    points += [blade.corners for blade in towing.blades]
    in_metres = attitude.scaled(towing.sizing.length)
    return -float(min(in_metres.apply(each)[..., 2].min() for each in points))


def less_panel_error(
    model: Model, flow: Flow, loads: Floats, at_rest: Model, no_waves: Floats | None = None
) -> Panelled:
    """The pressure's `loads` [body, 6], less the drag and side force of the double model.

    By d'Alembert it has neither, so what it shows on these panels is their own error.
    `no_waves` is its velocity on them, if that is known.
    """
    hull = flat_panels(model.levelled) if model.sizing.up_to_wave else model.panels
    if no_waves is None:
        no_waves = STREAM + double_model(model, hull).velocities if len(hull) else np.empty((0, 3))
    error = body_loads(model, hull, no_waves)
    foil_drag = _wave_drag_of_foils(model, hull, flow.foils, error) if flow.foils else 0.0
    panelled = Panelled(model, flow, (error - loads)[:, SURGE], foil_drag)
    if model.sizing.symmetry.is_half or not model.hulls:
        return panelled
    whole = loads.sum(axis=0)
    whole[SWAY] -= error[:, SWAY].sum()
    whole[ROLL] += buoyancy_heeling(model) - buoyancy_heeling(at_rest)
    return replace(panelled, loads=whole)


def _wave_drag_of_foils(model: Model, hull: Panels, foils: FoilFlow, error: Floats) -> float:
    """Their drag, less all that they add to the double model's, on themselves and on the hull.

    That is only induced drag, which is better had from their wake, and the lattice's error.
    """
    levelled = foils
    if model.hulls and model.sizing.up_to_wave:  # Their roots must move with the hull.
        levelled = replace(foils, lattice=foils.lattice.lowered(model.wave_near))
    velocity, levelled = double_model_with_foils(model, hull, levelled)
    added = foil_loads(model, levelled) + (body_loads(model, hull, velocity) - error).sum(axis=0)
    return float((added - foil_loads(model, foils))[SURGE])


def on_the_transoms(
    towing: Towing, model: Model, transoms: dict[str, Transom], thrust: Callable[[Transom], float]
) -> Floats:
    """[body, 6] of a forward push at each transom, along the hull."""
    loads, ahead = np.zeros((len(towing.bodies), 6)), model.attitude.turn(np.array([1.0, 0, 0]))
    for index, body in enumerate(towing.bodies):
        if transom := transoms.get(body.name):
            middle, force = transom.edge.segments.mean(axis=(0, 1)), thrust(transom) / ahead[0]
            loads[index] = loads_from(force * ahead, middle, model.attitude.pivot)
    return loads


def check_clear_of_bed(towing: Towing, attitude: Attitude) -> None:
    length = towing.sizing.length
    depth = towing.sizing.depth * length
    if np.isfinite(depth) and (draught := running_draught(towing, attitude)) >= depth:
        verb = "squats" if attitude.sinkage or attitude.trim else "heels"
        raise AgroundError(
            f"the vessel {verb} onto the bed: it would draw {draught:.4g} m in {depth:g} m of water"
        )

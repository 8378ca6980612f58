"""Whether the points at which the weight and the pull act make sense for the vessel."""

import math

import numpy as np

from panelflow.case.solver import Solver
from panelflow.errors import InputError
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.breadths import wetted_bounds
from panelflow.geometry.hydrostatics import buoyancy, wetted
from panelflow.loads.balance import TowingRig
from panelflow.solver.seaworthiness import least_freeboard
from panelflow.vessel.assembly import Vessel
from panelflow.vessel.foils import buoyancy_of

_MOST_TRIM, _NOTED_TRIM = 10.0, 0.05  # Degrees.


def _given(solver: Solver) -> dict[str, tuple[float, float]]:
    points = {"centre_of_gravity": solver.centre_of_gravity, "tow_point": solver.tow_point}
    return {key: point for key, point in points.items() if point}


def rig_of(solver: Solver, vessel: Vessel, unit: float) -> TowingRig:
    """The hulls' own buoyancy stands for the weight, so the foils' is taken out of a given one."""
    centre, (volume, moment) = solver.centre_of_gravity, buoyancy_of(vessel.blades)
    if centre and volume:
        whole = vessel.hydrostatics.volume_m3
        x, z = (whole * np.array(centre) - moment[::2]) / (whole - volume)
        centre = float(x), float(z)
    centre, tow = (each and (each[0] / unit, each[1] / unit) for each in (centre, solver.tow_point))
    return TowingRig(centre, tow, solver.thrust_angle)


def check_rig(solver: Solver, vessel: Vessel) -> None:
    """For a vessel that is free to sink and trim."""
    ends = np.array([wetted_bounds(body) for body in vessel.bodies])[..., 0]
    aft, fore = float(ends.min()), float(ends.max())
    for key, (x, z) in _given(solver).items():
        if abs(x - (aft + fore) / 2) > 0.75 * (fore - aft) or abs(z) > fore - aft:
            raise InputError(
                f"[solver] {key} = [{x:g}, {z:g}] is far from the vessel, which runs from x = "
                f"{aft:.4g} to {fore:.4g} m. Give metres, with any shift of the body included, "
                "and z up from still water."
            )
    if (
        solver.centre_of_gravity
        and abs(trim_at_rest(solver.centre_of_gravity, vessel)) > _MOST_TRIM
    ):
        raise InputError(
            f"[solver] centre_of_gravity would trim the vessel by over {_MOST_TRIM:g} degrees. Its "
            f"centre of buoyancy is at x = {vessel.hydrostatics.lcb_m:.4g} m."
        )


def rig_notes(solver: Solver, vessel: Vessel, free: bool) -> list[str]:
    if not free:
        return [f"The attitude is held fixed, so {key} has no effect." for key in _given(solver)]
    centre = solver.centre_of_gravity
    if centre and abs(trim := trim_at_rest(centre, vessel)) > _NOTED_TRIM:
        notes = [
            f"The centre of gravity is {abs(centre[0] - vessel.hydrostatics.lcb_m):.2g} m "
            f"{'aft' if trim > 0 else 'forward'} of the centre of buoyancy, which alone trims the "
            f"vessel by about {trim:.2g} degrees."
        ]
        turn = Attitude(trim=math.radians(trim), pivot=vessel.hydrostatics.lcf_m or 0.0)
        if (least := least_freeboard(vessel.bodies, turn)) and least.height < 0:
            notes.append(f"That puts its deck under water at rest, at x = {least.x:.3g} m.")
        return notes
    return []


def trim_at_rest(centre: tuple[float, float], vessel: Vessel) -> float:
    """In degrees, bow up, from the longitudinal metacentric height."""
    at_rest, plane = vessel.hydrostatics, np.zeros(3)
    for body in (body for body in vessel.bodies if body.pierces):
        skin = wetted(body.surface, body.origin[2]).whole()
        placed = skin.vertices + np.array([body.origin[0] - at_rest.lcb_m, 0, 0])
        plane += (1 + body.paired) * np.array(buoyancy(placed, skin.triangles).waterplane)
    metacentre = at_rest.vcb_m + (plane[2] - plane[1] ** 2 / plane[0]) / at_rest.volume_m3
    if centre[1] >= metacentre:
        raise InputError(
            f"[solver] centre_of_gravity: at z = {centre[1]:g} m the vessel would pitch over, "
            f"since its longitudinal metacentre is at z = {metacentre:.4g} m. Set it lower."
        )
    return math.degrees(math.atan2(at_rest.lcb_m - centre[0], metacentre - centre[1]))

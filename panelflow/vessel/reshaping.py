"""The [shape] table: a free-form change of one hull of a vessel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.case.model import Case
from panelflow.case.studies import Span
from panelflow.errors import InputError
from panelflow.geometry.changes.free_form import FreeForm, Spline
from panelflow.geometry.changes.moving import moved, supple
from panelflow.geometry.surface import Body
from panelflow.vessel.assembly import Vessel, assembled
from panelflow.vessel.placing import Parts

_ABOVE_WATER = 0.3  # Of the draught: a range of heights that reaches this far takes the topsides.


@dataclass(frozen=True, eq=False)
class Reshaping:
    case: Case
    vessel: Vessel
    body: Body  # The one that changes, with its long edges split.
    form: FreeForm

    def vessel_with(self, controls: Sequence[float]) -> Vessel:
        surface = moved(self.body.surface, self.form.move(controls), -self.body.origin[2])
        bodies = [
            replace(body, surface=surface) if body.name == self.body.name else body
            for body in self.vessel.bodies
        ]
        parts = assembled(self.case, Parts(bodies))
        return replace(
            self.vessel, bodies=parts.bodies, hydrostatics=parts.hydrostatics, blades=parts.blades
        )


def reshaping(case: Case, vessel: Vessel) -> Reshaping:
    shape = case.shape
    assert shape is not None
    body = next(body for body in vessel.bodies if body.name == shape.body)
    level = -body.origin[2]
    (aft, _, keel), (fore, _, top) = body.surface.bounds.tolist()
    reach = _ABOVE_WATER * (level - keel)
    # Heights are given in the axes of the file, which a trim has moved.
    rise = float(on_surface(body, np.array([(aft + fore) / 2, 0.0, 0.0]))[2])
    heights = shape.z and (shape.z[0] + rise, shape.z[1] + rise)
    along = _spline("x", shape.x, (aft, fore), shape.stations, 3)
    up = _spline("z", heights, (keel, min(top, level + reach)), shape.levels, 2)
    if body.pierces and not up.fades[1]:  # The topsides take the waterline's change.
        up = replace(up, high=min(up.high, max(level, up.low + reach)), levels_off=True)
    body = replace(body, surface=supple(body.surface, level))
    return Reshaping(case, vessel, body, FreeForm(along, up))


def on_surface(body: Body, points: Floats) -> Floats:
    """Points in the axes of a body's file or form, where its trim has taken them."""
    return body.trimming(points) if body.trimming else points


def _spline(key: str, part: Span | None, whole: Span, count: int, degree: int) -> Spline:
    low, high = whole if part is None else (max(part[0], whole[0]), min(part[1], whole[1]))
    slack = 0.005 * (whole[1] - whole[0])
    if high - low < 10 * slack:
        raise InputError(
            f"[shape] {key}: it holds less than a twentieth of the hull, which can change from "
            f"{key} = {whole[0]:.4g} to {whole[1]:.4g} m in its own axes."
        )
    return Spline(low, high, count, degree, (low > whole[0] + slack, high < whole[1] - slack))

"""The numbers that a run gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Literal

from panelflow.case.model import Case
from panelflow.geometry.attitude import Heel
from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.methods.doubt import Doubt
from panelflow.water import KNOT

Status = Literal["ok", "doubtful", "failed"]


@dataclass(frozen=True)
class BodyResistance:
    """Of one body, or of both of a pair together."""

    name: str
    wave_resistance_n: float | None  # None where only the whole vessel's is known.
    viscous_resistance_n: float
    total_resistance_n: float | None


@dataclass(frozen=True)
class WashHeight:
    distance_m: float
    height_m: float
    period_s: float


@dataclass(frozen=True)
class FoilStrip:
    """Its leading edge is at the running attitude."""

    x_m: float
    y_m: float
    z_m: float
    chord_m: float
    width_m: float
    lift_coefficient: float  # Positive the way that the foil's angle lifts.


@dataclass(frozen=True)
class FoilForces:
    """On one foil, or on both of a pair together. What it makes a hull carry is not in them."""

    name: str
    lift_n: float  # Up.
    side_force_n: float  # To port.
    pressure_drag_n: float  # Induced drag and waves, from the forces on it.
    viscous_drag_n: float
    wetted_planform_m2: float
    lift_coefficient: float  # Its sections' mean.
    loading: tuple[FoilStrip, ...] = field(repr=False)


@dataclass(frozen=True)
class Row:
    """One speed. A value that does not apply is None."""

    froude: float
    speed_m_s: float
    status: Status
    cw: float | None = None
    cw_pressure: float | None = None
    cw_wave_cut: float | None = None
    wave_resistance_n: float | None = None
    sinkage_m: float | None = None
    trim_deg: float | None = None
    cf: float | None = None
    ct: float | None = None
    total_resistance_n: float | None = None
    effective_power_kw: float | None = None
    interference_factor: float | None = None
    panels: int | None = None
    seconds: float | None = None
    notes: str = ""
    brake_power_kw: float | None = None
    depth_froude: float | None = None
    keel_clearance_m: float | None = None
    bodies: tuple[BodyResistance, ...] = ()
    wash: tuple[WashHeight, ...] = ()
    method: str | None = None
    steps: int | None = None
    running_wetted_area_m2: float | None = None
    speed_knots: float | None = None  # Always follows from speed_m_s.
    form_factor: float | None = None
    friction_resistance_n: float | None = None
    form_resistance_n: float | None = None
    allowance_resistance_n: float | None = None
    appendage_resistance_n: float | None = None
    air_resistance_n: float | None = None
    uncertainty_n: float | None = None
    effective_power_at_sea_kw: float | None = None
    holtrop_resistance_n: float | None = None
    volume_froude: float | None = None
    wetted_keel_length_m: float | None = None
    wetted_chine_length_m: float | None = None
    savitsky_resistance_n: float | None = None
    running_freeboard_m: float | None = None
    doubts: tuple[Doubt, ...] = ()  # Those that `notes` begins with. Older folders hold none.
    heel_deg: float | None = None
    leeway_deg: float | None = None
    side_force_n: float | None = None
    yaw_moment_nm: float | None = None
    heeling_moment_nm: float | None = None
    foil_lift_n: float | None = None
    induced_resistance_n: float | None = None
    foils: tuple[FoilForces, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed_knots", self.speed_m_s / KNOT)


_NESTED = ("bodies", "wash", "doubts", "foils")
COLUMNS = tuple(each.name for each in fields(Row) if each.name not in _NESTED)


def with_doubts(row: Row, doubts: Sequence[Doubt]) -> Row:
    """Doubtful if there are any, with them ahead of its other notes."""
    if not doubts:
        return row
    notes = " | ".join(filter(None, [*map(str, doubts), row.notes]))
    return replace(row, status="doubtful", notes=notes, doubts=(*doubts, *row.doubts))


@dataclass(frozen=True)
class Results:
    case: Case
    hydrostatics: Hydrostatics
    reference_length_m: float
    notes: tuple[str, ...]  # Repairs, warnings and assumptions that hold for every speed.
    rows: tuple[Row, ...] = ()
    measurements: dict[str, list[float | None]] = field(default_factory=dict)  # By column name.
    log: tuple[str, ...] = ()  # Those of the notes that only tell what the program did.
    heel: Heel | None = None  # How it floats at rest, if it is heeled.

"""What a case would take to solve, found without solving it."""

from dataclasses import dataclass

from panelflow.errors import SolveError
from panelflow.flow.memory import memory_needed
from panelflow.meshing.lattice import lattice_of
from panelflow.meshing.model import Model
from panelflow.methods.planing.contact import dense_bytes
from panelflow.solver.setup import Setup

_SECONDS_PER_CUBE = 3e-10  # Of the cells of a planing bottom, for all its steps.


@dataclass(frozen=True)
class SpeedCost:
    froude: float
    speed_m_s: float
    panels: int | None = None
    memory_gb: float | None = None
    notes: str = ""  # Why it would fail.
    seconds: float | None = None  # Only a rough figure.


def speed_costs(setup: Setup) -> tuple[list[SpeedCost], Model | None]:
    """Slowest first; and the panels of the slowest speed that has any."""
    costs, slowest = [], None
    for froude in sorted(setup.froude_numbers):
        if setup.method.planes or setup.planing_share(froude) == 1:
            costs.append(_planing_cost(setup, froude))
            continue
        try:
            model = setup.model_at_rest(froude)
        except SolveError as error:
            costs.append(SpeedCost(froude, setup.speed(froude), notes=str(error)))
            continue
        slowest = slowest or model
        size = model.unknowns
        memory, seconds = memory_needed(size) / 1e9, setup.seconds_needed(size)
        costs.append(SpeedCost(froude, setup.speed(froude), size, memory, seconds=seconds))
    return costs, slowest


def _planing_cost(setup: Setup, froude: float) -> SpeedCost:
    """For the whole bottom wet."""
    cells = int(lattice_of(setup.bodies[0], setup.sizing(froude)).inside.sum())
    memory, seconds = dense_bytes(cells) / 1e9, 0.05 + _SECONDS_PER_CUBE * cells**3
    return SpeedCost(froude, setup.speed(froude), cells, memory, seconds=seconds)

"""Resistance against side force, from a sweep of leeway, and the effective draught."""

import math
from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Bools, Floats
from panelflow.results.display import Table, significant, units_for
from panelflow.studies.journal import ALONG_A_POLAR, Journal


@dataclass(frozen=True, eq=False)
class Polar:
    """At one speed, one heel and one value of every other variable. In newtons."""

    label: str
    heel_deg: float
    dynamic_pressure_pa: float
    side_force: Floats
    resistance: Floats
    doubtful: Bools

    @property
    def line(self) -> tuple[float, float] | None:
        """The slope and the intercept of the resistance against the side force squared."""
        if len(np.unique(np.abs(self.side_force).round(9))) < 2:
            return None
        slope, intercept = np.polyfit(self.side_force**2, self.resistance, 1)
        return float(slope), float(intercept)

    @property
    def effective_draught(self) -> float | None:
        """Te in R = R0 + Fh^2 / (pi q Te^2), where Fh cos(heel) is the side force. In metres."""
        if not self.line or self.line[0] <= 0:
            return None
        per_heeling_force = self.line[0] * math.cos(math.radians(self.heel_deg)) ** 2
        return (math.pi * self.dynamic_pressure_pa * per_heeling_force) ** -0.5


def polars_of(journal: Journal) -> list[Polar]:
    groups: dict[tuple[str, float, float], list[tuple[float, float, bool]]] = {}
    for _, design in sorted(journal.evaluations.items()):
        named = zip(journal.variables, design.values, strict=True)
        others = [f"{n} {v:.4g}" for n, v in named if n not in (*ALONG_A_POLAR, "solver.heel")]
        for row in design.sailing or ():
            label = ", ".join([row["speed"], f"heel {row['heel_deg']:g} deg", *others])
            point = row["side_force_n"], row["total_resistance_n"], design.status != "ok"
            groups.setdefault((label, row["heel_deg"], row["dynamic_pressure_pa"]), []).append(
                point
            )
    return [
        Polar(*key, *map(np.array, zip(*points, strict=True))) for key, points in groups.items()
    ]


def polar_table(journal: Journal) -> Table:
    polars = polars_of(journal)
    units = units_for(float(each.resistance.max()) for each in polars)
    header = ["", f"resistance with no side force {units.force}", "effective draught m", "status"]
    return header, [
        [
            each.label,
            significant(each.line[1] * units.per_newton) if each.line else "",
            significant(each.effective_draught, 3) if each.effective_draught else "",
            "doubtful" if each.doubtful.any() else "ok",
        ]
        for each in polars
    ]

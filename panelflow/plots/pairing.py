"""Which wave patterns of several designs may be shown together, and what to say of them."""

from collections.abc import Sequence

from panelflow.results.display import significant, units_for
from panelflow.results.rows import Row
from panelflow.results.saved import Saved, WaveFields
from panelflow.results.speeds import physical_unit

NEARLY_EQUAL = 0.005  # Of speed, which is 1.5 % of power.


def equal_speeds(folders: Sequence[WaveFields]) -> list[list[Row]]:
    """A row from each folder at each speed that all have waves for, slowest first."""
    solved = [saved.with_waves() for saved in folders]
    if not all(solved):
        return []
    speeds = [
        [min(rows, key=lambda row: abs(row.speed_m_s - first.speed_m_s)) for rows in solved]
        for first in solved[0]
    ]
    return [
        rows
        for rows in speeds
        if all(abs(row.speed_m_s / rows[0].speed_m_s - 1) <= NEARLY_EQUAL for row in rows)
    ]


def caption_lines(folders: Sequence[Saved], rows: Sequence[Row]) -> list[str]:
    """Each design's speed, resistance and power; and the second's change from the first."""
    units, first = units_for(row.total_resistance_n for row in rows), folders[0].results
    sides = ["Port: ", "Starboard: "] if len(rows) == 2 else [""]
    lines: list[str] = []
    for side, saved, row in zip(sides, folders, rows, strict=True):
        unit = physical_unit(first.case.speeds, saved.results.reference_length_m)
        total, power = row.total_resistance_n or 0.0, row.effective_power_kw or 0.0
        change = 100 * (total / (rows[0].total_resistance_n or 1.0) - 1)
        parts = [
            side + saved.results.case.name[:40],
            f"{unit.text(row.froude)} (Fn {row.froude:.3g})",
            f"Rt {significant(total * units.per_newton)} {units.force}"
            + (f" ({change:+.1f} %)" if lines else ""),
            f"Pe {significant(power * units.per_kilowatt)} {units.power}",
            f"1000 Cw {1000 * (row.cw or 0):.3f}",
            f"method {row.method}",
            *(["DOUBTFUL"] if row.status == "doubtful" else []),
        ]
        lines.append("    ".join(parts))
    return lines

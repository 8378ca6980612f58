"""A comparison as people read it, for the terminal and the page alike."""

from panelflow.results.comparison import Comparison, methods_of
from panelflow.results.display import Table, figure, power_lines, significant, table_of, units_for
from panelflow.results.power import rated_power, solved_rows
from panelflow.results.speeds import physical_unit
from panelflow.water import KNOT

_SYMBOLS = {
    "brake_power_kw": "Pb",
    "effective_power_at_sea_kw": "Pe at sea",
    "effective_power_kw": "Pe",
}


def comparison_speed(comparison: Comparison) -> tuple[str, float]:
    """Its unit, and so many of that to one m/s. Never the Froude number, which differs."""
    first = comparison.designs[0].results
    heading = physical_unit(first.case.speeds, first.reference_length_m).heading
    return heading, 1 / KNOT if heading == "knots" else 1.0


def shared_power(comparison: Comparison) -> tuple[str, str]:
    """The column and name of the power nearest to the engine's that every design has."""
    kinds = {rated_power(each.results) for each in comparison.designs}
    return kinds.pop() if len(kinds) == 1 else ("effective_power_kw", "effective power")


def rated_powers(comparison: Comparison) -> list[float]:
    """That power for each row, in kW. It is a fixed multiple of a design's effective power."""
    name = shared_power(comparison)[0]
    first = {each.name: solved_rows(each.results)[0] for each in comparison.designs}
    ratios = {key: getattr(row, name) / row.effective_power_kw for key, row in first.items()}
    return [row.effective_power_kw * ratios[row.design] for row in comparison.rows]


def designs_table(comparison: Comparison) -> Table:
    designs = comparison.designs
    at_rest, first = [each.results.hydrostatics for each in designs], designs[0].displacement_t
    return table_of(
        {
            "design": [each.name for each in designs],
            "method": [methods_of(each.results) for each in designs],
            "displacement t": [figure(each.displacement_t) for each in designs],
            "change %": [
                "",
                *(
                    f"{100 * (d.displacement_t / first - 1):+.1f}" if first else ""
                    for d in designs[1:]
                ),
            ],
            "length m": [significant(each.waterline_length_m) for each in at_rest],
            "wetted m2": [significant(each.wetted_area_m2) for each in at_rest],
        }
    )


def speeds_table(comparison: Comparison) -> Table:
    rows, (heading, per_m_s) = comparison.rows, comparison_speed(comparison)
    units = units_for(row.total_resistance_n for row in rows)
    symbol = _SYMBOLS[shared_power(comparison)[0]]
    return table_of(
        {
            heading: [f"{row.speed_m_s * per_m_s:.2f}" for row in rows],
            "design": [row.design for row in rows],
            f"Rt {units.force}": [
                ("*" if row.interpolated else "")
                + significant(row.total_resistance_n * units.per_newton)
                for row in rows
            ],
            f"{symbol} {units.power}": [
                significant(power * units.per_kilowatt) for power in rated_powers(comparison)
            ],
            "change %": [(f"{row.change_percent:+.1f}" if row.verdict else "") for row in rows],
            "+/- %": [
                (f"{row.uncertainty_percent or 0:.1f}" if row.verdict else "") for row in rows
            ],
            "verdict": [row.verdict or ("doubtful" if row.status != "ok" else "") for row in rows],
        }
    )


def speeds_reached(comparison: Comparison, kilowatts: float | None) -> list[str]:
    return [
        f"{design.name}: {line}"
        for design in comparison.designs
        for line in power_lines(design.results, kilowatts)
    ]

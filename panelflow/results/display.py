"""Results as people read them, for the terminal and the report alike."""

from collections.abc import Callable

from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.results.rows import Results, Row
from panelflow.water import KNOT

Table = tuple[list[str], list[list[str]]]


def significant(value: float, digits: int = 4) -> str:
    """Without an exponent, so that a column reads at a glance."""
    exponent = int(f"{value:.{digits - 1}e}".split("e")[1])
    return f"{value:.{min(max(digits - 1 - exponent, 0), 7)}f}"


def particulars(
    at_rest: Hydrostatics, reference_length: float, density: float
) -> list[tuple[str, str]]:
    quantities = [
        ("Waterline length", at_rest.waterline_length_m, "m"),
        ("Reference length", reference_length, "m"),
        ("Beam over all", at_rest.beam_m, "m"),
        ("Draught", at_rest.draught_m, "m"),
        ("Volume", at_rest.volume_m3, "m3"),
        ("Displacement", at_rest.volume_m3 * density / 1000, "t"),
        ("Wetted area", at_rest.wetted_area_m2, "m2"),
        ("Transom area", at_rest.transom_area_m2, "m2"),
        ("Waterplane area", at_rest.waterplane_area_m2, "m2"),
        ("LCB, x", at_rest.lcb_m, "m"),
    ]
    return [(name, f"{value:.5g} {unit}") for name, value, unit in quantities]


def results_table(results: Results) -> Table:
    """Without the columns that apply to no speed."""
    kilo = max((row.total_resistance_n or 0 for row in results.rows), default=0) > 2000
    force, power, scale = ("kN", "kW", 1e-3) if kilo else ("N", "W", 1.0)
    milli = results.reference_length_m < 15

    def scaled(column: str, by: float, write: Callable[[float], str] = significant) -> list[str]:
        values = [getattr(row, column) for row in results.rows]
        return ["" if value is None else write(value * by) for value in values]

    three = "{:.3f}".format
    columns = {
        "Fn": scaled("froude", 1, three),
        "m/s" if milli else "knots": scaled("speed_m_s", 1 if milli else 1 / KNOT, "{:.2f}".format),
        "1000 Cw": scaled("cw", 1000),
        f"Rw {force}": scaled("wave_resistance_n", scale),
        f"Rt {force}": scaled("total_resistance_n", scale),
        f"Pe {power}": scaled("effective_power_kw", 1000 * scale),
        f"Pb {power}": scaled("brake_power_kw", 1000 * scale),
        "sink mm" if milli else "sink m": scaled("sinkage_m", 1000, "{:.2f}".format)
        if milli
        else scaled("sinkage_m", 1, three),
        "trim deg": scaled("trim_deg", 1, three),
        "interference": scaled("interference_factor", 1, three),
        "depth Fn": scaled("depth_froude", 1, three),
        "under keel m": scaled("keel_clearance_m", 1),
        "status": [str(row.status) for row in results.rows],
    }
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    return list(shown), [list(cells) for cells in zip(*shown.values(), strict=True)]


def wash_table(rows: tuple[Row, ...]) -> Table:
    cells = [
        [
            f"{row.froude:.3f}",
            f"{wash.distance_m:g}",
            significant(wash.height_m, 3),
            significant(wash.period_s, 3),
        ]
        for row in rows
        for wash in row.wash
    ]
    return ["Fn", "distance m", "greatest height m", "its period s"], cells

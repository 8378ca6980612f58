"""Results as people read them, for the terminal and the report alike."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from panelflow.results.power import column, rated_power, solved_rows, speed_at_power
from panelflow.results.rows import Results, Row
from panelflow.results.speeds import FROUDE, SpeedUnit, given_unit, physical_unit, speed_columns

Table = tuple[list[str], list[list[str]]]
_OF_THE_FLOW = (
    "1000 Cw",
    "sink mm",
    "sink m",
    "trim deg",
    "freeboard m",
    "wet keel m",
    "wet chine m",
    "interference",
    "depth Fn",
    "under keel m",
)


@dataclass(frozen=True)
class Units:
    """Of force and power, to suit a model or a ship."""

    force: str
    power: str
    per_newton: float

    @property
    def per_kilowatt(self) -> float:
        return 1000 * self.per_newton


def units_for(newtons: Iterable[float | None]) -> Units:
    kilo = max((each or 0 for each in newtons), default=0) > 2000
    return Units("kN", "kW", 1e-3) if kilo else Units("N", "W", 1.0)


def speed_unit(results: Results) -> SpeedUnit:
    return given_unit(results.case.speeds, results.reference_length_m)


def significant(value: float, digits: int = 4) -> str:
    """Without an exponent, so that a column reads at a glance."""
    exponent = int(f"{value:.{digits - 1}e}".split("e")[1])
    return f"{value:.{min(max(digits - 1 - exponent, 0), 7)}f}"


def table_of(columns: Mapping[str, Sequence[str]]) -> Table:
    """Without the columns that are empty."""
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    return list(shown), [list(cells) for cells in zip(*shown.values(), strict=True)]


def figure(value: float) -> str:
    """To five digits, with neither an exponent nor trailing zeros."""
    text = significant(round(value, 7) + 0.0, 5)
    return text.rstrip("0").rstrip(".") if "." in text else text


def method_line(results: Results) -> str:
    names = dict.fromkeys(row.method for row in results.rows if row.method)
    return f"Method: {' and, at some speeds, '.join(names)}." if names else ""


def results_table(results: Results) -> Table:
    return table_of(_result_columns(results))


def powering_table(results: Results) -> Table:
    """With `flow_table`, the same in two halves, for a narrow page."""
    columns = _result_columns(results).items()
    return table_of({name: cells for name, cells in columns if name not in _OF_THE_FLOW})


def flow_table(results: Results) -> Table:
    columns = _result_columns(results)
    names = [*list(columns)[:2], *(name for name in _OF_THE_FLOW if name in columns)]
    return table_of({name: columns[name] for name in names})


def _result_columns(results: Results) -> dict[str, list[str]]:
    rows, length = results.rows, results.reference_length_m
    units, milli = units_for(row.total_resistance_n for row in rows), length < 15

    def scaled(name: str, by: float, write: Callable[[float], str] = significant) -> list[str]:
        values = [getattr(row, name) for row in rows]
        return ["" if value is None else write(value * by) for value in values]

    two, three = "{:z.2f}".format, "{:z.3f}".format
    return {
        **speed_columns(results.case.speeds, length, [row.froude for row in rows]),
        "1000 Cw": scaled("cw", 1000),
        f"Rw {units.force}": scaled("wave_resistance_n", units.per_newton),
        f"Rt {units.force}": scaled("total_resistance_n", units.per_newton),
        "+/- %": [_band(row) for row in rows],
        f"Pe {units.power}": scaled("effective_power_kw", units.per_kilowatt),
        f"Pe at sea {units.power}": scaled("effective_power_at_sea_kw", units.per_kilowatt),
        f"Pb {units.power}": scaled("brake_power_kw", units.per_kilowatt),
        "sink mm" if milli else "sink m": scaled("sinkage_m", 1000, two)
        if milli
        else scaled("sinkage_m", 1, three),
        "trim deg": scaled("trim_deg", 1, three),
        "freeboard m": scaled("running_freeboard_m", 1, three if milli else two),
        "wet keel m": scaled("wetted_keel_length_m", 1, two),
        "wet chine m": scaled("wetted_chine_length_m", 1, two),
        "interference": scaled("interference_factor", 1, three),
        "depth Fn": scaled("depth_froude", 1, three),
        "under keel m": scaled("keel_clearance_m", 1),
        "status": [str(row.status) for row in rows],
    }


def lift_table(results: Results) -> Table:
    """With no rows if the vessel is upright and has no foils."""
    rows = [row for row in results.rows if row.side_force_n is not None]
    if not rows:
        return [], []
    units = units_for(row.total_resistance_n for row in rows)

    def cells(name: str, scale: float = units.per_newton) -> list[str]:
        values = [scale * (getattr(row, name) or 0.0) for row in rows]
        least = 1e-6 * units.per_newton * max(row.total_resistance_n or 0.0 for row in rows)
        shown = max(map(abs, values)) > least
        return [significant(value) if shown else "" for value in values]

    return table_of(
        speed_columns(results.case.speeds, results.reference_length_m, [r.froude for r in rows])
        | {
            "heel deg": [f"{row.heel_deg:g}" if row.heel_deg else "" for row in rows],
            "leeway deg": [f"{row.leeway_deg:.2f}" if row.leeway_deg else "" for row in rows],
            f"side force {units.force}": cells("side_force_n"),
            f"yaw {units.force} m": cells("yaw_moment_nm"),
            f"heeling {units.force} m": cells("heeling_moment_nm"),
            f"foil lift {units.force}": cells("foil_lift_n"),
            f"Ri {units.force}": cells("induced_resistance_n"),
        }
    )


def foil_table(row: Row) -> Table:
    units = units_for([row.total_resistance_n])
    names = "lift", "side force", "pressure drag", "viscous drag"
    header = ["foil", "area m2", "mean cl", *(f"{name} {units.force}" for name in names)]
    return header, [
        [
            foil.name,
            significant(foil.wetted_planform_m2, 3),
            f"{foil.lift_coefficient:z.3f}",
            *(
                significant(round(units.per_newton * force, 6) + 0.0, 3)
                for force in (
                    foil.lift_n,
                    foil.side_force_n,
                    foil.pressure_drag_n,
                    foil.viscous_drag_n,
                )
            ),
        ]
        for foil in row.foils
    ]


def _band(row: Row) -> str:
    if not (row.uncertainty_n and row.total_resistance_n):
        return ""
    return f"{100 * row.uncertainty_n / abs(row.total_resistance_n):.0f}"


def wash_table(rows: tuple[Row, ...], unit: SpeedUnit = FROUDE) -> Table:
    cells = [
        [
            unit.number(row.froude),
            f"{wash.distance_m:g}",
            significant(wash.height_m, 3),
            significant(wash.period_s, 3),
        ]
        for row in rows
        for wash in row.wash
    ]
    return [unit.heading, "distance m", "greatest height m", "its period s"], cells


def speed_notes(results: Results, advice: bool = True) -> list[str]:
    """Each note once, led by the speeds that it is about. A client needs no `advice`."""
    speeds: dict[str, list[float]] = {}
    for row in results.rows:
        facts = {} if advice else {str(doubt): doubt.fact for doubt in row.doubts}
        for note in filter(None, row.notes.split(" | ")):
            speeds.setdefault(facts.get(note, note), []).append(row.froude)
    return [f"{speed_unit(results).listed(at)}: {note}" for note, at in speeds.items()]


def power_lines(results: Results, kilowatts: float | None = None) -> list[str]:
    """The speed reached at this power, or at the case's own. Empty if neither is given."""
    kilowatts, rows = kilowatts or results.case.resistance.power, solved_rows(results)
    if not (kilowatts and rows):
        return []
    name, kind = rated_power(results)
    given, reached = f"{figure(kilowatts)} kW of {kind}", speed_at_power(results, kilowatts)
    if reached.out_of_range:
        return [f"No speed is given for {given}, since it lies outside the method's range."]
    if reached.froude is None:
        low, high = (significant(pick(column(rows, name))) for pick in (min, max))
        return [f"{given} is outside the speeds that were solved, which take {low} to {high} kW."]
    unit = physical_unit(results.case.speeds, results.reference_length_m)

    def speed(froude: float | None, beyond: str = "", end: int = 0) -> str:
        value = significant((froude or rows[end].froude) * unit.per_froude, 3)
        return value if froude else f"{beyond} {value}"

    line = (
        f"{given} gives {speed(reached.froude)} {unit.heading} (from "
        f"{speed(reached.slowest, 'under', 0)} to {speed(reached.fastest, 'over', -1)}, within the "
        "uncertainty)."
    )
    if not results.case.resistance.propulsive_efficiency:
        line += " The engines must give more than this: no propulsive efficiency is allowed for."
    return [line + (" It rests on a doubtful speed." if reached.doubtful else "")]


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A row that ends in a bad verdict takes it as its class."""

    def line(cells: Sequence[str], tag: str) -> str:
        verdict = next((word for word in ("doubtful", "failed") if cells[-1].endswith(word)), "")
        inner = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        return f'<tr class="{verdict}">{inner}</tr>' if verdict else f"<tr>{inner}</tr>"

    body = "".join(line(cells, "td") for cells in rows)
    return f"<table><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>"

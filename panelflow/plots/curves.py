"""Which curves show a run, for the summary picture and the report alike."""

from dataclasses import dataclass

from panelflow.results.rows import Results


@dataclass(frozen=True)
class Series:
    label: str
    froude: list[float]
    values: list[float]
    style: str  # "main", "second", "measured" or "doubtful".


@dataclass(frozen=True)
class Chart:
    title: str
    series: list[Series]


def charts(results: Results) -> list[Chart]:
    rows = sorted(
        (row for row in results.rows if row.status != "failed"), key=lambda row: row.froude
    )
    if not rows:
        return []
    kilo = max(row.total_resistance_n or 0 for row in rows) > 2000
    milli = results.reference_length_m < 15
    other = "cw_pressure" if all(row.cw == row.cw_wave_cut for row in rows) else "cw_wave_cut"
    wanted = [
        ("1000 Cw", 1e3, {"cw": "Cw", other: other[3:].replace("_", " ")}),
        (
            f"Resistance, {'kN' if kilo else 'N'}",
            1e-3 if kilo else 1,
            {"total_resistance_n": "total", "wave_resistance_n": "wave"},
        ),
        (
            f"Sinkage, {'mm' if milli else 'm'} (down)",
            1e3 if milli else 1,
            {"sinkage_m": "sinkage"},
        ),
        ("Trim, degrees (bow up)", 1, {"trim_deg": "trim"}),
        *([("1000 CT", 1e3, {"ct": "CT"})] if "ct" in results.measurements else []),
        ("Interference factor", 1, {"interference_factor": "interference"}),
    ]
    found = []
    for title, scale, columns in wanted:
        series, main = [], next(iter(columns))
        picks = [
            (label, column, "main" if column == main else "second", rows)
            for column, label in columns.items()
        ]
        picks.append(
            ("doubtful", main, "doubtful", [row for row in rows if row.status == "doubtful"])
        )
        for label, column, style, among in picks:
            if known := [row for row in among if getattr(row, column) is not None]:
                values = [scale * getattr(row, column) for row in known]
                series.append(Series(label, [row.froude for row in known], values, style))
        if series and main in results.measurements:
            pairs = zip(results.measurements["froude"], results.measurements[main], strict=True)
            points = [
                (froude or 0.0, scale * value) for froude, value in pairs if value is not None
            ]
            series.append(
                Series("measured", [p[0] for p in points], [p[1] for p in points], "measured")
            )
        if series:
            found.append(Chart(title, series))
    return found

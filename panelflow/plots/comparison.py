"""The pictures and the page of a comparison."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelflow.plots import page
from panelflow.plots.figures import plain
from panelflow.plots.lettering import lettered
from panelflow.plots.pairing import equal_speeds
from panelflow.plots.statements import client_notes, expected_error
from panelflow.plots.wave_pattern import Pattern, pattern_figures
from panelflow.results.comparison import Comparison
from panelflow.results.comparison_tables import (
    comparison_speed,
    designs_table,
    shared_power,
    speeds_reached,
    speeds_table,
)
from panelflow.results.display import speed_notes, units_for
from panelflow.results.power import column, solved_rows
from panelflow.storage.file_kinds import COMPARISON, PAGE
from panelflow.storage.writing import Folder


def comparison_figure(comparison: Comparison) -> Figure:
    """Resistance and power overlaid, and the differences with their uncertainty."""
    figure = Figure(figsize=(14, 4.2), layout="constrained")
    for axes, draw in zip(figure.subplots(1, 3), _CHARTS.values(), strict=True):
        draw(axes, comparison)
    return lettered(figure)


def _overlay(axes: Axes, comparison: Comparison, name: str, scale: float, title: str) -> None:
    per_m_s, lines = comparison_speed(comparison)[1], []
    for number, design in enumerate(comparison.designs):
        rows = solved_rows(design.results)
        speeds, values = per_m_s * column(rows, "speed_m_s"), scale * column(rows, name)
        lines += axes.plot(speeds, values, "o-", markersize=4, color=f"C{number}")
        doubted = np.array([row.status == "doubtful" for row in rows])
        axes.plot(speeds[doubted], values[doubted], "x", color="k", markersize=9)
    axes.set_ylim(bottom=0)
    _label(axes, comparison, title, lines)


def _resistance(axes: Axes, comparison: Comparison) -> None:
    units = units_for(row.total_resistance_n for row in comparison.rows)
    _overlay(axes, comparison, "total_resistance_n", units.per_newton, f"Resistance, {units.force}")


def _power(axes: Axes, comparison: Comparison) -> None:
    units = units_for(row.total_resistance_n for row in comparison.rows)
    name, kind = shared_power(comparison)
    _overlay(axes, comparison, name, units.per_kilowatt, f"{kind.capitalize()}, {units.power}")


def _changes(axes: Axes, comparison: Comparison) -> None:
    per_m_s, lines = comparison_speed(comparison)[1], [axes.axhline(0, color="C0")]
    for number, design in enumerate(comparison.designs[1:], start=1):
        rows = [row for row in comparison.rows if row.design == design.name]
        speeds, changes = [per_m_s * r.speed_m_s for r in rows], [r.change_percent for r in rows]
        doubts = [row.uncertainty_percent or 0.0 for row in rows]
        bars = axes.errorbar(speeds, changes, doubts, fmt="o-", ms=4, capsize=3, c=f"C{number}")
        lines.append(bars.lines[0])
    _label(axes, comparison, "Change in resistance, %", lines)


def _label(axes: Axes, comparison: Comparison, title: str, lines: list) -> None:
    axes.set(title=title, xlabel=f"Speed, {comparison_speed(comparison)[0]}")
    axes.grid(alpha=0.3)
    axes.legend(lines, [plain(each.name[:40]) for each in comparison.designs], fontsize="small")


_CHARTS: dict[str, Callable[[Axes, Comparison], None]] = {
    "Resistance against speed": _resistance,
    "Power against speed": _power,
    "The change in resistance, with its uncertainty": _changes,
}


def wave_patterns(comparison: Comparison) -> list[Pattern]:
    """At one speed that every design has waves for; empty if there is none."""
    folders = [design.waves for design in comparison.designs if design.waves]
    speeds = equal_speeds(folders) if len(folders) == len(comparison.designs) else []
    if not speeds:
        return []
    rows = min(speeds, key=lambda rows: ({r.status for r in rows} != {"ok"}, -rows[0].speed_m_s))
    heading, per_m_s = comparison_speed(comparison)
    return [
        (f"{design.name[:40]}, {row.speed_m_s * per_m_s:.4g} {heading}", saved, row)
        for design, saved, row in zip(comparison.designs, folders, rows, strict=True)
    ]


def comparison_page(comparison: Comparison, kilowatts: float | None = None) -> str:
    designs, pictures = comparison.designs, []
    curves = any(len(solved_rows(each.results)) > 1 for each in designs)
    for description, draw in _CHARTS.items() if curves else ():
        figure = Figure(figsize=(4.8, 3.5), layout="constrained")
        draw(figure.add_subplot(), comparison)
        pictures.append(page.image(figure, description))
    waves = page.paragraphs(["The designs have no wave pattern at one and the same speed."])
    if patterns := wave_patterns(comparison):
        waves = page.side_by_side(
            *(page.image(f, "Waves from above") for f in pattern_figures(patterns))
        )
    trust = [
        "The bars and the column +/- % hold the grid's error and any interpolation. The method's "
        "own error is larger, but much of it is shared by designs that are alike. A cross marks a "
        "doubtful speed.",
        "The figures are computed, not measured, and are for calm water. Taken alone, expect each "
        "design's resistance and power to be right to about: "
        + "; ".join(
            f"{each.name}, {expected_error(each.results) or 'not known'}" for each in designs
        )
        + ".",
    ]
    notes = [
        f"{d.name}: {n}"
        for d in designs
        for n in (*client_notes(d.results), *speed_notes(d.results, advice=False))
    ]
    sections = [
        page.section(
            "Designs",
            page.table(*designs_table(comparison)),
            page.paragraphs(speeds_reached(comparison, kilowatts)),
        ),
        page.section("Resistance and power", page.side_by_side(*pictures) if curves else ""),
        page.section(
            "At equal speeds", page.table(*speeds_table(comparison)), page.bullets(comparison.notes)
        ),
        page.section("Waves, on one scale", waves),
        page.section("Accuracy", page.paragraphs(trust), page.bullets(notes)),
    ]
    return page.page(" / ".join(each.name for each in designs), "Comparison of designs", sections)


def write_comparison(comparison: Comparison, folder: Path, kilowatts: float | None = None) -> None:
    files = {
        "comparison.csv": (COMPARISON, comparison.csv()),
        "comparison.html": (PAGE, comparison_page(comparison, kilowatts)),
    }
    Folder(folder).write(files)

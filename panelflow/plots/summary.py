"""One picture of a run: its curves, and a top view of its waves."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelflow.plots.curves import Chart, charts, powering_charts
from panelflow.plots.figures import new_figure
from panelflow.plots.lettering import lettered
from panelflow.plots.lift import draw_foils
from panelflow.plots.wave_pattern import draw_patterns
from panelflow.results.display import speed_unit
from panelflow.results.rows import Results
from panelflow.results.saved import WaveFields

_STYLES: dict[str, dict[str, Any]] = {
    "main": {"marker": "o", "markersize": 4, "color": "C0"},
    "curve": {"color": "C0"},
    "points": {"marker": "o", "markersize": 4, "linestyle": "", "color": "C0"},
    "second": {"marker": ".", "linestyle": "--", "color": "C2"},
    "check": {"marker": ".", "markersize": 2, "linestyle": ":", "color": "0.25"},
    "reached": {"marker": "D", "linestyle": "", "color": "C1"},
    "measured": {"marker": "s", "linestyle": "", "color": "k", "fillstyle": "none"},
    "doubtful": {"marker": "x", "linestyle": "", "color": "C3", "markersize": 9},
}


def summary_figure(saved: WaveFields) -> Figure:
    results, row = saved.results, saved.showpiece()
    figure = new_figure(15 if row else 10, 9, results.case.name)
    halves = figure.add_gridspec(1, 2, width_ratios=[1.7, 1])
    _draw_curves(figure.add_subfigure(halves[0] if row else halves[:]), results)
    if row:
        title = speed_unit(results).text(row.froude) + (
            " (doubtful)" if row.status == "doubtful" else ""
        )
        right = figure.add_subfigure(halves[1])
        if row.foils:
            rows = right.add_gridspec(2)
            draw_foils(right.add_subfigure(rows[1]), row.foils)
            right = right.add_subfigure(rows[0])
        draw_patterns([right.add_subplot()], [(title, saved, row)])
    return lettered(figure)


def chart_figure(chart: Chart) -> Figure:
    figure = Figure(
        figsize=(4.8, 4.0 if any(each.floor for each in chart.series) else 3.2),
        layout="constrained",
    )
    _draw_chart(figure.add_subplot(), chart)
    return figure


def _draw_curves(figure: Any, results: Results) -> None:
    parts = figure.subfigures(2, height_ratios=[1.5, 1])
    for part, row in zip(parts, (powering_charts(results), charts(results)), strict=True):
        for number, chart in enumerate(row, start=1):
            _draw_chart(part.add_subplot(1, len(row), number), chart)


def _draw_chart(axes: Axes, chart: Chart) -> None:
    for series in chart.series:
        speeds, label = np.array(series.froude) * chart.unit.per_froude, series.label
        if series.floor is None:
            axes.plot(speeds, series.values, label=label, **_STYLES[series.style])
        elif len(speeds) > 1:
            axes.fill_between(speeds, series.floor, series.values, label=label, fc=series.colour)
        else:
            height = series.values[0] - series.floor[0]
            axes.bar(speeds, height, 0.02 * speeds, series.floor, label=label, color=series.colour)
            axes.set_xlim(0.9 * speeds[0], 1.1 * speeds[0])
    axes.set(xlabel=chart.unit.axis, title=chart.title)
    axes.grid(alpha=0.3)
    if any(series.floor for series in chart.series):
        axes.set_ylim(bottom=0)
        below: dict[str, Any] = {
            "loc": "upper center",
            "bbox_to_anchor": (0.46, -0.17),
            "columnspacing": 0.8,
        }
        axes.legend(fontsize="small", ncols=3, frameon=False, handlelength=1.4, **below)
    elif len(chart.series) > 1:
        axes.legend(fontsize="small")

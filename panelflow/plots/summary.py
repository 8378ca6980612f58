"""One picture of a run: its curves, and a top view of its waves."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.tri import Triangulation

from panelflow.plots.curves import Chart, charts
from panelflow.plots.figures import WAVE_COLOURS, colour_limit, new_figure
from panelflow.results.rows import Row
from panelflow.results.saved import Saved

_STYLES: dict[str, dict[str, Any]] = {
    "main": {"marker": "o", "markersize": 4, "color": "C0"},
    "second": {"marker": ".", "linestyle": "--", "color": "C2"},
    "measured": {"marker": "s", "linestyle": "", "color": "k", "fillstyle": "none"},
    "doubtful": {"marker": "x", "linestyle": "", "color": "C3", "markersize": 9},
}


def summary_figure(saved: Saved) -> Figure:
    curves, row = charts(saved.results), saved.showpiece()
    figure = new_figure(15 if row else 8, 7.5, saved.results.case.name)
    halves = figure.add_gridspec(1, 2, width_ratios=[1, 1.15])
    left = figure.add_subfigure(halves[0] if row else halves[:])
    columns = 2 if len(curves) > 2 else 1
    for number, chart in enumerate(curves, start=1):
        _draw_chart(left.add_subplot(-(-len(curves) // columns), columns, number), chart)
    if row:
        right = figure.add_subfigure(halves[1])
        _draw_waves(right, right.add_subplot(), saved, row)
    return figure


def _draw_chart(axes: Axes, chart: Chart) -> None:
    for series in chart.series:
        axes.plot(series.froude, series.values, label=series.label, **_STYLES[series.style])
    axes.set(xlabel="Froude number", title=chart.title)
    axes.grid(alpha=0.3)
    if len(chart.series) > 1:
        axes.legend(fontsize="small")


def _draw_waves(figure: SubFigure, axes: Axes, saved: Saved, row: Row) -> None:
    sheet = saved.mesh(row, "free_surface")
    x, y, elevation = sheet.vertices.T
    limit = colour_limit(elevation)
    levels = np.linspace(-limit, limit, 24)
    mesh = Triangulation(x, y, sheet.faces)
    filled = axes.tricontourf(mesh, elevation, levels, cmap=WAVE_COLOURS, extend="both")
    ticks = np.linspace(-limit, limit, 5).tolist()
    figure.colorbar(
        filled,
        ax=axes,
        label="Wave elevation, m",
        ticks=ticks,
        format="%.2g",
        location="bottom",
        shrink=0.6,
        aspect=35,
    )
    axes.set_facecolor("0.35")  # Shows where the hulls pierce the sheet.
    ahead = saved.quiet_from(row)
    axes.set(aspect="equal", xlim=(x.min(), min(x.max(), ahead)), xlabel="x, m", ylabel="y, m")
    axes.set_title(
        f"Froude number {row.froude:.3g}" + (" (doubtful)" if row.status == "doubtful" else "")
    )

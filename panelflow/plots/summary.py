"""One picture of a run: its curves, and a top view of its waves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelflow.plots.curves import Chart, charts
from panelflow.plots.figures import WAVE_COLOURS, colour_limit, new_figure
from panelflow.results.rows import Row
from panelflow.results.saved import Saved

_STYLES: dict[str, dict[str, object]] = {
    "main": {"marker": "o", "markersize": 4, "color": "C0"},
    "second": {"marker": ".", "linestyle": "--", "color": "C2"},
    "measured": {"marker": "s", "linestyle": "", "color": "k", "fillstyle": "none"},
    "doubtful": {"marker": "x", "linestyle": "", "color": "C3", "markersize": 9},
}


def summary_figure(saved: Saved) -> Figure:
    curves, row = charts(saved.results), saved.showpiece()
    figure = new_figure(13, 9 if row else 4, saved.results.case.name)
    layout = figure.add_gridspec(
        2 if row else 1, max(len(curves), 1), height_ratios=[1, 1.9] if row else None
    )
    for column, chart in enumerate(curves):
        _draw_chart(figure.add_subplot(layout[0, column]), chart)
    if row:
        _draw_waves(figure, figure.add_subplot(layout[1, :]), saved, row)
    return figure


def _draw_chart(axes: Axes, chart: Chart) -> None:
    for series in chart.series:
        axes.plot(series.froude, series.values, label=series.label, **_STYLES[series.style])  # type: ignore[arg-type]
    axes.set(xlabel="Froude number", title=chart.title)
    axes.grid(alpha=0.3)
    if len(chart.series) > 1:
        axes.legend(fontsize="small")


def _draw_waves(figure: Figure, axes: Axes, saved: Saved, row: Row) -> None:
    sheet = saved.mesh(row, "free_surface")
    x, y, elevation = sheet.vertices.T
    limit = colour_limit(elevation)
    levels = np.linspace(-limit, limit, 24)
    filled = axes.tricontourf(
        x, y, sheet.faces, elevation, levels, cmap=WAVE_COLOURS, extend="both"
    )
    ticks = np.linspace(-limit, limit, 5).tolist()
    figure.colorbar(
        filled, ax=axes, label="Wave elevation, m", ticks=ticks, format="%.2g", shrink=0.85
    )
    axes.set_facecolor("0.35")  # Shows where the hulls pierce the sheet.
    ahead = saved.mesh(row, "hull").vertices[:, 0].max() + 0.3 * saved.results.reference_length_m
    axes.set(aspect="equal", xlim=(x.min(), min(x.max(), ahead)), xlabel="x, m", ylabel="y, m")
    axes.set_title(
        f"Froude number {row.froude:.3g}" + (" (doubtful)" if row.status == "doubtful" else "")
    )

"""A study's start and best, overlaid: their lines, their power and their waves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from panelflow.arrays import Floats
from panelflow.geometry.sections import plane_cut
from panelflow.plots.figures import WAVE_COLOURS, colour_limit
from panelflow.results.display import speed_unit
from panelflow.results.fields import Mesh
from panelflow.results.power import between
from panelflow.results.saved import Saved
from panelflow.results.speeds import physical_unit
from panelflow.studies.before_after import Curves
from panelflow.studies.journal import Journal

_COLOURS = {"start": "0.5", "best": "C3"}
_SECTIONS = 6  # In each half of the hull.
_WATERLINES = (0.75, 0.5, 0.25)  # Of the draught, below still water.


def lines_figure(journal: Journal, start: Saved, best: Saved) -> Figure:
    figure = Figure(figsize=(9.5, 3.8), layout="constrained")
    sections, plan = figure.subplots(1, 2, width_ratios=[1, 1.5])
    draw_lines(sections, plan, journal, start, best)
    return figure


def draw_lines(sections: Axes, plan: Axes, journal: Journal, start: Saved, best: Saved) -> None:
    hulls = {"start": _port_side(start, journal), "best": _port_side(best, journal)}
    _body_plans(sections, hulls)
    _half_breadth_plans(plan, hulls)


def _port_side(saved: Saved, journal: Journal) -> Mesh:
    """Of the vessel; or of the hull that a free form changed, about its own centreplane."""
    whole = (-np.inf, np.inf, 0.0, np.inf)
    vessel = saved.vessel_at_rest()
    aft, fore, middle, breadth = journal.summary.get("hull_lies_in", whole)
    points = vessel.vertices - np.array([0, middle, 0])
    x, y, _ = points[vessel.faces].mean(axis=1).T
    return Mesh(points, vessel.faces[(x >= aft) & (x <= fore) & (y > 0) & (y <= breadth)])


def _cut(hull: Mesh, axis: int, level: float) -> Floats:
    return plane_cut(hull.vertices, hull.faces[:, :3], axis, level)


def _body_plans(axes: Axes, hulls: dict[str, Mesh]) -> None:
    sides = np.repeat([-1, 1], _SECTIONS)
    for name, hull in hulls.items():
        corners = hull.vertices[hull.faces].reshape(-1, 3)
        x = corners[corners[:, 2] <= 0, 0]
        stations = x.min() + np.ptp(x) * np.linspace(0.03, 0.96, 2 * _SECTIONS)
        sections = [
            _cut(hull, 0, at)[..., 1:] * (s, 1) for at, s in zip(stations, sides, strict=True)
        ]
        _lines(axes, np.concatenate(sections), name)
    if corners[:, 2].max() >= 0:
        axes.axhline(0, color="C0", linewidth=0.6)
    axes.axvline(0, color="k", linewidth=0.6)
    axes.set(xlabel="y, m", ylabel="z, m", title="Sections: aft left, forward right")
    axes.set_aspect("equal", adjustable="datalim")


def _half_breadth_plans(axes: Axes, hulls: dict[str, Mesh]) -> None:
    for name, hull in hulls.items():
        heights = hull.vertices[hull.faces, 2]
        keel, top = heights.min(), heights.max()
        levels = [min(top, 0) + share * (keel - min(top, 0)) for share in _WATERLINES]
        if top > 0:
            levels += [1e-6 * keel, 0.6 * top]
        _lines(axes, np.concatenate([_cut(hull, 2, at)[..., :2] for at in levels]), name)
    axes.set(xlabel="x, m", ylabel="y, m", title="Waterlines, with the breadth stretched")
    axes.legend(fontsize="small", loc="upper right")


def _lines(axes: Axes, segments: Floats, name: str) -> None:
    axes.add_collection(LineCollection(list(segments), color=_COLOURS[name], label=name, lw=1))
    axes.autoscale_view()


def draw_power(axes: Axes, curves: Curves, start: Saved) -> None:
    unit = physical_unit(start.results.case.speeds, start.results.reference_length_m)
    (power, title), units = curves.power, curves.units
    for name, rows in (("start", curves.start), ("best", curves.best)):
        speeds = unit.per_froude * np.array([row["froude"] for row in rows])
        values = units.per_kilowatt * np.array([row[power] for row in rows])
        doubted = np.array([row["status"] != "ok" for row in rows])
        if len(rows) > 1:
            dense = np.linspace(speeds[0], speeds[-1], 60)
            axes.plot(dense, between(speeds, values, dense), color=_COLOURS[name])
        axes.plot(speeds, values, "o", markersize=4, color=_COLOURS[name], label=name)
        axes.plot(speeds[doubted], values[doubted], "kx", markersize=9)
    axes.set(xlabel=unit.axis, title=f"{title}, {units.power}")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def draw_waves(axes: Axes, start: Saved, best: Saved) -> None:
    row = best.showpiece()
    if row is None or row.froude not in {each.froude for each in start.with_waves()}:
        axes.set_axis_off()
        return
    sheets = [each.mesh(row, "free_surface") for each in (start, best)]
    limit = colour_limit(*(sheet.vertices[:, 2] for sheet in sheets))
    for sheet, side in zip(sheets, (1, -1), strict=True):
        x, y, elevation = sheet.vertices.T
        half = Triangulation(x, y, sheet.faces[side * y[sheet.faces].mean(axis=1) > 0])
        levels = np.linspace(-limit, limit, 24)
        filled = axes.tricontourf(half, elevation, levels, cmap=WAVE_COLOURS, extend="both")
    ticks = np.linspace(-limit, limit, 5).tolist()
    axes.figure.colorbar(filled, ax=axes, label="Wave elevation, m", ticks=ticks, format="%.2g")
    axes.set_facecolor("0.35")
    axes.set(aspect="equal", xlim=(x.min(), min(x.max(), best.quiet_from(row))), xlabel="x, m")
    axes.set_title(f"{speed_unit(best.results).text(row.froude)}: the start above, the best below")

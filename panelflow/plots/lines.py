"""The hull itself, to scale: shaded views, a body plan and the curve of sectional areas."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from panelflow.geometry.coefficients import area_curve
from panelflow.geometry.sections import plane_cut
from panelflow.geometry.surface import Body, unit_normals
from panelflow.plots.figures import plain
from panelflow.results.display import speed_unit
from panelflow.results.fields import Mesh
from panelflow.results.rows import Row
from panelflow.results.saved import Saved

_STATIONS = 21
_PAINT = np.array([0.80, 0.82, 0.85])


def hull_figure(saved: Saved) -> Figure:
    """At rest from the side and from below, and under way with its running waterline."""
    rest, row = saved.vessel_at_rest(), saved.showpiece()
    length, beam, _ = np.ptp(rest.vertices, axis=0)
    depth = np.ptp(np.append(rest.vertices[:, 2], 0))  # Still water is drawn too.
    sizes = np.array([depth, beam, *([depth] if row else [])]) / max(length, 2 * beam)
    heights = np.minimum(7.0 * sizes + 0.2, 3.5)
    figure = Figure(figsize=(7.6, heights.sum() + 0.62 * len(heights)), layout="constrained")
    side, below, *running = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    _draw_shaded(side, rest, 2, "From the side, at rest")
    side.axhline(0, color="C0", lw=1)
    _draw_shaded(below, rest, 1, "From below, with the waterline")
    waterline = plane_cut(rest.vertices, rest.faces, 2, -1e-6 * depth)
    below.add_collection(LineCollection(list(waterline[..., :2]), color="C0", lw=1))
    if row:
        _draw_running(running[0], saved, row)
    if beam > length:  # A wing, which would be drawn in a sliver of the page.
        side.set_xlim(rest.vertices[:, 0].mean() + 1.3 * beam * np.array([-1, 1]))
    figure.axes[-1].set_xlabel("x, m (bow to the right)")
    return figure


def _draw_running(axes: Axes, saved: Saved, row: Row) -> None:
    profiles = [
        c for c in saved.curves(row, "wave_profile") if c.label[-1] in ("outer", "starboard")
    ]
    title = f"At {speed_unit(saved.results).text(row.froude)}"
    _draw_shaded(
        axes, saved.vessel(row), 2, title + (", with the running waterline" if profiles else "")
    )
    axes.axhline(0, color="0.4", lw=0.6, ls="--")
    for curve in profiles:
        axes.plot(curve.x, curve.elevation, color="C0", lw=1.5)


def _draw_shaded(axes: Axes, mesh: Mesh, up: int, title: str) -> None:
    """Seen from starboard if z is `up`, and from below if y is."""
    away, normals = 3 - up, unit_normals(mesh.vertices, mesh.faces)
    corners, light = mesh.vertices[mesh.faces], np.abs(normals[:, away])
    seen = np.flatnonzero(normals[:, away] < 0)
    order = seen[np.argsort(-corners[seen, :, away].mean(axis=1))]
    colours = _PAINT * (0.55 + 0.45 * light[order, None])
    shape = PolyCollection(corners[order][..., [0, up]], fc=colours, ec=colours, lw=0.3)  # type: ignore[arg-type]
    axes.add_collection(shape)
    axes.margins(0.02, 0.15)
    axes.autoscale()
    axes.set(aspect="equal", ylabel=f"{'xyz'[up]}, m")
    axes.set_title(title, fontsize="medium")


def body_plan_figure(vessel: Mesh) -> Figure:
    figure = Figure(figsize=(4.4, 3.4), layout="constrained")
    draw_body_plan(figure.add_subplot(), vessel)
    return figure


def draw_body_plan(axes: Axes, vessel: Mesh) -> None:
    x = vessel.vertices[:, 0]
    for along in np.linspace(0.001, 0.999, _STATIONS):
        cut = plane_cut(vessel.vertices, vessel.faces, 0, x.min() + along * np.ptp(x))[..., 1:]
        port = cut[cut[..., 0].mean(axis=1) >= 0] * [1 if along > 0.51 else -1, 1]
        axes.add_collection(LineCollection(list(port), color="0.2", lw=0.7))
    axes.axhline(0, color="C0", lw=1)
    axes.axvline(0, color="0.6", lw=0.6)
    axes.autoscale()
    axes.set(title="Body plan: aft to the left", xlabel="y, m", ylabel="z, m")
    axes.set_aspect("equal", adjustable="datalim")


def draw_area_curves(axes: Axes, bodies: Sequence[Body]) -> None:
    lines = [axes.plot(*area_curve(body))[0] for body in bodies]
    axes.set(title="Sectional areas", xlabel="x, m", ylabel="m2, of one hull", ylim=(0, None))
    axes.grid(alpha=0.3)
    if len(bodies) > 1:
        axes.legend(lines, [plain(body.name) for body in bodies], fontsize="small")

"""Foils with their loading, and resistance against side force."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure, FigureBase

from panelflow.arrays import Floats
from panelflow.plots.figures import plain
from panelflow.results.display import units_for
from panelflow.results.rows import FoilForces
from panelflow.studies.polar import Polar

_MOST_FOILS = 4


def foils_figure(foils: Sequence[FoilForces], title: str) -> Figure:
    figure = Figure(figsize=(9.5, 5.2), layout="constrained")
    figure.suptitle(title)
    draw_foils(figure, foils)
    return figure


def draw_foils(figure: FigureBase, foils: Sequence[FoilForces]) -> None:
    """Each planform along its span, over its loading."""
    shown = sorted(foils, key=lambda foil: -foil.wetted_planform_m2)[:_MOST_FOILS]
    panels = figure.subplots(2, len(shown), squeeze=False, sharex="col")
    limit = max(abs(strip.lift_coefficient) for foil in shown for strip in foil.loading) or 1.0
    for foil, (plan, load) in zip(shown, panels.T, strict=True):
        x, y, z, chord, width, lift = np.array([[*vars(each).values()] for each in foil.loading]).T
        across, label = _along_the_span(y, z)
        ends = across[:, None] + width[:, None] * np.array([-0.5, 0.5, 0.5, -0.5])
        strips = np.stack([ends, x[:, None] - chord[:, None] * np.array([0, 0, 1, 1])], axis=-1)
        shape = PolyCollection(list(strips), array=lift, cmap="PuOr_r", clim=(-limit, limit))
        shape.set(edgecolor="0.3", linewidth=0.3)
        plan.add_collection(shape)
        plan.autoscale()
        plan.set(title=plain(foil.name), ylabel="x, m")
        load.bar(across, lift * chord, width, color="C0", edgecolor="white", linewidth=0.3)
        load.set(xlabel=label, ylabel="cl times chord, m")
        load.grid(alpha=0.3)
    figure.colorbar(shape, ax=panels[0], label="Lift coefficient, cl")


def _along_the_span(y: Floats, z: Floats) -> tuple[Floats, str]:
    return (y, "y, m") if np.ptp(y) >= np.ptp(z) else (z, "z, m")


def draw_polars(axes: Axes, polars: Sequence[Polar]) -> None:
    units = units_for(float(each.resistance.max()) for each in polars)
    across = units_for(float(np.abs(each.side_force).max()) for each in polars)
    scale, per_newton_squared = units.per_newton, across.per_newton**2
    for polar in polars:
        squared, label = per_newton_squared * polar.side_force**2, polar.label
        if polar.effective_draught:
            label += f": effective draught {polar.effective_draught:.3g} m"
        (dots,) = axes.plot(
            squared, scale * polar.resistance, "o", markersize=4, label=plain(label)
        )
        axes.plot(squared[polar.doubtful], scale * polar.resistance[polar.doubtful], "kx", ms=9)
        if polar.line:
            ends = np.array([0, np.abs(polar.side_force).max()]) ** 2
            fitted = scale * np.polyval(polar.line, ends)
            axes.plot(per_newton_squared * ends, fitted, color=dots.get_color())
    axes.set(
        xlabel=f"Side force squared, {across.force}\N{SUPERSCRIPT TWO}",
        ylabel=f"Resistance, {units.force}",
    )
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def polar_figure(polars: Sequence[Polar]) -> Figure:
    figure = Figure(figsize=(9.5, 5), layout="constrained")
    draw_polars(figure.add_subplot(), polars)
    return figure

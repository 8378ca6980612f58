"""The panels as the solver will see them, to catch a wrong axis before solving."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from panelflow.meshing.model import Model
from panelflow.plots.figures import new_figure
from panelflow.plots.lettering import lettered
from panelflow.plots.lines import draw_area_curves, draw_body_plan
from panelflow.results.fields import Mesh, vessel_mesh
from panelflow.vessel.assembly import Vessel

_VIEWS = (("Side", 0, 2, 1), ("From below", 0, 1, 2), ("From ahead", 1, 2, 0))


def panelling_figure(name: str, model: Model, whole: Vessel) -> Figure:
    figure, vessel = new_figure(14, 13, name), vessel_mesh(whole.bodies, whole.blades)
    axes = figure.subplot_mosaic(
        [["Side"] * 2, ["From below"] * 2, ["Body plan", "Areas"], ["From ahead", "Grid"]],
        width_ratios=[1, 2],
        height_ratios=[1, 1, 1.3, 1.3],
    )
    _draw_panels(axes, model, vessel)
    _point_to_bow(axes["Side"])
    _point_to_bow(axes["From below"])
    draw_body_plan(axes["Body plan"], vessel)
    draw_area_curves(axes["Areas"], whole.bodies)
    _draw_grid(axes["Grid"], model)
    return lettered(figure)


def _draw_panels(axes: dict[str, Axes], model: Model, vessel: Mesh) -> None:
    length = model.sizing.length
    panels = model.sizing.symmetry.vectors(model.panels.corners * length)
    if model.foils:
        corners = length * model.foils.corners
        cells = np.stack(
            [corners[:, 0, :-1], corners[:, 0, 1:], corners[:, 1, 1:], corners[:, 1, :-1]], 2
        )
        panels = np.concatenate([panels, cells.reshape(-1, 4, 3)])
    edges = np.stack([panels, np.roll(panels, 1, axis=1)], axis=2).reshape(-1, 2, 3)
    waterline = edges[(np.abs(edges[..., 2]) < 2e-4 * length).all(axis=1)]
    skin = model.attitude.scaled(length).apply(vessel.vertices)[
        vessel.faces[:: 1 + len(vessel.faces) // 100_000]
    ]
    for title, across, up, depth in _VIEWS:
        view, plane = axes[title], [across, up]
        far_first = np.argsort(panels[..., depth].mean(axis=1) * (1 if depth == 0 else -1))
        view.add_collection(PolyCollection(list(skin[..., plane]), color="0.88", linewidth=0.3))
        view.add_collection(
            PolyCollection(list(panels[far_first][..., plane]), fc="#ffe9c4", ec="0.2", lw=0.25)
        )
        view.add_collection(
            LineCollection(list(waterline[..., plane]), color="C0", lw=1.5, label="waterline")
        )
        if up == 2:
            view.axhline(0, color="C0", lw=0.6)
        view.autoscale()
        view.set(title=title, xlabel=f"{'xyz'[across]}, m", ylabel=f"{'xyz'[up]}, m")
        view.set_aspect("equal", adjustable="datalim")
    axes["Side"].legend(loc="upper left")


def _point_to_bow(axes: Axes) -> None:
    arrow = {"arrowstyle": "-|>", "color": "C3", "lw": 2}
    axes.annotate(
        "bow", (0.99, 0.92), (0.9, 0.92), "axes fraction", arrowprops=arrow, color="C3", va="center"
    )


def _draw_grid(axes: Axes, model: Model) -> None:
    for block in model.grid.blocks:
        nodes = model.sizing.length * np.stack(np.broadcast_arrays(block.x[:, None], block.y), -1)
        axes.add_collection(LineCollection([*nodes, *nodes.swapaxes(0, 1)], color="C0", lw=0.3))
    axes.autoscale()
    side = ", port side" if model.sizing.symmetry.is_half else ""
    axes.set(title=f"Free-surface grid{side}, lowest speed", xlabel="x, m", aspect="equal")

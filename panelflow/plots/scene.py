"""The 3D view: the vessel on its waves, above a strip that shows the pressure on its hull."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyvista as pv

from panelflow.methods.registry import method_named
from panelflow.plots.figures import WAVE_COLOURS, colour_limit
from panelflow.plots.lettering import LACKING, font_file_for
from panelflow.plots.pairing import caption_lines
from panelflow.plots.waterline import panelled_level, water_level
from panelflow.results.display import speed_unit
from panelflow.results.fields import Mesh
from panelflow.results.rows import Row
from panelflow.results.saved import Saved

_PRESSURE_COLOURS = "PuOr_r"


@dataclass(frozen=True, eq=False)
class _Design:
    waves: Any
    hull: Any
    topsides: Any
    waterline: Any


def _polydata(mesh: Mesh, side: int, ahead: float = np.inf) -> Any:
    """The faces aft of `ahead` on one side (1 is port), or on both (0)."""
    x, y, _ = mesh.vertices[mesh.faces].T
    keep = (side * y.mean(axis=0) >= 0) & (x.min(axis=0) < ahead)
    used, faces = np.unique(mesh.faces[keep], return_inverse=True)
    data = pv.PolyData(mesh.vertices[used], np.insert(faces.reshape(-1, 3), 0, 3, axis=1).ravel())
    data.point_data.update({name: values[used] for name, values in mesh.vertex_data.items()})
    data.cell_data.update({name: values[keep] for name, values in mesh.face_data.items()})
    return data


def _design(saved: Saved, row: Row, side: int) -> _Design:
    sheet, hull = saved.mesh(row, "free_surface"), saved.mesh(row, "hull")
    skin = _polydata(saved.vessel(row), side).clean(polys_to_lines=False, lines_to_points=False)
    skin = skin.subdivide_adaptive(max_edge_len=skin.length / 60, max_n_passes=6)
    # The nonlinear method's panels reach the waves, and a linear one's reach still water.
    method = method_named(row.method)
    panelled = panelled_level(hull, sheet, skin.points) if method.up_to_wave else 0.0
    if method.planes:  # Its cells cover only a part of the bottom, so they lie over the whole skin.
        panelled = skin.bounds[4] - skin.length
        hull = replace(hull, vertices=hull.vertices - [0, 0, 0.002 * skin.length])
    skin["above panels"] = skin.points[:, 2] - panelled
    skin["freeboard"] = skin.points[:, 2] - water_level(sheet, skin.points)
    return _Design(
        _polydata(sheet, side, saved.quiet_from(row)),
        _polydata(hull, side).cell_data_to_point_data(),
        skin.clip_scalar(scalars="above panels", invert=False),
        pv.PolyData() if method.planes else skin.contour([0.0], scalars="freeboard"),
    )


class Scene:
    """With two folders, the first is shown to port and the second to starboard."""

    def __init__(
        self,
        folders: Sequence[Saved],
        speeds: Sequence[Sequence[Row]],
        first: int,
        off_screen: bool,
    ) -> None:
        self._folders, self.speeds, self.index = folders, speeds, first
        self.exaggeration, self.unit = 1.0, speed_unit(folders[0].results)
        self._actors: list[Any] = []
        self._strip: list[Any] = []
        self.plotter: Any = pv.Plotter(
            shape=(2, 1),
            row_weights=[4, 1],
            border=False,
            off_screen=off_screen,
            window_size=[1600, 1000] if off_screen else [1280, 860],
            title="panelflow",
        )
        self.plotter.set_background("white")

    def draw(self) -> None:
        rows = self.speeds[self.index]
        sides = [1, -1] if len(rows) == 2 else [0]
        self._designs = [_design(*each) for each in zip(self._folders, rows, sides, strict=True)]
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        for renderer, actors in zip(
            self.plotter.renderers, (self._actors, self._strip), strict=True
        ):
            renderer.remove_actor(actors, reset_camera=False, render=False)
        self._actors, self._strip = [], []
        self._draw_pressure_strip()
        self._draw_waves(rows)

    def _add_vessel(self, design: _Design, bar: dict[str, Any] | None) -> list[Any]:
        limit = min(colour_limit(*(each.hull["cp"] for each in self._designs)), 0.3)
        shade = {
            "smooth_shading": True,
            "split_sharp_edges": True,
            "render": False,
            "reset_camera": False,
        }
        actors = [
            self.plotter.add_mesh(
                design.hull,
                scalars="cp",
                cmap=_PRESSURE_COLOURS,
                clim=(-limit, limit),
                ambient=0.45,
                diffuse=0.6,
                show_scalar_bar=bar is not None,
                scalar_bar_args=bar,
                **shade,
            )
        ]
        if design.topsides.n_points:
            actors.append(
                self.plotter.add_mesh(design.topsides, color="#8d949c", ambient=0.15, **shade)
            )
        if design.waterline.n_points:
            line = {"color": "#0b3d91", "line_width": 3, "lighting": False}
            actors.append(
                self.plotter.add_mesh(design.waterline, render=False, reset_camera=False, **line)
            )
        return actors

    def _draw_pressure_strip(self) -> None:
        self.plotter.subplot(1, 0)
        bounds = np.array(
            [part.bounds for d in self._designs for part in (d.hull, d.topsides) if part.n_points]
        )
        low, high = bounds[:, ::2].min(axis=0), bounds[:, 1::2].max(axis=0)
        size, middle = high - low, (low + high) / 2
        for number, design in enumerate(self._designs):
            bar = _bar("Hull pressure, Cp", x=0.74, y=0.25, width=0.22, height=0.35)
            for actor in self._add_vessel(design, bar if number == 0 else None):
                actor.position = (0, 0, -1.15 * size[2] * number)
                self._strip.append(actor)
        middle += np.array([0.22 * size[0], 0, -0.575 * size[2] * (len(self._designs) - 1)])
        self.plotter.camera_position = [middle - [0, 3 * size.max(), 0], middle, (0, 0, 1)]
        self.plotter.enable_parallel_projection()
        self.plotter.camera.parallel_scale = max(
            0.105 * size[0], 0.62 * size[2] * len(self._designs)
        )
        self.plotter.renderer.reset_camera_clipping_range()

    def _draw_waves(self, rows: Sequence[Row]) -> None:
        self.plotter.subplot(0, 0)
        limit = colour_limit(*(design.waves["elevation"] for design in self._designs))
        for number, design in enumerate(self._designs):
            bar = _bar("Wave elevation, m", x=0.74, y=0.02, width=0.22, height=0.09)
            waves = design.waves
            self._actors.append(
                self.plotter.add_mesh(
                    waves,
                    scalars="elevation",
                    cmap=WAVE_COLOURS,
                    clim=(-limit, limit),
                    smooth_shading=True,
                    ambient=0.45,
                    diffuse=0.58,
                    opacity=0.82,
                    show_scalar_bar=number == 0,
                    scalar_bar_args=bar,
                    render=False,
                    reset_camera=False,
                )
            )
            contours = waves.contour(np.linspace(-limit, limit, 12).tolist(), scalars="elevation")
            if contours.n_points:
                lifted = contours.translate((0, 0, 0.02 * limit))
                self._actors.append(
                    self.plotter.add_mesh(
                        lifted,
                        color="#30343a",
                        opacity=0.45,
                        lighting=False,
                        render=False,
                        reset_camera=False,
                    )
                )
            self._actors += self._add_vessel(design, None)
        self.exaggerate(self.exaggeration)

    def _caption(self) -> None:
        lines = caption_lines(self._folders, self.speeds[self.index])
        font, complete = font_file_for("".join(lines))
        if not complete:
            lines.append(LACKING)
        if self.exaggeration != 1:
            lines.append(f"Heights x {self.exaggeration:.2g}")
        # VTK would typeset what stands between dollar signs, and split columns at a bar.
        text = "\n".join(lines).replace("$", r"\$").replace("|", "/")
        self.plotter.add_text(
            text, "upper_left", 10, "black", name="caption", font_file=font, render=False
        )

    def exaggerate(self, factor: float) -> None:
        self.exaggeration = float(np.clip(factor, 1, 10))
        for actor in self._actors:
            actor.scale = (1, 1, self.exaggeration)
        self.plotter.subplot(0, 0)
        self._caption()

    def look(self, view: str) -> None:
        self.plotter.subplot(0, 0)
        hull = np.array([design.hull.bounds for design in self._designs])
        bow, breadth = hull[:, 1].max(), hull[:, 3].max() - hull[:, 2].min()
        length = max(bow - hull[:, 0].min(), breadth)  # A wing is wider than it is long.
        span = bow + 0.15 * length - max(self._designs[0].waves.bounds[0], bow - 2.6 * length)
        centre = np.array([bow + 0.15 * length - span / 2, 0, 0])
        if view == "perspective":
            centre += span * np.array([0.03, -0.04, 0])
            self.plotter.disable_parallel_projection()
            self.plotter.camera_position = [
                centre + span * np.array([0.42, -0.95, 0.88]),
                centre,
                (0, 0, 1),
            ]
        else:
            eye, up = ((0, 0, 1), (0, 1, 0)) if view == "top" else ((0, -1, 0), (0, 0, 1))
            self.plotter.camera_position = [centre + 3 * span * np.array(eye), centre, up]
            self.plotter.enable_parallel_projection()
            self.plotter.camera.parallel_scale = span * (0.42 if view == "top" else 0.28)
        self.plotter.renderer.reset_camera_clipping_range()

    def go_to(self, index: int) -> None:
        index = min(max(index, 0), len(self.speeds) - 1)
        if index != self.index:
            self.index = index
            self.draw()


def _bar(title: str, x: float, y: float, width: float, height: float) -> dict[str, Any]:
    return {
        "title": title + "\n",
        "position_x": x,
        "position_y": y,
        "width": width,
        "height": height,
        "color": "black",
        "n_labels": 3,
        "fmt": "%.2g",
        "title_font_size": 17,
        "label_font_size": 15,
        "render": False,
    }

"""What the report's live plots are drawn from."""

import base64
import html
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from panelflow.arrays import Bools, Floats, Ints
from panelflow.plots.curves import Chart
from panelflow.plots.figures import colour_limit
from panelflow.plots.page import asset
from panelflow.results.display import speed_unit
from panelflow.results.fields import Mesh, with_deck
from panelflow.results.rows import Row
from panelflow.results.saved import Saved

_WAVE_POINTS = 900_000  # Over all speeds: about 5 MB.
_VESSEL_TRIANGLES = 60_000


def scripts(saved: Saved, charts: Mapping[str, Sequence[Chart]]) -> str:
    """`charts` are listed under the id of the element that is to hold them."""
    from plotly.offline import get_plotlyjs

    rows = saved.with_waves()
    data = {
        "charts": {name: [asdict(chart) for chart in group] for name, group in charts.items()},
        "vessel": _vessel(with_deck(saved.vessel_at_rest())),
        "first": rows.index(saved.showpiece() or rows[0]) if rows else 0,
        "speeds": [_speed(saved, row, min(60_000, _WAVE_POINTS // len(rows))) for row in rows],
    }
    payload = json.dumps(data).replace("<", "\\u003c")
    sources = [get_plotlyjs(), f"const data = {payload};", asset("report.js")]
    return "".join(f"<script>{source}</script>" for source in sources)


def _packed(values: Floats | Ints) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype="<f4").tobytes()).decode()


def _vessel(mesh: Mesh) -> dict[str, str]:
    """Thinned, if need be, by merging the vertices in each cell of a grid."""
    vertices, faces, cells = mesh.vertices, mesh.faces, 400.0
    while len(faces) > _VESSEL_TRIANGLES:
        size = np.ptp(mesh.vertices, axis=0).max() / cells * np.array([2, 0.5, 0.5])
        _, merged = np.unique(np.round(mesh.vertices / size), axis=0, return_inverse=True)
        merged = merged.ravel()
        vertices = np.column_stack(
            [np.bincount(merged, c) / np.bincount(merged) for c in mesh.vertices.T]
        )
        faces = merged[mesh.faces]
        faces, cells = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)], cells / 1.3
    return {"vertices": _packed(vertices.T), "faces": _packed(faces.T)}


def _covered(sheet: Mesh, x: Floats, y: Floats) -> Bools:
    """[y, x]: the nodes of an even grid that the water covers, or nearly."""
    from PIL import Image, ImageDraw
    from scipy.ndimage import binary_dilation

    nodes = (sheet.vertices[:, :2] - [x[0], y[0]]) / [x[1] - x[0], y[1] - y[0]]
    corners, picture = np.round(nodes[sheet.faces]), Image.new("1", (len(x), len(y)))
    pen = ImageDraw.Draw(picture)
    for triangle in corners[corners[..., 1].max(axis=1) >= 0].reshape(-1, 6).tolist():
        pen.polygon(triangle, fill=1)
    return binary_dilation(np.array(picture))


def _speed(saved: Saved, row: Row, points: int) -> dict[str, Any]:
    from scipy.interpolate import griddata

    mesh, ahead = saved.mesh(row, "free_surface"), saved.quiet_from(row)
    sheet = mesh.vertices
    count, attitude = int(np.sqrt(points / 2)), saved.attitude(row)
    half = all(curve.label[-1] != "port" for curve in saved.curves(row, "wave_profile"))
    half = half and not (row.side_force_n or row.heeling_moment_nm)
    port = sheet[sheet[:, 1] >= 0] if half else sheet
    x = np.linspace(sheet[:, 0].min(), min(sheet[:, 0].max(), ahead), 2 * count)[1:]
    y = np.linspace(port[:, 1].min(), port[:, 1].max(), count // 2 + 1 if half else count)
    y = y[:-1] if half else y[1:-1]
    elevation = griddata(port[:, :2], port[:, 2], tuple(np.meshgrid(x, y)), fill_value=0.0)
    elevation[~_covered(mesh, x, y)] = np.nan  # Or the hull would look flooded.

    def lines(name: str, label: str) -> list[dict[str, str]]:
        return [
            {
                "name": html.escape(label.format(*curve.label), quote=False),
                "x": _packed(curve.x[:: 1 + len(curve.x) // 3000]),
                "y": _packed(curve.elevation[:: 1 + len(curve.x) // 3000]),
            }
            for curve in saved.curves(row, name)
        ]

    return {
        "label": f"{speed_unit(saved.results).text(row.froude)}, {row.status}",
        "axes": attitude.turn(np.eye(3)).tolist(),
        "origin": attitude.apply(np.zeros(3)).tolist(),
        "half": bool(half),
        "limit": colour_limit(sheet[:, 2]),
        "x": _packed(x),
        "y": _packed(y),
        "elevation": _packed(elevation),
        "profiles": lines("wave_profile", "{}, {} side"),
        "wash": lines("wash", "{} m from the track"),
    }

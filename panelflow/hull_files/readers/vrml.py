"""VRML 1 and VRML 97: sets of faces, under their transforms.

The standard's metre is not taken as declared, since hull modellers write whatever unit is in use.
"""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from panelflow.arrays import Floats
from panelflow.hull_files.readers.layers import NESTED, Piece, chosen
from panelflow.hull_files.readers.soup import (
    LeftOut,
    Soup,
    Unreadable,
    check_count,
    cut_short,
    from_polygons,
    numbers,
)
from panelflow.hull_files.readers.source import Source
from panelflow.hull_files.readers.vrml_syntax import Node, parse
from panelflow.storage.files import decode

_MOST_VISITS = 200_000  # A few lines of USE can stand for any number of nodes.
_UNREAD_SOLIDS = {"Box", "Cube", "Cone", "Cylinder", "Sphere", "Extrusion", "ElevationGrid"}
_OTHER_FILES = {"Inline", "WWWInline"}
_LINES = {"IndexedLineSet", "PointSet"}
_TRANSFORMS = {"Transform", "Translation", "Rotation", "Scale", "MatrixTransform"}
# In version 1 a transform or a set of points holds for all that follows, until a Separator ends.
_LEAKING = {"Group", "Switch"}


@dataclass
class _State:
    matrix: Floats = field(default_factory=lambda: np.eye(4))
    points: Node | None = None
    layer: str = ""
    hidden: bool = False


@dataclass
class _Walk:
    first_version: bool
    pieces: list[Piece] = field(default_factory=list)
    seen: Counter[str] = field(default_factory=Counter)
    faces: int = 0
    reached: set[Node] = field(default_factory=set)  # The sets of faces.

    def visit(self, node: Node, state: _State) -> None:
        self.seen[node.kind] += 1
        if self.seen.total() > _MOST_VISITS:
            raise Unreadable(f"it has over {_MOST_VISITS:,} nodes. Export the hull alone.")
        if node.kind == "Coordinate3":
            state.points = node
        elif self.first_version and node.kind in _TRANSFORMS:
            state.matrix = state.matrix @ _matrix(node)
        elif node.kind == "IndexedFaceSet":
            self._add(node, state)
        else:
            self._enter(node, state)

    def _enter(self, node: Node, state: _State) -> None:
        inner = replace(state, layer=_within(state.layer, node.name))
        if node.kind == "Transform":
            inner.matrix = state.matrix @ _matrix(node)
        children = node.held("", "children", "geometry", "choice", "level")
        shown = _shown(node, len(children))
        for at, child in enumerate(children):
            self.visit(child, inner if at in shown else replace(inner, hidden=True))
        if self.first_version and node.kind in _LEAKING:
            state.matrix, state.points = inner.matrix, inner.points

    def _add(self, node: Node, state: _State) -> None:
        self.reached.add(node)
        points = next(iter(node.held("coord")), state.points)
        values = numbers(points.values.get("point", []) if points else [], "a point")
        if len(values) % 3:
            raise cut_short("a point lacks one of its three values")
        soup = from_polygons(values.reshape(-1, 3), _polygons(node.values.get("coordIndex", [])))
        self.faces += len(soup.triangles)
        check_count(self.faces)
        layer = _within(state.layer, node.name) or "unnamed"
        self.pieces.append(Piece(layer, soup.placed(state.matrix), state.hidden))


def read_vrml(source: Source) -> Soup:
    text = decode(source.data).lstrip()
    if not text.upper().startswith("#VRML V"):
        raise Unreadable("it does not start with '#VRML'. Export it again, or check its name.")
    walk = _Walk(first_version=text[7:8] == "1")
    with np.errstate(all="ignore"):
        walk.visit(parse(text), _State())
    soup = chosen(walk.pieces, source.keys.layers, "node")
    left_out = soup.left_out + _unread(walk.seen)
    written = len(re.findall(r"^[^#\n]*\bIndexedFaceSet\s*\{", text, re.M))
    if (missed := written - len(walk.reached)) > 0:
        what, cure = "faces within prototypes or unknown nodes", "export them as plain shapes"
        left_out += (LeftOut(what, f"{missed} sets", "doubt", cure),)
    return replace(soup, left_out=left_out)


def _unread(seen: Counter[str]) -> tuple[LeftOut, ...]:
    return tuple(
        LeftOut(f"its {kind} nodes", f"{count} of them", "note")
        if kind in _LINES
        else LeftOut(f"its {kind} nodes", f"{count} of them", "doubt", "export them as faces")
        for kind, count in seen.items()
        if kind in _UNREAD_SOLIDS | _OTHER_FILES | _LINES
    )


def _within(layer: str, name: str) -> str:
    return NESTED.join(each for each in (layer, name) if each)


def _shown(node: Node, count: int) -> range:
    """Which of a node's children are drawn."""
    if node.kind == "LOD":
        return range(1)  # The finest.
    if node.kind != "Switch":
        return range(count)
    which = _field(node, "whichChild" if "whichChild" in node.values else "whichChoice", -1)[0]
    return range(count) if which == -3 else range(int(which), int(which) + 1)


def _polygons(indices: list[str]) -> list[list[int]]:
    polygons: list[list[int]] = [[]]
    for token in indices:
        try:
            index = int(token)
        except ValueError:
            raise cut_short(f"a face holds {token[:40]!r}, which is no vertex number") from None
        if index == -1:
            polygons.append([])
        else:
            polygons[-1].append(index)
    return polygons


def _field(node: Node, name: str, *default: float) -> Floats:
    values = numbers(node.values[name], name) if name in node.values else np.array(default, float)
    if len(values) != len(default) or not (np.abs(values) < 1e15).all():
        raise cut_short(f"the field {name} should hold {len(default)} numbers")
    return values


def _matrix(node: Node) -> Floats:
    """Scaled along turned axes and then rotated, both about the centre; then translated."""
    from scipy.spatial.transform import Rotation

    def turn(name: str) -> Floats:
        *axis, angle = _field(node, name, 0, 0, 1, 0)
        along = np.array(axis) / max(float(np.linalg.norm(axis)), 1e-30)
        return np.asarray(Rotation.from_rotvec(along * angle).as_matrix())

    if node.kind == "MatrixTransform":  # Written to act on rows.
        return _field(node, "matrix", *np.eye(4).ravel()).reshape(4, 4).T
    scale = _field(node, "scaleFactor" if "scaleFactor" in node.values else "scale", 1, 1, 1)
    centre, axes, matrix = _field(node, "center", 0, 0, 0), turn("scaleOrientation"), np.eye(4)
    matrix[:3, :3] = turn("rotation") @ axes @ np.diag(scale) @ axes.T
    matrix[:3, 3] = _field(node, "translation", 0, 0, 0) + centre - matrix[:3, :3] @ centre
    return matrix

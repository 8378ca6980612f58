"""DXF, through ezdxf: 3D faces, polyface and polygon meshes and meshes, in blocks or not."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from panelflow.geometry.surface import grid_quads
from panelflow.hull_files.readers.layers import Piece, chosen, is_wanted
from panelflow.hull_files.readers.soup import (
    LeftOut,
    Soup,
    Unreadable,
    cut_short,
    from_polygons,
    joined,
    triangulate,
)
from panelflow.hull_files.readers.source import Source

# By the header's $INSUNITS.
_UNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1e3, 10: 0.9144, 13: 1e-6, 14: 0.1}
_UNITS |= {9: 2.54e-5, 15: 10.0, 16: 100.0, 21: 1200 / 3937, 22: 100 / 3937, 23: 3600 / 3937}
_DEEPEST_BLOCK, _MOST_ENTITIES = 16, 2_000_000
Placed = tuple[Any, str, bool]  # An entity, its layer, and whether it is itself hidden.


def read_dxf(source: Source) -> Soup:
    try:
        with _quietly(), np.errstate(all="ignore"):
            drawing = _drawing(source)
            off = {
                layer.dxf.name.casefold()
                for layer in drawing.layers
                if layer.is_off() or layer.is_frozen()
            }
            frozen = {layer.dxf.name.casefold() for layer in drawing.layers if layer.is_frozen()}
            soup = _faces(_placed(drawing.modelspace(), "0", frozen, 0), off, source.keys.layers)
            # ezdxf makes up a header, in metres, for a file that has none.
            unit = _UNITS.get(drawing.units) if b"$INSUNITS" in source.data else None
    except Unreadable:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged file makes it meet.
        raise cut_short(f"it is not a whole DXF file ({error!r:.80})") from None
    return replace(soup, unit=unit)


@contextmanager
def _quietly() -> Iterator[None]:
    logger = logging.getLogger("ezdxf")
    was, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was


def _drawing(source: Source) -> Any:
    import ezdxf
    from ezdxf import recover

    if not source.data.rstrip(b" \t\r\n\0\x1a").endswith(b"EOF"):
        raise cut_short("a DXF file ends with EOF")
    with source.on_disk() as path:
        try:
            return ezdxf.readfile(path)
        except ezdxf.DXFStructureError:  # Hull modellers write the format loosely.
            return recover.readfile(path)[0]


def _placed(
    entities: Iterable[Any], parent_layer: str, frozen: set[str], depth: int
) -> Iterator[Placed]:
    if depth > _DEEPEST_BLOCK:
        raise cut_short("a block contains itself")
    for entity in entities:
        # Within a block, layer 0 stands for the layer on which the block is placed. Freezing that
        # layer hides the whole block, whatever its own layers; turning it off does not.
        layer = entity.dxf.layer if entity.dxf.hasattr("layer") else "0"
        layer = (
            parent_layer if layer == "0" or (depth and parent_layer.casefold() in frozen) else layer
        )
        hidden = bool(entity.dxf.is_supported("invisible") and entity.dxf.invisible)
        if entity.dxftype() != "INSERT":
            yield entity, layer, hidden
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            contents = _placed(copy.virtual_entities(), layer, frozen, depth + 1)
            for inner, its_layer, its_hidden in contents:
                yield inner, its_layer, hidden or its_hidden


def _faces(placed: Iterator[Placed], off: set[str], names: tuple[str, ...] | None) -> Soup:
    from ezdxf.entities import Body

    corners: dict[tuple[str, bool], list[Any]] = defaultdict(list)
    meshes: dict[tuple[str, bool], list[Soup]] = defaultdict(list)
    solids: Counter[str] = Counter()
    cages: Counter[str] = Counter()
    drawn = 0
    for count, (entity, layer, hidden) in enumerate(placed):
        if count > _MOST_ENTITIES:
            raise Unreadable(f"it has over {_MOST_ENTITIES:,} entities. Export the hull alone.")
        if entity.dxftype() == "3DFACE":
            corners[layer, hidden].append([each.xyz for each in entity.wcs_vertices()])
        elif (mesh := _mesh(entity)) is not None:
            meshes[layer, hidden].append(mesh)
            if _is_cage(entity) and not hidden and is_wanted(layer, layer.casefold() in off, names):
                cages[layer] += 1
        elif isinstance(entity, Body):
            solids[layer] += 1
        else:
            drawn += 1
    for key, polygons in corners.items():
        meshes[key].append(_loose(polygons))
    pieces = [
        Piece(layer, joined(soups), layer.casefold() in off, hidden)
        for (layer, hidden), soups in meshes.items()
    ]
    soup = chosen(pieces, names)
    left_out = [
        LeftOut(
            f"ACIS solids and surfaces on the layer '{layer}'",
            f"{count} of them",
            "doubt" if is_wanted(layer, layer.casefold() in off, names) else "note",
            "export those as STL or STEP",
        )
        for layer, count in solids.items()
    ]
    if drawn:
        left_out.append(LeftOut("lines and text", f"{drawn:,} entities", "note"))
    doubts = tuple(
        f"only the control cage of a smoothed mesh is read ({count} on the layer '{layer}'), which "
        "is fuller than the surface drawn; refine the mesh to smoothness 0, or export it as STL"
        for layer, count in cages.items()
    )
    return replace(soup, left_out=(*soup.left_out, *left_out), doubts=doubts)


def _is_cage(entity: Any) -> bool:
    if entity.dxftype() == "MESH":
        return bool(entity.dxf.subdivision_levels > 0)
    return bool(entity.is_polygon_mesh and entity.dxf.smooth_type and not _fitted(entity))


def _fitted(grid: Any) -> list[Any]:
    """The vertices on the surface of a smoothed polygon mesh, which stores its cage's too."""
    return [each for each in grid.vertices if each.dxf.flags & each.SPLINE_VERTEX_CREATED]


def _loose(polygons: list[Any]) -> Soup:
    ends = np.cumsum([len(polygon) for polygon in polygons])
    points = np.array([point for polygon in polygons for point in polygon], dtype=float)
    faces = (range(end - len(each), end) for end, each in zip(ends, polygons, strict=True))
    return from_polygons(points.reshape(-1, 3), faces)


def _mesh(entity: Any) -> Soup | None:
    from ezdxf.render import MeshBuilder

    if entity.dxftype() == "MESH":
        mesh = MeshBuilder.from_mesh(entity)
    elif entity.dxftype() == "POLYLINE" and entity.is_poly_face_mesh:
        mesh = MeshBuilder.from_polyface(entity)
    elif entity.dxftype() == "POLYLINE" and entity.is_polygon_mesh:
        return _grid(entity)
    else:
        return None
    points = np.array([vertex.xyz for vertex in mesh.vertices], dtype=float).reshape(-1, 3)
    return from_polygons(points, mesh.faces)


def _grid(entity: Any) -> Soup:
    """M rows of N points, which may close on themselves either way."""
    vertices, shape = entity.vertices, (entity.dxf.m_count, entity.dxf.n_count)
    if fitted := _fitted(entity):
        vertices, shape = fitted, (entity.dxf.m_smooth_density, entity.dxf.n_smooth_density)
    points = np.array([each.dxf.location.xyz for each in vertices], dtype=float)
    index = np.arange(len(points)).reshape(shape)
    index = np.pad(index, [(0, int(entity.is_m_closed)), (0, int(entity.is_n_closed))], "wrap")
    return Soup(points, triangulate(points, index.ravel()[grid_quads(*index.shape)]))

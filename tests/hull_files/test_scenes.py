"""Formats that place several objects: VRML, glTF, 3MF and DXF. Each moves the same block."""

import math

import numpy as np
import pytest

from panelflow import InputError
from tests import writers
from tests.hull_files.common import (
    BLOCK,
    assert_box,
    box_of,
    left_out,
    read,
)

QUARTER = math.pi / 2
# Doubled along x, turned a quarter about z, and then moved 10 along x.
MOVED = (6, 2, 3), (8, 4, 6)
FACES = {version: writers.vrml_faces(BLOCK, version) for version in (1, 2)}
VRML = {
    "one Transform": (
        1,
        f"Transform {{ translation 10 0 0 rotation 0 0 1 {QUARTER} scaleFactor 2 1 1 }} @",
    ),
    "three nodes": (
        1,
        f"Translation {{ translation 10 0 0 }} Group {{ Rotation {{ rotation 0 0 2 {QUARTER} }} }}"
        "Separator { Translation { translation 0 99 0 } } Scale { scaleFactor 2 1 1 } @",
    ),
    "a matrix": (1, "MatrixTransform { matrix 0 2 0 0  -1 0 0 0  0 0 1 0  10 0 0 1 } @"),
    "nested": (
        2,
        "Transform { translation 0 99 0 } "
        "Transform { children [ Transform { scale 2 1 1 children @ } ]"
        f" rotation 0 0 1 {QUARTER} translation 10 0 0 }}",
    ),
    "about a centre, along turned axes": (
        2,
        f"Transform {{ center 5 5 0 rotation 0 0 1 {QUARTER} translation 0 5 0 scale 1 2 1 "
        f"scaleOrientation 0 0 1 {QUARTER} children [ @ ] }}",
    ),
}


@pytest.mark.parametrize("name", VRML)
def test_vrml_transforms(name, tmp_path):
    version, nodes = VRML[name]
    content = writers.vrml(nodes.replace("@", FACES[version]), version)
    found, soup = read(tmp_path / "a.wrl", content)
    assert_box(found, *MOVED)
    assert soup.unit is None


def test_vrml_reuses_nodes_and_names_what_it_does_not_draw(tmp_path):
    nodes = (
        f'WorldInfo {{ title "a }} # b" }} DEF Port {FACES[2]} '
        "Transform { scale 1 -1 1 children USE Port } Shape { geometry Box { } } "
        "Switch { choice [ DEF Old Transform { scale 9 9 9 children USE Port } ] }"
    )
    found, soup = read(tmp_path / "a.wrl", writers.vrml(nodes, 2))
    assert_box(found, (1, -4, 3), (2, 4, 6))
    assert left_out(soup) == {
        "left out the hidden node 'Old::Port' (9 x 18 x 27 m); the key layers chooses": "warning",
        "left out its Box nodes (1 of them); export them as faces": "doubt",
    }


def test_faces_in_a_vrml_prototype_are_a_doubt(tmp_path):
    nodes = f"PROTO Keel [ field SFFloat a 1 ] {{ {FACES[2]} }} Keel {{ a 2 }} {FACES[2]}"
    found, soup = read(tmp_path / "a.wrl", writers.vrml(nodes, 2))
    assert len(found) == 12 and list(left_out(soup).values()) == ["doubt"]


def test_vrml_that_stands_for_endless_nodes_is_refused(tmp_path):
    levels = (f"DEF N{n + 1} Group {{ children [ {f'USE N{n} ' * 10} ] }}" for n in range(9))
    with pytest.raises(InputError, match="nodes"):
        read(tmp_path / "a.wrl", writers.vrml("DEF N0 Group { } " + " ".join(levels), 2))


NODES = [
    {
        "name": "Ship",
        "children": [1],
        "translation": [10, 0, 0],
        "rotation": [0, 0, 0.5**0.5, 0.5**0.5],
    },
    {"name": "Hull", "mesh": 0, "matrix": np.diag([2, 1, 1, 1]).ravel().tolist()},
    {"name": "Tender", "mesh": 0},
]


@pytest.mark.parametrize("name", ["a.glb", "a.gltf", "beside.gltf", "a.zip"])
def test_gltf_is_in_metres_and_placed_by_its_nodes(name, tmp_path):
    tree, buffer = writers.gltf_parts(BLOCK, NODES, roots=[0, 2])
    apart = writers.gltf(tree, buffer, "my%20data.bin")
    (tmp_path / "my data.bin").write_bytes(buffer)
    content = {
        "a.glb": writers.glb(tree, buffer),
        "a.gltf": writers.gltf(tree, buffer),
        "beside.gltf": apart,
        "a.zip": writers.zipped({"a/b.gltf": apart, "a/my data.bin": buffer}),
    }[name]
    found, soup = read(tmp_path / name, content, layers="Ship")
    assert_box(found, *MOVED)
    assert soup.unit == 1 and list(left_out(soup)) == ["left out the node 'Tender' (1 x 2 x 3 m)"]


def test_gltf_that_would_be_misread_is_refused(tmp_path):
    tree, buffer = writers.gltf_parts(BLOCK)
    squeezed = tree | {"extensionsRequired": ["KHR_draco_mesh_compression"]}
    with pytest.raises(InputError, match="KHR_draco"):
        read(tmp_path / "a.glb", writers.glb(squeezed, buffer))
    with pytest.raises(InputError, match="lie elsewhere"):
        read(tmp_path / "a.gltf", writers.gltf(tree, buffer, "../data.bin"))


@pytest.mark.parametrize(("unit", "metres"), [(None, 0.001), ("foot", 0.3048), ("meter", 1)])
def test_the_unit_of_3mf(unit, metres, tmp_path):
    content = writers.package_3mf(writers.model_3mf(BLOCK / metres, unit), "3D/other.model")
    assert_box(read(tmp_path / "a.3mf", content)[0], *box_of(BLOCK))


def test_3mf_places_components_from_other_parts_and_only_what_is_built(tmp_path):
    assembly = (
        '<object id="2"><components><component objectid="1" p:path="/3D/hull.model" '
        'transform="2 0 0 0 1 0 0 0 1 0 0 0"/></components></object>'
    )
    item = '<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>'
    main = writers.model_3mf(9 * BLOCK, objects=assembly, build=item)
    content = writers.package_3mf(
        main, others={"3D/hull.model": writers.model_3mf(BLOCK, build="")}
    )
    assert_box(read(tmp_path / "a.3mf", content)[0], *MOVED)


@pytest.mark.parametrize(
    ("insunits", "metres"), [(None, None), (1, 0.0254), (4, 0.001), (21, 1200 / 3937)]
)
def test_the_unit_of_dxf(insunits, metres, tmp_path):
    found, soup = read(tmp_path / "a.dxf", writers.dxf(BLOCK / (metres or 1), insunits))
    assert_box(found, *box_of(BLOCK))
    assert soup.unit == metres


@pytest.mark.parametrize("kind", ["3dfaces", "polyface", "mesh"])
def test_dxf_blocks_are_placed_and_layers_that_are_off_left_out(kind, tmp_path):
    import ezdxf
    from ezdxf.render import MeshBuilder

    drawing, mesh = ezdxf.new(), MeshBuilder()
    for corners in BLOCK:
        mesh.add_face(corners.tolist())
    getattr(mesh, f"render_{kind}")(drawing.blocks.new("B"))
    drawing.layers.add("Old").off()
    space = drawing.modelspace()
    space.add_blockref("B", (10, 0, 0), {"xscale": 2, "rotation": 90, "layer": "Hull"})
    space.add_blockref("B", (0, 0, 0), {"layer": "Old"})
    space.add_line((0, 0), (99, 99))
    drawing.saveas(tmp_path / "saved.dxf", fmt="bin" if kind == "mesh" else "asc")
    content = (tmp_path / "saved.dxf").read_bytes()
    found, soup = read(tmp_path / "a.dxf", content)
    assert_box(found, *MOVED)
    assert "the hidden layer 'Old' (1 x 2 x 3 m)" in next(iter(left_out(soup)))
    assert_box(read(tmp_path / "a.dxf", content, layers="old")[0], *box_of(BLOCK))


def test_a_closed_dxf_grid_is_closed_and_a_solid_is_a_doubt(tmp_path):
    import ezdxf

    drawing = ezdxf.new()
    grid = drawing.modelspace().add_polymesh((2, 4))
    for x, n in np.ndindex(2, 4):
        grid.set_mesh_vertex((x, n), (x, n in (1, 2), n > 1))
    grid.close(False, True)
    drawing.modelspace().add_3dsolid().sat = ["700 0 1 0"]
    drawing.dxfversion = "AC1024"
    drawing.saveas(tmp_path / "saved.dxf")
    found, soup = read(tmp_path / "a.dxf", (tmp_path / "saved.dxf").read_bytes())
    assert len(found) == 8 and list(left_out(soup).values()) == ["doubt"]


@pytest.mark.parametrize("old", ["@", "DEF Hull @"])
def test_a_name_in_vrml_does_not_bring_a_hidden_choice_that_shares_it(old, tmp_path):
    old = old.replace("@", writers.vrml_faces(2 * BLOCK, 2))
    nodes = f"DEF Hull Switch {{ whichChoice 0 choice [ {FACES[2]} {old} ] }}"
    found, soup = read(tmp_path / "a.wrl", writers.vrml(nodes, 2), layers="Hull")
    assert len(found) == 12 and "hidden node" in next(iter(left_out(soup)))
    assert_box(found, *box_of(BLOCK))


@pytest.mark.parametrize("route", ["ROUTE T.time TO P.set_time", "ROUTE T . time TO p . set_time"])
def test_the_node_after_a_vrml_route_is_read(route, tmp_path):
    nodes = f"DEF T TimeSensor {{ }} {route} Group {{ {route} children [ {FACES[2]} ] }}"
    found, soup = read(tmp_path / "a.wrl", writers.vrml(nodes, 2))
    assert len(found) == 12 and not soup.left_out


def read_drawing(drawing, folder, **keys):
    drawing.saveas(folder / "saved.dxf")
    return read(folder / "a.dxf", (folder / "saved.dxf").read_bytes(), **keys)


def add_mesh(layout, triangles, **attributes):
    with layout.add_mesh(attributes).edit_data() as mesh:
        for corners in triangles:
            mesh.add_face(corners.tolist())


def test_a_frozen_dxf_layer_hides_the_whole_of_a_block_and_one_that_is_off_does_not(tmp_path):
    import ezdxf

    drawing = ezdxf.new()
    add_mesh(drawing.modelspace(), BLOCK, layer="Hull")
    add_mesh(drawing.blocks.new("Inner"), 2 * BLOCK, layer="Hull")
    drawing.blocks.new("Outer").add_blockref("Inner", (0, 0, 0), {"layer": "Hull"})
    drawing.modelspace().add_blockref("Outer", (0, 0, 0), {"layer": "Old"})
    old = drawing.layers.add("Old")
    old.off()
    assert len(read_drawing(drawing, tmp_path)[0]) == 24
    old.freeze()
    for keys, size in ({}, 1), ({"layers": "Hull"}, 1), ({"layers": "Old"}, 2):
        assert_box(read_drawing(drawing, tmp_path, **keys)[0], *box_of(size * BLOCK))


def test_the_cage_of_a_smoothed_dxf_mesh_is_a_doubt_if_it_is_read(tmp_path):
    import ezdxf

    drawing = ezdxf.new()
    add_mesh(drawing.modelspace(), BLOCK, layer="Hull")
    add_mesh(drawing.modelspace(), BLOCK, layer="Bulb", subdivision_levels=3)
    assert "control cage" in read_drawing(drawing, tmp_path)[1].doubts[0]
    assert not read_drawing(drawing, tmp_path, layers="Hull")[1].doubts


def test_a_smoothed_dxf_grid_is_read_by_its_fitted_points(tmp_path):
    import ezdxf

    drawing = ezdxf.new()
    smooth = {"smooth_type": 6, "m_smooth_density": 3, "n_smooth_density": 3}
    grid = drawing.modelspace().add_polymesh((2, 2), smooth)
    for x, y in np.ndindex(2, 2):
        grid.set_mesh_vertex((x, y), (9 * x, 9 * y, 9), {"flags": 64 + 16})
    assert "control cage" in read_drawing(drawing, tmp_path)[1].doubts[0]
    grid.append_vertices([(x, y, x * y) for x, y in np.ndindex(3, 3)], {"flags": 64 + 8})
    found, soup = read_drawing(drawing, tmp_path)
    assert_box(found, (0, 0, 0), (2, 2, 4))
    assert not soup.doubts

"""IGES and STEP."""

import importlib.util
import math
import subprocess
import sys

import numpy as np
import pytest

import panelflow
from panelflow.hull_files import readers
from tests import hulls, writers
from tests.hull_files.common import (
    assert_box,
    left_out,
    read,
    vessel_of,
)


def test_without_gmsh_the_message_gives_the_install_line(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    (tmp_path / "hull.igs").write_text("IGES")
    with pytest.raises(panelflow.InputError, match="pip install gmsh"):
        readers.read_hull_file(tmp_path / "hull.igs")


needs_gmsh = pytest.mark.skipif(
    not importlib.util.find_spec("gmsh"), reason="needs the extra 'cad'"
)
MODEL = """
import gmsh, sys
gmsh.initialize()
cad = gmsh.model.occ
cad.addBox(1000, 2000, 3000, 1000, 2000, 3000)
cad.addRectangle(0, 0, 0, 500, 500)
cad.addLine(cad.addPoint(0, 0, 9000), cad.addPoint(9000, 0, 0))
cad.synchronize()
for name in sys.argv[1:]:
    gmsh.write(name)
"""


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """A solid, a loose surface and a loose curve, in millimetres."""
    paths = [tmp_path_factory.mktemp("cad") / f"a.{suffix}" for suffix in ("step", "iges")]
    subprocess.run([sys.executable, "-c", MODEL, *paths], check=True, capture_output=True)
    return {path.suffix[1:]: path.read_text("latin-1") for path in paths}


def in_other_unit(step, name, millimetres):
    unit = f"( CONVERSION_BASED_UNIT('{name}',#9001) LENGTH_UNIT() NAMED_UNIT(#9003) )"
    definitions = (
        f"#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({millimetres}),#9002);\n"
        "#9002 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );\n"
        "#9003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
    )
    step = step.replace("( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )", unit)
    return step.replace("DATA;\n", "DATA;\n" + definitions)


UNITS = {
    "mm.step": (0.001, lambda text: text),
    "metre as 1000 mm.step": (1, lambda text: in_other_unit(text, "METRE", "1.E+03")),
    "inch.step": (0.0254, lambda text: in_other_unit(text, "inch", "25.4")),
    "feet.iges": (0.3048, lambda text: text.replace(",2,2HMM,", ",4,2HFT,")),
}


@needs_gmsh
@pytest.mark.parametrize("name", UNITS)
def test_solids_and_loose_surfaces_come_in_the_declared_unit(name, models, tmp_path):
    metres, rewritten = UNITS[name]
    _, soup = read(tmp_path / name, rewritten(models[name[-4:]]))
    assert soup.unit == pytest.approx(metres)
    assert_box(soup.vertices[soup.triangles] / 1000, (0, 0, 0), (2, 4, 6))
    assert "curves" in next(iter(left_out(soup)))


def test_units_by_name_and_with_another_delimiter():
    from panelflow.hull_files.readers.cad_units import iges_unit

    line = "1H//1H;/3Ha/b/1Ha/1Ha/1Ha/32/308/15/308/15//1./3/4HINCH/1;"
    assert iges_unit(line.ljust(72) + "G      1") == 0.0254


def test_coarse_facets_are_refined_until_the_volume_has_converged():
    from panelflow.hull_files.readers.cad_child import refined

    def on_sphere(points):
        return points / np.linalg.norm(points, axis=1, keepdims=True)

    cube = hulls.indexed(hulls.box((-1, -1, -1), (1, 1, 1)))
    points, faces, gap = refined(on_sphere(cube[0]), cube[1], on_sphere, 1e-3)
    lost = 4 / 3 * math.pi - np.linalg.det(points[faces]).sum() / 6
    assert gap < 2e-3 and lost == pytest.approx(4 * math.pi * gap, rel=0.3)


def iges_with_a_loose_edge():
    """Half of a hull whose sections and plan are parabolas. Its sheer is drawn 0.1 m too wide."""
    net = np.array(
        [
            [(x, y * w, z) for x, w in ((0, 0), (6, 2), (12, 0))]
            for y, z in ((0, -1), (1, -1), (1, 1))
        ]
    )
    knots, ones = [0, 0, 0, 1, 1, 1], [1] * 3
    sheer = net[2] + np.array([(0, 0, 0), (0, 0.2, 0), (0, 0, 0)])
    curves = [net[0], net[:, 2], sheer[::-1], net[::-1, 0]]
    entities = [
        [128, 2, 2, 2, 2, 0, 0, 1, 0, 0, *knots, *knots, *ones * 3, *net.ravel(), 0, 1, 0, 1]
    ]
    entities += [[126, 2, 2, 0, 0, 1, 0, *knots, *ones, *each.ravel(), 0, 1] for each in curves]
    entities += [[102, 4, 3, 5, 7, 9], [142, 0, 1, 0, 11, 2], [144, 1, 1, 0, 13]]
    return writers.iges(entities, resolution=0.1)


@needs_gmsh
def test_an_edge_that_lies_off_its_surface_costs_no_volume(tmp_path):
    vessel = vessel_of(tmp_path / "a.igs", iges_with_a_loose_edge())
    # Across: y = 2t - t^2 and z = 2t^2 - 1, up to z = 0. Along: two thirds of 12 m.
    t = 0.5**0.5
    assert vessel.hydrostatics.volume_m3 == pytest.approx(2 * 8 * (8 / 3 * t**3 - t**4), rel=0.004)
    assert not vessel.doubts


@needs_gmsh
def test_a_file_of_curves_alone_says_so(tmp_path):
    lines = [line for line in MODEL.splitlines() if "Box" not in line and "Rectangle" not in line]
    path = tmp_path / "lines.iges"
    subprocess.run([sys.executable, "-c", "\n".join(lines), path], check=True, capture_output=True)
    with pytest.raises(panelflow.InputError, match=r"curves \(1 of them\) and no surfaces"):
        readers.read_hull_file(path)

"""Stability, freeboard and the particulars."""

import html
import math
import re
from pathlib import Path

import numpy as np
import pytest

import panelflow
from panelflow.geometry.surface import area_vectors
from panelflow.results.fields import vessel_mesh, with_deck
from panelflow.vessel.assembly import build_vessel
from tests import hulls
from tests.helpers import ROOT, WIGLEY, make_case, row, write_case

LAUNCH = {"file": str(ROOT / "meshes" / "launch.stl"), "units": "mm", "draught": 1.2}
ROUGH = {"attitude": "free", "method": "dawson", "resolution": 0.4}


def as_body(triangles, **keys):
    vertices = triangles.reshape(-1, 3)
    return {"vertices": vertices, "faces": np.arange(len(vertices)).reshape(-1, 3), **keys}


def barge(depth, **keys):
    return as_body(hulls.box((0, -4, 0), (40, 4, depth)), **keys)


def at_rest(body, **solver):
    return panelflow.hydrostatics(make_case(body, 0.3, solver))


def test_a_box_has_the_textbooks_metacentre():
    found = at_rest(barge(6, draught=2), centre_of_gravity=[20, 0.5])
    assert found.bm_m == pytest.approx(8**2 / (12 * 2))
    assert found.gm_m == pytest.approx(1 + found.bm_m - 2.5)
    sizes = found.length_over_all_m, found.beam_over_all_m, found.least_freeboard_m
    assert sizes == pytest.approx((40, 8, 4)) and found.lcb_percent == pytest.approx(0, abs=1e-9)
    assert at_rest(barge(6, draught=2)).gm_m is None
    pair = at_rest(barge(6, draught=2, y=10))
    assert (pair.bm_m, pair.beam_over_all_m) == pytest.approx(((8**2 / 12 + 10**2) / 2, 28))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (barge(2.5, draught=2), 0.5),  # So low that the repair carries its sides upward.
        (barge(2.5, draught=2, stretch_z=1.2), 0.6),
        (barge(2, draught=2), None),
        (
            barge(6, draught=2, trim=2),
            4 * math.cos(math.radians(2)) - 20 * math.sin(math.radians(2)),
        ),
        ({"form": "spheroid", "length": 6, "diameter": 1, "z": -2}, None),
    ],
)
def test_freeboard_is_that_of_the_users_own_deck(body, expected):
    assert at_rest(body).least_freeboard_m == pytest.approx(expected, abs=0.003)


def test_neither_a_deckhouse_nor_a_reverse_stem_is_a_deck_edge():
    hull = hulls.box((0, -4, 0), (40, 4, 6))
    hull[(hull[..., 0] == 40) & (hull[..., 2] == 6), 0] = 35
    found = at_rest(as_body(np.vstack([hull, hulls.box((0, -2, 5), (34, 2, 9))]), draught=2))
    assert found.least_freeboard_m == pytest.approx(4)


@pytest.mark.parametrize(
    ("centre", "code"),
    [([13, 0.3], "deck-under-water"), ([8.7, 15], "unstable"), ([8.7, 0.3], None)],
)
def test_a_loading_that_drowns_or_upsets_the_launch_is_doubted(centre, code):
    found = row(LAUNCH, 0.55, ROUGH | {"centre_of_gravity": centre})
    assert next((doubt.code for doubt in found.doubts), None) == code
    assert (found.running_freeboard_m < 0) == (code == "deck-under-water")


def test_the_running_freeboard_is_taken_to_the_crest(tmp_path):
    results = panelflow.solve(make_case(LAUNCH, 0.5, ROUGH | {"attitude": "fixed"}), out=tmp_path)
    crest = np.loadtxt(tmp_path / "fn0.500/wave_profile.csv", delimiter=",", skiprows=1, usecols=3)
    expected = results.hydrostatics.least_freeboard_m - crest.max()  # Its sheer is level.
    assert crest.max() > 0.2 and results.rows[0].running_freeboard_m == pytest.approx(
        expected, abs=0.02
    )


def test_a_picture_closes_each_open_hull_with_its_own_deck():
    open_pair = vessel_mesh(build_vessel(make_case(LAUNCH | {"y": 4}, 0.3)).bodies)
    closed = with_deck(open_pair)
    plan = [area_vectors(mesh.vertices, mesh.faces)[:, 2].sum() for mesh in (open_pair, closed)]
    assert plan[0] < -100 and plan[1] == pytest.approx(0, abs=1e-6)
    assert np.abs(closed.vertices[:, 1]).min() > 2


def test_one_speeds_report_has_datums_and_neither_charts_nor_repairs(cli):
    case = write_case("case.toml", LAUNCH, 0.55, ROUGH, resistance={"propulsive_efficiency": 0.5})
    assert cli("run", case, "--out", "out", "--no-plot").status == cli("report", "out").status == 0
    page = Path("out/report.html").read_text("utf-8")
    seen = re.sub(r"<(script|style|details).*?</\1>|<[^>]*>", " ", page, flags=re.S)
    seen = re.sub(r"\s+", " ", html.unescape(seen))
    power = panelflow.load_results("out").rows[0].brake_power_kw
    assert f"it needs {power:.0f} kW of brake power" in seen and 'id="powering"' not in page
    assert "Beam over all 3.49 m Waterline beam 3.19 m" in seen
    assert "LCB -6.53 % of LWL, forward of its middle" in seen
    assert "clipped at the waterline" in page and "clipped" not in seen


def test_a_comparison_shows_the_power_that_it_quotes_and_names_the_methods(cli):
    tables = {"resistance": {"propulsive_efficiency": 0.5}}
    for name, beam in (("a", 0.1), ("b", 0.09)):
        write_case(
            f"{name}.toml", WIGLEY | {"beam": beam}, [0.3, 0.4], {"method": "michell"}, **tables
        )
    found = panelflow.compare("a.toml", "b.toml")
    power = found.plot().axes[1]
    assert power.get_title() == "Brake power, W"
    assert power.lines[0].get_ydata()[0] == pytest.approx(2000 * found.rows[0].effective_power_kw)
    printed = cli("compare", "a.toml", "b.toml").out
    assert "Pb W" in printed and printed.splitlines()[2].split()[1] == "michell"


def test_converge_gives_a_band_on_power_in_words(cli):
    case = write_case("case.toml", resistance={"propulsive_efficiency": 0.5})
    printed = cli("converge", case, "--out", "out").out
    power, band = map(float, re.search(r"brake power (\S+) \+/- (\S+) W", printed).groups())
    grids = [panelflow.load_results(f"out/{name}").rows[0] for name in ("coarse", "medium", "fine")]
    watts = [1000 * each.brake_power_kw for each in grids]
    assert power == pytest.approx(watts[-1], rel=0.005)
    assert np.ptp(watts) / 2 < band < 10 * np.ptp(watts)
    assert not re.search(r"monotone|ratios|_", printed)

"""One pass through each library, as a new user would make it. CI runs it on their floors too."""

from pathlib import Path

import meshio
import pytest

import panelflow
from tests import hulls, writers
from tests.helpers import WIGLEY, read_csv, write_case
from tests.hull_files.common import BLOCK, STL, assert_box, box_of, read


@pytest.mark.parametrize("command", [[], ["run"], ["init"]])
def test_help(command, cli):
    outcome = cli(*command, "--help")
    assert outcome.status == 0 and "Usage" in outcome.out


def test_a_missing_key_is_called_missing(cli):
    body = {key: value for key, value in WIGLEY.items() if key != "beam"}
    assert "beam is missing" in cli("check", write_case("case.toml", body)).err


def test_a_hull_file_is_solved_and_reported(cli):
    Path("hull.stl").write_bytes(STL)
    solver = {"method": "dawson", "attitude": "fixed", "resolution": 0.5}
    assert cli("run", write_case("case.toml", {"file": "hull.stl"}, 0.5, solver)).status == 0
    assert float(read_csv("case_results/results.csv")[0]["cw"]) > 0
    results = panelflow.load_results("case_results")
    assert results.to_pandas()["cw"][0] > 0 and results.fields(0.5).hull["cp"].max() > 0
    assert cli("report", "case_results").status == 0
    assert "plotly" in Path("case_results/report.html").read_text(encoding="utf-8")


def test_the_libraries_that_read_files(tmp_path):
    vertices, faces = hulls.indexed(BLOCK)
    meshio.write_points_cells(tmp_path / "saved.mesh", vertices, [("triangle", faces)])
    for name, content in (
        ("a.mesh", (tmp_path / "saved.mesh").read_bytes()),
        ("a.vtp", writers.vtp(BLOCK)),
    ):
        assert_box(read(tmp_path / name, content)[0], *box_of(BLOCK))
    found, _ = read(tmp_path / "a.xlsx", writers.workbook({"A": hulls.offsets_grid()}))
    assert_box(found, (0, 0, -1.1), (20, 1.4, 1.2))


def test_nonlinear_speeds_with_a_keel_and_a_study(cli):
    keel = {"root": [0.55, 0, -0.03], "tip": [0.53, 0, -0.18], "root_chord": 0.1}
    solver = {"method": "nonlinear", "resolution": 0.3, "leeway": 2}
    case = write_case("case.toml", WIGLEY, [0.4, 0.5], solver, foil=[keel])
    assert all(
        row.method == "nonlinear" and row.side_force_n > 0 for row in panelflow.solve(case).rows
    )
    vary = [{"body": "wigley", "key": "beam", "from": 0.08, "to": 0.12}]
    case = write_case("study.toml", solver={"method": "michell"}, vary=vary)
    study = panelflow.optimise(panelflow.load_case(case).replace(optimise={"evaluations": 12}))
    assert study.best["wigley.beam"] < 0.1

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

import panelflow
from panelflow import compiled
from panelflow.solver import side_by_side
from panelflow.storage.writing import LEDGER
from tests.helpers import NPL, QUICK, ROOT, WIGLEY, make_case, read_csv, write_case

COLUMNS = (
    "froude speed_m_s status cw cw_pressure cw_wave_cut wave_resistance_n sinkage_m trim_deg cf ct "
    "total_resistance_n effective_power_kw interference_factor panels seconds notes"
)
EXAMPLES = sorted(
    path.stem for folder in ("cases", "meshes") for path in (ROOT / folder).glob("*.toml")
)


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_runs(name, cli):
    assert cli("init", name).status == 0
    case = panelflow.load_case(f"{name}.toml").replace(solver={"resolution": 0.6})
    rows = panelflow.solve(case).rows
    assert all(each.status != "failed" and 0 < each.cw < 0.02 for each in rows)


def test_init_overwrites_nothing_and_lists_the_examples(cli, tmp_path):
    (tmp_path / "wigley.toml").write_text("mine")
    assert cli("init").status == 2 and (tmp_path / "wigley.toml").read_text() == "mine"
    assert "Did you mean 'bulbcat'" in cli("init", "bulbkat").err


def test_run_writes_the_public_files(cli, tmp_path):
    outcome = cli(
        "run", write_case("ship.toml", NPL | {"y": 0.3}, [0.5, 0.6], QUICK | {"attitude": "free"})
    )
    assert outcome.status == 0 and "1000 Cw" in outcome.out and "assumed" in outcome.out
    assert "panelflow view ship_results" in outcome.out and "2/2" in outcome.err
    folder = tmp_path / "ship_results"
    table, index = (
        read_csv(folder / "results.csv"),
        json.loads((folder / "results.json").read_text()),
    )
    assert list(table[0])[:17] == COLUMNS.split() and table[0]["interference_factor"] == ""
    assert index["format_version"] == 1 and index["case"]["water"]["kind"] == "sea"
    assert index["case"]["resistance"]["form_factor"] == 1
    assert (
        index["hydrostatics"] == json.loads(cli("check", "ship.toml", "--json").out)["hydrostatics"]
    )
    assert float(table[1]["cw"]) == pytest.approx(index["rows"][1]["cw"])
    assert {line["side"] for line in read_csv(folder / "fn0.500" / "wave_profile.csv")} == {
        "inner",
        "outer",
    }
    assert (folder / "summary.png").read_bytes().startswith(b"\x89PNG")

    import pyvista

    assert {"cp", "velocity"} <= set(meshio.read(folder / "fn0.500" / "hull.vtu").cell_data)
    assert "elevation" in meshio.read(folder / "fn0.500" / "free_surface.vtu").point_data
    assert pyvista.read(folder / "fn0.500" / "hull.vtu").bounds[2:4] == pytest.approx(
        (-0.373, 0.373), abs=0.003
    )
    steps = pyvista.get_reader(folder / "results.pvd")
    assert steps.time_values == [0.5, 0.6] and steps.read().n_blocks == 2


@pytest.mark.parametrize(
    ("bodies", "hulls"),
    [
        ([WIGLEY], 1),
        ([WIGLEY | {"beam": 0.3}], 1),
        ([NPL | {"y": 0.3}], 2),
        ([NPL, WIGLEY | {"y": 0.5, "x": 0.1}], 3),
        ([{"form": "spheroid", "length": 6, "diameter": 1, "z": -1.5}], 0),
    ],
)
def test_the_free_surface_is_one_sheet_open_only_at_its_edge_and_the_hulls(bodies, hulls, tmp_path):
    import pyvista

    panelflow.solve(make_case(bodies, 0.5, {"attitude": "free", "resolution": 0.6}), out=tmp_path)
    sheet = pyvista.read(tmp_path / "fn0.500" / "free_surface.vtu")
    edges = sheet.extract_feature_edges(
        feature_edges=False, manifold_edges=False, non_manifold_edges=False
    )
    assert len(np.unique(sheet.connectivity()["RegionId"])) == 1
    assert len(np.unique(edges.connectivity()["RegionId"])) == 1 + hulls
    inside = np.abs(edges.points[:, 1]) < sheet.bounds[3] - 1e-6
    inside &= (edges.points[:, 0] > sheet.bounds[0] + 1e-6) & (
        edges.points[:, 0] < sheet.bounds[1] - 1e-6
    )
    assert (edges.points[inside, 0] > -0.01).all() and (edges.points[inside, 0] < 1.65).all()


def test_a_speed_too_low_for_the_memory_fails_alone(cli):
    outcome = cli("run", write_case("case.toml", froude=[0.005, 0.4]), "--out", "out", "--no-plot")
    low, high = read_csv("out/results.csv")
    assert outcome.status == 1 and not Path("out/summary.png").exists()
    assert (low["status"], low["cw"], high["status"]) == (
        "failed",
        "",
        "ok",
    ) and "GB of memory" in low["notes"]


def test_ctrl_c_keeps_the_finished_speeds(cli, monkeypatch):
    real = side_by_side.solve_speed

    def interrupted(setup, froude, *rest):
        if froude > 0.45:
            raise KeyboardInterrupt
        return real(setup, froude, *rest)

    monkeypatch.setattr(side_by_side, "solve_speed", interrupted)
    assert cli("run", write_case("case.toml", froude=[0.4, 0.5]), "--out", "out").status == 130
    assert [line["froude"] for line in read_csv("out/results.csv")] == ["0.4"]
    assert cli("report", "out").status == 0


def test_a_second_run_clears_only_its_own_stale_files(cli):
    cli("run", write_case("case.toml", froude=[0.4, 0.5, 0.6]), "--out", "out")
    cli("report", "out")
    Path("out/fn0.500/mine.txt").write_text("keep")
    Path("precious.txt").write_text("keep")
    index = json.loads(Path("out/results.json").read_text())
    Path("out/results.json").write_text(
        json.dumps(index | {"files": [*index["files"], "../precious.txt"]})
    )
    cli("run", write_case("case.toml", froude=0.6), "--out", "out", "--no-plot", "--force")
    kept = {"results.csv", "results.json", "results.pvd", "vessel.vtu", "fn0.500/mine.txt", LEDGER}
    assert {name for name in contents("out") if not name.startswith("fn0.600")} == kept
    assert Path("precious.txt").exists() and not Path("out/fn0.400").exists()


def test_a_full_disk_leaves_the_earlier_results_whole(cli, monkeypatch):
    cli("run", write_case("case.toml"), "--out", "out")
    before, real = contents("out"), Path.write_bytes

    def filling(path, data):
        real(path, data)
        if "free_surface" in path.name:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", filling)
    outcome = cli("run", write_case("case.toml", NPL), "--out", "out")
    assert outcome.status == 2 and "No space left" in outcome.err
    assert contents("out") == before


def test_an_unwritable_or_foreign_folder_gets_a_message(cli):
    write_case("case.toml")
    assert "cannot be written there" in cli("run", "case.toml", "--out", "case.toml/out").err
    Path("results.csv").write_text("my,own\n")
    assert "not written by panelflow" in cli("run", "case.toml", "--out", ".").err
    assert Path("results.csv").read_text() == "my,own\n"


@pytest.mark.parametrize("name", ["<b>x</b>", "=1+1", "../x", "[red]$\\frac$"])
def test_a_name_stays_text(name, cli, tmp_path):
    outcome = cli("run", write_case("case.toml", WIGLEY | {"name": name}, name=name))
    assert outcome.status == 0 and name in outcome.out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.toml", "case_results"]
    assert read_csv("case_results/fn0.400/wave_profile.csv")[0]["body"] == (
        "'=1+1" if name == "=1+1" else name
    )


def test_threads_limits_the_kernels_and_blas():
    from threadpoolctl import threadpool_info, threadpool_limits

    seen = []

    def look(_):
        seen.extend([compiled.thread_count(), *(pool["num_threads"] for pool in threadpool_info())])

    with threadpool_limits(2):
        one = panelflow.solve(make_case(WIGLEY, 0.4, QUICK), threads=1, on_row=look)
    assert len(seen) > 1 and set(seen) == {1}
    assert one.rows[0].cw == pytest.approx(panelflow.solve(one.case).rows[0].cw, rel=1e-4)


def test_converge_prints_and_saves(cli):
    outcome = cli("converge", write_case("case.toml", solver={"resolution": 0.6}), "--out", "out")
    assert outcome.status == 0 and "extrapolated" in outcome.out
    assert [line["quantity"] for line in read_csv("out/convergence.csv")] == [
        "cw",
        "sinkage_m",
        "trim_deg",
    ]


def test_check_counts_the_panels_that_run_uses(cli):
    found = json.loads(cli("check", write_case("case.toml"), "--json", "--png", "panels.png").out)
    assert (
        found["speeds"][0]["panels"]
        == panelflow.solve(panelflow.load_case("case.toml")).rows[0].panels
    )
    assert Path("panels.png").read_bytes().startswith(b"\x89PNG")


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "panelflow", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "optimise" in done.stdout
    assert not any(library in done.stderr for library in ("numpy", "numba", "pydantic"))

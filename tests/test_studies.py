import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import panelflow
from panelflow.studies import search
from tests import hulls
from tests.helpers import BULB, DEMIHULL, QUICK, WIGLEY, read_csv, row, write_case

ROUGH = QUICK | {"resolution": 0.4}
BULB_STUDY = {
    "body": [DEMIHULL, BULB | {"z": -1.6}],
    "froude": 0.6,
    "solver": ROUGH,
    "vary": [
        {"body": "bulb", "key": "x", "from": 20, "to": 43},
        {"body": "bulb", "key": "z", "from": -2.4, "to": -0.79},
    ],
    "optimise": {"evaluations": 40, "seed": 3},
}


def designs(folder):
    table = read_csv(Path(folder) / "evaluations.csv")
    return [(line["status"], *(line[name] for name in line if "." in name)) for line in table], [
        float(line["objective"] or 0) for line in table
    ]


def assert_same_study(folder, other):
    assert designs(folder)[0] == designs(other)[0]
    assert designs(folder)[1] == pytest.approx(designs(other)[1], rel=1e-4)


def wait_for(count, folder, process):
    deadline = time.monotonic() + 120
    while not (Path(folder) / "evaluations.csv").exists() or len(designs(folder)[0]) < count:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "panelflow", *map(str, arguments)], stdout=subprocess.DEVNULL
    )


def test_a_sweep_records_impossible_designs_and_matches_single_runs(cli):
    vary = [{"body": "wigley", "key": "y", "from": 0.04, "to": 0.34, "steps": 4}]
    assert (
        cli(
            "sweep", write_case("case.toml", WIGLEY | {"y": 0.24}, vary=vary), "--out", "out"
        ).status
        == 0
    )
    table = read_csv("out/evaluations.csv")
    assert [line["wigley.y"] for line in table] == ["0.04", "0.14", "0.24", "0.34"]
    assert table[0]["status"] == "impossible" and "overlaps" in table[0]["notes"]
    single = [row(WIGLEY | {"y": y}, 0.4, QUICK).wave_resistance_n for y in (0.34, 0.24)]
    assert [float(line["objective"]) for line in table[2:]] == pytest.approx(
        [100, 100 * single[0] / single[1]], rel=1e-4
    )


def test_a_design_whose_cw_would_be_the_other_estimate_never_wins(cli):
    vary = [{"body": "wigley", "key": "beam", "from": 0.1, "to": 0.3, "steps": 2}]
    cli("sweep", write_case("case.toml", vary=vary), "--out", "out", "--no-plot")
    slender, blunt = read_csv("out/evaluations.csv")
    assert (slender["status"], blunt["status"]) == ("ok", "doubtful")
    assert "unlike the start's" in blunt["notes"]


def test_a_pair_may_not_become_one_hull(cli):
    vary = [{"body": "wigley", "key": "y", "from": 0, "to": 0.2, "steps": 2}]
    cli(
        "sweep",
        write_case("case.toml", WIGLEY | {"y": 0.2}, vary=vary),
        "--out",
        "out",
        "--no-plot",
    )
    assert [line["status"] for line in read_csv("out/evaluations.csv")] == ["impossible", "ok"]


def test_speeds_stay_the_same_when_the_length_varies_and_are_weighted(cli):
    vary = [{"body": "wigley", "key": "length", "from": 1, "to": 1.44, "steps": 2}]
    settings = {"objective": "total_resistance", "weights": [3, 1]}
    cli(
        "sweep",
        write_case("case.toml", froude=[0.48, 0.6], vary=vary, optimise=settings),
        "--out",
        "out",
        "--no-plot",
    )
    slow, fast = (
        row(WIGLEY | {"length": 1.44}, froude, QUICK).total_resistance_n for froude in (0.4, 0.5)
    )
    assert float(read_csv("out/evaluations.csv")[1]["resistance_n"]) == pytest.approx(
        0.75 * slow + 0.25 * fast, rel=1e-4
    )


def test_a_constraint_holds_the_displacement(cli):
    vary = [{"body": "wigley", "key": "beam", "from": 0.08, "to": 0.12}]
    settings = {"evaluations": 60, "displacement_tolerance": 0.05}
    cli(
        "optimise",
        write_case(
            "case.toml",
            solver={"method": "michell", "resolution": 0.3},
            vary=vary,
            optimise=settings,
        ),
        "--out",
        "out",
    )
    assert 0.095 <= panelflow.load_case("out/best.toml").body[0].beam < 0.096
    assert any("displacement changes" in line["notes"] for line in read_csv("out/evaluations.csv"))


def test_a_killed_study_resumes_to_the_same_optimum_and_repeats_nothing(cli, monkeypatch):
    case = write_case("case.toml", **BULB_STUDY)
    outcome = cli("optimise", case, "--out", "whole")
    table = read_csv("whole/evaluations.csv")
    best = min(
        (line for line in table if line["status"] == "ok"),
        key=lambda line: float(line["objective"]),
    )
    assert (
        len(table) == 40
        and float(best["objective"]) < 98
        and "At resolution 0.56 the gain" in outcome.out
    )
    rerun = panelflow.solve(panelflow.load_case("whole/best.toml")).rows[0]
    assert rerun.wave_resistance_n == pytest.approx(float(best["resistance_n"]), rel=0.01)
    assert cli("report", "whole").status == 0 and "data:image/png" in Path(
        "whole/report.html"
    ).read_text("utf-8")

    process = start("optimise", case, "--out", "killed", "--workers", 2)
    wait_for(15, "killed", process)
    process.kill()
    process.wait()
    saved = {
        tuple(each["values"])
        for each in json.loads(Path("killed/study.json").read_text())["evaluations"].values()
    }
    assert 15 <= len(saved) < 40
    solved, real = [], search.evaluate
    monkeypatch.setattr(
        search, "evaluate", lambda job, values: solved.append((job, values)) or real(job, values)
    )
    assert cli("optimize", case, "--out", "killed").status == 0
    assert not saved & {values for job, values in solved if job.space.case.solver.refinement == 0.4}
    assert_same_study("killed", "whole")
    assert Path("killed/best.toml").read_text() == Path("whole/best.toml").read_text()

    changed = cli(
        "optimise", write_case("case.toml", **BULB_STUDY | {"froude": 0.7}), "--out", "killed"
    )
    assert changed.status == 2 and "has changed" in changed.err


def test_a_moving_bulb_keeps_the_grid():
    from panelflow.solver.setup import set_up
    from panelflow.studies.design import design_space, with_values
    from tests.helpers import make_case

    space = design_space(make_case(**BULB_STUDY))
    one, other = (
        set_up(with_values(space.case, v), space.cover).model_at_rest(0.6)
        for v in [(21, -2), (42, -1)]
    )
    assert (one.grid.collocation_points() == other.grid.collocation_points()).all()


def test_a_doubtful_design_never_wins(cli):
    vary = [{"body": "bulb", "key": "z", "from": -0.8, "to": -0.75, "steps": 2}]
    outcome = cli("sweep", write_case("case.toml", **BULB_STUDY | {"vary": vary}), "--out", "out")
    assert (
        outcome.status == 1
        and "No design is sound" in outcome.out
        and not Path("out/best.toml").exists()
    )
    assert cli("report", "out").status == 0


@pytest.mark.parametrize(
    ("body", "key", "expected"),
    [("blub", "x", "Did you mean 'bulb'"), ("bulb", "diametre", "Did you mean 'diameter'")],
)
def test_a_wrong_variable_gets_a_message(body, key, expected, cli):
    case = write_case(
        "case.toml", **BULB_STUDY | {"vary": [{"body": body, "key": key, "from": 1, "to": 2}]}
    )
    assert expected in cli("sweep", case).err


def test_a_dask_cluster_gives_the_serial_result_though_a_worker_is_killed(cli, tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
    import psutil

    Path("hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    vary = [{"body": "hull", "key": "y", "from": 2.5, "to": 6}]
    case = write_case(
        "case.toml",
        {"file": "hull.stl", "y": 4},
        0.5,
        ROUGH,
        vary=vary,
        optimise={"evaluations": 40},
    )
    cli("optimise", case, "--out", "serial", "--no-plot")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        pids = list(client.run(os.getpid).values())
        process = start(
            "optimise",
            case,
            "--out",
            "cluster",
            "--no-plot",
            "--scheduler",
            cluster.scheduler_address,
        )
        wait_for(8, "cluster", process)
        psutil.Process(pids[0]).kill()
        assert len(designs("cluster")[0]) < 40
        assert process.wait(timeout=180) == 0
    assert_same_study("cluster", "serial")


def test_a_worker_needs_no_shared_disk(tmp_path):
    from panelflow.studies.design import design_space
    from panelflow.studies.evaluation import Job, evaluate, hull_files
    from tests.helpers import make_case

    (tmp_path / "hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    space = design_space(
        make_case(
            {"file": tmp_path / "hull.stl"},
            0.5,
            ROUGH,
            vary={"body": "hull", "key": "x", "from": 0, "to": 1},
        )
    )
    job = Job(space, hull_files(space))
    (tmp_path / "hull.stl").unlink()
    assert evaluate(job, (0.5,)).resistance_n > 0

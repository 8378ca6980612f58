"""No result is lost, or passed off as another's."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import panelflow
from panelflow.cli import terminal
from panelflow.results.lock import claimed
from panelflow.solver import side_by_side
from panelflow.studies.convergence import converge, richardson
from tests import hulls
from tests.helpers import QUICK, ROOT, WIGLEY, make_case, read_csv, write_case
from tests.test_command_line import contents

RUN = ("run", "case.toml", "--out", "out", "--no-plot")
THIN_SHIP = {"method": "michell", "resolution": 0.3}


@pytest.fixture
def solved(monkeypatch):
    """The Froude numbers that have been solved. At 0.55 the user presses Ctrl-C, once."""
    seen, real = [], side_by_side.solve_speed

    def counting(setup, froude, *rest):
        seen.append(froude)
        if seen.count(0.55) == 1 and froude == 0.55:
            raise KeyboardInterrupt
        return real(setup, froude, *rest)

    monkeypatch.setattr(side_by_side, "solve_speed", counting)
    return seen


def test_earlier_results_stay_until_a_new_speed_succeeds(cli):
    write_case("case.toml")
    cli(*RUN)
    before = contents("out")
    write_case("case.toml", froude=0.003)
    outcome = cli(*RUN)
    assert outcome.status == 1 and "untouched" in outcome.out and contents("out") == before
    write_case("case.toml", froude=[0.003, 0.5])
    cli(*RUN)
    assert [line["status"] for line in read_csv("out/results.csv")] == ["failed", "ok"]
    assert not Path("out/fn0.400").exists()


def test_a_second_writer_is_refused_and_a_killed_one_leaves_no_lock(cli):
    vary = [{"body": "wigley", "key": "beam", "from": 0.1, "to": 0.12}]
    write_case("case.toml", solver=THIN_SHIP, vary=vary)
    holding = (
        "from pathlib import Path; from panelflow.results.lock import claimed\n"
        "with claimed(Path('out')): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holding], **pipes) as holder:
        holder.stdout.readline()
        refused = [cli(*RUN), cli("sweep", *RUN[1:])]
        holder.kill()
    assert all(each.status == 2 and "another run" in each.err for each in refused)
    assert cli(*RUN).status == 0
    with claimed(Path("out")), pytest.raises(panelflow.InputError, match="another run"):
        panelflow.solve(panelflow.load_case("case.toml"), out="out")


def test_a_run_may_not_replace_the_best_design_of_a_study(cli):
    shutil.copytree(ROOT / "tests" / "format_1" / "sweep", "out")
    before = contents("out")
    write_case("case.toml")
    assert "holds a study" in cli(*RUN).err and contents("out") == before
    with pytest.raises(panelflow.InputError, match="holds a study"):
        panelflow.solve(panelflow.load_case("case.toml"), out="out")


def test_a_stopped_run_says_so_and_resumes(cli, solved):
    write_case("case.toml", froude=[0.4, 0.55, 0.6])
    assert "--resume" in cli(*RUN).err
    cli("report", "out")
    assert "missing are 2 of 3 speeds" in Path("out/report.html").read_text("utf-8")
    first = contents("out/fn0.400")
    outcome = cli(*RUN, "--resume")
    assert outcome.status == 0 and solved == [0.4, 0.55, 0.55, 0.6]
    assert "Fn 0.400 ok, kept" in outcome.err and outcome.err.count("kept") == 1
    assert contents("out/fn0.400") == first and not Path("out/report.html").exists()
    assert "unfinished" not in Path("out/results.json").read_text()
    assert Path("out/results.pvd").read_text().count("hull.vtu") == 3

    Path("out/fn0.600/hull.vtu").unlink()
    write_case("case.toml", froude=[0.4, 0.5, 0.55, 0.6])
    assert cli(*RUN, "--resume").status == 0 and solved[4:] == [0.5, 0.6]
    assert [line["froude"] for line in read_csv("out/results.csv")] == ["0.4", "0.5", "0.55", "0.6"]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"body": {"file": "hull.stl", "trim": 0.1}}, "[body]"),
        ({"solver": THIN_SHIP | {"resolution": 0.4}}, "[solver]"),
        ({"solver": THIN_SHIP | {"method": "dawson"}}, "the method"),
        ({"water": {"kind": "fresh"}}, "[water]"),
        ({"froude": 0.5}, "speeds"),
        ({}, "a hull file"),
    ],
)
def test_a_changed_case_is_not_resumed(change, named, cli):
    case = {"body": {"file": "hull.stl"}, "solver": THIN_SHIP}
    Path("hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    write_case("case.toml", **case)
    cli(*RUN)
    before = contents("out")
    write_case("case.toml", **case | change)
    if not change:
        Path("hull.stl").write_bytes(hulls.binary_stl(1.01 * hulls.whole()))
    outcome = cli(*RUN, "--resume")
    assert outcome.status == 2 and named in outcome.err and contents("out") == before


def test_a_folder_of_the_first_release_resumes(cli, solved):
    shutil.copytree(ROOT / "tests" / "format_1", ".", dirs_exist_ok=True)
    earlier = json.loads(Path("results/results.json").read_text())["rows"]
    case = panelflow.load_case("case.toml")
    case = case.replace(speeds={"froude": [*case.speeds.froude, 0.6]})
    rows = panelflow.solve(case, out="results", resume=True).rows
    kept = {row["froude"]: row["cw"] for row in earlier if row["status"] != "failed"}
    assert kept and kept.items() < {row.froude: row.cw for row in rows}.items()
    assert not set(kept) & set(solved) and rows[-1].method == "dawson"


def test_a_table_open_in_a_spreadsheet_loses_no_speed(cli, monkeypatch):
    write_case("case.toml", froude=[0.4, 0.5], solver=THIN_SHIP)
    real = os.replace

    def held_open(source, target):
        if Path(target).name == "results.csv":
            raise PermissionError(13, "Access is denied")
        real(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", held_open)
        outcome = cli(*RUN)
    assert outcome.status == 0 and "Warning: " in outcome.err and "results.csv" in outcome.err
    assert len(json.loads(Path("out/results.json").read_text())["rows"]) == 2
    assert cli(*RUN, "--resume").status == 0 and len(read_csv("out/results.csv")) == 2


def test_only_a_slow_speed_shows_its_steps_off_a_terminal(cli, monkeypatch):
    write_case("case.toml", WIGLEY, solver=QUICK | {"attitude": "free"})
    for seconds, shown in ((1e9, False), (0, True)):
        monkeypatch.setattr(terminal, "QUIET_SECONDS", seconds)
        assert ("Speed 0/1  Fn 0.400 step 2" in cli(*RUN).err) == shown


def test_uneven_refinement_still_gives_the_known_order_and_limit():
    values = [3 + 0.1 * size**1.5 for size in (1.2, 1, 1 / 1.6)]
    assert richardson(values, (1.2, 1.6))[:2] == pytest.approx((1.5, 3))
    remark = richardson((1.0, 1.02, 1.1))[3]
    assert "diverging" in remark and "bound" not in remark


def test_converge_takes_its_ratios_from_the_panels_of_a_hull_file(tmp_path):
    import meshio

    body = {"file": ROOT / "meshes" / "launch.stl", "units": "mm", "draught": 1.2}
    (found,), _ = converge(make_case(body, 0.5, {"resolution": 0.5, "method": "dawson"}), tmp_path)
    meshes = [meshio.read(tmp_path / name / "fn0.500/hull.vtu") for name in ("medium", "fine")]
    medium, fine = (sum(map(len, mesh.cells)) for mesh in meshes)
    assert found.medium_to_fine == pytest.approx((fine / medium) ** 0.5) != 1.4


def test_speeds_that_differ_by_rounding_are_resumed(tmp_path, solved):
    panelflow.solve(make_case(WIGLEY, [0.1 + 0.2], QUICK), out=tmp_path)
    again = panelflow.solve(make_case(WIGLEY, [0.3, 0.4], QUICK), out=tmp_path, resume=True)
    assert solved == [0.1 + 0.2, 0.4] and [row.froude for row in again.rows] == [0.3, 0.4]
    assert (tmp_path / "fn0.300" / "hull.vtu").exists()


def test_a_picture_or_a_report_of_the_users_own_is_kept(cli):
    write_case("case.toml")
    Path("out").mkdir()
    for name in ("summary.png", "report.html"):
        Path("out", name).write_text("mine")
    ran, reported = cli(*RUN[:-1]), cli("report", "out")
    assert (ran.status, reported.status) == (0, 2)
    assert "summary.png was not written by" in ran.err and "report.html was not" in reported.err
    assert Path("out/summary.png").read_text() == Path("out/report.html").read_text() == "mine"


def test_a_grid_study_is_not_confused_with_another_case_in_its_folder(tmp_path):
    narrow = make_case(WIGLEY, 0.4, {"method": "michell", "attitude": "fixed"})
    wide, other = narrow.replace(body={"beam": 0.12}), panelflow.solve(narrow)
    panelflow.converge(narrow, out=tmp_path)
    with pytest.raises(panelflow.InputError, match="holds three grids"):
        panelflow.load_results(tmp_path)
    panelflow.solve(wide, out=tmp_path / "coarse")
    with pytest.raises(panelflow.InputError, match="two different cases"):
        panelflow.compare(other, tmp_path)
    panelflow.solve(wide, out=tmp_path)
    assert "holds a run and a grid study" in " ".join(panelflow.compare(other, tmp_path).notes)


def test_rows_kept_from_a_release_with_other_drag_are_doubted(tmp_path):
    case = make_case(WIGLEY, 0.5, THIN_SHIP, resistance={"form_factor": "estimate"})
    (first,) = panelflow.solve(case, out=tmp_path).rows
    index = json.loads((tmp_path / "results.json").read_text())
    (tmp_path / "results.json").write_text(json.dumps(index | {"version": "0.1.0"}))
    for _ in range(2):
        (kept,) = panelflow.solve(case, out=tmp_path, resume=True).rows
        assert kept.cw == first.cw and [each.code for each in kept.doubts] == ["earlier-release"]
    assert panelflow.load_results(tmp_path).rows[0].doubts == kept.doubts


def test_an_unfinished_study_of_other_numerics_is_refused_and_left_whole(cli):
    vary = [{"body": "hull", "key": "beam", "from": 0.08, "to": 0.1, "steps": 3}]
    hull, estimate = WIGLEY | {"name": "hull"}, {"form_factor": "estimate"}
    case = write_case("case.toml", hull, 0.5, THIN_SHIP, vary=vary, resistance=estimate)
    assert cli("sweep", case, "--out", "out", "--no-plot").status == 0
    journal = json.loads(Path("out/study.json").read_text())
    Path("out/study.json").write_text(json.dumps(journal | {"version": "0.1.0", "summary": {}}))
    assert cli("sweep", case, "--out", "out", "--no-plot").status == 0  # Every design is done.
    del journal["evaluations"]["2"]
    Path("out/study.json").write_text(json.dumps(journal | {"version": "0.1.0", "summary": {}}))
    before, outcome = contents("out"), cli("sweep", case, "--out", "out", "--no-plot")
    assert outcome.status == 2 and "version 0.1.0" in outcome.err and contents("out") == before


def test_the_commands_and_the_report_name_the_method(cli):
    case = write_case("case.toml")
    for command in (("check", case), RUN):
        assert "Method: dawson" in cli(*command).out
    cli("report", "out")
    assert "Dawson" in Path("out/report.html").read_text(encoding="utf-8")

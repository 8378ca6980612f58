import json
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import panelflow
from panelflow.empirical import holtrop
from panelflow.empirical.form_factor import marintek
from panelflow.geometry.coefficients import hull_shape
from panelflow.solver.setup import set_up
from panelflow.studies import search
from panelflow.studies.building import set_up_design
from panelflow.studies.design import design_space
from panelflow.studies.evaluation import Evaluation, Job, evaluate
from panelflow.studies.journal import REWRITTEN_UP_TO, Journal, open_journal, read_journal
from panelflow.studies.variables import with_values
from panelflow.studies.verdict import Pair, verdict
from tests.helpers import BULB, DEMIHULL, QUICK, ROOT, WIGLEY, make_case, read_csv, row, write_case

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
        and "at resolution 0.56, the gain" in outcome.out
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


def test_start_and_best_stand_side_by_side_and_a_lost_load_is_named(cli):
    vary = [{"body": "wigley", "key": "stretch_y", "from": 0.8, "to": 1, "steps": 2}]
    outcome = cli("sweep", write_case("case.toml", vary=vary), "--out", "out", "--no-plot")
    checks = [QUICK | {"resolution": 0.7}, QUICK | {"method": "nonlinear"}]
    pairs = [[row(WIGLEY | {"beam": beam}, 0.4, each) for beam in (0.1, 0.08)] for each in checks]
    start, best = max(pairs, key=lambda both: both[1].cw / both[0].cw)
    lines = [re.sub(r" +", " ", line.strip()) for line in outcome.out.splitlines()]
    (displacement,) = (line for line in lines if line.startswith("Displacement"))
    assert displacement.endswith("-20.0 %") and "displaces 20.0 % less" in outcome.out
    curve = [line.replace(" to ", " ").split()[1:] for line in lines if line.startswith("Fn ")]
    assert [cells[0] for cells in curve] == ["0.360", "0.400", "0.440"]
    expected = [
        getattr(each, name) * scale
        for name, scale in [
            ("wave_resistance_n", 1),
            ("total_resistance_n", 1),
            ("effective_power_kw", 1e3),
        ]
        for each in (start, best)
    ]
    assert list(map(float, curve[1][1:7])) == pytest.approx(expected, rel=0.01)
    gain = 100 * (1 - best.wave_resistance_n / start.wave_resistance_n)
    claimed = re.match(r"Verdict: confirmed\. .* ([\d.]+) % less wave resistance", lines[0])
    assert float(claimed[1]) == pytest.approx(gain, abs=0.3)
    assert "By the nonlinear method" in outcome.out


@pytest.mark.parametrize(
    ("key", "start", "span"),
    [("lcg", {"displacement": 40}, (9, 9.04)), ("draught", {}, (1.19, 1.21))],
)
def test_resistance_is_smooth_in_the_loading_of_a_hull_file(key, start, span):
    body = {"file": ROOT / "meshes" / "launch.stl", "units": "mm", key: span[0], **start}
    vary = {"body": "launch", "key": key, "from": span[0], "to": span[1]}
    space = design_space(make_case(body, 0.5, ROUGH, vary=vary))
    values = np.linspace(*span, 5)
    found = np.array([evaluate(Job(space), (value,)).resistance_n for value in values])
    line = np.polyval(np.polyfit(values, found, 1), values)
    assert np.abs(found / line - 1).max() < 5e-4 < np.ptp(found) / found[0]
    hulls = [set_up_design(space, (value,))[0].vessel.bodies[0].surface for value in values[1:]]
    assert len({hull.moved.parent for hull in hulls}) == 1


def pair(gain, cut=None, status="ok"):
    def figures(share, by_cut):
        return {
            "speed": "Fn 0.3",
            "status": status,
            "notes": "why",
            "cw": None if status == "failed" else share,
            "cw_pressure": share,
            "cw_wave_cut": by_cut,
            "wave_resistance_n": 10 * share,
        }

    best = figures(1 - gain / 100, 1 - (gain if cut is None else cut) / 100)
    return Pair("dawson", 1.0, [1.0], [figures(1, 1)], [best])


@pytest.mark.parametrize(
    ("searched", "finer", "nonlinear", "expected"),
    [
        (12.8, pair(12.6), pair(10), "confirmed"),
        (3.95, pair(-0.47), pair(2), "not real"),
        (8, pair(8), pair(-3), "not real"),
        (0.3, pair(0.3), pair(0.3), "within the noise"),
        (0.2, pair(-0.1), pair(0.1), "within the noise"),
        (6, pair(2), pair(5), "within the noise"),
        (8, pair(8), pair(8, cut=-1), "within the noise"),
        (8, pair(8), pair(8, status="failed"), "within the noise"),
        (8, pair(8, status="doubtful"), pair(8), "within the noise"),
    ],
)
def test_the_verdict(searched, finer, nonlinear, expected):
    pairs = {"own": pair(searched), "finer": finer, "nonlinear": nonlinear}
    assert verdict("wave_resistance", searched, pairs)[0] == expected


def test_a_long_journal_only_appends_and_survives_a_torn_line(tmp_path):
    journal = Journal(tmp_path, "sweep", "long", "wave_resistance", ["hull.x"], "")
    journal.start = Evaluation((0.0,), "ok", 1000.0)
    count = REWRITTEN_UP_TO + 50
    for number in range(1, count + 1):
        journal.record(number, Evaluation((float(number),), "ok", 1000.0 - number))
    assert len(json.loads((tmp_path / "study.json").read_text())["evaluations"]) == REWRITTEN_UP_TO
    assert len(designs(tmp_path)[0]) == count
    with (tmp_path / "study.log").open("a") as log:
        log.write('[151, {"values": [1')
    again = read_journal(tmp_path)
    assert again.evaluations == journal.evaluations and again.best().values == (count,)
    again.save()
    assert not (tmp_path / "study.log").exists()
    assert read_journal(tmp_path).evaluations == journal.evaluations


@pytest.mark.parametrize(("case", "folder"), [("sweep.toml", "sweep"), ("lcg.toml", "lcg_sweep")])
def test_a_study_of_the_first_release_resumes_by_its_own_method(case, folder, cli):
    """Both were stopped after two designs. The first has a blunt stern, and names no method."""
    shutil.copytree(ROOT / "tests" / "format_1", ".", dirs_exist_ok=True)
    shutil.copy(ROOT / "meshes" / "launch.stl", ".")
    before, text = read_journal(Path(folder)).evaluations, Path(case).read_text()
    for old, new in [("steps = 3", "steps = 4"), ("[speeds]", "stretch_x = 1.1\n[speeds]")]:
        Path(case).write_text(text.replace(old, new))
        assert "has changed" in cli("sweep", case, "--out", folder).err
    Path(case).write_text(text)
    for saved in (2, 3):
        assert f"Resuming after {saved}" in cli("sweep", case, "--out", folder, "--no-plot").err
    journal = read_journal(Path(folder))
    assert journal.method == "dawson" and before.items() < journal.evaluations.items()
    last = journal.evaluations[3]
    design = with_values(panelflow.load_case(case), last.values).replace(
        solver={"method": "dawson"}
    )
    if folder == "sweep":
        assert last.resistance_n == pytest.approx(panelflow.solve(design).rows[0].wave_resistance_n)
    assert cli("report", folder).status == 0


def test_numbers_from_a_method_that_stood_in_are_never_compared(monkeypatch):
    monkeypatch.setattr("panelflow.methods.nonlinear.search.MOST_STEPS", 1)
    vary = {"body": "wigley", "key": "x", "from": 0, "to": 1}
    space = design_space(make_case(WIGLEY, 0.4, ROUGH | {"method": "nonlinear"}, vary=vary))
    assert evaluate(Job(space), (0.5,)).status == "failed"


def test_a_journal_minds_another_method_but_not_defaults_spelt_out(tmp_path):
    vary = {"body": "wigley", "key": "x", "from": 0, "to": 1}
    plain = make_case(WIGLEY, 0.4, ROUGH, vary=vary)
    spelt = make_case(WIGLEY | {"trim": 0}, 0.4, ROUGH | {"method": "dawson"}, vary=vary)
    open_journal(tmp_path, "sweep", design_space(plain)).save()
    assert open_journal(tmp_path, "sweep", design_space(spelt)).method == "dawson"
    with pytest.raises(panelflow.InputError, match="has changed"):
        open_journal(tmp_path, "sweep", design_space(plain.replace(solver={"method": "michell"})))


def test_a_linear_search_on_a_blunt_stern_is_warned_of():
    vary = {"body": "wigley", "key": "x", "from": 0, "to": 1}
    for beam, warns in ((0.1, False), (0.3, True)):
        case = make_case(WIGLEY | {"beam": beam}, 0.4, {"method": "dawson"}, vary=vary)
        assert any("is linear" in line for line in design_space(case).warnings) == warns


def test_a_study_keeps_the_starts_formula_for_the_form_factor():
    """From a ship's block coefficient to a fine hull's, whose formula gives far less."""
    hull = {"form": "wigley", "name": "hull", "length": 100, "beam": 12, "draught": 5}
    case = make_case(
        hull | {"prismatic_change": 0.09},
        0.3,
        {"method": "michell"},
        resistance={"form_factor": "estimate"},
        vary=[{"body": "hull", "key": "prismatic_change", "from": 0, "to": 0.09, "steps": 2}],
        optimise={"objective": "total_resistance"},
    )
    study = panelflow.sweep(case)
    assert study.best == {"hull.prismatic_change": 0}
    shape = hull_shape(set_up(study.best_case).vessel.bodies[0])
    assert study.best_results.rows[0].form_factor == pytest.approx(holtrop.form_factor_1984(shape))
    alone = panelflow.solve(study.best_case).rows[0].form_factor
    assert alone == pytest.approx(marintek(shape)) and f"and gets {alone:.3f}" in repr(study)


@pytest.mark.parametrize(
    ("waves", "expected", "said"),
    [(20, "within the noise", "rests on"), (15, "confirmed", "5.00 % with the start's form")],
)
def test_a_gain_must_not_rest_on_the_form_factor_alone(waves, expected, said):
    def figures(waves, form_factor):
        return {"status": "ok", "form_factor": form_factor, "friction_resistance_n": 64} | {
            "total_resistance_n": waves + 64 * form_factor,
            **dict.fromkeys(("cw", "cw_pressure", "cw_wave_cut", "wave_resistance_n"), waves),
        }

    both = Pair("nonlinear", 1.0, [1.0], [figures(20, 1.25)], [figures(waves, 1.15)])
    searched = both.gain("total_resistance")
    found, reason = verdict("total_resistance", searched, {"own": both, "finer": both})
    assert found == expected and said in reason


def test_a_study_says_when_a_given_centre_of_gravity_trims_the_best_design():
    solver = {"attitude": "free", "resolution": 0.4, "centre_of_gravity": [0.5, -0.02]}
    vary = [{"body": "wigley", "key": "stretch_x", "from": 1.02, "to": 1.04, "steps": 2}]
    assert "centre of gravity stays" in repr(
        panelflow.sweep(make_case(WIGLEY, 0.45, solver, vary=vary))
    )

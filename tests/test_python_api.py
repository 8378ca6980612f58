"""What scripts and notebooks use."""

import dataclasses
import inspect
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
import pyvista
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import panelflow
from panelflow import Case, InputError
from tests.helpers import BULB, DEMIHULL, QUICK, ROOT, WIGLEY, make_case, write_case

MICHELL = {"method": "michell", "attitude": "fixed"}
BEAMS = {"body": "wigley", "key": "beam", "from": 0.08, "to": 0.12, "steps": 3}


def wigley_arrays():
    """Half of a Wigley hull, as quadrilaterals, with its keel at z = 0."""
    x, z = np.meshgrid(np.linspace(-1, 1, 31), np.linspace(0, 1.5, 13), indexing="ij")
    y = (1 - x**2) * (1 - np.minimum(z - 1, 0) ** 2)
    at = np.arange(x.size).reshape(x.shape)
    faces = np.stack([at[:-1, :-1], at[:-1, 1:], at[1:, 1:], at[1:, :-1]], axis=-1)
    vertices = np.stack([10 * x, y, 1.25 * z], axis=-1)
    return {"vertices": vertices.reshape(-1, 3), "faces": faces.reshape(-1, 4), "draught": 1.25}


def assert_same_table(frame, path):
    written = pandas.read_csv(path)
    assert list(frame.columns) == list(written.columns) and len(frame) == len(written)
    numbers = written.select_dtypes("number").columns.drop("notes", errors="ignore")
    np.testing.assert_allclose(frame[numbers], written[numbers], rtol=1e-8)


def assert_shown(found, *words):
    page, figure = found._repr_html_(), found.plot()
    assert "<table>" in page and [word for word in words if word not in page] == []
    assert isinstance(figure, Figure) and any(axes.has_data() for axes in figure.axes)
    return figure


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    path = write_case(folder / "case.toml", froude=[0.4, 0.5], name="<b>A & B")
    return panelflow.solve(str(path), out=folder / "out"), folder / "out"


def test_results_come_back_from_their_folder(run):
    results, folder = run
    loaded = panelflow.load_results(str(folder))
    assert isinstance(loaded, panelflow.Results)
    assert loaded == results and "_retained" not in dataclasses.asdict(results)
    assert_same_table(loaded.to_pandas(), folder / "results.csv")
    assert panelflow.hydrostatics(folder.parent / "case.toml") == results.hydrostatics


def test_fields_are_those_of_the_files_wherever_they_come_from(run):
    results, folder = run
    unsaved = pickle.loads(pickle.dumps(panelflow.solve(results.case)))
    for source in (results, unsaved, panelflow.load_results(folder)):
        fields = source.fields(0.5)
        for name, array in (("free_surface", "elevation"), ("hull", "cp")):
            mesh, written = getattr(fields, name), pyvista.read(folder / "fn0.500" / f"{name}.vtu")
            np.testing.assert_allclose(mesh.points, written.points, atol=1e-9)
            np.testing.assert_allclose(mesh[array], written[array], atol=1e-7)
            assert np.array_equal(mesh.cells, written.cells) and np.ptp(mesh[array]) > 0


def test_missing_fields_are_explained(run):
    with pytest.raises(InputError, match=r"0\.45\. There are: 0\.4, 0\.5"):
        run[0].fields(0.45)
    with pytest.raises(InputError, match="without panels"):
        panelflow.solve(make_case(WIGLEY, 0.4, MICHELL)).fields(0.4)


def test_a_folder_that_was_overwritten_never_gives_another_hulls_waves(tmp_path):
    case = make_case(WIGLEY, 0.5, QUICK)
    first = panelflow.solve(case, out=tmp_path)
    loaded, crest = panelflow.load_results(tmp_path), first.fields(0.5).free_surface.bounds[5]
    wider = panelflow.solve(case.replace(body={"beam": 0.15}), out=tmp_path)
    assert first.fields(0.5).free_surface.bounds[5] == crest
    assert wider.fields(0.5).free_surface.bounds[5] > 1.2 * crest
    with pytest.raises(InputError, match="another run"):
        loaded.fields(0.5)


def test_results_show_themselves_with_their_waves(run):
    figure = assert_shown(run[0], "&lt;b&gt;A &amp; B", "0.500", "1000 Cw")
    assert "Wave elevation, m" in [axes.get_xlabel() for axes in figure.axes]
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert "0.500" not in dataclasses.replace(run[0], rows=run[0].rows[:1])._repr_html_()


def test_a_mesh_from_arrays_is_the_hull_that_it_describes(tmp_path):
    case = Case(body=wigley_arrays(), speeds={"knots": range(10, 13, 2)}, solver=MICHELL)
    assert panelflow.hydrostatics(case).volume_m3 == pytest.approx(4 / 9 * 20 * 2 * 1.25, rel=0.01)
    results = panelflow.solve(case, out=tmp_path)
    form = panelflow.solve(case.replace(body=WIGLEY | {"length": 20, "beam": 2, "draught": 1.25}))
    assert [row.speed_knots for row in results.rows] == pytest.approx([10, 12])
    assert [row.cw for row in results.rows] == pytest.approx([r.cw for r in form.rows], rel=0.03)
    assert panelflow.load_results(tmp_path).case == case
    assert Case(**case.to_dict()) == pickle.loads(pickle.dumps(case)) == case
    assert panelflow.solve(case, out=tmp_path, resume=True).rows == results.rows
    wider = case.replace(body={"vertices": wigley_arrays()["vertices"] * [1, 1.1, 1]})
    assert panelflow.hydrostatics(wider).beam_m == pytest.approx(2.2)
    with pytest.raises(InputError, match="has changed"):
        panelflow.solve(wider, out=tmp_path, resume=True)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"vertices": np.zeros((3, 403))}, r"shape \(3, 403\)"),
        ({"vertices": [[0, 0, 0], [0, np.nan, 0]]}, "row 1 is NaN"),
        ({"vertices": "hull.stl"}, "three numbers"),
        ({"faces": wigley_arrays()["faces"] + 1}, "vertex 403, but .* from 0 to 402"),
        ({"faces": [3, 0, 1, 2]}, "regular_faces"),
        ({"faces": [[0, 1, -1]]}, "count from 0"),
        ({"faces": [[0, 1, 2.5]]}, "whole"),
        ({"faces": []}, "one or more"),
        ({"file": "hull.stl"}, "file and vertices"),
        ({"layers": "Hull"}, "layers means nothing"),
    ],
)
def test_bad_arrays_are_explained_briefly(keys, cause):
    with pytest.raises(InputError, match=cause) as error:
        make_case(wigley_arrays() | keys, 0.4)
    assert len(str(error.value)) < 200


@settings(max_examples=8)
@given(
    st.floats(5, 200), st.floats(0.08, 0.25), st.floats(0.2, 0.8), st.randoms(use_true_random=False)
)
def test_arrays_may_mix_polygons_in_any_order_and_sense(length, width, wet, random):
    plan = np.array([[0, -0.5], [0.7, -0.5], [1, 0], [0.7, 0.5], [0, 0.5]]) * [1, width] * length
    depth, place = 0.08 * length, random.sample(range(11), 11)
    vertices = np.full((11, 3), 1e4)  # One is never used.
    vertices[place[:10]] = [[*point, z] for z in (0, depth) for point in plan]
    sides = [[n, (n + 1) % 5, (n + 1) % 5 + 5, n + 5] for n in range(5)]
    faces = [[place[n] for n in face][:: random.choice([1, -1])] for face in [*sides, range(5)]]
    body = {"vertices": vertices, "faces": faces, "draught": wet * depth}
    volume = panelflow.hydrostatics(make_case(body, 0.3)).volume_m3
    assert volume == pytest.approx(0.85 * length**2 * width * wet * depth)


@pytest.mark.parametrize("knots", [range(0), range(1, 10**12), []])
def test_too_few_or_too_many_speeds_are_refused_briefly(knots):
    with pytest.raises(InputError, match=r"^\[speeds\] knots: give at least one"):
        Case(body=WIGLEY, speeds={"knots": knots})


def test_a_range_stands_for_any_list():
    assert make_case(WIGLEY, 0.4, wash={"distances": range(2, 5)}).wash.distances == (2, 3, 4)


def test_resuming_needs_a_folder():
    with pytest.raises(InputError, match="needs `out`"):
        panelflow.solve(make_case(WIGLEY, 0.4), resume=True)


def test_hydrostatics_warns_of_a_hull_in_the_wrong_unit():
    with pytest.warns(UserWarning, match="m long"):
        panelflow.hydrostatics(make_case(wigley_arrays() | {"scale": 100, "draught": 125}, 0.4))


def test_replace_merges_changes_to_a_body():
    one, two = make_case(WIGLEY | {"y": 0.2}, 0.4), make_case([DEMIHULL, BULB], 0.4)
    changed = one.replace(body={"draft": 0.05, "form": "npl"}).body[0]
    assert (changed.form, changed.draught, changed.beam, changed.y) == ("npl", 0.05, 0.1, 0.2)
    assert one.replace(body={"y": None}).body[0].y == 0
    moved = make_case([DEMIHULL, BULB | {"x": 20}], 0.4)
    assert two.replace(body={"name": "bulb", "x": 20}) == two.replace(body=[{}, {"x": 20}]) == moved
    with pytest.raises(InputError, match="demihull, bulb"):
        two.replace(body={"x": 20})


@pytest.mark.parametrize("body", [WIGLEY, [WIGLEY], {"file": "a.stl"}, [WIGLEY, BULB], BULB])
def test_a_whole_body_still_takes_the_place_of_the_old(body):
    for old in (DEMIHULL, {"file": "b.stl", "draught": 2, "y": 3}, [DEMIHULL, BULB]):
        assert make_case(old, 0.4).replace(body=body) == make_case(body, 0.4)


def test_a_sweep_needs_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = panelflow.sweep(make_case(WIGLEY, 0.5, MICHELL, vary=BEAMS))
    # Michell's resistance goes with the square of the beam.
    assert list(study.to_pandas()["objective"]) == pytest.approx([64, 100, 144], rel=1e-3)
    assert (study.best, study.best_case.body[0].beam) == ({"wigley.beam": 0.08}, 0.08)
    assert study.gain_percent == pytest.approx(36, rel=1e-3)
    assert study.best_results.hydrostatics.beam_m == pytest.approx(0.08)
    assert_same_table(study.to_pandas(), study.folder / "evaluations.csv")
    assert_shown(study, "64.00", study.verdict)
    assert list(tmp_path.iterdir()) == []


def test_a_mesh_from_arrays_is_optimised_and_resumed(tmp_path):
    vary = {"body": "hull", "key": "stretch_y", "from": 0.9, "to": 1.1}
    solver = {"method": "michell", "resolution": 0.4}
    case = make_case(wigley_arrays(), 0.5, solver, vary=vary, optimise={"evaluations": 5})
    study = panelflow.optimise(case, out=tmp_path)
    stretch = study.best["hull.stretch_y"]
    assert stretch < 1 and study.gain_percent == pytest.approx(100 * (1 - stretch**2), rel=0.01)
    assert panelflow.hydrostatics(tmp_path / "best.toml").beam_m == pytest.approx(2 * stretch)
    assert panelflow.optimise(case, out=tmp_path).to_pandas().equals(study.to_pandas())
    with pytest.raises(InputError, match="no numeric key 'vertices'"):
        panelflow.sweep(case.replace(vary=vary | {"key": "vertices"}))


def test_converge_feeds_a_comparison(tmp_path):
    case = make_case(WIGLEY, 0.5, QUICK, name="narrow")
    found = panelflow.converge(case, out=tmp_path / "grids")
    assert found.coarse.rows[0].panels < found.medium.rows[0].panels < found.fine.rows[0].panels
    assert_same_table(found.to_pandas(), tmp_path / "grids" / "convergence.csv")
    assert_shown(found, "extrapolated")
    wide = case.replace(name="wide", body={"beam": 0.12}, solver={"resolution": 0.7})
    compared = panelflow.compare(found, wide, out=tmp_path)
    assert compared.rows == panelflow.compare(tmp_path / "grids", wide).rows
    assert compared.rows[1].change_percent > 10
    assert_same_table(compared.to_pandas(), tmp_path / "comparison.csv")
    assert_shown(compared, "narrow", "wide")
    assert "Waves from above" in (tmp_path / "comparison.html").read_text("utf-8")


def test_solving_loads_no_library_for_tables_or_pictures(tmp_path):
    write_case(tmp_path / "case.toml")
    script = (
        "import sys, panelflow\n"
        "assert 'numpy' not in sys.modules\n"
        "panelflow.solve('case.toml')\n"
        "from panelflow.cli.app import app\n"
        "app(['run', 'case.toml', '--no-plot'], standalone_mode=False)\n"
        "print({'pandas', 'matplotlib', 'pyvista', 'plotly', 'trimesh'} & set(sys.modules))"
    )
    prelude = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
    done = subprocess.run(
        [sys.executable, "-c", prelude + script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.splitlines()[-1:] == ["set()"], done.stdout + done.stderr


def test_every_public_name_is_documented():
    page = Path(ROOT, "docs", "python.md").read_text("utf-8")
    for name in panelflow.__all__:
        assert f"`{name}" in page
        if inspect.isfunction(function := getattr(panelflow, name)):
            assert function.__doc__ and "return" in function.__annotations__


def test_the_example_notebook_runs_and_shows_its_results(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    command = [
        sys.executable,
        "-P",
        ROOT / "tests" / "notebook.py",
        ROOT / "docs" / "example.ipynb",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (done.stdout.count("image/png"), done.stdout.count("text/html")) == (2, 2)
    assert "Statuses: ok ok ok ok ok" in done.stdout and "3 ok" in done.stdout


def test_numpy_scalars_and_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    case = make_case(WIGLEY, 0.4, MICHELL | {"resolution": np.float32(0.5)})
    results = panelflow.solve(case, out="~/out", threads=np.int64(1))
    assert (tmp_path / "out" / "results.json").exists()
    assert panelflow.load_results("~/out").rows == results.rows
    assert case.replace(body={"file": "~/a.stl"}).body[0].file == tmp_path / "a.stl"

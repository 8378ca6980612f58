"""Hulls that are read from several files: each counts in resuming and caching, and travels."""

import gzip
import json
import pickle
import shutil
from pathlib import Path

import pytest

import panelflow
from panelflow.case.identity import fingerprint, given_keys
from panelflow.hull_files.readers import read_hull_file
from panelflow.solver.resuming import hull_fingerprint
from panelflow.studies.building import start_of
from panelflow.studies.design import design_space
from panelflow.studies.evaluation import Job, evaluate, hull_files
from panelflow.studies.identity import study_fingerprint
from panelflow.vessel.assembly import build_vessel
from tests import hulls, writers
from tests.helpers import make_case, write_case

THIN_SHIP = {"method": "michell", "attitude": "fixed", "resolution": 0.3}
ALONG = [{"body": "hull", "key": "x", "from": 0, "to": 1, "steps": 2}]
HULL = hulls.whole()
WIDER = HULL * [1, 1.25, 1]


def gltf(triangles):
    tree = writers.gltf_parts(HULL)[0]
    buffer = writers.gltf_parts(triangles)[1]
    return {"hull.gltf": writers.gltf(tree, b"", "data/my%20mesh.bin"), "data/my mesh.bin": buffer}


def packed_gltf(triangles):
    files = gltf(triangles)
    return {"hull.gltf.gz": gzip.compress(files.pop("hull.gltf"), mtime=0), **files}


def abaqus(triangles):
    vertices, faces = hulls.indexed(triangles)
    lines = ["*NODE", *(f"{n}, {x}, {y}, {z}" for n, (x, y, z) in enumerate(vertices, 1))]
    lines += ["*ELEMENT, TYPE=S3"]
    lines += [f"{n}, {a}, {b}, {c}" for n, (a, b, c) in enumerate(faces + 1, 1)]
    return {
        "hull.inp": b"** INCLUDE, INPUT=old.inp\r\n*Include, input=parts/all.inp\r\n",
        "parts/all.inp": b"*INCLUDE,INPUT=../../shell.inp\n",
        "../shell.inp": "\n".join(lines).encode(),
    }


def written(files, folder):
    """The path of the first. Files that are the same already keep their dates."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists() or path.read_bytes() != content:
            path.write_bytes(content)
    return folder / next(iter(files))


def case_of(path, **tables):
    return make_case({"name": "hull", "file": path}, 0.5, THIN_SHIP, **tables)


@pytest.mark.parametrize("files", [gltf, abaqus])
def test_a_changed_side_file_is_another_hull(files, tmp_path):
    def seen(triangles):
        case = case_of(written(files(triangles), tmp_path / "ship"), vary=ALONG)
        marks = hull_fingerprint(case), study_fingerprint("sweep", design_space(case))
        return build_vessel(case).hydrostatics.volume_m3, *marks

    before, after = seen(HULL), seen(WIDER)
    assert after[0] == pytest.approx(1.25 * before[0])
    assert after[1] != before[1] and after[2] != before[2]


def test_a_second_study_sees_a_change_above_the_water(tmp_path):
    def height(triangles):
        space = design_space(case_of(written(gltf(triangles), tmp_path), vary=ALONG))
        return start_of(space).vessel.bodies[0].surface.bounds[1][2]

    taller = HULL.copy()
    taller[taller[..., 2] == hulls.FREEBOARD, 2] += 0.5
    assert height(HULL) + 0.5 == pytest.approx(height(taller))


@pytest.mark.parametrize("files", [packed_gltf, abaqus])
def test_side_files_travel_to_a_worker(files, tmp_path):
    space = design_space(case_of(written(files(HULL), tmp_path / "ours" / "ship"), vary=ALONG))
    sent = pickle.dumps(Job(space, hull_files(space)))
    shutil.rmtree(tmp_path / "ours")
    found = evaluate(pickle.loads(sent), (0.5,))
    assert found.volume_m3 == pytest.approx(space.at_start.volume_m3), found.notes


def test_a_hull_in_one_file_keeps_its_fingerprint(tmp_path):
    content = writers.gltf(*writers.gltf_parts(HULL))
    for name, data in {"a.gltf.gz": gzip.compress(content), "a.stl": b"any"}.items():
        case = case_of(written({name: data}, tmp_path))
        assert hull_fingerprint(case) == fingerprint("hulls", {}, {"hull": data})


@pytest.mark.parametrize("older", [False, True], ids=["new folder", "older folder"])
@pytest.mark.parametrize("command", [("run", "--resume"), ("sweep",)], ids=["run", "sweep"])
def test_only_the_same_side_files_resume(command, older, cli, tmp_path):
    main = written(gltf(HULL), tmp_path)
    case = write_case("case.toml", {"file": main.name}, 0.5, THIN_SHIP, vary=ALONG)
    arguments = (*command, case, "--out", "out", "--no-plot")
    assert "Saved in" in cli(*arguments).out
    if older:  # Whose fingerprint is of the main file alone.
        keys = given_keys(panelflow.load_case(case).replace(solver={"method": None}))
        index, key, label, tables = {
            "run": (Path("out/results.json"), "hull_files", "hulls", {}),
            "sweep": (Path("out/study.json"), "fingerprint", "sweep", keys),
        }[command[0]]
        mark = fingerprint(label, tables, {"hull": main.read_bytes()})
        index.write_text(json.dumps(json.loads(index.read_bytes()) | {key: mark}))
    written(gltf(WIDER), tmp_path)
    refused = cli(*arguments)
    assert refused.status == 2 and "hull file" in refused.err
    written(gltf(HULL), tmp_path)
    assert "Saved in" in cli(*arguments).out


def test_an_included_file_is_taken_from_beside_the_hull_first(tmp_path, monkeypatch):
    main = written({"hull.inp": b"*INCLUDE, INPUT=shell.inp"}, tmp_path / "ship")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(panelflow.InputError, match=r"shell\.inp: no such file"):
        read_hull_file(main)
    for folder, triangles in ((tmp_path, HULL), (main.parent, WIDER)):
        (folder / "shell.inp").write_bytes(abaqus(triangles)["../shell.inp"])
        assert read_hull_file(main).vertices[:, 1].max() == pytest.approx(triangles[..., 1].max())


def test_a_file_that_includes_itself_is_refused(tmp_path):
    with pytest.raises(panelflow.InputError, match="includes itself"):
        read_hull_file(written({"hull.inp": b"*INCLUDE, INPUT=hull.inp"}, tmp_path))


@pytest.mark.parametrize("item", ['"HDF">mesh.dat:/points', '"Binary">\n  mesh.dat\n'])
def test_the_heavy_data_of_xdmf_are_fingerprinted(item, tmp_path):
    def mark(data):
        text = f'<Xdmf Version="3"><DataItem Dimensions="1" Format={item}</DataItem></Xdmf>'
        files = {"hull.xdmf": text.encode(), "mesh.dat": data}
        return hull_fingerprint(case_of(written(files, tmp_path)))

    assert mark(b"one") != mark(b"two")

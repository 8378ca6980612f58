"""No command replaces a file that we did not write, or that has been changed since."""

import inspect
import re
import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest
import typer
from matplotlib.figure import Figure
from PIL import Image

import panelflow
from panelflow.cli.app import app
from panelflow.plots import figures, viewer
from panelflow.storage import file_kinds
from panelflow.storage.writing import LEDGER, Folder, NotOurs, write
from tests.helpers import ROOT, WIGLEY, make_case, write_case

THIN_SHIP = {"method": "michell", "resolution": 0.45}
VARY = [{"body": "wigley", "key": "beam", "from": 0.1, "to": 0.11, "steps": 2}]
# Each writes into the folder "out".
COMMANDS = [
    "init series60 --out out/mine.toml",
    "check panels.toml --png out/a.png",
    "export case.toml out/a.stl",
    "export case.toml out/a.obj",
    "export case.toml out/a.csv",
    "run case.toml --out out",
    "converge case.toml --out out",
    "view panels --png out/a.png",
    "report out",
    "compare case.toml case.toml --out out",
    "tank model.csv --length 4.459 --wetted-area 3.489 --out out",
    "sweep case.toml --out out",
    "optimise case.toml --out out",
]


def files_in(folder):
    found = (path for path in sorted(Path(folder).rglob("*")) if path.is_file())
    return {path: path.read_bytes() for path in found if path.name != LEDGER}


@pytest.fixture
def quick_pictures(monkeypatch):
    """Drawing is most of these commands' time, and is tested elsewhere."""
    monkeypatch.setattr(figures, "lettered", lambda figure: Figure(figsize=(1, 1)))

    def render(command, **_):
        Path(viewer.json.loads(command[-1])["png"]).write_bytes(b"picture")
        return viewer.subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(viewer.subprocess, "run", render)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs_twice_but_keeps_every_file_that_is_not_ours(command, cli, quick_pictures):
    write_case("case.toml", WIGLEY, 0.4, THIN_SHIP, vary=VARY, optimise={"evaluations": 5})
    write_case("panels.toml", solver={"attitude": "fixed", "resolution": 0.3})
    shutil.copy(ROOT / "validation" / "tank" / "model_test_1to42.csv", "model.csv")
    name, arguments = command.split()[0], command.split()
    if name in ("view", "report"):
        panelflow.solve("panels.toml", out="panels" if name == "view" else "out")
    there_before = files_in("out")
    assert cli(*arguments).status == 0
    assert cli(*arguments).status == (2 if name == "init" else 0)
    written = [path for path in files_in("out") if path not in there_before]
    shutil.copytree("out", "as_written")
    assert written

    for path in written:
        shutil.rmtree("out")
        shutil.copytree("as_written", "out")
        edited = path.read_bytes() + b"\n"
        path.write_bytes(edited)
        outcome = cli(*arguments)
        assert path.read_bytes() == edited or path.name == "study.json", path
        assert outcome.status == 0 or path.name in outcome.err or name == "init"

        if name != "report":
            shutil.rmtree("out")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"my own")
        assert path.name in cli(*arguments).err and path.read_bytes() == b"my own"
    if name != "report":
        shutil.rmtree("out")
    for path in (each for each in written if each.name != "study.json"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"my own")
    assert cli(*arguments, "--force").status == 0
    assert b"my own" not in files_in("out").values()


def test_that_covers_every_command_and_function_that_writes():
    commands = set(typer.main.get_command(app).commands) - {"estimate", "optimize"}
    assert commands == {line.split()[0] for line in COMMANDS}
    functions = filter(inspect.isfunction, (getattr(panelflow, name) for name in panelflow.__all__))
    arguments = [inspect.signature(each).parameters for each in functions]
    assert [("force" in each) for each in arguments] == [("out" in each) for each in arguments]


def test_nothing_else_writes_outside_a_temporary_folder():
    pattern = re.compile(r"write_(text|bytes)\(|replacing\(|\.unlink\(|\.open\(\"[wa]|rmtree")
    sources = {path: path.read_text("utf-8") for path in (ROOT / "panelflow").rglob("*.py")}
    writers = {path.name for path, text in sources.items() if pattern.search(text)}
    only_temporary = {"source.py", "side_files.py", "contents.py", "studying.py", "retained.py"}
    assert writers == {"writing.py", "files.py"} | only_temporary


def test_a_function_refuses_and_is_forced_likewise(tmp_path):
    (tmp_path / "vessel.vtu").write_text("my own")
    case = make_case(WIGLEY, 0.4, THIN_SHIP)
    with pytest.raises(panelflow.InputError, match=r"vessel\.vtu"):
        panelflow.solve(case, out=tmp_path, on_row=pytest.fail)
    panelflow.solve(case, out=tmp_path, force=True)
    assert (tmp_path / "vessel.vtu").read_text().startswith("<?xml")


def test_a_changed_file_of_a_speed_that_is_dropped_is_not_removed(tmp_path):
    solver = {"resolution": 0.3}
    panelflow.solve(make_case(WIGLEY, 0.4, solver), out=tmp_path)
    (tmp_path / "fn0.400/wave_profile.csv").write_text("with my notes")
    panelflow.solve(make_case(WIGLEY, 0.5, solver), out=tmp_path, force=True)
    assert [path.name for path in (tmp_path / "fn0.400").iterdir()] == ["wave_profile.csv"]


def test_our_own_file_is_not_replaced_by_another_kind(cli):
    cli("init", "wigley")
    cli("export", "wigley.toml", "hull.stl")
    for name in ("hull.stl", "wigley.toml"):
        before = Path(name).read_bytes()
        assert cli("check", "wigley.toml", "--png", name).status == 2
        assert Path(name).read_bytes() == before


def drawn(path, inches, dpi):
    Figure(figsize=(inches, 1)).savefig(path, dpi=dpi)


def as_meshio_writes(path, keel):
    points = np.array([[0, 0, keel], [1, 0, 1], [0, 1, 1.0]])
    options = {"binary": True} if path.suffix == ".stl" else {}
    meshio.Mesh(points, [("triangle", [[0, 1, 2]])]).write(path, **options)


def offsets(path, x):
    path.write_text("x (m),-1,0\n" + "".join(f"{at:.9g},0,1\n" for at in x))


COSINE = 10 - 10 * np.cos(np.linspace(0, np.pi, 81))


@pytest.mark.parametrize(
    ("name", "kind", "make", "ours", "theirs"),
    [
        ("a.png", "PICTURE", drawn, (14, 110), (14, 100)),
        ("a.png", "STUDY_PICTURE", drawn, (12, 110), (6, 110)),
        ("a.png", "PICTURE", lambda p, s: Image.new("RGB", s).save(p), [(1600, 1000)], [(80, 60)]),
        ("a.stl", "MESH", as_meshio_writes, [-1], [0]),
        ("a.obj", "MESH", as_meshio_writes, [-1], [0]),
        ("a.csv", "OFFSETS", offsets, [COSINE], [np.arange(81)]),
        (
            "a.html",
            "PAGE",
            Path.write_text,
            ["<footer>panelflow 0.1.0</footer></body></html>\n"],
            ["<p>"],
        ),
    ],
)
def test_what_an_earlier_release_wrote_is_known_without_a_ledger(
    name, kind, make, ours, theirs, tmp_path
):
    path, kind = tmp_path / name, getattr(file_kinds, kind)
    make(path, *theirs)
    with pytest.raises(NotOurs):
        write(path, kind, "new")
    make(path, *ours)
    write(path, kind, "new")
    assert path.read_text() == "new"


def test_the_ledger_stays_short_and_still_knows_its_files(tmp_path, monkeypatch):
    monkeypatch.setattr("panelflow.storage.writing._LONGEST_LEDGER", 10)
    write(tmp_path / "once", file_kinds.RESULT, "first")
    for number in range(40):
        write(tmp_path / "often", file_kinds.RESULT, str(number))
    assert len((tmp_path / LEDGER).read_text().splitlines()) <= 11
    Folder(tmp_path).check(dict.fromkeys(("once", "often"), file_kinds.RESULT))

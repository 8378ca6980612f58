import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from matplotlib.image import imread

import panelflow
from panelflow.results.saved import open_folder
from tests.helpers import NPL, QUICK, ROOT, WIGLEY, make_case

FORMAT_1 = ROOT / "tests" / "format_1"


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    body, speeds = WIGLEY | {"name": "<i>y</i></script>"}, {"from": 0.32, "to": 0.5, "step": 0.02}
    panelflow.solve(
        make_case(
            body,
            speeds,
            {"attitude": "free", "resolution": "coarse"},
            name="<b>x</b>",
            wash={"distances": 1},
        ),
        out=folder,
    )
    return folder


def picture(cli, *arguments):
    outcome = cli("view", *arguments, "--png", "view.png")
    if "cannot render" in outcome.err and not os.environ.get("CI"):
        pytest.skip("needs OpenGL")
    assert outcome.status == 0, outcome.err
    return imread("view.png")[..., :3]


def test_a_picture_needs_no_display_and_shows_crests_and_troughs(cli, solved, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    red, _, blue = picture(cli, solved, "--froude", 0.4)[:700].T
    assert np.mean(red - blue > 0.2) > 0.01 and np.mean(blue - red > 0.2) > 0.01
    assert "Choose from: 0.32" in cli("view", solved, "--froude", 0.9, "--png", "x.png").err


def test_a_hull_with_faces_that_are_mere_points_is_drawn(cli):
    case = panelflow.load_case(ROOT / "meshes/launch.toml")
    panelflow.solve(case.replace(speeds={"knots": 15}, solver={"resolution": 0.4}), out="launch")
    assert picture(cli, "launch").std() > 0.05


def test_a_fault_in_drawing_is_not_blamed_on_opengl(cli, solved, monkeypatch):
    crashed = subprocess.CompletedProcess([], 1, "", "Traceback\nValueError: no triangles")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: crashed)
    said = cli("view", solved, "--png", "view.png").err
    assert "no triangles" in said and "OpenGL" not in said


def test_two_designs_share_a_picture_one_to_each_side(cli, solved):
    panelflow.solve(make_case(NPL | {"length": 1}, 0.4, QUICK), out="other")
    one, two = (
        picture(cli, *folders, "--froude", 0.4, "--camera", "top")
        for folders in ([solved], [solved, "other"])
    )

    def lopsided(image):
        return np.abs(image[150:400] - image[400:650][::-1]).mean()

    assert lopsided(two) > 3 * lopsided(one)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")
def test_with_no_opengl_or_no_display_there_is_a_message(cli, solved, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "--png" in cli("view", solved).err
    monkeypatch.setattr(
        subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, -11, "", "")
    )
    outcome = cli("view", solved, "--png", "view.png")
    assert outcome.status == 2 and "libegl1" in outcome.err and not Path("view.png").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux names its display")
def test_a_display_that_does_not_answer_gets_a_message(cli, solved, monkeypatch):
    monkeypatch.setenv("DISPLAY", "gone")
    outcome = cli("view", solved)
    if "cannot render" in outcome.err and not os.environ.get("CI"):
        pytest.skip("needs OpenGL")
    assert outcome.status == 2 and "No window can be opened" in outcome.err


@pytest.fixture
def display():
    # Without -noreset it restarts each time its last client leaves, and refuses the next meanwhile.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1300x900x24", "-noreset"]
    with subprocess.Popen([*command, "-nolisten", "tcp"], stdout=subprocess.PIPE) as screen:
        yield f":{int(screen.stdout.readline())}"
        screen.terminate()


@needs("Xvfb", "xdotool")
def test_the_window_changes_speed_at_a_key(solved, display, tmp_path):
    from PIL import ImageGrab

    environment = os.environ | {"DISPLAY": display}
    window = subprocess.Popen([sys.executable, "-m", "panelflow", "view", solved], env=environment)

    def work_done():
        family = [psutil.Process(window.pid), *psutil.Process(window.pid).children(recursive=True)]
        return sum(sum(each.cpu_times()[:2]) for each in family)

    def settled(unlike):
        """Waits on the viewer's work and not on the clock, which a busy machine would outrun."""
        last, begun, idle = unlike, work_done(), 0
        work = begun
        while idle < 100 and work < begun + 120:
            time.sleep(0.5)
            assert window.poll() is None, "the viewer ended early"
            image, earlier, work = ImageGrab.grab(xdisplay=display), work, work_done()
            now, idle = np.asarray(image, dtype=float), 0 if work > earlier + 0.02 else idle + 1
            has_waves = np.mean(now[..., 0] - now[..., 2] > 50) > 0.002
            if idle and has_waves and np.array_equal(now, last) and np.abs(now - unlike).mean() > 1:
                image.save(tmp_path / "window.png")
                return now
            last = now
        pytest.fail("the window did not change")

    try:
        before = settled(0.0)
        subprocess.run(
            ["xdotool", "mousemove", "600", "300", "key", "Right", "Right"],
            env=environment,
            check=True,
        )
        after = settled(before)
        assert np.abs(after[100:550] - before[100:550]).mean() > 1
        subprocess.run(["xdotool", "key", "q"], env=environment, check=True)
        assert window.wait(timeout=300) == 0
    finally:
        window.kill()


@needs("chromium")
def test_the_report_works_offline_in_a_browser(cli, solved, tmp_path):
    api = pytest.importorskip("playwright.sync_api")
    assert cli("report", solved).status == 0
    report, errors, requests = solved / "report.html", [], []
    assert report.stat().st_size < 20e6
    with api.sync_playwright() as playwright:
        flags = [
            "--enable-unsafe-swiftshader",
            "--disable-background-networking",
            "--disable-component-update",
        ]
        page = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=flags
        ).new_page()
        page.on(
            "console",
            lambda message: errors.append(message.text) if message.type == "error" else None,
        )
        page.on("pageerror", errors.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        page.wait_for_selector("#waves canvas")
        profile = page.get_attribute("#profile .js-line", "d")
        page.select_option("#speed", "9")
        page.wait_for_function(
            "old => document.querySelector('#profile .js-line').getAttribute('d') != old",
            arg=profile,
        )
        page.screenshot(path=tmp_path / "report.png", full_page=True)
        assert page.inner_text("h1") == "<b>x</b>" and page.locator("b, i").count() == 0
        assert "<i>y</i>" in page.text_content("#profile .legendtext")
        assert (
            page.locator(".columns .js-plotly-plot").count() == 5
            and page.locator("#speed option").count() == 10
        )
        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_function("document.documentElement.scrollWidth <= 390")
        assert page.evaluate(
            "[...document.querySelectorAll('.table')].every(t => t.scrollWidth <= t.clientWidth)"
        )
        page.emulate_media(media="print")
        assert page.locator("img:visible").count() == 8 and not page.is_visible("#waves")
    assert errors == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [report.as_uri()]


def test_a_folder_of_format_1_still_opens(cli):
    """Never regenerate it: it stands for the folders that users already have."""
    shutil.copytree(FORMAT_1, "old")
    saved = open_folder(Path("old/results"))
    assert saved.results.case.body == panelflow.load_case("old/case.toml").body
    assert [(row.status, len(row.wash), len(row.bodies)) for row in saved.results.rows] == [
        ("ok", 1, 1),
        ("failed", 0, 0),
    ]
    assert cli("report", "old/results").status == 0
    assert picture(cli, "old/results").std() > 0.05


def test_a_damaged_or_newer_folder_gets_a_message(cli):
    shutil.copytree(FORMAT_1 / "results", "old")
    Path("old/fn0.500/hull.vtu").write_text("<VTK")
    assert "hull.vtu is missing or damaged" in cli("report", "old").err
    Path("old/results.json").write_text('{"format_version": 99}')
    assert "Upgrade panelflow" in cli("report", "old").err
    assert "holds no results.json" in cli("view", "nowhere", "--png", "x.png").err

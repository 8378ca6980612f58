"""Runs the examples in the docs: every `panelflow` command, case file and Python block."""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

import panelflow
from panelflow.case import bodies, foils, settings, solver, studies
from panelflow.results.rows import COLUMNS
from tests.helpers import ROOT
from tests.test_command_line import EXAMPLES

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
FIRST_MANUAL = (ROOT / "tests/format_1/examples.md").read_text("utf-8").split("\n## ")[1:]
BLOCK = re.compile(r"^```(toml|python|console)\n(.*?)^```", re.S | re.M)


@pytest.mark.parametrize(
    "name", [name for name, path in PAGES.items() if BLOCK.search(path.read_text("utf-8"))]
)
def test_the_examples_on_a_page_run_in_order(name, cli):
    run_examples(PAGES[name].read_text("utf-8"), cli)


@pytest.mark.parametrize("page", FIRST_MANUAL, ids=lambda page: page.split()[0])
def test_the_examples_of_the_first_release_still_run(page, cli, monkeypatch):
    """To be quick, "medium" stands for a coarser grid here, unless PANELFLOW_FULL_GRIDS is set."""
    if not os.environ.get("PANELFLOW_FULL_GRIDS"):
        monkeypatch.setitem(solver.RESOLUTIONS, "coarse", 0.4)
        monkeypatch.setitem(solver.RESOLUTIONS, "medium", 0.5)
    run_examples(page, cli)


def run_examples(page, cli):
    assert BLOCK.search(page)
    shutil.copy(ROOT / "meshes" / "launch.stl", "hull.stl")
    shutil.copy(ROOT / "validation" / "tank" / "model_test_1to42.csv", "model.csv")
    for language, text in BLOCK.findall(page):
        if language == "python":
            exec(text, {})
        elif language == "toml":  # Its first line is a comment that names the file.
            path = Path(text.split()[1])
            path.write_text(text, encoding="utf-8")
            assert panelflow.load_case(path).body
        else:
            for line in text.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                outcome = cli(*arguments)
                if "cannot render" not in outcome.err:  # test_pictures.py covers rendering.
                    assert (program, outcome.status) == ("panelflow", 0), outcome.err


def test_every_key_and_column_is_documented():
    pages = ("case-file.md", "hull-files.md", "studies.md", "foils.md")
    keys = "".join(PAGES[page].read_text("utf-8") for page in pages if page in PAGES)
    kinds = (bodies.HardChineForm, bodies.Series58Form, bodies.FileBody)
    tables = (
        foils.Foil,
        settings.Speeds,
        settings.Water,
        solver.Solver,
        settings.Resistance,
        settings.Wash,
        studies.Vary,
        studies.Optimise,
        studies.Shape,
        studies.Box,
    )
    names = [
        field.alias or name
        for table in kinds + tables
        for name, field in table.model_fields.items()
    ]
    assert [name for name in names if f"`{name}`" not in keys] == []
    assert [
        name for name in COLUMNS if f"`{name}`" not in PAGES["results.md"].read_text("utf-8")
    ] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    page, broken = PAGES[name], []
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_the_gallery_shows_examples_that_the_tests_run():
    shown = re.findall(r"\[`(\w+)`\]", PAGES["gallery.md"].read_text("utf-8"))
    assert len(shown) > 5 and set(shown) <= set(EXAMPLES)

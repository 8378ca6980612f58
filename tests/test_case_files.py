import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import panelflow
from panelflow.case.toml_file import case_text
from tests import hulls
from tests.helpers import BULB, NPL, WIGLEY, make_case, write_case

TEXT = """name = "Carène"
[[body]]
form = "wigley"
length = 1
beam = 0.1
draught = 0.0625
[speeds]
froude = [0.3, 0.4]
"""
SAME = {
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 with no mark": TEXT.encode("utf-16-le"),
    "windows-1252, crlf": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "letter case": TEXT.upper().replace("CARÈNE", "Carène").encode(),
    "no-break spaces": TEXT.replace("= ", "=\u00a0").encode(),
    "draft": TEXT.replace("draught", "draft").encode(),
    "range": TEXT.replace("[0.3, 0.4]", "{From = 0.3, to = 0.4, step = 0.1}").encode(),
    "one body table": TEXT.replace("[[body]]", "[body]").encode(),
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_a_case_gives_the_same(name, tmp_path):
    (tmp_path / "case.toml").write_bytes(SAME[name])
    expected = panelflow.Case(name="Carène", body=WIGLEY, speeds={"froude": [0.3, 0.4]})
    assert panelflow.load_case(tmp_path / "case.toml") == expected


@pytest.mark.parametrize(
    "written",
    ['"mes carènes\\tanker 1.stl"', '"mes carènes\\\\tanker 1.stl"', "'mes carènes\\tanker 1.stl'"],
)
def test_paths_are_relative_to_the_case_and_may_have_backslashes(written, cli, tmp_path):
    (tmp_path / "a" / "mes carènes").mkdir(parents=True)
    (tmp_path / "a" / "mes carènes" / "tanker 1.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    (tmp_path / "a" / "case.toml").write_text(
        f"[[body]]\nfile = {written}\n[speeds]\nknots = 12", encoding="utf-8"
    )
    assert (
        json.loads(cli("check", "a/case.toml", "--json").out)["hydrostatics"]["waterline_length_m"]
        == 20
    )


WRONG = [
    ("length", "lenght", ["lenght", "Did you mean 'length'"]),
    ("[speeds]", "[speed]", ["Did you mean 'speeds'"]),
    ('"wigley"', '"wigly"', ["Did you mean 'wigley'"]),
    ("length = 1", "length = -1", ["length = -1", "greater than 0"]),
    ("length = 1", "length = nan", ["length = nan"]),
    ("length = 1", "length = true", ["length", "number"]),
    ("beam = 0.1", "beam = 0,1", ["line 5", "beam = 0,1", "with a point"]),
    ("beam = 0.1", "beam = 100", ["beam = 100", "metres"]),
    ("beam = 0.1\n", "", ["beam is missing"]),
    ("[0.3, 0.4]", "0", ["froude", "greater than 0"]),
    ("[0.3, 0.4]", "18", ["18", "knots"]),
    ("[0.3, 0.4]", "[]", ["froude"]),
    ("[0.3, 0.4]", "0.3\nknots = 3", ["exactly one"]),
    ("froude = [0.3, 0.4]", "knots = 40", ["Froude number 6.57"]),
    ("[speeds]", '[solver]\nattitude = "fxed"\n[speeds]', ["Did you mean 'fixed'"]),
    ("[speeds]", "[resistance]\nform_factor = 0.2\n[speeds]", ["1 + k"]),
    ("[speeds]", "[water]\ntemperature = 59\n[speeds]", ["temperature", "density"]),
    ("[speeds]", "[wash]\ndistances = [0.01]\n[speeds]", ["outside the hulls"]),
    ("[speeds]", "[water]\ndepth = 0.06\n[speeds]", ["'wigley' touches the bed"]),
    ("[speeds]", "y = 0.04\n[speeds]", ["'wigley' overlaps its own mirror image"]),
    ("[speeds]", "y = 0.052\n[speeds]", ["'wigley'", "too close"]),
    ("[speeds]", "y = 300\n[speeds]", ["'wigley' lies 300 lengths"]),
    ("[speeds]", "z = 1\n[speeds]", ["out of the water"]),
]


@pytest.mark.parametrize(("old", "new", "expected"), WRONG)
def test_a_wrong_case_gets_a_message(old, new, expected, cli, tmp_path):
    (tmp_path / "case.toml").write_text(TEXT.replace(old, new), encoding="utf-8")
    outcome = cli("run", "case.toml")
    assert outcome.status == 2
    assert all(words in outcome.err for words in ["case.toml", *expected]), outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]


def test_bodies_that_overlap_or_share_a_lane_are_named(cli):
    hull = NPL | {"name": "main"}
    overlapping = cli(
        "check",
        write_case("a.toml", [hull, BULB | {"length": 0.3, "diameter": 0.06, "x": 1, "z": -0.06}]),
    )
    assert overlapping.status == 2 and "'main' and 'bulb' overlap" in overlapping.err
    in_line = cli("check", write_case("b.toml", [hull, NPL | {"name": "tow", "x": -3}]))
    assert in_line.status == 2 and "'main' and 'tow' are too close" in in_line.err


def test_a_missing_case_gets_a_message(cli):
    outcome = cli("run", "gone.toml")
    assert outcome.status == 2 and "gone.toml: no such file" in outcome.err


@given(name=st.text(st.characters(codec="utf-8"), max_size=12), length=st.floats(1, 300))
def test_a_written_case_reads_back_the_same(name, length, tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    case = make_case(
        [WIGLEY | {"length": length}, {"file": folder / "a b" / "hull.stl", "y": 3}], 0.3, name=name
    )
    (folder / "case.toml").write_text(case_text(case, folder), encoding="utf-8")
    assert panelflow.load_case(folder / "case.toml") == case


def test_a_method_that_is_left_out_is_none_in_the_tables(tmp_path):
    case = make_case(WIGLEY, 0.3)
    assert case.to_dict()["solver"]["method"] is None
    assert panelflow.Case(**case.to_dict()) == case
    assert case.replace(solver={"Method": "michell"}).to_dict()["solver"]["method"] == "michell"
    (tmp_path / "case.toml").write_text(case_text(case, tmp_path), encoding="utf-8")
    assert panelflow.load_case(tmp_path / "case.toml") == case

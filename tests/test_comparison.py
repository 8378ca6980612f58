import json
from pathlib import Path

import pytest

import panelflow
from panelflow import compare
from panelflow.plots.comparison import comparison_figure, wave_patterns
from panelflow.plots.pairing import caption_lines
from panelflow.plots.viewer import Request, common_speeds
from panelflow.plots.wave_pattern import pattern_figures
from panelflow.results.saved import open_folder
from tests.helpers import QUICK, read_csv

HULL = {"form": "wigley", "length": 30, "beam": 3, "draught": 1.5}
MICHELL = {"method": "michell"}


def design(knots, solver=MICHELL, out=None, name="case", resistance=None, **hull):
    tables = {"speeds": {"knots": knots}, "solver": solver, "resistance": resistance or {}}
    return panelflow.solve(panelflow.Case(name=name, body=HULL | hull, **tables), out=out)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """At 13 and 14 knots, the short hull's Froude numbers are 0.390 and 0.420, and the long
    one's 0.356 and 0.383."""
    root = tmp_path_factory.mktemp("designs")
    design([13, 14], QUICK, root / "short")
    design([13, 14], QUICK, root / "long", length=36)
    design([13, 14], QUICK, root / "near", beam=3.01)
    return root


def test_compare_writes_a_table_and_a_page_at_equal_speeds(cli, folders):
    outcome = cli(
        "compare", *(folders / name for name in ("short", "long", "near")), "--out", "out"
    )
    rows = read_csv("out/comparison.csv")
    assert outcome.status == 0 and [r["design"] for r in rows] == ["short", "long", "near"] * 2
    short, long = (open_folder(folders / name).results.rows[1] for name in ("short", "long"))
    names = ("speed_m_s", "total_resistance_n", "effective_power_kw", "change_percent")
    change = 100 * (long.total_resistance_n / short.total_resistance_n - 1)
    expected = [short.speed_m_s, long.total_resistance_n, long.effective_power_kw, change]
    assert [float(rows[4][name]) for name in names] == pytest.approx(expected)
    assert float(rows[1]["displacement_t"]) / float(rows[0]["displacement_t"]) == pytest.approx(1.2)
    assert rows[5]["verdict"] == "too close to call"
    page = Path("out/comparison.html").read_text("utf-8")
    assert "smaller than the grid's uncertainty" in outcome.out and "`" not in page
    assert page.count("<img") == 6


def test_the_wave_patterns_share_a_speed_and_their_scales(folders):
    patterns = wave_patterns(compare(folders / "short", folders / "long"))
    assert patterns[0][2].speed_m_s == pytest.approx(patterns[1][2].speed_m_s)
    first, second = (figure.axes[0] for figure in pattern_figures(patterns))
    assert list(first.collections[0].levels) == list(second.collections[0].levels)
    spans = [axes.get_xlim()[1] - axes.get_xlim()[0] for axes in (first, second)]
    assert spans[0] == pytest.approx(spans[1])


def test_a_measured_grid_uncertainty_takes_the_place_of_the_usual_one(folders, tmp_path):
    for name, beam in (("a", 3), ("b", 3.01)):
        (row,) = design([13], QUICK, tmp_path / name / "fine", beam=beam).rows
        measured = {"froude": row.froude, "quantity": "cw", "uncertainty": 1e-4 * row.ct}
        (tmp_path / name / "convergence.json").write_text(json.dumps({"rows": [measured]}))
    second = compare(tmp_path / "a", tmp_path / "b").rows[1]
    assert (second.design, second.verdict[:4]) == ("b", "more")
    assert second.uncertainty_percent == pytest.approx(0.01, rel=0.01)


def test_a_speed_that_one_design_lacks_is_interpolated_and_never_extrapolated():
    found = compare(design([17, 19, 25]), design([18, 20, 22]))
    first, second = found.rows
    assert first.speed_knots == pytest.approx(19) and second.interpolated and not first.interpolated
    assert abs(second.change_percent) < second.uncertainty_percent < 3
    assert (second.design, second.verdict) == ("case (2)", "too close to call")
    assert len(comparison_figure(found).axes) == 3
    with pytest.raises(panelflow.InputError, match="no speed in common"):
        compare(design([10, 12]), design([13, 14]))


def test_a_difference_that_comes_from_the_settings_is_called_so():
    found = compare(design(18), design(18, resistance={"form_factor": 1.3}, beam=2.95))
    assert found.rows[1].change_percent > 0 and found.rows[1].verdict == "rests on the form factor"
    assert "differ in form factor" in found.notes[0]
    assert compare(design(18), design(18, beam=2.5)).rows[1].verdict == "less"


def test_one_folder_or_a_missing_one_gets_a_message(cli, folders):
    assert "two or more" in cli("compare", folders / "short").err
    assert "holds no results.json" in cli("compare", folders / "short", "nowhere").err


def test_the_viewer_pairs_equal_speeds_and_gives_resistance_and_power(folders, tmp_path):
    saved = [open_folder(folders / name) for name in ("short", "long")]
    speeds, first = common_speeds(saved, Request([], froude=0.39))
    assert [row.speed_knots for row in speeds[first]] == pytest.approx([13, 13])
    assert common_speeds(saved, Request([], knots=14))[1] == 1
    long = speeds[first][1]
    line = caption_lines(saved, speeds[first])[1]
    assert "13 knots" in line and f"Pe {long.effective_power_kw:.4g}" in line and "Rt " in line
    design([14.2], QUICK, tmp_path, length=36)
    with pytest.raises(panelflow.InputError, match="no speed in common"):
        common_speeds([saved[0], open_folder(tmp_path)], Request([]))


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"resistance": {"propulsive_efficiency": 0.7}}, "propulsive efficiency"),
        ({"resistance": {"sea_margin": 0.1}}, "sea margin"),
        ({"resistance": {"transom_in_form_factor": True}}, "a wet transom's drag"),
        ({"resistance": {"appendages": [{"area": 2, "form_factor": 3}]}}, "appendages"),
        ({"solver": {"tow_point": [15, 1]}}, "tow point"),
        ({"solver": {"centre_of_gravity": [14, 0]}}, "centre of gravity"),
    ],
)
def test_each_setting_that_differs_is_named(tables, named):
    first = design(13, resistance={"appendages": [{"area": 2, "form_factor": 1.5}]})
    notes = compare(first, first.case.replace(**tables)).notes
    assert [note.split(",")[0] for note in notes if "differ in" in note] == [
        f"The designs differ in {named}"
    ]


def test_estimated_form_factors_that_differ_are_named():
    slim, stout = (design(13, resistance={"form_factor": "estimate"}, beam=b) for b in (2, 9))
    assert any("estimated form factors differ" in note for note in compare(slim, stout).notes)
    assert not any("form factors differ" in note for note in compare(slim, slim).notes)


def test_slips_in_python_say_what_is_wanted():
    one = design(13)
    with pytest.raises(TypeError, match="an argument of its own"):
        compare([one, one])
    with pytest.raises(TypeError, match="Froude number"):
        one.fields(one.rows[0])


def test_one_hull_by_two_methods_gets_no_verdict():
    found = compare(design(18), design(18, QUICK))
    assert found.rows[1].verdict == "no verdict: another method"
    assert found.rows[1].uncertainty_percent is None

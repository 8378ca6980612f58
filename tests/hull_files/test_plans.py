"""Offsets as boat plans print them, and tables of ratios."""

import numpy as np
import pytest

from panelflow import InputError
from panelflow.hull_files.guessing import guess_placement
from tests import hulls, writers
from tests.hull_files.common import box_of, left_out, read, vessel_of

FOOT = 0.3048
# A V-bottomed skiff, in eighths of an inch, at stations 30 inches apart from its transom.
X = 240 * np.arange(7)
HEIGHTS = {
    "Sheer": [190, 181, 179, 184, 196, 214, 238],
    "Chine": [66, 55, 50, 53, 64, 85, 118],
    "Keel": [40, 27, 19, 17, 21, 38, 83],
}
BREADTHS = {"Sheer": [187, 218, 235, 230, 196, 121, 0], "Chine": [160, 185, 197, 188, 149, 82, 0]}


def eighths(value):
    return f"{value // 96}-{value % 96 // 8}-{value % 8}"


def feet(value):
    return f"{value / 96:.7f}"


def across(write=eighths, title="Table of offsets"):
    rows = [[title], ["", "Station", *map(str, range(7))], ["", "From transom", *map(write, X)]]
    for group, lines in ("Heights", HEIGHTS), ("Half-breadths", BREADTHS):
        rows += [
            [group if name == "Sheer" else "", name, *map(write, lines[name])] for name in lines
        ]
    return rows


def turned(rows):
    return [rows[0], *map(list, zip(*rows[1:], strict=True))]


def down(lines, suffix=""):
    values = ([str(at), *(eighths(each[at]) for each in lines.values())] for at in range(7))
    return [["Station", *(name + suffix for name in lines)], *values]


def blocks(names=True, header=True):
    rows = [["Dimensions in feet"]]
    for at, x in enumerate(X):
        rows += [[f"Station {at}", f"x = {feet(x)}"]]
        rows += [["Line", "Half-breadth", "Height"][not names :]] if header else []
        for name in "Keel", "Chine", "Sheer":
            point = feet(BREADTHS.get(name, 0 * X)[at]), feet(HEIGHTS[name][at])
            rows.append([name, *point][not names :])
    return rows


def changed(row, column, text, rows=None):
    rows = rows or across()
    rows[row][column] = text
    return rows


SPACED = ["Stations spaced 2-6-0 apart"]
SIDE_BY_SIDE = zip(down(HEIGHTS, " height"), down(BREADTHS, " half-breadth"), strict=True)
LAYOUTS = {
    "stations down the side": turned(across()),
    "decimal feet": across(feet, "Dimensions in feet"),
    "millimetres": across(lambda v: f"{v * 3.175:.3f}", "All dimensions in mm"),
    "decimal commas": across(lambda v: f'"{v * 0.003175:.6f}"'.replace(".", ","), "Units: m"),
    "dots": across(lambda v: eighths(v).replace("-", ".")),
    "en dashes": across(lambda v: eighths(v).replace("-", "\u2013")),
    "fractions": across(lambda v: f"{v // 96}' {v % 96 // 8} {v % 8}/8\""),
    "inches-eighths": across(lambda v: f"{v // 8}-{v % 8}", "Offsets in inches-eighths"),
    "sixteenths": across(
        lambda v: f"{v // 96}-{v % 96 // 8}-{v % 8 * 2}", "Feet-inches-sixteenths"
    ),
    "half-breadths first": [across()[at] for at in (0, 1, 2, 6, 7, 3, 4, 5)],
    "groups on rows of their own": [
        *(row[1:] for row in across()[1:3]),
        ["Heights above base"],
        *(row[1:] for row in across()[3:6]),
        ["Half-breadths from centreline"],
        *(row[1:] for row in across()[6:]),
    ],
    "one header row": [SPACED, *(one + other[1:] for one, other in SIDE_BY_SIDE)],
    "two tables": [["Heights"], *down(HEIGHTS), [], ["Half-breadths"], *down(BREADTHS), SPACED],
    "two tables across": [
        SPACED,
        *changed(1, 0, "Heights", turned([[], *down(HEIGHTS)])),
        *changed(1, 0, "Half-breadths", turned([[], *down(BREADTHS)])),
    ],
    "named stations": changed(1, 2, "Transom", changed(1, 8, "Stem")),
    "dashes on the stem": changed(6, 8, "-", changed(7, 8, "")),
    "lettered stations": [across()[0], ["", "Station", *"ABCDEFG"], *across()[2:]],
    "positions above numbers": [across()[at] for at in (0, 2, 1, 3, 4, 5, 6, 7)],
    "a spacing in inches": [["Stations are 30 inches apart"], across()[1], *across()[3:]],
    "a spacing with a mark": [across()[1], *across()[3:], ["Station spacing", '30"']],
    "blocks": blocks(),
    "blocks with no header": blocks(header=False),
}


@pytest.fixture
def skiff(tmp_path):
    return read(tmp_path / "skiff.csv", hulls.table(across()))[0]


def test_the_hull_runs_through_its_offsets_and_has_their_volume(skiff, tmp_path):
    from scipy.integrate import simpson

    for name, heights in HEIGHTS.items():
        for point in np.column_stack([X, BREADTHS.get(name, 0 * X), heights])[:-1] * FOOT / 96:
            assert np.abs(skiff - point).sum(axis=2).min() < 1e-8
    sheer, chine, keel = np.array(list(HEIGHTS.values()))
    outer, inner = np.array(list(BREADTHS.values()))
    at_water = inner + (outer - inner) * (144 - chine) / (sheer - chine)
    areas = inner * (chine - keel) + (inner + at_water) * (144 - chine)
    vessel = vessel_of(tmp_path / "skiff.csv", waterline=1.5 * FOOT)
    expected = simpson(areas, x=X) * (FOOT / 96) ** 3
    assert vessel.hydrostatics.volume_m3 == pytest.approx(expected, rel=0.005)
    assert not vessel.warnings


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_hull(name, skiff, tmp_path):
    found, soup = read(tmp_path / "a.csv", hulls.table(LAYOUTS[name]))
    np.testing.assert_allclose(found, skiff, atol=1e-5)
    assert not (soup.doubts or soup.warnings or soup.left_out)


def test_any_delimiter_and_a_workbook(skiff, tmp_path):
    files = {f"{at}.txt": hulls.table(across(), mark) for at, mark in enumerate([*"\t;| ", "   "])}
    files["a.xlsx"] = writers.workbook({"Notes": [["A skiff"]], "Offsets": turned(across())})
    for name, content in files.items():
        np.testing.assert_allclose(read(tmp_path / name, content)[0], skiff, atol=1e-9)


@pytest.mark.parametrize("header", [True, False])
def test_blocks_of_bare_points(header, skiff, tmp_path):
    found, _ = read(tmp_path / "a.csv", hulls.table(blocks(names=False, header=header)))
    np.testing.assert_allclose(box_of(found), box_of(skiff), atol=1e-5)


def test_gaps_are_faired_through_and_a_line_may_end_on_a_raked_stem(skiff, tmp_path):
    found, soup = read(tmp_path / "a.csv", hulls.table(changed(4, 3, "--", changed(6, 3, "x"))))
    assert 0 < np.abs(found - skiff).max() < 0.015 and "gaps in 2 places" in soup.notes[0]
    raked = changed(4, 8, "-", changed(5, 8, "-", changed(7, 8, "-")))
    points = read(tmp_path / "b.csv", hulls.table(raked))[0].reshape(-1, 3)
    assert points[points[:, 0] > 15 * FOOT - 1e-9, 2] == pytest.approx(238 / 96 * FOOT)


def test_stations_measured_from_the_bow_give_the_hull_bow_first(skiff, tmp_path):
    rows = across()
    rows[2] = ["", "Aft of stem", *map(eighths, X[::-1])]
    found = read(tmp_path / "a.csv", hulls.table(rows))[0]
    np.testing.assert_allclose(found + np.array([15 * FOOT, 0, 0]), skiff, atol=1e-9)


def test_numbered_stations_need_their_spacing(skiff, tmp_path):
    content = hulls.table(across()[:2] + across()[3:])
    assert "station_spacing" in read(tmp_path / "a.csv", content)[1].doubts[0]
    found = read(tmp_path / "a.csv", content, station_spacing=2.5 * FOOT)[0]
    np.testing.assert_allclose(found, skiff, atol=1e-8)


def test_other_lines_are_named_and_a_slip_is_a_doubt(tmp_path):
    rows = [*changed(4, 5, "1-6-5"), ["", "WL 12", *across()[7][2:]]]
    _, soup = read(tmp_path / "a.csv", hulls.table(rows))
    assert "'wl 12'" in next(iter(left_out(soup))) and "line 5, column 6" in soup.doubts[0]


FAULTS = {
    "line 4, column 4: '1-13-5' has over 11 inches": changed(3, 3, "1-13-5"),
    "over 7 parts of an inch": changed(3, 3, "1-10-9"),
    "is a date": changed(3, 3, "1/10/2005"),
    "has two parts": changed(3, 3, "1-10"),
    "is a plain number": changed(3, 3, "1.9"),
    "is not a length": changed(3, 3, "l-10-5"),
    "'chine' has no half-breadths": across()[:-1],
    "'chine' lacks its half-breadth": changed(7, 2, "-"),
    "given twice": [*across(), across()[-1]],
    "heights or half-breadths": changed(3, 0, ""),
    "where the station '3' lies": changed(2, 5, ""),
    "belongs to no station": [*across()[:-1], [*across()[-1], "0-1-0"]],
    'Set up = "-z"': changed(
        3,
        1,
        "Keel",
        changed(5, 1, "Sheer", changed(6, 1, "Keel", [*across(), ["", "Sheer", *across()[7][2:]]])),
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(fault, tmp_path):
    with pytest.raises(InputError, match=fault):
        read(tmp_path / "a.csv", hulls.table(FAULTS[fault]))


def test_init_reads_a_plan(tmp_path):
    (tmp_path / "a.csv").write_text(hulls.table(across()))
    guess = guess_placement(tmp_path / "a.csv")
    assert (guess.units, guess.bow, guess.up) == (None, "+x", "+z")


POINTS = hulls.sections(np.linspace(0, 20, 11), girth=6).reshape(-1, 3)
RATIOS = POINTS / np.abs(POINTS).max(axis=0)


def points_under(header, points):
    return hulls.table([header, *points.round(6).astype(str)])


@pytest.mark.parametrize(
    "content",
    [
        points_under(["x/L", "y/(B/2)", "z/T"], RATIOS),
        points_under(["x/Lpp", "y/B", "z/D"], RATIOS * [1, 0.5, 1]),
        points_under(["x", "y", "z"], RATIOS),
        points_under(["x/L", "y/L", "z/L"], POINTS / 20),
        "x/L,0,0.5,1\n0,0.2,0.4,0.5\n0.5,0.5,0.8,0.9\n1,0,0,0\n",
        "Normalised offsets\nStation,0,0.5,1\n0,0.2,0.4,0.5\n5,0.5,0.8,1\n10,0,0,0\n",
    ],
    ids=range(6),
)
def test_ratios_ask_for_the_dimensions(content, tmp_path):
    with pytest.raises(InputError, match="needs the hull's dimensions"):
        read(tmp_path / "a.csv", content)


def test_ratios_to_the_length_take_a_scale_and_lengths_come_before_ratios(tmp_path):
    found = read(tmp_path / "a.csv", points_under(["x/L", "y/L", "z/L"], POINTS / 20), scale=20)[0]
    assert found[..., 0].max() == 1
    both = points_under(["x/L", "x", "y", "z"], np.column_stack([RATIOS[:, 0], POINTS]))
    assert read(tmp_path / "b.csv", both)[0][..., 0].max() == 20


def test_points_with_a_remark_over_each_station_are_still_points(tmp_path):
    text = "x,y,z\n" + "".join(
        f"# Station {at}\n" + hulls.table(section[:, [1, 0, 2]].astype(str))
        for at, section in enumerate(POINTS.reshape(11, -1, 3))
    )
    assert read(tmp_path / "a.csv", text, bow="+y")[0][..., 1].max() == 20

"""What `init` makes of full ships, half hulls, models and its own exports."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from panelflow.hull_files.guessing import guess_placement
from panelflow.results.export import export
from tests import hulls
from tests.helpers import make_case
from tests.hull_files.common import HULL, vessel_of
from tests.hull_files.generated import in_axes


def tanker():
    """A round bow, and a fine run under a narrow transom; the keel is at z = 0."""
    x, z = np.meshgrid(
        np.r_[np.linspace(0, 70, 15), 240 - 30 * np.linspace(1, 0, 9) ** 2],
        [0, 1, 3, 6, 9, 12, 15, 20],
        indexing="ij",
    )
    run = np.clip((x - np.interp(z, [9, 12, 20], [8, -3, -6])) / 65, 0, 1)
    entrance = np.sqrt(1 - np.clip((x - 210) / 30, 0, 1) ** 2)
    y = 20 * run * (2 - run) * entrance * np.interp(z, [0, 1, 3], [0.85, 0.95, 1])
    points = np.stack([x, y, z], axis=-1)
    return hulls.whole(np.concatenate([points[:, :1] * [1, 0, 1], points], axis=1))


def waisted():
    points = hulls.sections()
    points[..., 1] *= np.interp(points[..., 0], [0, 8, 15], [0.8, 0.6, 1.6])
    return hulls.whole(points)


def half_supply_boat():
    """Flat-bottomed, with a forecastle twice as high as its deck."""
    x = np.array([0, 6, 12, 40, 43, 50, 56, 61, 64.0])
    side = 7 * (1 - np.clip((x - 40) / 24, 0, 1) ** 2)
    keel, deck = np.interp(x, [0, 12], [3, 0]), np.interp(x, [40, 43], [5, 11])
    corners = [(0 * x, keel), (0.85 * side, keel), (side, keel + 1), (side, deck)]
    return hulls.half(np.stack([np.column_stack([x, y, z]) for y, z in corners], axis=1))


def guessed(path, triangles):
    path.write_bytes(hulls.binary_stl(triangles))
    return guess_placement(path)


@pytest.mark.parametrize("axes", [("+x", "+z"), ("-x", "+z"), ("+x", "-z"), ("-z", "+y")], ids=str)
@pytest.mark.parametrize("hull", [tanker, waisted, half_supply_boat])
def test_the_axes_are_right(hull, axes, tmp_path):
    guess = guessed(tmp_path / "a.stl", in_axes(hull(), *axes))
    assert (guess.bow, guess.up, guess.units) == (*axes, "m")
    assert "up" not in guess.unsure and ("bow" not in guess.unsure or hull is tanker)


def test_a_full_ship_is_warned_about_only_when_it_runs_stern_first(tmp_path):
    for bow in "+x", "-x":
        vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(tanker()), draught=13, bow=bow)
        assert ("stern first" in " ".join(vessel.warnings)) == (bow == "-x")


def test_a_beamy_hull_300_long_is_a_model_and_a_slender_one_a_ship(tmp_path):
    boat, ship = HULL * [15, 35, 15] + [0, 0, 16.5], 1.25 * tanker() + [0, 25, 0]
    assert guessed(tmp_path / "boat.stl", boat).units == "mm"
    guess = guessed(tmp_path / "ship.stl", ship)
    assert guess.units == "m" and '0.3 m long in "mm"' in guess.unsure["units"]
    assert not guessed(tmp_path / "mm.stl", 1000 * HULL).unsure


def test_init_says_what_is_unsure(cli):
    Path("a.stl").write_bytes(hulls.binary_stl(hulls.box((0, -4, 0), (30, 4, 3))))
    said, case = cli("init", "a.stl").err, Path("a.toml").read_text()
    for key in "bow", "up", "units":
        value = tomllib.loads(case)["body"][0][key]
        assert f'{key} = "{value}" is unsure' in said and f"UNSURE of {key}" in case


def test_init_writes_no_case_that_check_would_refuse(cli):
    centres = HULL.mean(axis=1)
    holed = HULL[(np.abs(centres[:, 0] - 10) > 2) | (centres[:, 2] > -0.7)]
    Path("a.stl").write_bytes(hulls.binary_stl(holed))
    result = cli("init", "a.stl")
    assert result.status and "it has a hole" in result.err and not Path("a.toml").exists()


EXPORTED = {
    "submerged.obj": {"form": "spheroid", "length": 6, "diameter": 1, "z": -1},
    "shallow.stl": {"file": "a.stl", "draught": 0.4},
    "shallow.csv": {"file": "a.stl", "draught": 0.4},
    "tanker.stl": {"file": "b.stl", "draught": 13},
}


@pytest.mark.parametrize("name", EXPORTED)
def test_an_export_is_taken_as_it_lies(name, tmp_path):
    (tmp_path / "a.stl").write_bytes(hulls.binary_stl(HULL))
    (tmp_path / "b.stl").write_bytes(hulls.binary_stl(tanker()))
    body = {key: tmp_path / to if key == "file" else to for key, to in EXPORTED[name].items()}
    export(make_case(body, 0.4), tmp_path / name)
    guess = guess_placement(tmp_path / name)
    assert (guess.bow, guess.up, guess.units or "m", guess.draught) == ("+x", "+z", "m", None)

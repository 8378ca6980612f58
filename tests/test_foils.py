"""Keels, rudders and hydrofoils."""

import math

import numpy as np
import pytest

import panelflow
from tests.helpers import NPL, QUICK, ROOT, WIGLEY, make_case, row, write_case
from validation.lift import ellipse, flown, lift_slope, trapezium

WING = {"name": "wing", "root": [0, 0, -1], "tip": [0, 0.6, -1], "root_chord": 0.2, "angle": 3}
BETWEEN_HULLS = {"root": [0.8, 0, -0.06], "tip": [0.8, 0.24, -0.06], "root_chord": 0.08}
CATAMARAN = NPL | {"y": 0.24}


def alone(foil, speed=6, **tables):
    case = panelflow.Case(foil=foil, speeds={"metres_per_second": speed}, **tables)
    return panelflow.solve(case).rows[0]


def codes(found):
    return [doubt.code for doubt in found.doubts]


@pytest.mark.parametrize(
    ("planform", "slope"),
    [
        (trapezium(1, 1, 2, 0, 30), 2.4744),
        (ellipse(4 / math.pi, 20), 1.7900),  # Jordan's circular wing.
        (trapezium(1.5, 0.5, 2 * math.sqrt(2), 53.54, 20), 2.743),  # Warren-12.
    ],
)
def test_lift_slopes_far_from_the_surface(planform, slope):
    assert lift_slope(planform, 0.5) == pytest.approx(slope, rel=0.015)


def test_an_elliptic_wing_has_prandtls_induced_drag():
    found, unit = flown(ellipse(5, 20), 0.5)
    least = found.foil_lift_n**2 / (math.pi * 5 * unit)
    assert found.induced_resistance_n == pytest.approx(least, rel=0.02)


def test_the_forces_on_a_wing_give_the_drag_that_its_wake_carries():
    found, _ = flown(trapezium(1, 1, 6, 0, 60), 0.5)
    assert found.foils[0].pressure_drag_n == pytest.approx(found.induced_resistance_n, rel=0.02)


@pytest.mark.parametrize(("depth", "froude", "ratio"), [(1, 0.005, 1.128), (4, 0.02, 1.015)])
def test_the_surface_is_a_wall_to_a_slow_foil(depth, froude, ratio):
    assert lift_slope(trapezium(1, 1, 6, 0, depth), froude) / 4.214 == pytest.approx(
        ratio, abs=0.02
    )


def test_the_surface_takes_lift_from_a_fast_foil_and_the_bed_adds_to_it():
    deep, near = (lift_slope(trapezium(1, 1, 6, 0, depth), 4) for depth in (60, 0.5))
    assert near / deep == pytest.approx(0.80, abs=0.03)
    over_the_bed = alone(WING, water={"depth": 1.1})
    assert 1.1 < over_the_bed.foil_lift_n / alone(WING).foil_lift_n < 1.5


def test_a_wing_in_pieces_or_unpaired_is_the_same_wing():
    whole = alone(WING)
    halves = [WING | {"tip": [0, 0.25, -1]}, WING | {"name": "outer", "root": [0, 0.25, -1]}]
    for same in (halves, WING | {"root": [0, -0.6, -1], "mirrored": False}):
        found = alone(same)
        assert found.foil_lift_n == pytest.approx(whole.foil_lift_n, rel=0.005)
        assert found.total_resistance_n == pytest.approx(whole.total_resistance_n, rel=0.01)


def test_a_foil_has_volume_and_friction_on_its_own_chord():
    case = panelflow.Case(foil=WING | {"angle": 0}, speeds={"metres_per_second": 6})
    assert panelflow.hydrostatics(case).volume_m3 == pytest.approx(0.685 * 0.12 * 0.2**2 * 1.2)
    (found,), water = panelflow.solve(case).rows, case.water.fluid()
    ittc = 0.075 / (math.log10(6 * 0.2 / water.viscosity) - 2) ** 2
    assert found.friction_resistance_n == pytest.approx(water.density * 18 * 0.48 * ittc, rel=1e-3)
    assert 0.2 < found.form_resistance_n / found.friction_resistance_n < 0.3


def test_a_foils_lift_raises_the_hull_by_its_waterplane():
    solver = {"attitude": "free", "resolution": 0.4}
    case = make_case(CATAMARAN, 0.5, solver, foil=BETWEEN_HULLS | {"root": [0.75, 0, -0.06]})
    level, lifting = (
        panelflow.solve(case.replace(foil={"angle": angle})).rows[0] for angle in (0, 3)
    )
    stiffness = 1026 * 9.81 * panelflow.hydrostatics(case).waterplane_area_m2
    rise = (lifting.foil_lift_n - level.foil_lift_n) / stiffness
    assert level.sinkage_m - lifting.sinkage_m == pytest.approx(rise, rel=0.4)


def test_a_folder_keeps_each_foils_forces_and_loading(cli):
    write_case("wing.toml", [], 1.5, {}, foil=[WING])
    for command in (("check", "wing.toml"), ("run", "wing.toml"), ("report", "wing_results")):
        assert cli(*command).status == 0
    results = panelflow.load_results("wing_results")
    (found,) = results.rows
    (wing,) = found.foils
    pressure = 1026 * found.speed_m_s**2 / 2
    summed = sum(each.lift_coefficient * each.chord_m * each.width_m for each in wing.loading)
    assert wing.lift_n == found.foil_lift_n == pytest.approx(pressure * summed, rel=0.02)
    assert np.ptp(results.fields(found.froude).hull.points[:, 1]) == pytest.approx(1.2)


STRUT = {"root": [0, 0, 0.2], "tip": [0, 0, -0.5], "root_chord": 0.2}


@pytest.mark.parametrize(
    ("code", "foil", "speed", "solver"),
    [
        ("stall", WING | {"angle": 16}, 4, {}),
        ("cavitation", WING, 30, {}),
        ("ventilation", STRUT, 10, {"leeway": 9}),
        ("foil-out", WING | {"root": [0, 0, -0.1], "tip": [0, 0.6, -0.1]}, 6, {"heel": 25}),
    ],
)
def test_doubts_of_a_foil(code, foil, speed, solver):
    assert code in codes(alone(foil, speed, solver=solver | {"resolution": 0.4}))


def test_a_lightly_loaded_foil_is_not_doubted():
    assert codes(alone(WING)) == codes(alone(STRUT, solver={"leeway": 2, "resolution": 0.4})) == []


def test_the_wave_drag_is_smooth_as_a_foil_lifts_its_hulls():
    """The double model's hull is lowered by the wave, and the foil's root must go with it."""
    case = panelflow.load_case(ROOT / "cases/foil_catamaran.toml")
    rows = panelflow.solve(case.replace(speeds={"knots": [23, 24, 25]})).rows
    slow, middle, fast = (each.wave_resistance_n for each in rows)
    assert middle == pytest.approx((slow + fast) / 2, rel=0.03)
    assert fast == pytest.approx(slow, rel=0.12)


def test_a_hull_that_its_foil_would_lift_clear_is_held_and_doubted():
    solver = {"attitude": "free", "resolution": 0.4, "method": "nonlinear"}
    found = row(CATAMARAN, 1, solver, foil=BETWEEN_HULLS | {"root_chord": 0.15, "angle": 9})
    assert "lifted-clear" in codes(found) and found.trim_deg is None


@pytest.mark.parametrize(
    ("root", "tip", "message"),
    [
        ([0.55, 0, -0.01], [0.55, 0, -0.04], "inside the hull"),
        ([0.5, 0.2, 0.1], [0.5, 0.4, 0.1], "above the water"),
        ([0.5, 0.2, -0.1], [0.4, 0.2, -0.1], "no span"),
        ([0.5, 0, -0.05], [0.5, 0, -0.6], "through the bed"),
        ([0.5, -0.2, -0.2], [0.5, 0.2, -0.2], "crosses the centreplane"),
        ([0.5, 0], [0.5, 0, -0.2], r"\[x, y, z\]"),
    ],
)
def test_a_foil_that_cannot_be_is_refused(root, tip, message):
    foil = {"root": root, "tip": tip, "root_chord": 0.1}
    with pytest.raises(panelflow.InputError, match=message):
        row(WIGLEY, 0.4, QUICK, foil=foil, water={"depth": 0.5})

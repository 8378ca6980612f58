"""Form factors, allowances, Holtrop and Mennen's method, and the power that they add up to."""

import json
import math
from dataclasses import fields, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import panelflow
from panelflow.empirical import fast_ferry, holtrop
from panelflow.empirical.form_factor import hoerner, marintek, molland_couser, of_hull
from panelflow.geometry.coefficients import HullShape, hull_shape
from panelflow.loads import friction
from panelflow.plots.curves import powering_charts
from panelflow.results.display import power_lines
from panelflow.results.power import speed_at_power
from panelflow.results.saved import open_folder
from panelflow.solver.resistance import resistance_row
from panelflow.solver.setup import set_up
from panelflow.vessel.assembly import build_vessel
from panelflow.water import KNOT, Fluid
from tests.helpers import NPL, QUICK, ROOT, WIGLEY, make_case, read_csv, row, waves_of, write_case

MICHELL, ESTIMATE = {"method": "michell"}, {"form_factor": "estimate"}
SHIP = {"form": "wigley", "length": 120, "beam": 15, "draught": 6}
TANK = ROOT / "validation" / "tank"


def ship(length, beam, draught, volume, midship, lcb):
    prismatic = volume / (length * beam * draught * midship)
    return HullShape(length, beam, draught, draught, volume, 1, prismatic, midship, 0.75, lcb)


def measured(body):
    return hull_shape(build_vessel(make_case(body, 0.3)).bodies[0])


def npl(length_over_beam):
    return NPL | {"beam": 1.6 / length_over_beam, "draught": 0.8 / length_over_beam}


def yacht(number):
    return {"file": TANK / "delft" / f"sysser{number:02}.csv", "waterline": 0}


SEA = Fluid(1025, 1.1883e-6)
EXAMPLE = replace(
    ship(205, 32, 10, 37500, 0.98, -0.75),
    wetted_area=7381.45,
    transom_area=16,
    bulb_area=20,
    bulb_height=4,
)


def example(speed=25 * KNOT, **choices):
    return holtrop.resistance(EXAMPLE, speed, SEA, ((50, 1.5),), stern=10, **choices)


def test_holtrop_and_mennens_printed_example():
    parts = example(revised=False)
    assert holtrop.form_factor_1982(EXAMPLE, 10) == pytest.approx(1.156, abs=6e-4)
    assert holtrop.wetted_area(EXAMPLE) == pytest.approx(7381.45, rel=1e-5)
    found = [parts.friction, parts.appendages, parts.waves, parts.correlation, parts.total]
    assert found == pytest.approx([869.63e3, 8.83e3, 557.11e3, 221.98e3, 1793.26e3], rel=2e-3)
    assert (parts.bulb, parts.transom) == pytest.approx((49, 0), abs=0.5)


def test_the_same_ship_by_the_revision_of_1984():
    assert holtrop.form_factor_1984(EXAMPLE, 10) == pytest.approx(1.1851, abs=1e-4)
    assert (example().waves, example().total) == pytest.approx((553.78e3, 1815.3e3), rel=2e-3)


def test_holtrops_wave_resistance_runs_straight_into_its_fast_formula():
    def waves(froude):
        return example(froude * math.sqrt(9.80665 * 205)).waves

    assert waves(0.475) == pytest.approx((waves(0.3999) + waves(0.5501)) / 2, rel=2e-3)
    # c17 1.0289, m3 -1.9413, c2 0.7595, c5 0.9592, m4 -0.5645 and lambda 0.6513, at Fn 0.6.
    exponent = -1.9413 * 0.6**-0.9 - 0.5645 * math.cos(0.6513 / 0.36)
    weight = 37500 * 1025 * 9.80665
    assert waves(0.6) == pytest.approx(
        1.0289 * 0.7595 * 0.9592 * weight * math.exp(exponent), rel=5e-3
    )


def test_holtrops_transom_term_at_half_the_speed_where_it_ends():
    speed = 2.5 * math.sqrt(2 * 9.80665 * 16 / (32 * 1.75))
    assert example(speed).transom == pytest.approx(0.5 * 1025 * speed**2 * 16 * 0.1)


@pytest.mark.parametrize(
    ("hull", "by_holtrop", "by_marintek", "by_molland"),
    [
        (WIGLEY, 1.150, 1.034, None),
        (npl(7), 1.274, 1.040, 1.324),
        (npl(11), 1.170, 1.023, 1.174),
        (yacht(1), 1.388, 1.072, None),
        (yacht(25), 1.276, 1.044, None),
        (ship(142, 19.06, 6.15, 8424, 0.821, -0.68), 1.157, 1.038, 1.269),  # DTMB 5415
        (ship(230, 32.2, 10.8, 52030, 0.985, -1.48), 1.167, 1.061, None),  # KCS
        (ship(320, 58, 20.8, 312622, 0.998, 3.48), 1.322, 1.173, None),  # KVLCC2
    ],
)
def test_the_form_factors_of_well_known_hulls(hull, by_holtrop, by_marintek, by_molland):
    # A measured skin differs a little from the published particulars.
    shape, within = (measured(hull), 0.008) if isinstance(hull, dict) else (hull, 0.002)
    assert holtrop.form_factor_1984(shape) == pytest.approx(by_holtrop, abs=within)
    assert marintek(shape) == pytest.approx(by_marintek, abs=0.003)
    if by_molland:
        assert molland_couser(shape.slenderness, False) == pytest.approx(by_molland, abs=0.002)


SPHEROID = {"form": "spheroid", "length": 6, "diameter": 1, "z": -2}


@pytest.mark.parametrize(
    ("body", "named", "value"),
    [
        (WIGLEY, "MARINTEK", 1.034),
        (npl(11), "monohull", 1.174),
        (npl(11) | {"y": 0.3}, "catamaran", 1.174 * 3.03 / 2.76),
        (SPHEROID, "Hoerner", 1 + 1.5 / 6**1.5 + 7 / 216),
    ],
)
def test_the_formula_suits_the_kind_of_hull_and_is_named(body, named, value):
    results = panelflow.solve(make_case(body, 0.7, MICHELL, resistance=ESTIMATE))
    (found,), note = results.rows, " ".join(results.notes)
    assert found.form_factor == pytest.approx(value, abs=0.002)
    assert found.ct == pytest.approx(found.form_factor * found.cf + found.cw)
    assert (
        named in note
        and "Its range is" in note
        and f"Trust it to {0.2 if 'y' in body else 0.1} " in note
    )


def test_ships_take_holtrops_formula_and_yachts_do_not():
    assert of_hull(EXAMPLE).value == pytest.approx(holtrop.form_factor_1984(EXAMPLE))
    assert of_hull(measured(yacht(1))).value == pytest.approx(1.072, abs=0.003)
    assert hoerner(1e3) == pytest.approx(1, abs=1e-4)


def test_the_estimate_has_no_step_between_kinds_and_stays_sane_out_of_range():
    sterns = [replace(EXAMPLE, transom_area=area) for area in np.linspace(0, 200, 200)]
    blocks = [replace(EXAMPLE, volume=volume) for volume in np.linspace(26e3, 37e3, 200)]
    for hulls in (sterns, blocks):
        values = [of_hull(hull).value for hull in hulls]
        assert np.ptp(values) > 0.05 and max(abs(a - b) for a, b in pairwise(values)) < 0.005
    barge = of_hull(ship(60, 20, 3, 3600, 1.0, 0))
    assert 1.2 < barge.value < 2 and barge.trust == 0.2 and "CP = 1 is outside" in barge.describe()


def test_with_no_form_factor_it_stays_one_and_the_note_gives_the_estimate():
    results = panelflow.solve(make_case(npl(11), 0.7, MICHELL))
    (found,) = results.rows
    assert found.form_factor == 1 and found.ct == pytest.approx(found.cf + found.cw)
    assert "estimate is 1.17, which would add 17%" in results.notes[0]
    assert found.uncertainty_n > 0.17 * found.friction_resistance_n


def test_a_wet_transoms_drag_is_taken_out_of_an_estimate_but_not_of_a_number():
    def factors(**resistance):
        case = make_case(npl(11), [0.2, 0.3, 0.7], MICHELL, resistance=resistance)
        return [each.form_factor for each in panelflow.solve(case).rows]

    nearly_wet, draining, dry = factors(**ESTIMATE)
    assert 1 <= nearly_wet < 1.05 and nearly_wet <= draining < dry == pytest.approx(1.174, abs=2e-3)
    assert factors(form_factor=dry) == pytest.approx([dry] * 3)
    told = factors(form_factor=dry, transom_in_form_factor=True)
    assert told == pytest.approx([nearly_wet, draining, dry])


def test_the_worked_values_of_the_allowances():
    reynolds = 25 * KNOT * 205 / SEA.viscosity
    current = friction.hull_allowances(None, 205, reynolds, current=True)
    assert current == pytest.approx((0.184e-3, 0.072e-3), abs=1e-6)
    older = friction.hull_allowances(150e-6, 205, reynolds, current=False)
    assert older == pytest.approx((0.306e-3, 0), abs=1e-6)
    boat = 12 * KNOT * 20 / SEA.viscosity
    older, current = (sum(friction.hull_allowances(150e-6, 20, boat, c)) for c in (False, True))
    assert (older - current) / friction.ittc57(boat) == pytest.approx(0.24, abs=0.005)


def test_every_addition_to_a_ships_resistance_and_power():
    given = {
        "form_factor": 1.1,
        "allowances": "ITTC",
        "roughness": 100e-6,
        "frontal_area": 300,
        "appendages": [{"area": 20, "form_factor": 2}, {"area": 10}],
        "sea_margin": 0.15,
        "propulsive_efficiency": 0.6,
    }
    water = {"density": 1025, "viscosity": 1.2e-6}
    results = panelflow.solve(make_case(SHIP, 0.25, MICHELL, resistance=given, water=water))
    (found,), area = results.rows, results.hydrostatics.wetted_area_m2
    reynolds = found.speed_m_s * 120 / 1.2e-6
    rough = 0.044 * ((100e-6 / 120) ** (1 / 3) - 10 / reynolds ** (1 / 3)) + 0.000125
    correlation, air = 5.68e-3 - 0.6e-3 * math.log10(reynolds), 0.8 * 1.225 / 1025 * 300 / area
    viscous = (1.1 + 55 / area) * found.cf
    assert found.ct == pytest.approx(viscous + rough + correlation + air + found.cw)
    assert found.effective_power_kw == pytest.approx(
        found.total_resistance_n * found.speed_m_s / 1e3
    )
    assert found.brake_power_kw == pytest.approx(found.effective_power_kw * 1.15 / 0.6)
    stack = [series for series in powering_charts(results)[1].series if series.floor]
    assert len(stack) == 6 and stack[-1].values == pytest.approx([found.total_resistance_n / 1e3])
    assert results.notes == ()


def test_roughness_alone_keeps_its_meaning_and_a_model_is_warned_off_the_allowances():
    rough = row(SHIP, 0.25, MICHELL, resistance={"roughness": 150e-6})
    assert rough.ct - rough.cf - rough.cw == pytest.approx(
        0.105 * (150e-6 / 120) ** (1 / 3) - 64e-5
    )
    model = panelflow.solve(make_case(WIGLEY, 0.3, MICHELL, resistance={"allowances": "ittc"}))
    assert "are for ships" in model.notes[-1]


def test_a_model_test_takes_the_same_additions(cli):
    def first_run(*flags):
        model = ("--length", 4.459, "--wetted-area", 3.489, "--temperature", 22, "--scale", 42)
        outcome = cli("tank", TANK / "model_test_1to42.csv", *model, "--json", "--no-plot", *flags)
        return json.loads(outcome.out)["rows"][0]

    more = ("--frontal-area", 600, "--appendage-area", 40, "--sea-margin", 0.2)
    older, current = first_run(), first_run("--allowances", "ittc", *more)
    length, area, sea = 42 * 4.459, 42**2 * 3.489, panelflow.water.ittc_water("sea", 15)
    reynolds = older["ship_knots"] * KNOT * length / sea.viscosity
    change = sum(friction.hull_allowances(None, length, reynolds, current=True))
    change -= friction.roughness_allowance(150e-6, length)
    change += (0.8 * 1.225 / sea.density * 600 + 60 * friction.ittc57(reynolds)) / area
    assert current["ship_ct"] - older["ship_ct"] == pytest.approx(change)
    calm = current["ship_effective_power_kw"]
    assert current["ship_effective_power_at_sea_kw"] == pytest.approx(1.2 * calm)
    unscaled = ("--length", 4.459, "--wetted-area", 3.489, "--sea-margin", 0.1)
    assert "Give --scale" in cli("tank", TANK / "model_test_1to42.csv", *unscaled).err


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"form_factor": "guess"}, 'Give "estimate"'),
        ({"form_factor": True}, "between 1 and 3"),
        ({"sea_margin": 15}, "15 % is 0.15"),
        ({"allowances": "itc"}, "Did you mean 'ittc'"),
        ({"appendages": [{"area": 5, "form_factor": 0.5}]}, "Give 1 + k"),
        ({"appendages": [{"aera": 5}]}, "Did you mean 'area'"),
    ],
)
def test_a_slip_in_the_resistance_table_is_explained(keys, advice):
    with pytest.raises(panelflow.InputError) as refusal:
        make_case(WIGLEY, 0.3, resistance=keys)
    assert advice in str(refusal.value)


def with_powers(powers, band=0.1):
    """Results at Fn 0.1, 0.2 and so on, on a length that makes those 10, 20, ... knots."""
    rows = tuple(
        panelflow.Row(n / 10, 10 * n * KNOT, "ok", total_resistance_n=1.0)
        for n in range(1, len(powers) + 1)
    )
    rows = [
        replace(r, effective_power_kw=p, uncertainty_n=band)
        for r, p in zip(rows, powers, strict=True)
    ]
    return panelflow.Results(make_case(SHIP, 0.1), None, (100 * KNOT) ** 2 / 9.80665, (), rows)


def test_the_speed_at_a_power_follows_a_cube_law_exactly():
    results = with_powers([1000, 8000, 27000])
    reached = speed_at_power(results, 15**3)
    expected = (0.15, 0.15 / 1.1 ** (1 / 3), 0.15 / 0.9 ** (1 / 3))
    assert (reached.froude, reached.slowest, reached.fastest) == pytest.approx(expected)
    assert "gives 15.0 knots (from 14.5 to 15.5" in power_lines(results, 15**3)[0]
    assert "(from 29.1 to over 30.0" in power_lines(results, 27000)[0]
    for beyond in (999, 27001):
        assert "outside the speeds that were solved" in power_lines(results, beyond)[0]


def test_a_vessel_stops_short_of_a_hump_that_it_cannot_pass():
    assert speed_at_power(with_powers([100, 900, 700, 2000]), 800).froude < 0.2


def test_holtrop_is_drawn_beside_our_curve_only_where_it_is_in_range():
    def drawn(body):
        results = panelflow.solve(make_case(body, [0.25, 0.3, 0.5], MICHELL))
        charts = powering_charts(results)
        return [s.froude[-1] for chart in charts for s in chart.series if "Holtrop" in s.label]

    assert drawn(SHIP) == [0.3, 0.3]
    assert drawn(SHIP | {"beam": 8}) == drawn(SHIP | {"y": 30}) == []


def test_estimate_gives_holtrop_and_one_line_for_a_series_that_is_far_out(cli):
    case = write_case("case.toml", SHIP | {"beam": 20}, 0.25, MICHELL)
    found = json.loads(cli("estimate", case, "--json").out)["holtrop"][0]
    beside = panelflow.solve(panelflow.load_case(case)).rows[0].holtrop_resistance_n
    assert found["parts"]["correlation"] > 0
    assert found["total_resistance_n"] - found["parts"]["correlation"] == pytest.approx(beside)
    text = cli("estimate", case).out
    assert "No figures from Sahoo" in text and "1000 Cw" not in text and "1000 CR" in text


def test_diesels_and_hull_weight(cli):
    base = ("--base-ship", 100, 15, 10, 4 / 9, "--base-weight", 500, "--depth", 9)
    arguments = ("estimate", write_case("case.toml", SHIP), "--power", 4000, "--engines", 2)
    found = json.loads(cli(*arguments, *base, "--json").out)
    sizes = [[each[k] for k in ("length_m", "plan_area_m2", "mass_t")] for each in found["diesels"]]
    assert np.ravel(sizes) == pytest.approx([3.4613, 5.6035, 10.4392, 3.97354, 5.45324, 10.4392])
    weight = found["hull_weight"]  # 20 % longer, and 10 % less deep.
    assert (weight["least_t"], weight["most_t"]) == pytest.approx((552, 767.5), abs=0.5)
    ferry = json.loads(cli(*arguments, *base, "--cars", "--json").out)["hull_weight"]
    assert (ferry["least_t"], ferry["most_t"]) == pytest.approx((545, 830), abs=0.5)
    assert "3.46 m long, 5.6 m2, 10.4 t" in cli(*arguments).out
    assert [each.mass_t is None for each in fast_ferry.diesels(3000)] == [False, True]
    assert "needs all of" in cli(*arguments, "--base-weight", 500).err


def test_new_columns_follow_the_released_ones_and_an_old_folder_gains_them(cli):
    names = [each.name for each in fields(panelflow.Row)]
    assert names[19:22] == ["keel_clearance_m", "bodies", "wash"]
    solved, failed = open_folder(ROOT / "tests" / "format_1" / "results").results.rows
    assert (solved.method, solved.form_factor, failed.method) == ("dawson", 1, None)
    viscous = solved.bodies[0].viscous_resistance_n
    assert solved.friction_resistance_n == pytest.approx(viscous) and solved.uncertainty_n > 0
    assert failed.speed_knots == pytest.approx(failed.speed_m_s * 3600 / 1852)
    cli("run", write_case("case.toml", solver=MICHELL, resistance=ESTIMATE), "--no-plot")
    assert float(read_csv("case_results/results.csv")[0]["form_factor"]) == pytest.approx(
        1.034, abs=1e-3
    )
    assert open_folder(Path("case_results")).results.case.resistance.form_factor == "estimate"


def test_nothing_is_taken_out_where_cw_is_from_wave_cuts_and_holds_no_transom():
    case = make_case(NPL, 0.3, QUICK | {"method": "dawson"}, resistance=ESTIMATE)
    vessel, waves = build_vessel(case), waves_of(case)
    by_pressure, by_cuts = (
        resistance_row(case, vessel, 0.3, set_up(case).towing(0.3), each).form_factor
        for each in (waves, replace(waves, holds_transom_drag=False))
    )
    assert by_pressure < 1.12 and by_cuts == pytest.approx(1.174, abs=0.002)


def test_check_gives_a_time_that_grows_with_the_work(cli):
    def seconds(**solver):
        case = write_case("case.toml", solver=QUICK | solver)
        return json.loads(cli("check", case, "--json").out)["speeds"][0]["seconds"]

    assert 0 < seconds() < seconds(resolution=1) < seconds(resolution=1, method="nonlinear")
    assert "Solving will take about" in cli("check", "case.toml").out


def test_estimate_sizes_diesels_unasked_only_for_a_power_that_they_fit(cli):
    for power, sized in ((2000, True), (40000, False)):
        write_case("case.toml", SHIP, resistance={"power": power, "propulsive_efficiency": 0.6})
        assert ("Diesels" in cli("estimate", "case.toml").out) == sized


def test_the_flows_form_factor_is_a_flat_plates_on_a_plank_and_grows_with_the_beam():
    plank, usual, beamy = (
        row(SHIP | {"beam": beam}, 0.3, QUICK, resistance=ESTIMATE) for beam in (0.1, 12, 20)
    )
    plate = plank.form_factor * plank.cf
    reynolds = plank.speed_m_s * 120 / SEA.viscosity
    assert 0.242 / math.sqrt(plate) == pytest.approx(math.log10(reynolds * plate), rel=0.003)
    assert 1.02 * plank.form_factor < usual.form_factor < beamy.form_factor / 1.02


def test_estimated_friction_follows_the_running_wetted_surface():
    fixed, free = (
        row(WIGLEY, 0.45, QUICK | {"attitude": attitude}, resistance=ESTIMATE)
        for attitude in ("fixed", "free")
    )
    wetter = free.running_wetted_area_m2 / fixed.running_wetted_area_m2
    assert wetter > 1.03 and free.form_factor / fixed.form_factor == pytest.approx(wetter, rel=0.02)


def test_a_slender_catamaran_with_no_transom_takes_a_catamarans_form_factor():
    assert row(WIGLEY | {"y": 0.15}, 0.7, QUICK, resistance=ESTIMATE).form_factor > 1.25

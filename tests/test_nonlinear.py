"""The nonlinear method, against what must hold with no tank to ask."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial import Delaunay

import panelflow
from panelflow.errors import SolveError
from panelflow.flow.influence import Influence
from panelflow.flow.neighbours import neighbours_of
from panelflow.flow.operators import differences, through_joins
from panelflow.flow.system import STREAM
from panelflow.geometry.surface import Loft, area_vectors, lofted_surface
from panelflow.loads.rim import hydrostatic_loads
from panelflow.loads.transom import Transom
from panelflow.meshing.small_features import without_small_features
from panelflow.methods.nonlinear import problem, search
from panelflow.methods.nonlinear.method import chosen_drag
from panelflow.methods.nonlinear.state import HEIGHT
from panelflow.methods.nonlinear.step import sources_of
from panelflow.results.saved import open_folder
from panelflow.solver.setup import set_up
from panelflow.solver.speed import solve_speed
from tests.helpers import NPL, ROOT, WIGLEY, make_case, row, rows, waves_of
from validation.delft import towed
from validation.everyday_hulls import as_body, raked_barge

NONLINEAR = {"method": "nonlinear"}
COARSE = NONLINEAR | {"resolution": "coarse"}
FREE = COARSE | {"attitude": "free"}
YACHT = {"file": ROOT / "validation" / "tank" / "delft" / "sysser25.csv", "units": "m"}
BLUNT = WIGLEY | {"beam": 0.3, "draught": 0.1}


@cache
def wigley(resolution):
    return waves_of(make_case(WIGLEY, 0.35, NONLINEAR | {"resolution": resolution}))


def gradient(grid, field):
    return through_joins(differences(grid, {}), neighbours_of(grid)).gradient(field)


def velocities(waves, points):
    state = waves.start.state
    field = sources_of(state, gradient(state.model.grid, state.fields[:, HEIGHT]))
    return STREAM + Influence(field, points).velocities(waves.start.warm_start.strengths)


def test_the_difference_from_the_linear_answer_vanishes_with_the_beam():
    def difference(beam):
        found = [
            row(WIGLEY | {"beam": beam}, 0.4, COARSE | m).cw for m in ({}, {"method": "dawson"})
        ]
        return found[0] / found[1] - 1

    wide, narrow, thin = map(difference, (0.02, 0.01, 0.002))
    assert (wide / narrow, narrow / thin) == pytest.approx((2, 5), rel=0.2)


def test_both_exact_conditions_hold_ever_better_on_the_final_surface():
    errors = []
    for resolution in (0.7, 1.4):
        waves = wigley(resolution)
        grid, eta = waves.panelled.model.grid, waves.panelled.flow.elevation
        points = grid.collocation_points() + np.outer(eta, [0, 0, 1])
        q, slope = velocities(waves, points), gradient(grid, eta)
        dynamic = eta - 0.35**2 / 2 * (1 - np.sum(q**2, axis=1))
        kinematic = np.sum(q[:, :2] * slope, axis=1) - q[:, 2]
        near = (np.abs(points[:, 0] - 0.35) < 0.85) & (points[:, 1] < 0.4)
        errors.append(
            [
                np.abs(e[near]).mean() / np.abs(s[near]).mean()
                for e, s in ((dynamic, eta), (kinematic, q[:, 2]))
            ]
        )
    assert np.all(np.array(errors[1]) < [0.02, 0.06])
    assert np.all(np.array(errors[1]) < 0.8 * np.array(errors[0]))


def momentum_leaving_a_box(waves):
    nodes = np.polynomial.legendre.leggauss(48)
    grid, elevation = waves.panelled.model.grid, waves.panelled.flow.elevation
    (block,), (eta,) = grid.blocks, grid.split(elevation)
    along, weights = (nodes[0] + 1) / 2, nodes[1] / 2
    fore, aft = (np.abs(block.centre_x - x).argmin() for x in (1.1, -0.05))
    side, bottom = 0.2, -0.2

    def flux(start, end, normal, upright=True):
        """Out through one face, less that of the undisturbed stream's pressure."""
        line = np.array(start) + along[:, None] * np.subtract(end, start)
        across = np.array(
            [np.interp(line[:, 1], y, e) for y, e in zip(block.centre_y, eta, strict=True)]
        )
        top = np.array(
            [np.interp(-x, -block.centre_x, e) for x, e in zip(line[:, 0], across.T, strict=True)]
        )
        reach = np.outer(top - bottom, [0, 0, 1]) if upright else np.tile([0, side, 0], (48, 1))
        points = (line[:, None] + along[:, None] * reach[:, None]).reshape(-1, 3)
        areas = np.outer(weights * np.linalg.norm(reach, axis=1), weights).ravel()
        q = velocities(waves, points)
        pressure = (1 - np.sum(q**2, axis=1)) / 2 - points[:, 2] / 0.35**2
        leaving = pressure * normal[0] + (q[:, 0] + 1) * (q @ normal)
        return np.linalg.norm(np.subtract(end, start)) * (areas @ leaving)

    ahead, astern = block.centre_x[[fore, aft]]
    return 4 * (
        flux((ahead, 0, bottom), (ahead, side, bottom), (1, 0, 0))
        + flux((astern, 0, bottom), (astern, side, bottom), (-1, 0, 0))
        + flux((astern, side, bottom), (ahead, side, bottom), (0, 1, 0))
        + flux((astern, 0, bottom), (ahead, 0, bottom), (0, 0, -1), upright=False)
    )


def test_the_pressure_on_the_hull_is_the_momentum_that_leaves_a_box_round_it():
    """The grid damps a hull's shortest waves before they get there; a deep body makes none."""
    coarse, fine = (1 - momentum_leaving_a_box(wigley(r)) / wigley(r).drag for r in (0.7, 1.4))
    assert 0 < fine < 0.7 * coarse
    body = {"form": "spheroid", "length": 1, "diameter": 0.1, "z": -0.1}
    waves = waves_of(make_case(body, 0.35, NONLINEAR))
    assert momentum_leaving_a_box(waves) == pytest.approx(waves.drag, rel=0.05)


def test_no_wave_is_higher_than_where_the_water_would_stop():
    ball = {"form": "spheroid", "length": 2, "diameter": 1}
    waves = waves_of(make_case(ball, 0.25, NONLINEAR | {"resolution": 0.5}))
    assert waves.method.name == "nonlinear"
    assert 0.5 < waves.panelled.flow.elevation.max() / (0.25**2 / 2) <= 1


def test_water_leaves_a_dry_edge_at_the_speed_that_its_depth_gives():
    waves = waves_of(make_case(NPL, 0.5, NONLINEAR))
    grid, flow = waves.panelled.model.grid, waves.panelled.flow
    wake, edge = grid.blocks[0], waves.transoms["npl"].edge
    speeds = grid.split(np.linalg.norm(flow.surface_velocity, axis=1))[0][:, 0]
    depth = -edge.profile(wake.centre_y[0, :1])[0][0]
    gain = 1.5 * speeds[0] - 0.5 * speeds[1] - 1
    assert gain == pytest.approx(np.sqrt(1 + 2 * depth / 0.5**2) - 1, rel=0.1)


def test_an_overhang_opens_into_a_dry_edge_without_a_step():
    found = rows(YACHT, {"from": 0.34, "to": 0.375, "step": 0.005}, FREE)
    assert "transom" not in found[0].notes and "transom dry" in found[-1].notes
    growth = np.diff(np.log([each.cw for each in found]))
    assert np.abs(np.diff(growth)).max() < 0.03
    assert all(each.status == "ok" for each in found)


def test_each_side_of_a_demihull_is_wetted_by_its_own_wave():
    waves = waves_of(make_case(NPL | {"y": 0.16}, 0.5, COARSE))
    (hull,) = waves.panelled.model.hulls
    x, y, z = hull.vertices[np.abs(hull.vertices[:, 2] - hull.wave) < 1e-12].T
    inner, outer = (z[(np.abs(x - 0.7) < 0.05) & side].mean() for side in (y < 0.1, y > 0.1))
    assert inner - outer > 0.002
    # Neither side is bent out of shape by the other's wave: their keels still meet.
    keels = hull.vertices[np.abs(hull.vertices[:, 1] - 0.1) < 1e-9, 2].reshape(2, -1)
    assert keels[0] == pytest.approx(keels[1], abs=1e-6)


def test_deep_water_and_a_deep_body_give_what_they_should():
    deep = row(WIGLEY, 0.35, COARSE, water={"depth": 3})
    assert deep.cw == pytest.approx(row(WIGLEY, 0.35, COARSE).cw, rel=0.01)
    body = {"form": "spheroid", "length": 6, "diameter": 0.5, "z": -1.5}
    assert row(body, 0.6, COARSE).cw == pytest.approx(
        row(body, 0.6, COARSE | {"method": "dawson"}).cw, rel=0.02
    )


def test_a_chink_in_the_hull_adds_no_hydrostatic_drag():
    (hull,) = wigley(0.7).panelled.model.hulls
    chinked = replace(hull, faces=np.delete(hull.faces, len(hull.faces) * 3 // 4 + 3, axis=0))
    triangles = np.vstack([hull.faces[:, :3], hull.faces[:, [0, 2, 3]]])
    heights = hull.vertices[triangles, 2].mean(axis=1)
    summed = -4 / 0.35**2 * heights @ area_vectors(hull.vertices, triangles)[:, 0]
    sizing = wigley(0.7).panelled.model.sizing
    assert -hydrostatic_loads(chinked, sizing, 0.5)[0] == pytest.approx(summed, rel=1e-6)


@pytest.mark.parametrize("method", ["dawson", "nonlinear"])
def test_weight_and_pull_trim_the_hull_as_their_moments_say(method):
    def solved(**keys):
        return row(WIGLEY, 0.3, FREE | {"method": method} | keys)

    plain, volume, inertia = solved(), 4 / 9 * 0.1 * 0.0625, 0.1 / 30
    aft = solved(centre_of_gravity=[0.49, -3 / 8 * 0.0625])
    assert np.radians(aft.trim_deg - plain.trim_deg) == pytest.approx(
        0.01 * volume / inertia, rel=0.15
    )
    low, high = (solved(tow_point=[0.5, z]) for z in (0, 0.3))
    moment = 0.3 * high.total_resistance_n / (1026.021 * 9.80665)
    assert np.radians(low.trim_deg - high.trim_deg) == pytest.approx(moment / inertia, rel=0.15)
    assert low.trim_deg < plain.trim_deg  # Friction acts under the waterline.


def test_the_default_method_depends_on_the_stern_and_the_output_says_so():
    results = panelflow.solve(make_case(BLUNT, 0.3, {"resolution": 0.5}))
    assert results.rows[0].method == "nonlinear"
    assert any("so the nonlinear method is used" in note for note in results.notes)
    assert row(WIGLEY, 0.3, {"resolution": 0.5}).method == "dawson"


@pytest.mark.parametrize("method", ["dawson", "neumann-kelvin", "michell"])
def test_a_linear_method_is_doubtful_on_a_blunt_stern_where_its_waves_matter(method):
    found = row(BLUNT, 0.4, {"method": method, "resolution": 0.5})
    assert found.status == "doubtful" and "a third of its cw" in found.notes
    slow = row(BLUNT | {"draught": 0.003}, 0.25, {"method": method, "resolution": 0.5})
    assert "a third of its cw" not in slow.notes


def test_it_recovers_from_a_step_that_fails(monkeypatch):
    sound, evaluate, calls = row(NPL, 0.5, FREE), problem.Problem.evaluate, []

    def stumbling(self, guess, earlier):
        calls.append(1)
        if len(calls) == 2:
            raise SolveError("a body has lifted out of the water")
        if len(calls) == 5:
            guess = replace(guess, fields=guess.fields * [-3, 1, 1])
        return evaluate(self, guess, earlier)

    monkeypatch.setattr(problem.Problem, "evaluate", stumbling)
    found = row(NPL, 0.5, FREE)
    assert (found.status, found.method) == ("ok", "nonlinear") and found.steps > sound.steps
    assert found.cw == pytest.approx(sound.cw, rel=0.02)


@pytest.mark.parametrize(("steps", "method"), [(2, "dawson"), (4, "nonlinear")])
def test_a_row_that_has_not_converged_says_so_and_names_its_method(steps, method, monkeypatch):
    monkeypatch.setattr(search, "MOST_STEPS", steps)
    found = row(NPL, 0.5, FREE)
    assert (found.status, found.method) == ("doubtful", method)
    assert "did not converge" in found.notes and "residual" in found.notes
    assert ("Dawson's linear method" in found.notes) == (method == "dawson")


def test_a_speed_is_the_same_alone_and_in_any_list():
    (alone,) = rows(YACHT, 0.38, FREE)
    for speeds in ([0.34, 0.38], [0.42, 0.38]):
        assert rows(YACHT, speeds, FREE)[1].cw == pytest.approx(alone.cw, rel=1e-4)


def test_a_like_designs_answer_makes_the_next_quicker_and_does_not_change_it():
    first, seen = set_up(make_case(NPL, 0.5, FREE)), []
    # A design keeps its start's wake strips, and one a little wider would have another alone.
    finer = set_up(make_case(NPL | {"beam": 0.98 * NPL["beam"]}, 0.5, FREE)).like(first)
    alone = solve_speed(finer, 0.5, progress=seen.append).row
    after = solve_speed(finer, 0.5, solve_speed(first, 0.5).start).row
    assert after.steps < alone.steps == len(seen) + 1 and "residual" in seen[-1]
    assert (after.cw, after.trim_deg) == pytest.approx((alone.cw, alone.trim_deg), rel=0.01)


def test_the_answer_does_not_depend_on_how_much_smoothing_it_took(monkeypatch):
    yacht = YACHT | {"file": YACHT["file"].with_name("sysser01.csv")}
    usual = row(yacht, 0.35, NONLINEAR).cw
    monkeypatch.setattr(problem, "PASSES", 4)
    assert row(yacht, 0.35, NONLINEAR).cw == pytest.approx(usual, rel=0.04)


def test_the_saved_profile_is_the_wave_at_the_hull(tmp_path):
    panelflow.solve(make_case(WIGLEY, 0.316, NONLINEAR), out=tmp_path)
    saved = open_folder(tmp_path)
    (profile,), hull = (
        saved.curves(saved.results.rows[0], "wave_profile"),
        saved.mesh(saved.results.rows[0], "hull"),
    )
    assert profile.elevation.max() == pytest.approx(
        0.329 * 0.316**2 / 2, rel=0.15
    )  # Tokyo's crest.
    assert hull.vertices[:, 2].max() == pytest.approx(profile.elevation.max(), rel=0.15)


def test_a_wave_over_the_sheer_is_doubted(tmp_path):
    from tests.hulls import binary_stl

    along, down = np.linspace(0, 1, 41)[:, None], np.array([-0.06, -0.04, -0.02, 0, 0.021])
    breadth = 0.4 * along * (1 - along) * (1 - (down.clip(None, 0) / 0.06) ** 2)
    skin = lofted_surface(Loft(np.stack(np.broadcast_arrays(along, breadth, down), -1))).whole()
    (tmp_path / "low.stl").write_bytes(binary_stl(skin.vertices[skin.triangles]))
    slow, fast = rows({"file": tmp_path / "low.stl", "units": "m"}, [0.28, 0.55], COARSE)
    assert slow.status == "ok"
    assert fast.status == "doubtful" and "washes over" in fast.notes


def test_a_slow_hull_says_that_its_waves_are_under_the_error_and_its_total_stands():
    body = {"form": "spheroid", "length": 6, "diameter": 1, "z": -1.2}
    for method in ("dawson", "nonlinear"):
        found = row(body, 0.17, {"method": method, "resolution": 0.4})
        assert found.status == "ok" and "the total still stands" in found.notes
        assert 0 <= found.cw < 0.05 * found.ct


def test_a_transom_at_rest_closes_the_hull_and_a_dry_one_loses_that_push():
    """By Archimedes, still water pushes a closed hull straight up."""
    setup = set_up(make_case(NPL, 0.5, NONLINEAR))
    model = problem.Problem(setup.towing(0.5)).at_rest
    (hull,) = model.hulls
    open_hull = hydrostatic_loads(hull, model.sizing, 0.0)[0]
    wet, dry = (Transom(hull.outline.transom, share) for share in (0.0, 1.0))
    assert open_hull < 0 and wet.thrust(0.5) == pytest.approx(-open_hull, rel=1e-6)
    assert dry.drag(0.5) == pytest.approx(-open_hull, rel=1e-6)
    assert (dry.thrust(0.5), wet.drag(0.5)) == pytest.approx((0, 0), abs=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_collapsing_small_features_folds_no_panel_over(seed):
    random = np.random.default_rng(seed)
    crowded = np.column_stack([random.uniform(0, 6, 300), random.normal(1.5, 0.02, 300)])
    points = np.vstack([np.argwhere(np.ones((7, 4))), crowded])
    vertices, faces = without_small_features(
        np.pad(points, ((0, 0), (0, 1))), Delaunay(points).simplices, 0.1
    )
    areas = area_vectors(vertices, faces)[:, 2]
    assert areas.min() > 0 and areas.sum() == pytest.approx(18, rel=0.01)


def test_a_hull_that_the_steps_run_aground_fails():
    solver = FREE | {"resolution": 0.5}
    found = row(WIGLEY, 0.2, solver, water={"depth": 2.675 / 40})
    assert found.status == "failed" and "onto the bed" in found.notes


def test_figures_from_two_methods_are_not_combined(monkeypatch):
    real = search.search

    def stalling(own, *rest):
        coarse = own.towing.sizing.refinement < 0.4 or not own.towing.bodies[0].paired
        return replace(real(own, *rest), best=own.first()) if coarse else real(own, *rest)

    monkeypatch.setattr("panelflow.methods.nonlinear.method.search", stalling)
    case = make_case(WIGLEY | {"y": 0.2}, 0.5, NONLINEAR | {"resolution": 0.45})
    (found,) = panelflow.solve(case.replace(solver={"interference": True})).rows
    assert found.interference_factor is None and "another method" in found.notes
    (cw,) = panelflow.converge(case).rows
    assert cw.extrapolated is None and "different methods" in cw.notes


def test_a_resumed_linear_run_of_a_blunt_stern_is_doubted_throughout(tmp_path):
    case = make_case(BLUNT, 0.4, {"resolution": 0.5})
    panelflow.solve(case.replace(solver={"method": "dawson"}), out=tmp_path)
    index = json.loads((tmp_path / "results.json").read_text())
    index["rows"][0] |= {"status": "ok", "notes": ""}  # As the first release judged it.
    (tmp_path / "results.json").write_text(json.dumps(index))
    results = panelflow.solve(case, out=tmp_path, resume=True)
    assert results.rows[0].status == "doubtful" and "a third of its cw" in results.rows[0].notes
    assert any("began with, dawson" in note for note in results.notes)


def test_a_solution_that_goes_nowhere_stops_after_ten_steps(monkeypatch):
    monkeypatch.setattr(search.AndersonMixer, "after", lambda _, trial: trial.state)
    found = row(WIGLEY, 0.4, COARSE)
    assert (found.steps, found.method, found.doubts[0].code) == (10, "dawson", "unconverged")


@pytest.mark.parametrize("froude", [0.14, 0.19, 0.25])
def test_the_drag_is_continuous_as_the_pressures_figure_crosses_zero(froude):
    pressures, cut = np.linspace(-1e-3, 1e-3, 201), 1e-4
    drags = np.array([chosen_drag(each, cut, 0.0, froude, 1.0) for each in pressures])
    assert np.abs(np.diff(drags)).max() < 1.001 * (pressures[1] - pressures[0])
    assert drags.min() > 0.8 * cut


def test_pressure_left_at_a_bluff_bow_is_doubted_and_widens_the_band():
    found = row(as_body(raked_barge(12)) | {"draught": 2.0}, 0.23, FREE | {"resolution": 0.8})
    assert "leftover-head" in [each.code for each in found.doubts]
    assert found.uncertainty_n > 0.15 * found.total_resistance_n


def test_the_band_is_wider_with_a_steep_stern_wave_and_holds_the_tanks_figure():
    light, heavy = (towed(number, [0.4], method="nonlinear")[0] for number in (39, 45))
    assert abs(heavy.ours.total_resistance_n - heavy.resistance) < heavy.ours.uncertainty_n
    shares = [run.ours.uncertainty_n / run.ours.wave_resistance_n for run in (light, heavy)]
    assert shares[1] > 1.2 * shares[0]


def test_a_search_that_goes_astray_keeps_its_best_step(monkeypatch):
    real, trials = problem.Problem.evaluate, []

    def evaluate(self, guess, earlier):
        if len(trials) == 3:
            raise SolveError("lost")
        trials.append(real(self, guess, earlier))
        return trials[-1]

    monkeypatch.setattr(problem.Problem, "evaluate", evaluate)
    setup = set_up(make_case(WIGLEY, 0.4, COARSE))
    task = problem.Problem(setup.towing(0.4))
    assert search.search(task, task.first(), lambda _: None).best is trials[-1]

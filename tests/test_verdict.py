"""Each doubt is provoked: by a real case where one exists, else by spoiling a sound solution."""

from dataclasses import replace

import numpy as np
import pytest

from panelflow.flow import influence
from panelflow.methods import linear
from panelflow.solver.setup import set_up
from tests.helpers import BULB, DEMIHULL, NPL, WIGLEY, make_case, row, waves_of

COARSE = {"resolution": "coarse", "method": "dawson"}
REAL = {
    "planing speed": (NPL, 1.3, {}),
    "near the critical speed": (WIGLEY, 0.45, {"water": {"depth": 0.2}}),
    "uncovers 'spheroid'": ({"form": "spheroid", "length": 6, "diameter": 1, "z": -0.62}, 0.45, {}),
    "0.073 m under the surface": ([DEMIHULL, BULB], 0.7, {}),
    "estimates far apart": (NPL, 0.25, {}),
    "drag of a wet transom: it is": (NPL | {"beam": 0.229, "draught": 0.114}, 0.4, {}),
    "borderline stern": (WIGLEY | {"beam": 0.25, "draught": 0.1}, 0.3, {}),
    "too steep": ({"form": "spheroid", "length": 3, "diameter": 1, "z": -0.7}, 0.5, {}),
}


@pytest.mark.parametrize("doubt", REAL)
def test_a_real_case_raises_the_doubt(doubt):
    body, froude, tables = REAL[doubt]
    found = row(body, froude, COARSE, **tables)
    assert found.status == "doubtful" and doubt in found.notes
    assert np.isfinite(found.cw)


def test_michells_method_doubts_a_bluff_body_and_not_a_slender_one():
    def status(length):
        body = {"form": "spheroid", "length": length, "diameter": 1, "z": -1.5}
        return row(body, 0.5, {"method": "michell"}).status

    assert (status(2), status(6)) == ("doubtful", "ok")
    wide, thin = (row(WIGLEY | {"beam": beam}, 0.3, {"method": "michell"}) for beam in (0.14, 0.1))
    assert "too wide" in wide.notes and thin.status == "ok"


def doubts(setup, waves):
    return [each.fact for each in linear.own_doubts(setup.towing(0.35), waves, waves.panelled)]


@pytest.fixture(scope="module")
def sound():
    setup = set_up(make_case(WIGLEY, 0.35))
    waves = waves_of(setup.case)
    assert doubts(setup, waves) == []
    return setup, waves


def with_added(waves, elevation):
    flow = replace(waves.panelled.flow, elevation=waves.panelled.flow.elevation + elevation)
    return replace(waves, panelled=replace(waves.panelled, flow=flow))


def test_negative_resistance(sound):
    setup, waves = sound
    assert "negative resistance" in doubts(setup, replace(waves, drag=-1e-6))[0]


def test_a_sawtooth(sound):
    setup, waves = sound
    block = waves.panelled.model.grid.blocks[0]
    sawtooth = 0.001 * (-1.0) ** np.arange(block.shape[1]) * (block.centre_x[:, None] < 1)
    assert "shortest waves" in doubts(setup, with_added(waves, sawtooth.ravel()))[0]


def test_a_few_panels_that_carry_a_wild_pressure(sound):
    setup, waves = sound
    velocity = waves.panelled.flow.velocity.copy()
    velocity[200] *= 20
    panelled = replace(waves.panelled, flow=replace(waves.panelled.flow, velocity=velocity))
    assert "faulty panels" in doubts(setup, replace(waves, panelled=panelled))[0]


def test_waves_ahead_of_the_bow(sound):
    setup, waves = sound
    x = waves.panelled.model.grid.collocation_points()[:, 0]
    assert "ahead of the bow" in doubts(setup, with_added(waves, 0.001 * np.sin(x / 0.35**2)))[0]


def test_an_attitude_that_has_not_settled(monkeypatch):
    monkeypatch.setattr(linear, "MOST_ATTITUDE_STEPS", 1)
    found = row(WIGLEY, 0.4, COARSE | {"attitude": "free"})
    assert found.status == "doubtful" and "attitude not converged" in found.notes


@pytest.mark.parametrize("spoil", [np.nan, 0.0])
def test_a_nan_or_a_singular_system_fails_and_gives_no_number(spoil, monkeypatch):
    real = influence.Equations.__init__

    def spoilt(self, local, convected, operator):
        if operator.nnz:
            local, operator = local.copy(), operator.copy()
            local[-9:], operator.data[operator.indptr[-10] :] = spoil, spoil
        real(self, local, convected, operator)

    monkeypatch.setattr(influence.Equations, "__init__", spoilt)
    found = row(WIGLEY, 0.4, COARSE)
    assert (found.status, found.cw, found.total_resistance_n) == ("failed", None, None)
    assert "singular" in found.notes or "not finite" in found.notes

"""The pressure kernel and the planing formulas, against independent truths."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from panelflow.empirical.hsva import planing_brake_power, semi_displacement
from panelflow.empirical.savitsky import Prism, savitsky
from panelflow.flow.pressure_kernel import PressureKernel
from panelflow.loads.planing import Tabs, porpoising_trim, whisker_spray
from panelflow.loads.pressure_waves import elevations, pressure_spectrum
from panelflow.solver.setup import set_up
from panelflow.water import GRAVITY, KNOT, Fluid
from tests.helpers import ROOT, make_case, read_csv
from validation.everyday_hulls import as_body
from validation.planing_hulls import chined

FOOT, POUND = 0.3048, 0.45359237


def patch_drags(k0, depth=np.inf, rows=80, strips=20):
    """Of unit head on a rectangle 1 by 0.5: from its far waves, and from the slope under it."""
    kernel = PressureKernel(k0, depth, 1 / rows, 0.25 / strips)
    x, y = -kernel.dx * np.arange(rows), kernel.dy * (np.arange(strips) + 0.5)
    head = np.ones((rows, strips))
    eta = elevations(kernel, y, head, np.array([-1, 0, rows - 1, rows]), y)
    fall = (eta[0] + eta[1] - eta[2] - eta[3]) / 2
    return pressure_spectrum(kernel, x, y, head).drag.sum(), 4 * k0 * kernel.dy * fall.sum()


@pytest.mark.parametrize("k0", [1.0, 3.0])
def test_a_pressure_patch_has_havelocks_wave_drag(k0):
    def integrand(angle):
        kx = k0 / np.cos(angle)
        waves = np.sin(kx / 2) * np.sin(kx * np.tan(angle) / 4)
        return np.cos(angle) * (waves / np.sin(angle)) ** 2

    exact = 32 / np.pi * quad(integrand, 0, 1.53, limit=2000)[0]
    far, near = patch_drags(k0)
    assert far == pytest.approx(exact, rel=0.005) and near == pytest.approx(exact, rel=0.04)


@pytest.mark.parametrize("depth", [0.2, 0.6])
def test_over_a_bed_the_slope_under_a_patch_still_pays_for_its_waves(depth):
    far, near = patch_drags(3.0, depth)
    assert near == pytest.approx(far, rel=0.04)
    assert far != pytest.approx(patch_drags(3.0)[0], rel=0.04)


def plate_in_two_dimensions(k0, cells=200):
    """The x and the head along a plate of unit wetted length and unit slope."""
    table = PressureKernel(k0, np.inf, 1 / cells, 1.0).modes(np.array([1e-7]), 8 * cells)[0]
    points = np.arange(cells + 1)
    system = np.column_stack([table[8 * cells + points[:, None] - points[:-1]], points**0])
    return (points[:-1] + 0.5) / cells, np.linalg.solve(system, -points / cells)[:-1]


def test_a_fast_plate_in_two_dimensions_has_half_an_aerofoils_lift():
    _, head = plate_in_two_dimensions(1e-3)
    assert 2e-3 * head.mean() == pytest.approx(np.pi, rel=0.01)


def test_a_plates_pressure_drag_is_that_of_its_waves_and_its_spray():
    k0 = 0.5
    x, head = plate_in_two_dimensions(k0)
    waves = (k0 * abs(np.mean(head * np.exp(1j * k0 * x)))) ** 2
    # Spray goes as the square of the singularity at its root. With no gravity it is all the drag.
    _, weightless = plate_in_two_dimensions(1e-3)
    spray = weightless.mean() * k0 * head[0] ** 2 / (1e-3 * weightless[0] ** 2)
    assert min(waves, spray) > 0.25 * head.mean()
    assert waves + spray == pytest.approx(head.mean(), rel=0.02)


def test_a_fast_slender_plate_has_half_a_slender_wings_lift():
    x, trim, beam = np.array([0, 10.0]), 0.01, 0.4
    plate = as_body(chined(x, trim * x, np.full(2, beam / 2), 0, 1)) | {"draught": 0.06}
    setup = set_up(make_case(plate, 1, {"method": "planing"}))
    weightless = replace(setup.towing(1), sizing=setup.sizing(60))
    waves = setup.method.solve(weightless, None, lambda _: None)
    planed, length = waves.planed, waves.sizing.length
    lift = 2 * planed.kernel.k0 * planed.lattice.cell_area * planed.head.sum() * length**2
    assert lift == pytest.approx(np.pi / 4 * beam**2 * trim, rel=0.03)


@pytest.mark.parametrize(
    "run", read_csv(ROOT / "validation/tank/planing/savitsky_worked_examples.csv")
)
def test_savitskys_worked_examples(run):
    early, given = run["example"] == "1964_general", dict(list(run.items())[1:])
    weight, beam, deadrise, lcg, speed, chord, angle, trim, _, drag = map(float, given.values())
    shaft = {"vcg": 2 * FOOT, "thrust_below": 0.5 * FOOT, "thrust_angle": 4} if early else {}
    tabs = Tabs(chord * FOOT, beam * FOOT, angle) if chord else None
    prism = Prism(weight * POUND, beam * FOOT, deadrise, lcg * FOOT, tabs=tabs, **shaft)
    found = savitsky(prism, speed * FOOT, Fluid(1025.9, 1.19e-6), 0.0004 * early)
    assert found.trim_deg == pytest.approx(trim, abs=0.1)
    assert found.total_resistance_n == pytest.approx(drag * POUND * GRAVITY, rel=0.03)


def test_the_porpoising_limit_is_as_savitsky_reads_it():
    assert porpoising_trim(2 * 0.186**2, 10) == pytest.approx(4.5, abs=0.15)


def test_whisker_spray_rubs_only_while_it_runs_aft():
    narrow, wide, abeam = (whisker_spray(1, lead, 0.3, 1e7) for lead in (3, 1, 0.4))
    assert narrow > wide > abeam == 0


@pytest.mark.parametrize(
    ("froude", "value"), [(0.3, 0.0268), (0.4, 0.0404), (0.5, 0.0571), (0.7, 0.0456)]
)
def test_hsvas_semi_displacement_hulls(froude, value):
    assert semi_displacement(froude, 0.003).value == pytest.approx(value, abs=1e-4)


def test_hsvas_planing_power_is_of_a_real_boats_size():
    assert 250 < planing_brake_power(7000, 2.8, 30 * KNOT) < 450

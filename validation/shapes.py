"""Studies that change a hull: their smoothness, and the gains that they should find."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import panelflow
from panelflow.geometry.breadths import breadths
from panelflow.plots.study import study_figure
from panelflow.studies.design import design_space
from panelflow.studies.journal import Journal
from panelflow.studies.search import run_study
from panelflow.studies.summary import checked_gain
from panelflow.studies.verdict import CONFIRMED, pairs_in
from panelflow.vessel.assembly import build_vessel
from validation.common import FIXED, FRESH, ROOT, Check, Section, tank
from validation.real_ships import hull

DTMB_SCALE = 5.72 / 142
DOME = {"x": [126 * DTMB_SCALE, 142 * DTMB_SCALE], "z": [-3.1 * DTMB_SCALE, 0]}
UNLIMITED = {"inertia_tolerance": 0.9, "lcb_tolerance": 0.9}
PRISMATIC_RANGE = (0.53, 0.60)


@contextmanager
def studied(case: panelflow.Case, kind: str) -> Iterator[Journal]:
    with tempfile.TemporaryDirectory() as folder:
        yield run_study(design_space(case, kind), kind, Path(folder))


def smooth_loading() -> Section:
    body = hull("KCS_shipbuilder.stl") | {"waterline": None, "displacement": 53330}
    places, checks = np.linspace(111.56, 111.64, 5), []
    for resolution in ("coarse", "medium"):
        solver = {"resolution": resolution}
        cases = [
            panelflow.Case(body=body | {"lcg": lcg}, speeds={"knots": 24}, solver=solver)
            for lcg in places
        ]
        rows = [panelflow.solve(case).rows[0] for case in cases]
        waves = np.array([row.wave_resistance_n for row in rows], dtype=float)
        off = 100 * np.abs(waves / np.polyval(np.polyfit(places, waves, 1), places) - 1).max()
        what = f"Wave resistance off a straight line, `{resolution}`, {rows[0].method}"
        checks.append(Check(what, "free", off, high=0.3))
    text = "KCS at 24 knots and 53,330 t, in five separate runs with `lcg` from 111.56 to 111.64 m."
    return Section("Smoothness in loading", text, checks)


def _dome_volume(case: panelflow.Case, keel_depth: float) -> float:
    x, z = np.linspace(*DOME["x"], 200), np.linspace(*DOME["z"], 100) - keel_depth
    return float(breadths(build_vessel(case).bodies[0], x, z).thickness.sum())


def dtmb_shape() -> Section:
    body = hull("dtmb5415.stl", DTMB_SCALE)
    case = panelflow.Case(
        body=body,
        speeds={"froude": 0.28},
        water=FRESH,
        solver=FIXED | {"method": "dawson"},
        resistance={"form_factor": 1.0},
        shape={"keep": DOME, "fair": False},
        optimise={"objective": "total_resistance", "beam_tolerance": 0.05} | UNLIMITED,
    )
    fine = case.replace(solver={"resolution": "fine"})
    before = panelflow.solve(fine)  # This also reads and panels the hull, so it is not timed.
    began = time.process_time()
    panelflow.solve(fine)
    one_solution = time.process_time() - began
    with studied(case, "optimise") as journal:
        cost = (time.process_time() - began) / one_solution - 1
        best = panelflow.load_case(journal.path / "best.toml")
        after = panelflow.solve(best.replace(solver={"resolution": "fine"}))
        dome = _dome_volume(best, body["waterline"]) / _dome_volume(case, body["waterline"])
    pairs = pairs_in(journal.summary)
    gain, nonlinear = (pairs[name].gain("total_resistance") for name in ("finer", "nonlinear"))
    as_file = 100 * (1 - after.rows[0].total_resistance_n / before.rows[0].total_resistance_n)

    def change(name: str) -> float:
        return 100 * (getattr(after.hydrostatics, name) / getattr(before.hydrostatics, name) - 1)

    checks = [
        Check("Gain in total resistance at `fine`", "fixed", gain, low=11),
        Check("The same by the nonlinear method, at `medium`", "fixed", nonlinear),
        Check(
            "The gain of `best.stl` as a new file, less that", "fixed", as_file - gain, "", -1, 1
        ),
        Check("Cost of the whole study, in `fine` solutions", "fixed", cost, "", high=100),
        Check("Change of displacement", "at rest", change("volume_m3"), low=-0.1, high=0.1),
        Check("Change of beam", "at rest", change("beam_m"), low=-5, high=5),
        Check("Change of the dome's volume", "at rest", 100 * (dome - 1), low=0),
    ]
    text = (
        "DTMB 5415 at model scale and Fn 0.28, by Dawson's method, with 1 + k = 1 and 8 by 3 "
        "control values within 30 %. "
        "Length and displacement are held, the beam stays within 5 %, and the sonar dome is "
        "nowhere narrower. To compare like with like, it may have hollows, and any BM and LCB. "
        "Pellegrini et al. (2022, Mathematics 10, 481) gained 12.5 % for the "
        f"cost of 628 fine solutions. Our verdict is: {journal.summary['verdict']}."
    )
    return Section("A better DTMB 5415", text, checks)


def delft_prismatic() -> Section:
    hulls = {number: tank("delft/hulls", hull=str(number)) for number in (14, 4, 21)}
    start = float(hulls[4]["cp"][0])
    low, high = (each - start for each in PRISMATIC_RANGE)
    table = [["Fn", *(f"Tank, Cp {each['cp'][0]:.3f}, N" for each in hulls.values())]]
    table[0] += ["Best Cp", "Gain, %", "Verdict"]
    checks = []
    for froude in (0.35, 0.5):
        case = panelflow.Case(
            body={"name": "hull", "file": ROOT / "validation/tank/delft/sysser04.csv"},
            speeds={"froude": froude},
            water=FRESH,
            solver={"resolution": "coarse"},
            vary={"body": "hull", "key": "prismatic_change", "from": low, "to": high},
            optimise={"objective": "total_resistance", "evaluations": 10},
        )
        with studied(case, "optimise") as journal:
            (change,), summary = journal.best().values, journal.summary
        runs = [tank("delft/runs", hull=str(number)) for number in hulls]
        measured = [np.interp(froude, run["froude"], run["total_resistance_n"]) for run in runs]
        side = {"high": 0} if measured[0] < measured[2] else {"low": 0}
        checks.append(Check(f"Change of Cp at Fn {froude}", "free", change, "", **side))
        found = [f"{start + change:.3f}", f"{100 - summary['objective']:.1f}", summary["verdict"]]
        table.append([f"{froude}", *(f"{each:.2f}" for each in measured), *found])
    text = (
        "From Delft hull 4, with only the prismatic coefficient free, the search should go the way "
        "that hulls 14, 4 and 21 did in the tank. They have one length and displacement. It is by "
        f"the {journal.method} method, at `coarse`."
    )
    return Section("The best prismatic coefficient", text, checks, table)


def shape_example() -> Section:
    with studied(panelflow.load_case(ROOT / "cases" / "boat_shape.toml"), "optimise") as journal:
        figure = study_figure(journal)
    checks = [
        Check("Checked gain in total resistance", "fixed", checked_gain(journal)),
        Check(
            "Verdicts other than confirmed",
            "fixed",
            journal.summary["verdict"] != CONFIRMED,
            "",
            high=0,
        ),
    ]
    text = "`cases/boat_shape.toml`: a hard-chine hull at two speeds, with every kind of limit."
    return Section("The shape example", text, checks, figure=figure)

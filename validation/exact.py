"""Against exact solutions of the linear problem."""

import tempfile
from pathlib import Path

import numpy as np

import panelflow
from panelflow.studies.convergence import converge
from validation.common import FIXED, WIGLEY, Check, Section, column, solve, tank, worst_error

THIN = WIGLEY | {"beam": 0.002}
MICHELL = {"method": "michell"}


def thin_ship() -> Section:
    speeds = [0.3, 0.35, 0.4, 0.5]
    exact = 0.002**2 * np.array([0.2549, 0.1485, 0.3254, 0.5377])
    checks = []
    for resolution, most in (("medium", 7), ("fine", 4)):
        ours = column(solve(THIN, speeds, FIXED | {"resolution": resolution}), "cw")
        checks.append(
            Check(
                f"Cw, Fn 0.3-0.5, `{resolution}`: worst error",
                "fixed",
                worst_error(ours, exact),
                high=most,
            )
        )

    with tempfile.TemporaryDirectory() as folder:
        found, _ = converge(
            panelflow.Case(body=THIN, speeds={"froude": speeds}, solver=FIXED), Path(folder)
        )
    used = max(
        abs(each.fine - value) / each.uncertainty for each, value in zip(found, exact, strict=True)
    )
    widest = max(each.uncertainty / each.fine for each in found)

    shallow = column(solve(THIN, [0.3, 0.35, 0.38, 0.55], FIXED, water={"depth": 0.2}), "cw")
    sretensky = 0.002**2 * np.array([0.2635, 0.2259, 0.5872, 0.4785])
    deep = [solve(THIN, 0.4, FIXED, water={"depth": depth})[0].cw for depth in (3, None)]
    integral = column(solve(WIGLEY, [0.25, *speeds], MICHELL), "cw")

    def factors(solver: dict[str, str]) -> list[np.ndarray]:
        pairs = (
            solve(THIN | {"y": y}, np.linspace(0.35, 0.7, 8), solver | {"interference": True})
            for y in (0.15, 0.2)
        )
        return [column(rows, "interference_factor") for rows in pairs]

    far, close = (
        solve(WIGLEY | {"y": y}, 0.4, FIXED | {"interference": True})[0] for y in (1.5, 0.15)
    )
    checks += [
        Check("`converge`: the widest uncertainty", "fixed", 100 * widest, high=10),
        Check("`converge`: the most of it that the true error uses", "fixed", 100 * used, high=100),
        Check(
            "Cw at depth 0.2 L, Fn 0.3-0.55: worst error",
            "fixed",
            worst_error(shallow, sretensky),
            high=8,
        ),
        Check(
            "Cw at depth 3 L, Fn 0.4, against deep water",
            "fixed",
            worst_error(deep[:1], deep[1:]),
            high=1,
        ),
        Check(
            "Interference at 0.3 and 0.4 L, Fn 0.35-0.7: worst error",
            "fixed",
            worst_error(factors(FIXED), factors(MICHELL)),
            high=5,
        ),
        Check(
            "Interference of full Wigleys 3 L apart, Fn 0.4",
            "fixed",
            far.interference_factor,
            "",
            0.97,
            1.03,
        ),
        Check(
            "Their panels, over those of a pair 0.3 L apart",
            "fixed",
            far.panels / close.panels,
            "",
            high=3,
        ),
        Check(
            '`method = "michell"` on the full Wigley: worst error',
            "fixed",
            worst_error(1000 * integral, [1.064, 2.142, 1.248, 2.734, 4.517]),
            high=0.5,
        ),
    ]
    text = (
        "A Wigley hull with B = 0.002 L, for which Michell's integral (Sretensky's in shallow "
        "water) is exact."
    )
    return Section("Thin ship", text, checks)


def spheroid() -> Section:
    farell = tank("spheroid_farell")
    body = {"form": "spheroid", "length": 1, "diameter": 1 / 6, "z": -0.125}
    rows = solve(body, farell["froude"], {"method": "neumann-kelvin"}, water={"density": 1000})
    ours = column(rows, "wave_resistance_n") / column(rows, "speed_m_s") ** 2
    theirs, middle = (
        farell["resistance_over_rho_u2_l2_x1000"],
        np.abs(farell["froude"] - 0.59) < 0.121,
    )
    checks = [
        Check(
            "Rw, Fn 0.47-0.71: worst error",
            "fixed",
            worst_error(ours[middle], theirs[middle]),
            high=6,
        ),
        Check("Rw, Fn 0.41-0.79: worst error", "fixed", worst_error(ours, theirs)),
    ]
    return Section(
        "Submerged spheroid",
        "Neumann-Kelvin, against Farell's solution, whose digitised curve is good to 4 %.",
        checks,
    )

"""Wings, a hydrofoil, yachts under sail, and a tanker that drifts."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import panelflow
from panelflow.water import GRAVITY
from validation.common import FIXED, FRESH, ROOT, Check, Section, plots, tank
from validation.real_ships import hull

ANGLE = 0.1  # Degrees: so small that the lift is linear in it.
Keys = dict[str, Any]
# Of the 1.6 m model, in metres. The sizes are the series' standard ones, as recalled.
KEEL = {
    "root": (1.083, -0.125),
    "tip": (0.824, -0.346),
    "chords": (0.414, 0.262),
    "thickness": 0.15,
}
RUDDER = {
    "root": (0.124, -0.035),
    "tip": (0.098, -0.266),
    "chords": (0.114, 0.096),
    "thickness": 0.12,
}


def trapezium(root: float, tip: float, span: float, sweep: float, depth: float) -> list[Keys]:
    leading = [-span / 2 * math.tan(math.radians(sweep)), span / 2, -depth]
    return [{"root": [0, 0, -depth], "tip": leading, "root_chord": root, "tip_chord": tip}]


def ellipse(aspect_ratio: float, depth: float, pieces: int = 16) -> list[Keys]:
    turn = np.linspace(0, np.pi / 2, pieces + 1)
    chords, y = np.cos(turn).round(12), aspect_ratio * np.pi / 8 * np.sin(turn)
    edge = np.column_stack([chords / 2, y, np.full_like(y, -depth)]).tolist()
    return [
        {"root": edge[n], "tip": edge[n + 1], "root_chord": chords[n], "tip_chord": chords[n + 1]}
        for n in range(pieces)
    ]


def flown(
    foils: Sequence[Keys], froude: float, method: str = "dawson"
) -> tuple[panelflow.Row, float]:
    """A plate's row, and its dynamic pressure times its area."""
    plates = [foil | {"thickness": 0, "angle": ANGLE} for foil in foils]
    case = panelflow.Case(foil=plates, speeds={"froude": froude}, solver={"method": method})
    (row,) = panelflow.solve(case).rows
    area = sum(foil.wetted_planform_m2 for foil in row.foils)
    return row, case.water.fluid().density * row.speed_m_s**2 / 2 * area


def lift_slope(foils: Sequence[Keys], froude: float, method: str = "dawson") -> float:
    row, unit = flown(foils, froude, method)
    return row.foil_lift_n / unit / math.radians(ANGLE)


def wings() -> Section:
    rectangles, ellipses, warren = (
        tank(f"lift/wing_{name}") for name in ("rectangular_computed", "elliptic", "warren12")
    )
    shapes = {
        "rectangular": [trapezium(1, 1, ar, 0, 60) for ar in rectangles["aspect_ratio"][2:]],
        "elliptic": [ellipse(ar, 20) for ar in ellipses["aspect_ratio"][3:]],
        "Warren-12": [trapezium(1.5, 0.5, warren["span"][0], warren["le_sweep_deg"][0], 20)],
    }
    known = (
        rectangles["lift_slope_per_rad"][2:],
        ellipses["lift_slope_per_rad"][3:],
        warren["lift_slope_per_rad"],
    )
    checks = []
    for (name, planforms), slopes in zip(shapes.items(), known, strict=True):
        flights = [flown(each, 0.5) for each in planforms]
        ours = np.array([row.foil_lift_n / unit for row, unit in flights]) / math.radians(ANGLE)
        worst = 100 * np.abs(ours / slopes - 1).max()
        forces = [
            sum(f.pressure_drag_n for f in r.foils) / r.induced_resistance_n for r, _ in flights
        ]
        checks += [
            Check(f"Lift slope, {name}: worst error", "fixed", worst, high=1.5),
            Check(
                f"Induced drag, {name}: from the forces, less that from the wake, at worst",
                "fixed",
                100 * max((each - 1 for each in forces), key=abs),
                low=-2,
                high=2,
            ),
        ]
    row, unit = flown(ellipse(5, 20), 0.5)
    span_efficiency = row.foil_lift_n**2 / (np.pi * 5 * unit * row.induced_resistance_n)
    checks.append(
        Check(
            "Induced drag of an elliptic wing, against CL^2 / (pi A)",
            "fixed",
            100 / span_efficiency - 100,
            low=-2,
            high=2,
        )
    )
    text = (
        "Flat wings far from the surface: rectangles of aspect ratio 2 to 10, ellipses of 1.3 to "
        "5.1, and the Warren-12 planform. The resistance always takes its induced drag from the "
        "wake. That from the forces, `pressure_drag_n`, is low where the lattice's lines kink."
    )
    return Section("Wings", text, checks)


def hydrofoil() -> Section:
    def slope(depth: float, froude: float, method: str = "dawson") -> float:
        return lift_slope(trapezium(1, 1, 6, 0, depth), froude, method)

    runs, limits = (
        tank("lift/foil_ar6_wilson"),
        tank("lift/foil_image_limits_computed", aspect_ratio="6"),
    )
    depths, measured = runs["depth_over_chord"], runs["lift_slope_ratio_to_4_chords_deep"]
    speeds, unbounded = runs["fn_depth"] * np.sqrt(depths / 6), slope(120, 0.5)
    near = np.array([slope(*run) for run in zip(depths, speeds, strict=True)])
    ours = near / [slope(4, froude) for froude in speeds]
    checks = [
        Check(
            "Wilson's 19 points, over the lift 4 chords deep at the same speed: mean error",
            "fixed",
            np.abs(ours - measured).mean(),
            "",
            high=0.03,
        ),
        Check(
            "The same, over the lift in unbounded water",
            "fixed",
            np.abs(near / unbounded - measured).mean(),
            "",
            high=0.03,
        ),
    ]
    for name, froude, column in (("high", 4, "infinite"), ("low", 0.005, "zero")):
        found = np.array([slope(depth, froude) for depth in limits["depth_over_chord"]]) / unbounded
        worst = np.abs(found - limits[f"lift_slope_ratio_fn_{column}"]).max()
        checks.append(
            Check(
                f"The limit of {name} speed, 0.25 to 4 chords deep: worst error",
                "fixed",
                worst,
                "",
                high=0.02,
            )
        )
    figure, (axes,) = plots(1, 1)
    for depth in np.unique(depths):
        at = depths == depth
        (line,) = axes.plot(runs["fn_depth"][at], ours[at], label=f"{depth:g} chords deep")
        axes.plot(runs["fn_depth"][at], measured[at], "o", color=line.get_color(), fillstyle="none")
    axes.set(xlabel="Froude number on the depth", title="Lift over that 4 chords deep")
    axes.legend(fontsize="small")
    text = (
        "A plate of aspect ratio 6, by Dawson's method, against Wilson's foil. His figures are "
        "over the lift 4 chords deep, at a speed that is not stated, so both readings are given."
    )
    return Section("A hydrofoil", text, checks, figure=figure)


def yacht(number: int, keel: bool = True, **solver: Any) -> panelflow.Case:
    """The keel keeps its size and its place along the waterline, and hangs from the bottom."""
    particulars = tank("delft/hulls", hull=str(number))
    length, draught = float(particulars["lwl_m"][0]), float(particulars["draught_m"][0])
    foils = []
    for name, fin, drop in (("keel", KEEL, draught - 0.127), ("rudder", RUDDER, 0.0)):
        shift = (fin["root"][0] - fin["chords"][0] / 2) * (length / 1.6 - 1)
        root, tip = ([fin[end][0] + shift, 0, fin[end][1] - drop] for end in ("root", "tip"))
        sizes = dict(zip(("root_chord", "tip_chord"), fin["chords"], strict=True))
        foils.append(
            {"name": name, "root": root, "tip": tip, "thickness": fin["thickness"], **sizes}
        )
    return panelflow.Case(
        body={"file": ROOT / f"validation/tank/delft/sysser{number:02}.csv"},
        foil=foils if keel else [],
        reference_length=length,
        speeds={"froude": 0.35},
        water=FRESH,
        solver=solver,
        resistance={"form_factor": "estimate"},
    )


def _regressions(number: int, heel: int, draught: float) -> tuple[float, float, float]:
    """Keuning and Sonnenberg's side force per radian over q Sc, Te / T, and N added by heel."""
    own = {name: float(each[0]) for name, each in tank("delft/hulls", hull=str(number)).items()}
    c = {
        name: each[0]
        for name, each in tank("lift/dsyhs_side_force_coefficients", heel_deg=str(heel)).items()
    }
    t, r = draught**2 / own["wetted_area_m2"], own["draught_m"] / draught
    flat, taper = own["bwl_m"] / own["draught_m"], KEEL["chords"][1] / KEEL["chords"][0]
    slope = c["b1"] * t + c["b2"] * t**2 + c["b3"] * r + c["b4"] * r * t
    span = (c["A1"] * r + c["A2"] * r**2 + c["A3"] * flat + c["A4"] * taper) * (
        c["B0"] + c["B1"] * 0.35
    )
    u = [each[0] for each in tank("lift/dsyhs_heel_resistance_coefficients", fn="0.35").values()]
    lcb = 100 * own["lcb_fwd_of_mid_m"] / own["lwl_m"]
    added = (
        np.dot(u, [1, own["lwl_m"] / own["bwl_m"], flat, flat**2, lcb, lcb**2])
        * GRAVITY
        * own["volume_m3"]
    )
    return slope, span, float(added)


def yachts() -> Section:
    checks, table = [], [["Hull", "Heel", "Side force", "Theirs", "Te / T", "Theirs"]]
    heeling = []
    for number in (1, 25, 44):
        area, errors = float(tank("delft/hulls", hull=str(number))["wetted_area_m2"][0]), []
        draught = -yacht(number).foil[0].tip[2]
        for heel in (0, 10, 20):
            leeways = [0, 2, 4]
            rows = [panelflow.solve(yacht(number, heel=heel, leeway=at)).rows[0] for at in leeways]
            side, drag = np.array([[row.side_force_n, row.total_resistance_n] for row in rows]).T
            pressure = yacht(number).water.fluid().density * rows[0].speed_m_s ** 2 / 2
            slope = np.polyfit(np.radians(leeways), side, 1)[0] / (pressure * area)
            growth = np.polyfit((side / math.cos(math.radians(heel))) ** 2, drag, 1)[0]
            span = (np.pi * pressure * growth) ** -0.5 / draught
            their_slope, their_span, added = _regressions(number, heel, draught)
            errors.append(100 * (slope / their_slope - 1))
            figures = f"{slope:.3f}", f"{their_slope:.3f}", f"{span:.2f}", f"{their_span:.2f}"
            table.append([str(number), str(heel), *figures])
        checks.append(
            Check(
                f"Hull {number}: side force, worst error",
                "free",
                max(errors, key=abs),
                low=-15,
                high=15,
            )
        )
        level, heeled = (panelflow.solve(yacht(number, False, heel=at)).rows[0] for at in (0, 20))
        ours = heeled.wave_resistance_n - level.wave_resistance_n
        heeling.append(f"hull {number}, {ours:.2f} ({added:.2f})")
    text = (
        "Delft hulls with the keel and rudder at Fn 0.35, by the nonlinear method, against Keuning "
        "and Sonnenberg's regressions. The side force is per radian of leeway, over q and the bare "
        "hull's wetted area, from 0 to 4 degrees. Te is the effective draught. The fins' sizes are "
        "recalled, not read, and their places on hulls 25 and 44 are scaled from hull 1's. "
        "A heel of 20 degrees adds this to the bare hulls' wave resistance, in N, with the "
        f"regression's in brackets: {'; '.join(heeling)}."
    )
    return Section("Yachts under sail", text, checks, table)


def drifting_tanker() -> Section:
    runs, length, draught = tank("lift/kvlcc2m_drift"), 320, 20.8
    table = [["Drift, degrees", "1000 CN", "Tank", "1000 CY", "Tank", "Status"]]
    for drift in (3, 6):
        solver = FIXED | {"leeway": drift, "resolution": "coarse"}
        body = hull("lq_3dpea.com_kvlcc2.stl")
        case = panelflow.Case(
            body=body, speeds={"froude": 0.142}, solver=solver, reference_length=length
        )
        (row,) = panelflow.solve(case).rows
        unit = case.water.fluid().density * row.speed_m_s**2 / 2 * length * draught
        moment, force = (float(runs[name][runs["drift_deg"] == drift][0]) for name in ("cn", "cy"))
        found = row.yaw_moment_nm / unit / length, moment, row.side_force_n / unit, force
        table.append([str(drift), *(f"{1000 * each:.1f}" for each in found), row.status])
    check = Check("Yaw moment at 6 degrees, over the tank's", "fixed", found[0] / moment, "")
    text = (
        "KVLCC2 at Fn 0.142 and `coarse`, against Kume et al. (2006). Potential flow gives Munk's "
        "moment. The vortices that a real hull sheds make the side force, and lessen that moment."
    )
    return Section("A tanker that drifts", text, [check], table)

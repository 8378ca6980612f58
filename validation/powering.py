"""Total resistance with nothing from the tank: nonlinear waves and an estimated form factor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import panelflow
from panelflow.arrays import Floats
from panelflow.empirical import holtrop
from panelflow.geometry.coefficients import hull_shape
from panelflow.vessel.assembly import build_vessel
from panelflow.water import GRAVITY, ittc_water
from validation import real_ships
from validation.common import FREE, FRESH, ROOT, Check, Section, column, errors, solve, tank
from validation.npl import MODELS, SEPARATIONS

SLOW, FAST = (0.25, 0.3, 0.35, 0.4), (0.5, 0.7, 0.9)


@dataclass(frozen=True, eq=False)
class Towed:
    """One hull's resistances in newtons, at each speed."""

    rows: Sequence[panelflow.Row]
    measured: Floats
    holtrop: Floats


def _towed(body: dict[str, Any], froude: Floats, measured: Floats, **tables: Any) -> Towed:
    """`measured` is CT times the wetted area that the tank took it on, in m2."""
    tables["resistance"] = {"form_factor": "estimate", **tables.get("resistance", {})}
    rows = solve(body, froude, FREE | {"method": "nonlinear"}, **tables)
    case = panelflow.Case(body=body, speeds={"froude": froude}, **tables)
    (hull,), water, speeds = (
        build_vessel(case).bodies,
        case.water.fluid(),
        column(rows, "speed_m_s"),
    )
    parts = [
        holtrop.resistance(hull_shape(hull), speed, water, case.resistance.appendage_pairs)
        for speed in speeds
    ]
    totals = np.array([replace(each, correlation=0.0).total for each in parts])
    return Towed(rows, 0.5 * water.density * speeds**2 * measured, totals * (1 + hull.paired))


def _npl(model: str, separation: str, froudes: Sequence[float]) -> Towed:
    shape = {key: each[0] for key, each in tank("npl_southampton_models", model=model).items()}
    beam = 1.6 / shape["length_over_beam"]
    hull = {"form": "npl", "length": 1.6, "beam": beam, "y": 0.8 * float(separation or 0)}
    runs = tank("npl_southampton", model=model, separation_over_length=separation)
    wanted = np.isin(runs["froude"], froudes) & ~np.isnan(runs["ct_x1000"])
    area = shape["wetted_area_one_hull_m2"] * (2 if separation else 1)
    hull["draught"] = beam / shape["beam_over_draught"]
    return _towed(hull, runs["froude"][wanted], area * runs["ct_x1000"][wanted] / 1000, water=FRESH)


def _dtmb() -> Towed:
    runs, froude = tank("dtmb5415_insean"), np.array([0.2, 0.24, 0.28, 0.32, 0.36, 0.4, 0.43])
    ct = np.array([runs["ct_x1000"][runs["froude"] == each].mean() for each in froude]) / 1000
    hull, water = real_ships.hull("dtmb5415.stl", 5.72 / 142), FRESH | {"viscosity": 1.005e-6}
    return _towed(hull, froude, 4.786 * ct, water=water, reference_length=5.72)


def _kcs() -> Towed:
    runs, hull = tank("kcs"), real_ships.hull("KCS_shipbuilder.stl", 7.2786 / 230)
    wanted, water = runs["froude_on_lpp"] > 0.19, {"density": 999.5, "viscosity": 1.27e-6}
    measured = 9.5518 * runs["ct_x1000"][wanted] / 1000
    return _towed(
        hull, runs["froude_on_lpp"][wanted], measured, water=water, reference_length=7.2786
    )


def _kvlcc2() -> Towed:
    runs, hull = tank("kvlcc2"), real_ships.hull("lq_3dpea.com_kvlcc2.stl", 5.5172 / 320)
    measured, water = 8.1638 * runs["ct_x1000"] / 1000, FRESH | {"viscosity": 1.253e-6}
    return _towed(hull, runs["froude"], measured, water=water, reference_length=5.5172)


def _yachts() -> Iterator[Towed]:
    hulls = tank("delft/hulls")
    for number, length, warmth in zip(
        hulls["hull"].astype(int), hulls["lwl_m"], hulls["water_temperature_c"], strict=True
    ):
        runs = tank("delft/runs", hull=str(number))
        at = np.unique([np.abs(runs["froude"] - each).argmin() for each in (0.35, 0.4, 0.5)])
        speeds, water = (
            runs["speed_m_s"][at],
            FRESH | {"temperature": np.nan_to_num(warmth, nan=17)},
        )
        density = ittc_water("fresh", water["temperature"]).density
        file = ROOT / "validation" / "tank" / "delft" / f"sysser{number:02}.csv"
        yield _towed(
            {"file": file, "waterline": 0},
            speeds / np.sqrt(GRAVITY * length),
            runs["total_resistance_n"][at] / (0.5 * density * speeds**2),
            water=water,
            reference_length=length,
        )


def _groups() -> Iterator[tuple[str, float, list[Towed]]]:
    """Each with its target for the mean error, in per cent."""
    yield "NPL monohulls, Fn 0.5-0.9", 3, [_npl(model, "", FAST) for model in MODELS]
    yield "NPL monohulls, Fn 0.25-0.4", 10, [_npl(model, "", SLOW) for model in MODELS]
    pairs = [_npl(model, gap, FAST) for model in MODELS for gap in SEPARATIONS]
    yield "NPL catamarans, Fn 0.5-0.9", 6, pairs
    if real_ships.THIRD_PARTY:
        yield "DTMB 5415, Fn 0.2-0.43", 5.5, [_dtmb()]
        yield "KCS, Fn 0.195-0.282", 3, [_kcs()]
        yield "KVLCC2, Fn 0.142", 3, [_kvlcc2()]
    yield "Delft yachts, Fn 0.35-0.5", 6.5, list(_yachts())


def powering() -> Section:
    headings = ["Mean error, %", "Bias, %", "Worst, %", "Mean band, %", "Inside it", "`ok`"]
    table, checks = [["Hulls", *headings, "Holtrop and Mennen: mean error, %"]], []
    for name, target, runs in _groups():
        rows = [row for run in runs for row in run.rows]
        measured = np.concatenate([run.measured for run in runs])
        ours = column(rows, "total_resistance_n")
        out, theirs = errors(ours, measured), errors(np.hstack([r.holtrop for r in runs]), measured)
        band = column(rows, "uncertainty_n")
        inside = np.sum(np.abs(ours - measured) <= band)
        sound = sum(row.status == "ok" for row in rows)
        figures = [f"{np.abs(out).mean():.1f}", f"{out.mean():+.1f}", f"{np.abs(out).max():.1f}"]
        figures.append(f"{100 * np.mean(band / ours):.1f}")
        counts = [f"{count} of {len(rows)}" for count in (inside, sound)]
        table.append([name, *figures, *counts, f"{np.abs(theirs).mean():.1f}"])
        checks.append(Check(f"{name}: mean error", "free", np.abs(out).mean(), high=target))
        checks.append(Check(f"{name}: inside the band", "free", 100 * inside / len(rows), low=90))
    return Section("Total resistance with no tank test", _TEXT, checks, table)


_TEXT = (
    'The nonlinear method with `form_factor = "estimate"`, at model scale, compared in newtons. '
    "The NPL hulls run at Fn 0.25, 0.3, 0.35, 0.4, 0.5, 0.7 and 0.9, and their catamarans 0.2 to "
    "0.5 L apart. Molland and Couser's formula was fitted to this very series, so for it these "
    "hulls are no independent test. The yachts run at the tank's speeds nearest to Fn 0.35, 0.4 "
    "and 0.5. The KCS and KVLCC2 models had rudders, which are left out. The band was set with "
    "these errors in view, so its counts are no independent test. Holtrop and Mennen's whole "
    "method has no correlation allowance here, and takes a catamaran as two hulls alone; only the "
    "three ships are inside its range."
)

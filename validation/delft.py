"""Sixteen yachts of the Delft Systematic Yacht Hull Series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

import panelflow
from validation.common import (
    FREE,
    FRESH,
    METHODS,
    ROOT,
    Check,
    Section,
    only_for,
    plots,
    side_by_side,
    tank,
)

SLOW, JUDGED, FAST = (0.25, 0.3), (0.35, 0.4, 0.5), (0.55, 0.6)
FORM_FACTOR = 1.12  # The median of Prohaska fits to the series.
TOW_HEIGHTS = {1: 0.255, 50: 0.258}  # Metres above the water. The others' are not known.
CLEAR_DIFFERENCE = 1.05


@dataclass(frozen=True)
class Run:
    hull: int
    nominal: float  # The Froude number that the tank's is nearest to.
    size: tuple[float, float]  # Length and volume.
    lcb: float  # Metres ahead of the middle.
    ours: panelflow.Row
    resistance: float  # This and the rest are the tank's.
    sinkage: float
    trim: float

    @property
    def error(self) -> float:
        return 100 * ((self.ours.total_resistance_n or np.nan) / self.resistance - 1)

    def sinkage_error(self, ahead_of_middle: float) -> float:
        rise = ahead_of_middle * np.radians(self.ours.trim_deg or np.nan)
        return 1e5 * ((self.ours.sinkage_m or np.nan) - rise) / self.sinkage - 100


def towed(number: int, nominals: Sequence[float], **solver: Any) -> list[Run]:
    shape = {name: values[0] for name, values in tank("delft/hulls", hull=str(number)).items()}
    runs = tank("delft/runs", hull=str(number))
    nearest = {fn: np.abs(runs["froude"] - fn).argmin() for fn in sorted(nominals)}
    nearest = {fn: at for fn, at in nearest.items() if abs(runs["froude"][at] - fn) < 0.015}
    case = panelflow.Case(
        body={"file": ROOT / "validation" / "tank" / "delft" / f"sysser{number:02}.csv"},
        reference_length=shape["lwl_m"],
        speeds={"metres_per_second": runs["speed_m_s"][list(nearest.values())]},
        water=FRESH | {"temperature": np.nan_to_num(shape["water_temperature_c"], nan=17)},
        resistance={"form_factor": FORM_FACTOR},
        solver=FREE | solver,
    )
    names, size = (
        ("total_resistance_n", "sinkage_mm", "trim_deg"),
        (shape["lwl_m"], shape["volume_m3"]),
    )
    return [
        Run(
            number,
            nominal,
            size,
            shape["lcb_fwd_of_mid_m"],
            row,
            *(runs[name][at] for name in names),
        )
        for (nominal, at), row in zip(nearest.items(), panelflow.solve(case).rows, strict=True)
    ]


def ranked_rightly(runs: Sequence[Run]) -> list[bool]:
    """For each pair of equal length and volume whose resistances clearly differ in the tank."""
    return [
        (a.resistance > b.resistance)
        == ((a.ours.total_resistance_n or 0) > (b.ours.total_resistance_n or 0))
        for a, b in combinations(runs, 2)
        if a.nominal == b.nominal
        and np.allclose(a.size, b.size, rtol=0.01)
        and abs(np.log(a.resistance / b.resistance)) > np.log(CLEAR_DIFFERENCE)
    ]


def _checks(runs: list[Run], method: str) -> Iterator[Check]:
    for speeds in (JUDGED, SLOW, FAST):
        these, at = [run for run in runs if run.nominal in speeds], f"Fn {speeds[0]}-{speeds[-1]}"
        strict = "nonlinear" if speeds is JUDGED else ""
        off = np.array([run.error for run in these])
        yield Check(
            f"Resistance, {at}: mean error",
            "free",
            np.abs(off).mean(),
            high=only_for(strict, method, 5.5),
        )
        yield Check(f"Resistance, {at}: the same, with its sign", "free", off.mean())
        yield Check(
            f"Resistance, {at}: worst error",
            "free",
            np.abs(off).max(),
            high=only_for(strict, method, 15),
        )
        stuck = sum(
            run.ours.status == "failed" or "not converge" in run.ours.notes for run in these
        )
        yield Check(
            f"Runs at {at} that do not converge, of {len(these)}",
            "free",
            stuck,
            "",
            high=only_for(strict, method, 0),
        )
        sinkage = np.nanmean([run.sinkage_error(0) for run in these])
        yield Check(f"Sinkage amidships, {at}: mean error, with its sign", "free", sinkage)
        sinkage = np.nanmean([run.sinkage_error(run.lcb) for run in these])
        yield Check(f"Sinkage at the centre of gravity, {at}: the same", "free", sinkage)
        trim = np.nanmean([(run.ours.trim_deg or np.nan) - run.trim for run in these])
        yield Check(f"Trim, {at}: mean error, with its sign", "free", trim, "deg")
    right = 100 * np.mean(ranked_rightly([run for run in runs if run.nominal in JUDGED]))
    yield Check(
        "Pairs ranked rightly, Fn 0.35-0.5",
        "free",
        right,
        low=85 if method == "nonlinear" else -np.inf,
    )
    inside = [
        abs((run.ours.total_resistance_n or 0) - run.resistance) <= (run.ours.uncertainty_n or 0)
        for run in runs
    ]
    yield Check("Runs inside the band", "free", 100 * np.mean(inside))
    sound = [run for run in runs if run.ours.status == "ok"]
    yield Check(f"Runs that are `ok`, of {len(runs)}", "free", len(sound), "")
    yield Check("Those over 15 % off", "free", sum(abs(run.error) > 15 for run in sound), "")


def _from_the_tow_point(runs: list[Run], method: str) -> Iterator[Check]:
    level = [run for run in runs if run.hull in TOW_HEIGHTS and run.nominal in JUDGED]
    lengths = {run.hull: run.size[0] for run in level}
    high = [
        run
        for number, height in TOW_HEIGHTS.items()
        for run in towed(number, JUDGED, method=method, tow_point=[lengths[number] / 2, height])
    ]
    for name, these in (("at the waterline", level), ("from their real `tow_point`", high)):
        off = np.mean([abs(run.ours.trim_deg - run.trim) for run in these])
        yield Check(f"Hulls 1 and 50, towed {name}: mean error of trim", "free", off, "deg")


def delft() -> Section:
    numbers = tank("delft/hulls")["hull"].astype(int).tolist()
    runs = {
        m: [run for n in numbers for run in towed(n, SLOW + JUDGED + FAST, method=m)]
        for m in METHODS
    }
    checks = side_by_side(lambda m: [*_checks(runs[m], m), *_from_the_tow_point(runs[m], m)])
    table = [["Pairs ranked rightly at Fn", "Dawson", "Nonlinear"]]
    for nominal in SLOW + JUDGED + FAST:
        pairs = [
            ranked_rightly([run for run in runs[m] if run.nominal == nominal]) for m in METHODS
        ]
        table.append([f"{nominal}", *(f"{sum(each)} of {len(each)}" for each in pairs)])
    figure, axes = plots(1, 2)
    for method, plot in zip(METHODS, axes, strict=True):
        for number in numbers:
            own = [(run.ours.froude, run.error) for run in runs[method] if run.hull == number]
            plot.plot(*np.transpose(own), ".-", linewidth=0.7)
        plot.set(title=f"Error of resistance, %: {method}", xlabel="Froude number", ylim=(-45, 60))
        plot.grid(alpha=0.3)
    return Section("Delft yachts", _TEXT, checks, table, figure)


_TEXT = (
    "Sixteen bare hulls with overhanging sterns (Gerritsma, Keuning and others), with 1 + k = "
    "1.12, compared in newtons. Ten are model-built from a sister's sections, and the overhangs "
    "from hull 25 on are guessed. Sister hulls scatter by about 5 % in the tank. A pair has one "
    "length and volume, and differs there by over 5 %. These errors were in view while the "
    "nonlinear method was developed: the variants of its waterline that were tried gave mean "
    "errors of 4.8 to 5.5 % at Fn 0.35-0.5, so read the figure as about 5 %. Our source does not "
    "say where sinkage was measured. It was probably at the centre of gravity: hulls 10 and 11, "
    "whose centres are 0.05 L apart, sink alike in the tank, and in our results they do so only "
    "there."
)

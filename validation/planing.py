"""Planing boats against Fridsma's and Tanaka's tanks, with Savitsky's method beside ours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

import panelflow
from panelflow.arrays import Floats
from panelflow.empirical.savitsky import prism_of, savitsky
from panelflow.geometry.bottom import bottom_of
from panelflow.vessel.assembly import build_vessel
from validation.common import Check, Section, column, errors, plots, worst_error
from validation.planing_hulls import Model, fridsma, tanaka

PLANING = np.array([1.5, 2, 2.5, 3, 3.5])  # Tanaka's volume Froude numbers.


@dataclass(frozen=True, eq=False)
class Compared:
    rows: list[panelflow.Row]
    measured: Floats
    ours: Floats  # [run, 2]: the errors of resistance in per cent, and of trim in degrees.
    savitsky: Floats  # Likewise.


def _by_savitsky(model: Model, row: panelflow.Row) -> tuple[float, float]:
    """Its resistance and its trim from rest, in its range or not."""
    vessel = build_vessel(model.case)
    found = savitsky(prism_of(model.case, vessel), row.speed_m_s, model.case.water.fluid())
    at_rest = np.degrees(bottom_of(vessel.bodies[0]).keel_angle)
    return (found.total_resistance_n, found.trim_deg - at_rest) if found else (np.nan, np.nan)


def compared(models: Iterable[Model]) -> Compared:
    runs = [(model, panelflow.solve(model.case).rows) for model in models]
    rows = [row for _, own in runs for row in own]
    resistance, trim = (np.hstack([getattr(m, n) for m, _ in runs]) for n in ("resistance", "trim"))
    ours = column(rows, "total_resistance_n"), column(rows, "trim_deg")
    theirs = np.transpose([_by_savitsky(model, row) for model, own in runs for row in own])
    off = (np.column_stack([errors(r, resistance), t - trim]) for r, t in (ours, theirs))
    return Compared(rows, resistance, *off)


def _grids() -> Iterator[Check]:
    def totals(resolution: str) -> Floats:
        solver = {"method": "planing", "resolution": resolution}
        models = [*fridsma(**solver), *tanaka(PLANING, **solver)]
        rows = [row for model in models for row in panelflow.solve(model.case).rows]
        return column(rows, "total_resistance_n")

    gap = worst_error(totals("medium"), totals("fine"))
    yield Check(
        "`medium` against `fine`, from volume Fn 1.4: worst difference", "free", gap, high=2
    )
    case, shifts, found = next(fridsma(method="planing")).case, np.linspace(-0.02, 0.02, 21), []
    x, z = case.solver.centre_of_gravity
    for shift in shifts:
        moved = case.replace(solver={"centre_of_gravity": [x + shift, z]})
        found.append(panelflow.solve(moved).rows[0].total_resistance_n)
    rough = worst_error(found, np.polyval(np.polyfit(shifts, found, 2), shifts))
    yield Check("Resistance off a parabola, over 21 places of the weight", "free", rough, high=0.3)


def planing() -> Section:
    groups = {
        "Fridsma, 15 runs": (compared(fridsma()), 7, 0.6),
        "Tanaka, volume Fn 1.5-3.5": (compared(tanaka(PLANING)), 9, 0.55),
        "Tanaka, volume Fn 1": (compared(tanaka(np.ones(1))), 20, np.inf),
    }
    headings = ["Bias of resistance, %", "Of trim, deg", "Inside the band", "`ok`"]
    table, checks = [["Runs", *headings, "Savitsky: mean error, %", "Of trim, deg"]], []
    figure, axes = plots(1, 2)
    for name, (found, most, most_trim) in groups.items():
        resistance, trim = np.abs(found.ours).mean(axis=0)
        checks.append(Check(f"{name}: mean error of resistance", "free", resistance, high=most))
        checks.append(Check(f"{name}: mean error of trim", "free", trim, "deg", high=most_trim))
        off = np.abs(column(found.rows, "total_resistance_n") - found.measured)
        inside = np.sum(off <= column(found.rows, "uncertainty_n"))
        counts = inside, sum(row.status == "ok" for row in found.rows)
        bias, theirs = found.ours.mean(axis=0), np.abs(found.savitsky).mean(axis=0)
        cells = [f"{bias[0]:+.1f}", f"{bias[1]:+.2f}", *(f"{n} of {len(off)}" for n in counts)]
        table.append([name, *cells, f"{theirs[0]:.1f}", f"{theirs[1]:.2f}"])
        for plot, values in zip(axes, found.ours.T, strict=True):
            plot.plot(column(found.rows, "volume_froude"), values, "o", markersize=4, label=name)
    for plot, title in zip(axes, ("resistance, %", "trim, degrees"), strict=True):
        plot.set(title=f"Error of {title}", xlabel="Volume Froude number")
        plot.grid(alpha=0.3)
    axes[0].legend(fontsize="x-small")
    return Section("Planing boats", _TEXT, [*checks, *_grids()], table, figure)


_TEXT = (
    "With no `method`, so that the slowest runs are by the nonlinear method or in the passage. "
    "Fridsma's (1969) prisms had no turbulence stimulation, his trims are good to 0.3 degrees, and "
    "his near-repeats differ by up to 8 %. The lines of Tanaka and Yoshida's (2004) twelve boats "
    "are not published, so their forebodies, centres of gravity and level pull are guesses. Three "
    "corrections of the water's inertia for deadrise were tried with these runs in view; none "
    "mended the trim without spoiling the resistance, and none is used."
)

"""A grid study as people read it, for the terminal and the notebook alike."""

from collections.abc import Iterator, Sequence

from panelflow.methods.registry import method_named
from panelflow.results.display import Table, method_line, significant, speed_unit, units_for
from panelflow.results.power import rated_power
from panelflow.results.rows import Results
from panelflow.studies.convergence import LEVELS, Uncertainty, resistance_bands

_LABELS = {
    "cw": ("1000 Cw", 1000),
    "sinkage_m": ("Sinkage, m", 1),
    "trim_deg": ("Trim, degrees", 1),
}


def convergence_findings(found: Sequence[Uncertainty], runs: Sequence[Results]) -> list[str]:
    """A sentence for each speed: its resistance and power, with the grid's band on each."""
    fine, lines = runs[-1], []
    (power, kind), rows = rated_power(fine), {row.froude: row for row in fine.rows}
    units = units_for(row.total_resistance_n for row in fine.rows)
    for band in resistance_bands(found, runs):
        row, share = rows[band.froude], band.uncertainty / abs(band.fine)

        def within(value: float, unit: str, share: float = share) -> str:
            return f"{significant(value, 3)} +/- {significant(abs(value) * share, 2)} {unit}"

        lines.append(
            f"At {speed_unit(fine).text(row.froude)} the resistance is "
            f"{within(band.fine * units.per_newton, units.force)}, and the {kind} "
            f"{within(getattr(row, power) * units.per_kilowatt, units.power)}: the grid leaves "
            f"{100 * share:.1f} % open{', and the speed is doubtful' if row.doubts else ''}."
        )
    return lines


def convergence_table(found: Sequence[Uncertainty], runs: Sequence[Results]) -> Table:
    unit, units = speed_unit(runs[-1]), units_for(row.total_resistance_n for row in runs[-1].rows)
    labels = {"total_resistance_n": (f"Resistance, {units.force}", units.per_newton), **_LABELS}
    speeds = [row.froude for row in runs[-1].rows]
    rows = []
    for each in sorted(
        [*resistance_bands(found, runs), *found], key=lambda e: speeds.index(e.froude)
    ):
        label, scale = labels[each.quantity]
        values = [significant(scale * value) for value in (each.coarse, each.medium, each.fine)]
        band = significant(scale * each.uncertainty, 2)
        limit = "" if each.extrapolated is None else significant(scale * each.extrapolated)
        trend = "settling" if each.monotone else "drifting" if _drifts(each) else "wavering"
        rows.append([unit.number(each.froude), label, *values, band, trend, limit])
    return [unit.heading, "", *LEVELS, "fine +/-", "trend", "extrapolated"], rows


def _drifts(each: Uncertainty) -> bool:
    return not each.monotone and (each.medium - each.coarse) * (each.fine - each.medium) > 0


def convergence_notes(found: Sequence[Uncertainty], runs: Sequence[Results]) -> list[str]:
    at, rows = speed_unit(runs[0]).text, [row for results in runs for row in results.rows]
    nonlinear = any(method_named(row.method).up_to_wave for row in rows)
    theory = "potential flow" if nonlinear else "linear theory"
    return [
        *_trends([*resistance_bands(found, runs), *found]),
        *_by_speed(runs),
        *(f"{at(row.froude)} failed: {row.notes}" for row in rows if row.status == "failed"),
        *filter(None, [method_line(runs[-1])]),
        f"This is the grid's error only, not {theory}'s. The band that `run` gives holds both.",
    ]


def _trends(found: Sequence[Uncertainty]) -> Iterator[str]:
    if any(not each.monotone for each in found):
        yield "Where a figure is not settling, its band is three times its range over the grids."
    if any(map(_drifts, found)):
        yield "A drifting one changes no less from grid to grid, and may be further out than that."


def _by_speed(runs: Sequence[Results]) -> Iterator[str]:
    for rows in zip(*(run.rows for run in runs), strict=True):
        speed = speed_unit(runs[0]).text(rows[0].froude)
        doubted = {name: row for name, row in zip(LEVELS, rows, strict=True) if row.doubts}
        if doubted:
            fact = list(doubted.values())[-1].doubts[0].fact
            yield f"{speed} is doubtful at {', '.join(doubted)}: {fact}."
        if len({row.method for row in rows if row.method}) > 1:
            yield f"{speed}: the grids were solved by different methods, so this is no grid error."

"""A finished study, in sentences and a table."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from panelflow.studies.evaluation import Evaluation
from panelflow.studies.journal import Journal
from panelflow.studies.verdict import pairs_in, soundest

STEEP_RUN, STEEPER_BY = 20.0, 1.0  # Degrees.
_SIDE_BY_SIDE = {
    "wave_resistance_n": "Wave resistance{}, N",
    "total_resistance_n": "Total resistance{}, N",
    "effective_power_kw": "Effective power{}, kW",
}


def summary_lines(journal: Journal) -> list[str]:
    counts = Counter(each.status for each in journal.evaluations.values())
    words = {"probe": "for gradients"}
    tally = ", ".join(f"{n} {words.get(status, status)}" for status, n in counts.most_common())
    method = f", by the {journal.method} method" if journal.method else ""
    lines, best = [f"{len(journal.evaluations)} designs{method}: {tally}."], journal.best()
    if journal.start and journal.start.status != "ok":
        lines.append(
            f"The starting design is {journal.start.status}, and so are the percentages: "
            f"{journal.start.notes}"
        )
    if best is None:
        return [*lines, "No design is sound. The reasons are in evaluations.csv."]
    lines += [*_the_best(journal, best), *_checks(journal), *_warnings(journal)]
    if found := journal.summary.get("verdict"):
        return [*lines, f"Verdict: {found}: {journal.summary['verdict_reason']}."]
    return [*lines, "The gain has no verdict yet. Resume the study for one."]


def _the_best(journal: Journal, best: Evaluation) -> Iterator[str]:
    if journal.free_form:
        low, high = 100 * min(best.values), 100 * max(best.values)
        yield f"Best: half-breadths changed by control values from {low:+.1f} to {high:+.1f} %."
        yield "best.toml panels best.stl afresh, so its figures will differ by the grid's error."
    else:
        named = zip(journal.variables, best.values, strict=True)
        yield f"Best: {', '.join(f'{name} = {value:.5g}' for name, value in named)}."
    percent, objective = journal.percent(best) or 0.0, journal.objective.replace("_", " ")
    yield (
        f"In the search its {objective} is {_figure(best.resistance_n)} N, "
        f"{percent:.2f} % of the starting design's: a gain of {100 - percent:.2f} %."
    )


def _is(gain: float | None) -> str:
    return "could not be found" if gain is None else f"is {gain:.2f} %"


def _checks(journal: Journal) -> Iterator[str]:
    summary, objective, pairs = journal.summary, journal.objective, pairs_in(journal.summary)
    if "finer_resolution" in summary:
        finer = summary["finer_objective"]
        gain = None if finer is None else 100 - finer
        yield f"At resolution {summary['finer_resolution']:.3g} the gain {_is(gain)}."
        yield from filter(None, [summary["finer_notes"] * ("verdict" not in summary)])
    if "nonlinear" in pairs:
        yield f"By the nonlinear method the gain {_is(pairs['nonlinear'].gain(objective))}."
    if "finer" in pairs and (both := soundest(pairs).estimates(objective)):
        yield "From pressure the gain is {:.2f} %, and from wave cuts {:.2f} %.".format(*both)
    if near := pairs.get("neighbours"):
        for start, best in zip(near.start, near.best, strict=True):
            alone = replace(near, weights=[1.0], start=[start], best=[best])
            yield (
                f"At the neighbouring speed of {start['speed']} the gain "
                f"{_is(alone.gain(objective))}{' (doubtful)' * bool(alone.trouble('doubtful'))}."
            )


def _warnings(journal: Journal) -> Iterator[str]:
    start, best = journal.summary.get("displacement_t", (1, 1))
    if abs(best / start - 1) > 0.005:
        yield (
            f"The best design displaces {100 * abs(best / start - 1):.1f} % "
            f"{'more' if best > start else 'less'} than the start, so the two do not carry the "
            "same load. [optimise] displacement_tolerance limits that."
        )
    own = pairs_in(journal.summary).get("own")
    if own and journal.objective == "total_resistance":
        factors = [rows[0]["form_factor"] for rows in (own.start, own.best)]
        if all(factors) and abs(factors[1] - factors[0]) > 0.005:
            yield (
                "The estimated form factor goes from {:.3f} to {:.3f}. That part of the change is "
                "an estimate of the viscous drag, and less sure than the waves'.".format(*factors)
            )
    for name, (held, alone) in journal.summary.get("form_factors_held_and_alone", {}).items():
        if abs(alone - held) > 0.005:
            yield (
                f"The study keeps the start's formula for the form factor of '{name}', which "
                f"gives {held:.3f}. Run on its own, the best design counts as another kind of "
                f"hull, and gets {alone:.3f}."
            )
    for name, (held, alone) in journal.summary.get("flow_shares_held_and_alone", {}).items():
        if abs(alone - held) > 0.05:
            yield (
                f"The study takes {held:.0%} of the form factor of '{name}' from the flow, as for "
                f"the start. Run on its own, the best design takes {alone:.0%}."
            )
    before, after = journal.summary.get("trims_at_rest_deg", (0, 0))
    if abs(after - before) > 0.05:
        yield (
            "Warning: the centre of gravity stays where the case puts it, so at rest it trims the "
            f"start by {before:z.2f} degrees and the best design by {after:z.2f}. That is part of "
            "the change. Without `centre_of_gravity`, the weight follows the hull."
        )
    for name, (before, after) in journal.summary.get("run_angles_deg", {}).items():
        if after > max(STEEP_RUN, before + STEEPER_BY):
            yield (
                f"Warning: the afterbody of '{name}' has grown steeper, from {before:.0f} to "
                f"{after:.0f} degrees. Above about {STEEP_RUN:.0f} the flow may separate, which "
                "adds a drag that panelflow cannot see."
            )


def leading_designs(journal: Journal, most: int = 10) -> tuple[list[str], list[list[str]]]:
    """The header and rows of a table of the best few. A free form has too many values to list."""
    sound = [(n, each) for n, each in sorted(journal.evaluations.items()) if journal.may_win(each)]
    shown = 0 if journal.free_form else len(journal.variables)
    return ["evaluation", *journal.variables[:shown], "% of the start"], [
        [str(n), *(f"{value:.5g}" for value in each.values[:shown]), f"{journal.percent(each):.2f}"]
        for n, each in sorted(sound, key=lambda pair: pair[1].resistance_n or 0.0)[:most]
    ]


def side_by_side(journal: Journal) -> tuple[list[str], list[list[str]]]:
    """The header and rows of a table of the start and the best, at the case's own resolution."""
    header, own = ["", "start", "best", "change, %"], pairs_in(journal.summary).get("own")
    if own is None or "displacement_t" not in journal.summary:
        return header, []
    rows = [_compared("Displacement, t", *journal.summary["displacement_t"])]
    for start, best in zip(own.start, own.best, strict=True):
        speed = f" at {start['speed']}" * (len(own.start) > 1)
        rows += [
            _compared(label.format(speed), start[key], best[key])
            for key, label in _SIDE_BY_SIDE.items()
        ]
    return header, rows


def _compared(label: str, start: float | None, best: float | None) -> list[str]:
    cells = [_figure(each) for each in (start, best)]
    return [label, *cells, f"{100 * (best / start - 1):+z.2f}" if start and best else ""]


def _figure(value: float | None) -> str:
    return "failed" if value is None else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.5g}"

"""A finished study in sentences: its conclusion first, and the log of its search last."""

from collections import Counter
from collections.abc import Iterator

from panelflow.studies.journal import Journal
from panelflow.studies.polar import Polar, polars_of
from panelflow.studies.verdict import CHECKS, CONFIRMED, Pair, checked_pair, pairs_in, soundest

STEEP_RUN, STEEPER_BY = 20.0, 1.0  # Degrees.


def checked_gain(journal: Journal) -> float | None:
    """Per cent of the objective: the least that any check leaves."""
    pair = checked_pair(journal.objective, pairs_in(journal.summary))
    return pair.gain(journal.objective) if pair else None


def conclusion(journal: Journal) -> list[str]:
    """The verdict with the one gain that is claimed, and then whatever qualifies it."""
    if journal.varies_leeway and (polars := polars_of(journal)):
        return _effective_draughts(polars, journal)
    if journal.best() is None:
        return [*_nothing_sound(journal)]
    if "verdict" not in journal.summary:
        return ["The gain has no verdict yet. Resume the study for one."]
    lines = [*_verdict(journal)]
    if journal.summary.get("still_gaining"):
        lines.append(
            f"The budget ran out after {len(journal.evaluations)} designs, while the search was "
            "still gaining, so a better design is likely. Raise [optimise] evaluations."
        )
    if journal.start and journal.start.status != "ok":
        lines.append(
            f"The starting design is {journal.start.status}, and so are the percentages: "
            f"{journal.start.notes}"
        )
    return [*lines, *_warnings(journal)]


def _effective_draughts(polars: list[Polar], journal: Journal) -> list[str]:
    if not (draughts := [each.effective_draught for each in polars if each.effective_draught]):
        return [
            "The resistance does not grow with the side force, so there is no effective draught."
        ]
    span = " to ".join(dict.fromkeys(f"{pick(draughts):.3g}" for pick in (min, max)))
    troubled = [each for each in journal.evaluations.values() if each.status != "ok"]
    lines = [f"The effective draught is {span} m."]
    if troubled:
        first = troubled[0]
        lines.append(f"{len(troubled)} points are not sound; one is {first.status}: {first.notes}")
    return lines


def _verdict(journal: Journal) -> Iterator[str]:
    found, reason = journal.summary["verdict"], journal.summary["verdict_reason"]
    pair = checked_pair(journal.objective, pairs_in(journal.summary))
    if pair is None:
        yield f"Verdict: {found}: {reason}."
        return
    change = _less(pair.gain(journal.objective), journal.objective.replace("_", " "))
    speeds = ", ".join(row["speed"] for row in pair.start)
    yield f"Verdict: {found}. Checked, the best design has {change} than the start, at {speeds}."
    if found != CONFIRMED:
        yield f"It is not confirmed: {reason.removeprefix('it cannot be confirmed, since ')}."
    if journal.objective != "total_resistance":
        yield f"With friction, it needs {_less(pair.gain('total_resistance'), 'power')}."


def _less(gain: float | None, what: str) -> str:
    return f"{abs(gain or 0.0):.1f} % {'less' if (gain or 0.0) >= 0 else 'more'} {what}"


def _nothing_sound(journal: Journal) -> Iterator[str]:
    yield "No design is sound. The reasons are in evaluations.csv."
    outside = [each.notes for each in journal.evaluations.values() if each.status == "infeasible"]
    broken = Counter(
        reason.partition(" changes by")[0].partition(" falls by")[0]
        for notes in outside
        for reason in notes.split(" | ")
    )
    if broken:
        named = ", ".join(f"{name} ({count} designs)" for name, count in broken.most_common())
        yield f"These limits are broken: {named}. Loosen one of them, or widen the ranges."


def best_values(journal: Journal) -> list[str]:
    """Empty for a free form, whose lines say more than its control values."""
    best = journal.best()
    if best is None or journal.free_form or journal.varies_leeway:
        return []
    named = zip(journal.variables, best.values, strict=True)
    return [f"Best: {', '.join(f'{name} = {value:.5g}' for name, value in named)}."]


def search_log(journal: Journal) -> list[str]:
    counts = Counter(each.status for each in journal.evaluations.values())
    words = {"probe": "for gradients"}
    tally = ", ".join(f"{n} {words.get(status, status)}" for status, n in counts.most_common())
    method = f", by the {journal.method} method" if journal.method else ""
    lines, best = [f"{len(journal.evaluations)} designs{method}: {tally}."], journal.best()
    if best is None or journal.varies_leeway:
        return lines
    if journal.free_form:
        low, high = 100 * min(best.values), 100 * max(best.values)
        lines.append(f"The control values change half-breadths by {low:+.1f} to {high:+.1f} %.")
    if reached := journal.summary.get("limits_reached"):
        lines.append(f"The best design is at these limits: {'; '.join(reached)}.")
    lines.append(f"Before any check, the gain was {100 - (journal.percent(best) or 0.0):.2f} %.")
    return [*lines, *_checks(journal)]


def _checks(journal: Journal) -> Iterator[str]:
    summary, objective, pairs = journal.summary, journal.objective, pairs_in(journal.summary)
    if "finer_resolution" in summary and "finer" not in pairs:  # As the first release saved it.
        finer = summary["finer_objective"]
        gain = None if finer is None else 100 - finer
        yield f"At resolution {summary['finer_resolution']:.3g} the gain {_is(gain)}."
        yield from filter(None, [summary["finer_notes"]])
    for pair in (pairs[name] for name in CHECKS if name in pairs):
        yield f"{solved_by(pair)}, the gain {_is(pair.gain(objective))}."
    if "finer" in pairs and (both := soundest(pairs).estimates(objective)):
        yield "From pressure the gain is {:.2f} %, and from wave cuts {:.2f} %.".format(*both)


def solved_by(pair: Pair) -> str:
    return f"By the {pair.method} method at resolution {pair.resolution:.3g}"


def _is(gain: float | None) -> str:
    return "could not be found" if gain is None else f"is {gain:.2f} %"


def _warnings(journal: Journal) -> Iterator[str]:
    start, best = journal.summary.get("displacement_t", (1, 1))
    if start and abs(best / start - 1) > 0.005:
        yield (
            f"The best design displaces {100 * abs(best / start - 1):.1f} % "
            f"{'more' if best > start else 'less'} than the start, so the two do not carry the "
            "same load. [optimise] displacement_tolerance limits that."
        )
    pair = checked_pair(journal.objective, pairs_in(journal.summary))
    if pair and journal.objective == "total_resistance":
        before, after = (rows[0]["form_factor"] for rows in (pair.start, pair.best))
        if before and after and abs(after - before) > 0.005:
            yield (
                f"The estimated form factor goes from {before:.3f} to {after:.3f}, which is less "
                "sure than the waves' part of the change. With the start's, the best design has "
                f"{_less(pair.gain_with_equal_form_factors(), 'resistance')}."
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

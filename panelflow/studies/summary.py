"""A finished study, in sentences."""

from collections import Counter

from panelflow.studies.journal import Journal


def summary_lines(journal: Journal) -> list[str]:
    counts = Counter(each.status for each in journal.evaluations.values())
    lines = [
        f"{len(journal.evaluations)} designs: "
        + ", ".join(f"{n} {s}" for s, n in counts.most_common())
        + "."
    ]
    best, summary = journal.best(), journal.summary
    if journal.start and journal.start.status != "ok":
        lines.append(
            f"The starting design is {journal.start.status}, and so are the percentages: "
            f"{journal.start.notes}"
        )
    if best is None:
        return [*lines, "No design is sound. The reasons are in evaluations.csv."]
    values = ", ".join(
        f"{name} = {value:.5g}" for name, value in zip(journal.variables, best.values, strict=True)
    )
    percent = journal.percent(best) or 0.0
    lines += [
        f"Best: {values}.",
        f"Its {journal.objective.replace('_', ' ')} is {best.resistance_n:.5g} N, {percent:.2f} % "
        f"of the starting design's: a gain of {100 - percent:.2f} %.",
    ]
    if "finer_resolution" in summary:
        finer = summary["finer_objective"]
        gain = "could not be found" if finer is None else f"is {100 - finer:.2f} %"
        lines.append(f"At resolution {summary['finer_resolution']:.3g} the gain {gain}.")
        lines += filter(None, [summary["finer_notes"]])
    return lines

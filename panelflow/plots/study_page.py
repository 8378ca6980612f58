"""A study's part of a report."""

from matplotlib.figure import Figure

from panelflow.plots import page
from panelflow.plots.lift import polar_figure
from panelflow.plots.reshaped import draw_power, lines_figure
from panelflow.plots.study import search_figure
from panelflow.results.saved import Saved
from panelflow.studies.before_after import curves_of, folders_of, hydrostatics_table, power_table
from panelflow.studies.journal import Journal
from panelflow.studies.polar import polar_table, polars_of
from panelflow.studies.summary import best_values, conclusion, search_log, solved_by
from panelflow.studies.verdict import checked_pair, pairs_in


def opening_sections(journal: Journal) -> list[str]:
    """The verdict, and then the start beside the best."""
    headline, *caveats = conclusion(journal)
    sections = [page.lead(headline), page.bullets([*caveats, *best_values(journal)])]
    if journal.varies_leeway and (polars := polars_of(journal)):
        picture = page.image(polar_figure(polars), "Resistance against side force squared")
        key = page.key(
            "The effective draught Te is that in R = R0 + Fh^2 / (pi q Te^2), where q is the "
            "dynamic pressure, and the side force is Fh cos(heel). A cross marks a doubtful point."
        )
        table = page.table(*polar_table(journal))
        sections.append(page.section("Resistance against side force", picture, table, key))
    if folders := folders_of(journal):
        lines = page.image(lines_figure(journal, *folders), "The lines, before and after")
        sections += [
            page.section("Power, before and after", *_power(journal, folders[0])),
            page.section("Lines, before and after", lines),
            page.section("Hydrostatics", page.table(*hydrostatics_table(journal), kind="datums")),
        ]
    return sections


def _power(journal: Journal, start: Saved) -> list[str]:
    if not (curves := curves_of(journal)):
        return []
    key = "Each cell goes from the start to the best. Rt is the total resistance"
    key += ", and Rw the waves' part." if journal.objective == "wave_resistance" else "."
    if pair := checked_pair(journal.objective, pairs_in(journal.summary)):
        key += f" {solved_by(pair)}: of the checks, the one that leaves the least gain."
    parts = [page.table(*power_table(journal)), page.key(key)]
    if len(curves.start) == 1:
        return parts
    figure = Figure(figsize=(9.5, 3.4), layout="constrained")
    draw_power(figure.add_subplot(), curves, start)
    return [page.image(figure, "Power against speed, before and after"), *parts]


def search_section(journal: Journal) -> str:
    if journal.varies_leeway:
        return page.bullets(search_log(journal))
    picture = page.image(search_figure(journal), "The study's progress")
    return page.section("The search", page.bullets(search_log(journal)), picture)

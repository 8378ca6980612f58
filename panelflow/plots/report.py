"""The report of a run or a study, to hand to a client."""

from pathlib import Path

from panelflow.plots import page
from panelflow.plots.curves import PARTS, Chart, charts, powering_charts
from panelflow.plots.lift import foils_figure
from panelflow.plots.lines import body_plan_figure, hull_figure
from panelflow.plots.report_data import scripts
from panelflow.plots.statements import accuracy, assumptions, expected_error
from panelflow.plots.study_page import opening_sections, search_section
from panelflow.plots.summary import chart_figure
from panelflow.plots.wave_pattern import pattern_figures
from panelflow.results.display import (
    flow_table,
    foil_table,
    lift_table,
    power_lines,
    powering_table,
    significant,
    speed_notes,
    speed_unit,
    units_for,
    wash_table,
)
from panelflow.results.folder import STUDY_FILE, add_file
from panelflow.results.particulars import particulars, particulars_table
from panelflow.results.power import rated_power, solved_rows
from panelflow.results.rows import Results
from panelflow.results.saved import Saved, open_folder
from panelflow.results.speeds import physical_unit
from panelflow.storage.file_kinds import PAGE
from panelflow.storage.writing import write
from panelflow.studies.before_after import folders_of
from panelflow.studies.journal import read_journal

_CONTROLS = (
    '<div class="screen"><label>Speed <select id="speed"></select></label> '
    '<label>Vertical exaggeration <input id="height" type="range" min="1" max="10" value="1">'
    '</label><div id="waves"></div><div id="profile"></div><div id="wash"></div></div>'
)


def write_report(folder: Path, kilowatts: float | None = None) -> Path:
    """With `kilowatts`, it gives the speed at that power rather than at the case's own."""
    journal = read_journal(folder) if (folder / STUDY_FILE).exists() else None
    # A study that is unfinished, or found nothing sound, has no best design to show.
    has_best = journal and "best" in journal.summary and (folder / "results.json").exists()
    if journal and (journal.varies_leeway or not has_best):
        parts = [*opening_sections(journal), search_section(journal)]
        write(folder / "report.html", PAGE, page.page(journal.name, "Study", parts))
        return folder / "report.html"
    saved = open_folder(folder)
    sections, subject = _result_sections(saved, kilowatts), "Resistance and power"
    if journal:
        if folders_of(journal):
            del sections["Particulars"]
        about = page.key("As the case solves it, so its figures differ a little from the check's.")
        best = f'<h1 class="part">The best design</h1>{about}'
        parts = [*opening_sections(journal), best, *sections.values(), search_section(journal)]
        subject = "Study"
    else:
        parts = list(sections.values())
    parts.append(page.folded("What the program did to the hull", saved.results.log))
    add_file(folder, "report.html", PAGE, page.page(saved.results.case.name, subject, parts))
    return folder / "report.html"


def _result_sections(saved: Saved, kilowatts: float | None) -> dict[str, str]:
    results = saved.results
    groups = {"powering": powering_charts(results, kilowatts), "curves": charts(results)}
    if len(solved_rows(results)) < 2 and not results.measurements:  # One point makes no curve.
        groups = {name: [] for name in groups}
    wash = wash_table(results.rows, speed_unit(results))
    contents = {
        "Speed and power": [
            *map(page.lead, power_lines(results, kilowatts)[:1] or _one_speed(results)),
            _charts("powering", groups["powering"]),
            page.table(*powering_table(results)),
            page.key(_KEY),
            page.bullets(speed_notes(results, advice=False)),
            "" if groups["powering"] else _parts(results),
        ],
        "Accuracy": [page.paragraphs(accuracy(results))],
        "The hull": [page.image(hull_figure(saved), "The hull, to scale")],
        "Particulars": [_particulars(saved)],
        "Wave resistance and attitude": [
            page.table(*flow_table(results)),
            page.key(_FLOW_KEY),
            _charts("curves", groups["curves"]),
        ],
        "Side force and foils": _lift(saved),
        "Wash": [page.table(*wash)] if wash[1] else [],
        "Waves": [_waves(saved)],
        "Assumptions": [page.bullets(assumptions(results))],
    }
    sections = {title: page.section(title, *parts) for title, parts in contents.items()}
    return sections | {"scripts": scripts(saved, groups)}


_KEY = (
    "Fn is the Froude number, Rw the wave resistance and Rt the total. Pe is the effective power, "
    "and Pb any brake power."
)
_LIFT_KEY = (
    "Heel is to starboard, and side force to port. Moments are about the middle of the waterline: "
    "yaw turns the bow to port, and the heeling moment, which is the water's less that at rest, "
    "puts the starboard side down. Ri is the induced resistance."
)
_FLOW_KEY = (
    "Cw is the coefficient of wave resistance. Sinkage is positive down and trim bow up. Any "
    "freeboard is the least height of the deck edge above the wave."
)


def _one_speed(results: Results) -> list[str]:
    if len(rows := solved_rows(results)) != 1:
        return []
    (row,), (name, kind) = rows, rated_power(results)
    units = units_for([row.total_resistance_n])
    speed = physical_unit(results.case.speeds, results.reference_length_m).text(row.froude)
    power = significant(getattr(row, name) * units.per_kilowatt, 3)
    band = f", to within about {error}" if (error := expected_error(results)) else ""
    doubt = " This figure is doubtful." if row.status == "doubtful" else ""
    return [f"At {speed} it needs {power} {units.power} of {kind}{band}.{doubt}"]


def _parts(results: Results) -> str:
    """Of the one speed's resistance."""
    if not (rows := solved_rows(results)):
        return ""
    total = rows[0].total_resistance_n or 1.0
    units = units_for([total])
    cells = [
        [label, significant(part * units.per_newton, 3), f"{100 * part / total:.0f}"]
        for name, (label, _) in reversed(PARTS.items())
        if (part := getattr(rows[0], name))
    ]
    return page.table(["Resistance", units.force, "%"], cells)


def _charts(name: str, group: list[Chart]) -> str:
    """Live on a screen, and still on paper, where a live chart would keep the screen's width."""
    if not group:
        return ""
    still = (page.image(chart_figure(chart), chart.title) for chart in group)
    return f'<div id="{name}" class="columns screen"></div>' + page.side_by_side(
        *still, kind="paper"
    )


def _lift(saved: Saved) -> list[str]:
    header, rows = lift_table(saved.results)
    if not rows:
        return []
    parts = [page.table(header, rows), page.key(_LIFT_KEY)]
    if (row := saved.showpiece()) and row.foils:
        title = f"The foils' loading at {speed_unit(saved.results).text(row.froude)}"
        parts += [page.image(foils_figure(row.foils, title), title), page.table(*foil_table(row))]
    return parts


def _particulars(saved: Saved) -> str:
    results = saved.results
    density = results.case.water.fluid().density
    found = particulars(results.hydrostatics, results.reference_length_m, density)
    body_plan = page.image(body_plan_figure(saved.vessel_at_rest()), "Body plan")
    table = page.table(*particulars_table(found), kind="datums")
    return page.side_by_side(table, body_plan, kind="wide-first")


def _waves(saved: Saved) -> str:
    if (row := saved.showpiece()) is None:
        return ""
    (still,) = pattern_figures([(speed_unit(saved.results).text(row.froude), saved, row)])
    return _CONTROLS + page.side_by_side(page.image(still, "Waves from above"), kind="paper")

"""The report of a run or a study, to hand to a client."""

from pathlib import Path

from panelflow.files import write_text
from panelflow.plots import page
from panelflow.plots.curves import Chart, charts, powering_charts
from panelflow.plots.lines import body_plan_figure, hull_figure
from panelflow.plots.report_data import scripts
from panelflow.plots.statements import accuracy, assumptions
from panelflow.plots.study import study_figure
from panelflow.plots.summary import chart_figure
from panelflow.plots.wave_pattern import pattern_figures
from panelflow.results.display import (
    flow_table,
    particulars,
    power_lines,
    powering_table,
    speed_notes,
    speed_unit,
    wash_table,
)
from panelflow.results.folder import STUDY_FILE, add_file
from panelflow.results.saved import Saved, open_folder
from panelflow.studies.journal import Journal, read_journal
from panelflow.studies.summary import side_by_side, summary_lines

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
    if journal and not has_best:
        write_text(folder / "report.html", page.page(journal.name, "Study", [_study(journal)]))
        return folder / "report.html"
    saved = open_folder(folder)
    sections = [_study(journal), "<p>What follows is the best design.</p>"] if journal else []
    sections += _result_sections(saved, kilowatts)
    text = page.page(saved.results.case.name, "Resistance and power", sections)
    add_file(folder, "report.html", text)
    return folder / "report.html"


def _study(journal: Journal) -> str:
    picture = page.image(study_figure(journal), "The study's progress")
    header, rows = side_by_side(journal)
    table = page.table(header, rows) * bool(rows)
    return page.section("Study", page.bullets(summary_lines(journal)), table, picture)


def _result_sections(saved: Saved, kilowatts: float | None) -> list[str]:
    results = saved.results
    groups = {"powering": powering_charts(results, kilowatts), "curves": charts(results)}
    washed = any(row.wash for row in results.rows)
    return [
        page.section(
            "Speed and power",
            page.paragraphs(power_lines(results, kilowatts)),
            _charts("powering", groups["powering"]),
        ),
        page.section("Accuracy", page.paragraphs(accuracy(results))),
        page.section(
            "Results",
            page.table(*powering_table(results)),
            _KEY,
            page.bullets(speed_notes(results, advice=False)),
        ),
        page.section("The hull", page.image(hull_figure(saved), "The hull, to scale")),
        page.section("Particulars", _particulars(saved)),
        page.section(
            "Wave resistance and attitude",
            page.table(*flow_table(results)),
            _FLOW_KEY,
            _charts("curves", groups["curves"]),
        ),
        page.section("Wash", page.table(*wash_table(results.rows, speed_unit(results))) * washed),
        page.section("Waves", _waves(saved)),
        page.section("Assumptions", page.bullets(assumptions(results))),
        scripts(saved, groups),
    ]


_KEY = (
    '<p class="key">Fn is the Froude number, Rw the wave resistance and Rt the total. Pe is the '
    "effective power, and Pb any brake power.</p>"
)
_FLOW_KEY = '<p class="key">Cw is the coefficient of wave resistance.</p>'


def _charts(name: str, group: list[Chart]) -> str:
    """Live on a screen, and still on paper, where a live chart would keep the screen's width."""
    still = (page.image(chart_figure(chart), chart.title) for chart in group)
    live = f'<div id="{name}" class="columns screen"></div>'
    return (live + page.side_by_side(*still, kind="paper")) * bool(group)


def _particulars(saved: Saved) -> str:
    results = saved.results
    density = results.case.water.fluid().density
    dimensions = particulars(results.hydrostatics, results.reference_length_m, density)
    body_plan = page.image(body_plan_figure(saved.vessel_at_rest()), "Body plan")
    return page.side_by_side(page.table(["", "At rest"], dimensions), body_plan)


def _waves(saved: Saved) -> str:
    if (row := saved.showpiece()) is None:
        return ""
    (still,) = pattern_figures([(speed_unit(saved.results).text(row.froude), saved, row)])
    return _CONTROLS + page.side_by_side(page.image(still, "Waves from above"), kind="paper")

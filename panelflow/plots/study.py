"""A study's progress, and its objective over the design space."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelflow.arrays import Bools, Floats
from panelflow.plots.figures import new_figure, plain
from panelflow.plots.lettering import lettered
from panelflow.plots.lift import draw_polars
from panelflow.plots.reshaped import draw_lines, draw_power, draw_waves
from panelflow.studies.before_after import curves_of, folders_of
from panelflow.studies.journal import Journal
from panelflow.studies.polar import polars_of


def study_figure(journal: Journal) -> Figure:
    """For a free form, the hulls before and after; otherwise the search."""
    if journal.varies_leeway and (polars := polars_of(journal)):
        figure = new_figure(12, 7, journal.name)
        draw_polars(figure.add_subplot(), polars)
        return lettered(figure)
    if not (journal.free_form and (folders := folders_of(journal))):
        return search_figure(journal)
    figure = new_figure(13, 8.5, journal.name)
    axes = figure.subplot_mosaic([["sections", "plan"], ["power", "waves"]], width_ratios=[1, 1.4])
    draw_lines(axes["sections"], axes["plan"], journal, *folders)
    if curves := curves_of(journal):
        draw_power(axes["power"], curves, folders[0])
    draw_waves(axes["waves"], *folders)
    return lettered(figure)


def search_figure(journal: Journal) -> Figure:
    return lettered(_progress(journal) if journal.free_form else _design_space(journal))


def _progress(journal: Journal) -> Figure:
    figure = Figure(figsize=(9.5, 2.6), layout="constrained")
    steps = {n: journal.percent(e) for n, e in journal.evaluations.items() if journal.may_win(e)}
    numbers, axes = sorted(steps), figure.add_subplot()
    percent = np.array([steps[number] for number in numbers], dtype=float)
    axes.step(numbers, np.minimum.accumulate(percent), "C3.-", where="post")
    title = f"{journal.objective.replace('_', ' ').capitalize()} of the best so far, unchecked"
    axes.set(xlabel="Evaluation", ylabel="% of the start", title=title)
    axes.grid(alpha=0.3)
    return figure


def _design_space(journal: Journal) -> Figure:
    numbers = np.array(sorted(journal.evaluations))
    done = [journal.evaluations[number] for number in numbers]
    names = [plain(name) for name in journal.variables]
    values = np.array([each.values for each in done]).reshape(-1, len(names))
    sound = np.array([each.status == "ok" for each in done], dtype=bool)
    percent = np.array([journal.percent(each) for each in done], dtype=float)
    label = f"{journal.objective.replace('_', ' ').capitalize()}, % of the start"

    count = 1 + len(names) + (len(names) == 2)
    columns = 2 if count in (2, 4) else 3
    rows = -(-count // columns)
    figure = new_figure(12, 4.2 * rows, journal.name)
    progress, *others = (figure.add_subplot(rows, columns, at + 1) for at in range(count))
    _against(progress, numbers, percent, sound)
    progress.step(
        numbers[sound],
        np.minimum.accumulate(percent[sound]),
        "C3",
        where="post",
        label="best so far",
    )
    progress.set(xlabel="Evaluation", ylabel=label, title="Convergence")
    progress.legend()
    if len(names) == 2:
        _plane(others.pop(0), journal, values, percent, sound, label)
    for axes, name, column in zip(others, names, values.T, strict=True):
        _against(axes, column, percent, sound)
        axes.set(xlabel=name, ylabel=label)
    return figure


def _plane(
    axes: Axes, journal: Journal, values: Floats, percent: Floats, sound: Bools, label: str
) -> None:
    dots = axes.scatter(values[sound, 0], values[sound, 1], c=percent[sound], s=22)
    axes.plot(*values[~sound].T, "x", color="0.6", label="penalised")
    for design, marker, name in ((journal.start, "ko", "start"), (journal.best(), "r*", "best")):
        if design:
            axes.plot(*design.values, marker, markersize=12, fillstyle="none", label=name)
    axes.figure.colorbar(dots, ax=axes, label=label)
    axes.set(xlabel=plain(journal.variables[0]), ylabel=plain(journal.variables[1]))
    axes.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)


def _against(axes: Axes, x: Floats, percent: Floats, sound: Bools) -> None:
    axes.plot(x[sound], percent[sound], "o", markersize=3, label="ok")
    if np.isfinite(percent[~sound]).any():
        axes.plot(x[~sound], percent[~sound], "x", color="0.6", label="doubtful")
    axes.grid(alpha=0.3)

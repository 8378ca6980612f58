"""What the comparisons share."""

import csv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import panelflow
from panelflow.arrays import Floats

ROOT = Path(__file__).parent.parent
FRESH = {"kind": "fresh"}
FIXED, FREE = {"attitude": "fixed"}, {"attitude": "free"}
METHODS = ("dawson", "nonlinear")
WIGLEY = {"form": "wigley", "length": 1, "beam": 0.1, "draught": 0.0625}


@dataclass(frozen=True)
class Check:
    """A figure, and the range in which it should lie if it has a target."""

    what: str
    attitude: str
    value: float
    unit: str = "%"
    low: float = -np.inf
    high: float = np.inf
    method: str = ""  # Where two methods stand side by side.

    @property
    def met(self) -> bool:
        return bool(self.low <= self.value <= self.high)


@dataclass
class Section:
    title: str
    text: str
    checks: list[Check] = field(default_factory=list)
    table: list[list[str]] = field(default_factory=list)
    figure: Figure | None = None
    may_publish_figure: bool = True  # Not so if it shows data under another licence.


def solve(
    body: Any, froude: ArrayLike, solver: dict[str, Any], **tables: Any
) -> Sequence[panelflow.Row]:
    return panelflow.solve(
        panelflow.Case(body=body, speeds={"froude": froude}, solver=solver, **tables)
    ).rows


def side_by_side(checks_of: Callable[[str], Iterable[Check]]) -> list[Check]:
    return [replace(check, method=method) for method in METHODS for check in checks_of(method)]


def only_for(wanted: str, method: str, target: float) -> float:
    """An upper target that one of the two methods has."""
    return target if method == wanted else np.inf


def column(rows: Iterable[panelflow.Row], name: str) -> Floats:
    return np.array([getattr(row, name) for row in rows], dtype=float)


def tank(name: str, **where: str) -> dict[str, Floats]:
    """The numeric columns of the rows that match. An empty cell is NaN."""
    text = (ROOT / "validation" / "tank" / f"{name}.csv").read_text(encoding="utf-8")
    rows = [row for row in csv.DictReader(text.splitlines()) if where.items() <= row.items()]
    return {
        key: np.array([float(row[key] or "nan") for row in rows])
        for key in rows[0]
        if key not in where and not rows[0][key][:1].isalpha()
    }


def errors(ours: ArrayLike, theirs: ArrayLike) -> Floats:
    """Per cent, where there is a measurement. A speed that failed stays, as NaN."""
    theirs = np.asarray(theirs, dtype=float)
    return 100 * (np.asarray(ours) / theirs - 1)[~np.isnan(theirs)]


def mean_error(ours: ArrayLike, theirs: ArrayLike) -> float:
    return float(np.abs(errors(ours, theirs)).mean())


def worst_error(ours: ArrayLike, theirs: ArrayLike) -> float:
    return float(np.abs(errors(ours, theirs)).max())


def share_ok(rows: Sequence[panelflow.Row]) -> float:
    return 100 * sum(row.status == "ok" for row in rows) / len(rows)


def plots(rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(min(4.2 * columns, 13), 3.1 * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def compare(
    axes: Axes,
    title: str,
    ours: tuple[ArrayLike, ArrayLike],
    theirs: tuple[ArrayLike, ArrayLike],
    label: str = "",
    colour: str = "",
) -> None:
    """Ours as a line, and the reference as open circles, of the same colour by default."""
    (line,) = axes.plot(*ours, label=label)
    axes.plot(*theirs, "o", color=colour or line.get_color(), fillstyle="none", markersize=4)
    axes.set(title=title, xlabel="Froude number")
    axes.grid(alpha=0.3, visible=True)
    if label:
        axes.legend(fontsize="small")

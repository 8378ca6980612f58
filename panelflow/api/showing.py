"""Tables and pictures for a notebook. pandas and matplotlib load only when they are asked for."""

from collections.abc import Iterable, Sequence
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from panelflow.results.display import Table, html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


def html_of(*parts: str | Table) -> str:
    """A paragraph for each string, and a table for each header and rows."""
    return "".join(
        f"<p>{escape(part)}</p>" if isinstance(part, str) else html_table(*part)
        for part in parts
        if isinstance(part, str) or part[1]
    )


def data_frame(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> "DataFrame":
    """An empty cell is NaN, even in a column that has no others."""
    import pandas

    frame = pandas.DataFrame(list(rows), columns=list(header))
    return frame.astype(dict.fromkeys(frame.columns[frame.isna().all()], float))


def displayable(figure: "Figure") -> "Figure":
    """Jupyter would otherwise draw it only once pyplot had been used."""
    from panelflow.plots.figures import png_bytes

    vars(figure)["_repr_png_"] = partial(png_bytes, figure)
    return figure

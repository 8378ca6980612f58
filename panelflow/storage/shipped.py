"""Data and example files that come with the package."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from panelflow.arrays import Floats

_PACKAGE = Path(__file__).parent.parent


@cache
def data_table(name: str) -> dict[str, Floats]:
    text = (_PACKAGE / "data" / f"{name}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(text.splitlines())
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))

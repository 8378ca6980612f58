"""Rewrites the generated parts of docs/validation.md."""

import re

import numpy as np

from panelflow.files import write_bytes, write_text
from panelflow.plots.figures import png_bytes
from validation.common import ROOT, Check, Section

PAGE = ROOT / "docs" / "validation.md"


def _table(lines: list[list[str]]) -> str:
    header, *rows = lines
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


def _cells(check: Check) -> list[str]:
    low, high = np.isfinite(check.low), np.isfinite(check.high)
    target = (
        f"{check.low:g} to {check.high:g}"
        if low and high
        else f"at least {check.low:g}"
        if low
        else f"at most {check.high:g}"
        if high
        else ""
    )
    value = (
        f"{check.value:.3g}"
        if abs(check.value) >= 0.01 or not check.value
        else f"{check.value:.3f}"
    )
    return [
        check.what,
        check.attitude,
        f"{value} {check.unit}".strip(),
        target + ("" if check.met else " **missed**"),
    ]


def publish(name: str, section: Section) -> None:
    """Fills the page between <!-- name --> and <!-- end -->."""
    parts = [
        f"## {section.title}",
        section.text,
        _table([["Quantity", "Attitude", "Result", "Target"], *map(_cells, section.checks)]),
    ]
    if section.table:
        parts.append(_table(section.table))
    if section.figure and section.may_publish_figure:
        write_bytes(PAGE.with_name("images") / f"{name}.png", png_bytes(section.figure))
        parts.append(f"![{section.title}](images/{name}.png)")
    elif section.figure:
        write_bytes(ROOT / "validation_results" / f"{name}.png", png_bytes(section.figure))
    block = "\n\n".join([f"<!-- {name} -->", *parts, "<!-- end -->"])
    page, found = re.subn(
        f"<!-- {name} -->.*?<!-- end -->", lambda _: block, PAGE.read_text("utf-8"), flags=re.S
    )
    if not found:
        raise RuntimeError(f"{PAGE} has no place marked <!-- {name} -->")
    write_text(PAGE, page)

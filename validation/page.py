"""Rewrites the generated parts of docs/validation.md."""

import re

import numpy as np

from panelflow.plots.figures import png_bytes
from panelflow.storage.files import write_bytes, write_text
from validation.common import METHODS, ROOT, Check, Section

PAGE = ROOT / "docs" / "validation.md"
MISSED = " **missed**"


def _table(lines: list[list[str]]) -> str:
    header, *rows = lines
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


def _target(check: Check) -> str:
    low, high = np.isfinite(check.low), np.isfinite(check.high)
    if low and high:
        return f"{check.low:g} to {check.high:g}"
    return f"at least {check.low:g}" if low else f"at most {check.high:g}" if high else ""


def _result(check: Check) -> str:
    tiny = 0 < abs(check.value) < 0.01
    return f"{check.value:{'.3f' if tiny else '.3g'}} {check.unit}".strip()


def _checks(checks: list[Check]) -> list[list[str]]:
    if not any(check.method for check in checks):
        lines = [
            [c.what, c.attitude, _result(c), _target(c) + MISSED * (not c.met)] for c in checks
        ]
        return [["Quantity", "Attitude", "Result", "Target"], *lines]
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for check in checks:
        aim = f" ({_target(check)})" if _target(check) else ""
        cell = _result(check) + aim + MISSED * (not check.met)
        cells.setdefault((check.what, check.attitude), {})[check.method] = cell
    lines = [[*key, *(by.get(method, "") for method in METHODS)] for key, by in cells.items()]
    return [["Quantity", "Attitude", "Dawson (target)", "Nonlinear (target)"], *lines]


def _summary(page: str) -> str:
    """Read from the page, so that it holds whichever sections were last run."""
    lines = [["Comparison", "Targets missed"]]
    for title, body in re.findall(r"-->\s+## (.*?)\n(.*?)<!-- end -->", page, flags=re.S):
        missed = [line.split(" | ")[0][2:] for line in body.splitlines() if MISSED in line]
        anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
        lines.append([f"[{title}](#{anchor})", ". ".join(missed) or "None"])
    return _table(lines)


def _with_block(page: str, name: str, parts: list[str]) -> str:
    block = "\n\n".join([f"<!-- {name} -->", *parts, "<!-- end -->"])
    page, found = re.subn(f"<!-- {name} -->.*?<!-- end -->", lambda _: block, page, flags=re.S)
    if not found:
        raise RuntimeError(f"{PAGE} has no place marked <!-- {name} -->")
    return page


def publish(name: str, section: Section) -> None:
    """Fills the page between <!-- name --> and <!-- end -->."""
    parts = [
        f"## {section.title}",
        section.text,
        _table(_checks(section.checks)),
    ]
    if section.table:
        parts.append(_table(section.table))
    if section.figure and section.may_publish_figure:
        write_bytes(PAGE.with_name("images") / f"{name}.png", png_bytes(section.figure))
        parts.append(f"![{section.title}](images/{name}.png)")
    elif section.figure:
        write_bytes(ROOT / "validation_results" / f"{name}.png", png_bytes(section.figure))
    page = _with_block(PAGE.read_text("utf-8"), name, parts)
    write_text(PAGE, _with_block(page, "summary", [_summary(page)]))

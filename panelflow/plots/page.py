"""What the HTML pages share. Each is one file that holds everything it needs."""

import base64
import datetime
import html
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from panelflow.plots.figures import png_bytes
from panelflow.results.display import html_table
from panelflow.storage.file_kinds import SIGNATURE
from panelflow.version import __version__

_CODE = re.compile(r'`|(?<!\S)--\w|(?<!\S)\[+[a-z]+\]|\w = "')  # A command, flag, table or key.
_ORDER = re.compile(r"(?:[^,]*, )?(?:or )?(?:run|set|use|try|give|raise|lower|add)\b", re.I)
_SETTING = re.compile(r"[a-z] = |[a-z]_[a-z]|resolution")


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def page(title: str, subject: str, sections: Iterable[str]) -> str:
    name, today = html.escape(title), datetime.date.today()
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{name}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><style>{asset("report.css")}</style></head>'
        f'<body><h1>{name}</h1><p class="dated">{subject}, '
        f'<time datetime="{today}">{today.day} {today:%B %Y}</time></p>\n'
        + "\n".join(sections)
        + f"<footer>{SIGNATURE}, version {__version__}</footer></body></html>\n"
    )


def section(title: str, *parts: str) -> str:
    return f"<section><h2>{title}</h2>{''.join(parts)}</section>" if any(parts) else ""


def for_a_client(note: str) -> str:
    """Without its advice on running the program, and with no number longer than it needs.

    This is for notes on files, and for older folders. A row's doubts keep their advice apart.
    """
    note = re.sub(r"\d+\.\d{6,}", lambda found: f"{float(found[0]):.5g}", note)
    first, *rest = re.split(r"(?<=[.;]) ", note)
    kept = [clause for clause in rest if not _is_advice(clause)]
    if len(kept) < len(rest):
        note = " ".join([first, *kept]).rstrip(".;") + "."
    return note.replace("`", "")


def _is_advice(clause: str) -> bool:
    return bool(_CODE.search(clause) or (_ORDER.match(clause) and _SETTING.search(clause)))


def paragraphs(lines: Iterable[str]) -> str:
    return "".join(f"<p>{html.escape(line)}</p>" for line in lines)


def lead(line: str) -> str:
    return f'<p class="lead">{html.escape(for_a_client(line))}</p>'


def key(line: str) -> str:
    return f'<p class="key">{html.escape(line)}</p>'


def folded(title: str, lines: Iterable[str]) -> str:
    """Closed on a screen, and left out on paper."""
    items = bullets(lines)
    return f'<details class="screen"><summary>{title}</summary>{items}</details>' if items else ""


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{html.escape(for_a_client(line))}</li>" for line in lines)
    return f"<ul>{items}</ul>" if items else ""


def table(header: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    return f'<div class="table {kind}">{html_table(header, rows)}</div>'


def image(figure: Figure, description: str) -> str:
    picture = base64.b64encode(png_bytes(figure, dpi=170)).decode()
    return f'<img alt="{html.escape(description)}" src="data:image/png;base64,{picture}">'


def side_by_side(*parts: str, kind: str = "") -> str:
    return f'<div class="columns {kind}">{"".join(f"<div>{p}</div>" for p in parts if p)}</div>'

"""Free-form studies with the default limits: do they give hulls that a yard would build?"""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import panelflow
from panelflow.arrays import Floats
from panelflow.geometry.breadths import cast_across
from panelflow.plots.reshaped import draw_lines
from panelflow.studies.before_after import folders_of
from panelflow.studies.summary import checked_gain
from panelflow.vessel.assembly import build_vessel
from validation.common import FRESH, ROOT, Check, Section
from validation.real_ships import hull
from validation.shapes import studied

LAUNCH = {"file": ROOT / "meshes" / "launch.stl", "units": "mm", "draught": 1.2}
DEMIHULL = {"form": "npl", "length": 32, "beam": 32 / 9, "draught": 32 / 18, "y": 4.8}


def waists(case: panelflow.Case, like: panelflow.Case) -> Floats:
    """How far each of 60 waterlines narrows between two wider places, over the beam of `like`.

    It is measured on a finer grid than the search's, and by another rule.
    """
    start, body = (build_vessel(each).bodies[0] for each in (like, case))
    low, high = start.surface.bounds + np.array([0, 0, start.origin[2]])
    x, z = np.linspace(low[0], high[0], 300), np.linspace(low[2], high[2], 60)
    whole = body.surface.whole()
    y = cast_across(whole.vertices + np.array([0, 0, body.origin[2]]), whole.triangles, x, z).high
    sides = np.minimum(np.maximum.accumulate(y), np.maximum.accumulate(y[::-1])[::-1])
    on_hull = np.isfinite(y)  # A level may pass over the low part of a deck, or behind a dome.
    depths = np.subtract(sides, y, out=np.zeros_like(y), where=on_hull)
    return np.asarray(depths.max(axis=0) / (high[1] - low[1]))


def fair_shapes() -> Section:
    yacht = {"file": ROOT / "validation/tank/delft/sysser01.csv"}
    cases = {
        "Launch, 15 knots": {"body": LAUNCH, "speeds": {"knots": 15}},
        "Delft 1, Fn 0.4": {"body": yacht, "speeds": {"froude": 0.4}, "water": FRESH},
        "NPL catamaran, Fn 0.5": {"body": DEMIHULL, "speeds": {"froude": 0.5}},
    }
    text = (
        "An empty `[shape]` table, for the least total resistance with an estimated form factor, "
        "free to sink and trim. Waists and BM are measured on `best.stl`, read as a new file."
    )
    return _optimised("Fair hulls", text, cases)


def fair_dtmb() -> Section:
    cases = {"DTMB 5415, 30 knots": {"body": hull("dtmb5415.stl"), "speeds": {"knots": 30}}}
    text = (
        "Likewise. It has a waist of its own, behind its dome. The lines are another's, so they "
        "are drawn into `validation_results` and not shown here."
    )
    return replace(_optimised("A fair DTMB 5415", text, cases), may_publish_figure=False)


def _optimised(title: str, text: str, cases: dict[str, dict[str, Any]]) -> Section:
    checks = []
    table = [["", "Designs", "Gain in the search, %", "Checked gain, %", "Verdict", "LCB, % of L"]]
    figure = Figure(figsize=(12, 3.3 * len(cases)), layout="constrained")
    parts = figure.subfigures(len(cases), squeeze=False).flat
    for (name, tables), part in zip(cases.items(), parts, strict=True):
        case = panelflow.Case(
            **tables,
            resistance={"form_factor": "estimate"},
            shape={},
            optimise={"objective": "total_resistance"},
        )
        with studied(case, "optimise") as journal:
            best = panelflow.load_case(journal.path / "best.toml")
            deeper = 100 * (waists(best, case) - waists(case, case)).max()
            before, after = map(panelflow.hydrostatics, (case, best))
            part.suptitle(name, fontweight="bold")
            draw_lines(*part.subplots(1, 2, width_ratios=[1, 2]), journal, *folders_of(journal))
        gain, bm = checked_gain(journal) or 0.0, 100 * (after.bm_m / before.bm_m - 1)
        checks += [
            Check(f"{name}: any waist deepens by, of the beam", "at rest", deeper, high=0.5),
            Check(f"{name}: change of BM", "at rest", bm, low=-2, high=2),
            Check(f"{name}: checked gain", "free", gain, low=0),
        ]
        table.append(
            [
                name,
                str(len(journal.evaluations)),
                f"{100 - journal.summary['objective']:.2f}",
                f"{gain:.2f}",
                journal.summary["verdict"],
                f"{after.lcb_percent - before.lcb_percent:+.2f}",
            ]
        )
    return Section(title, text, checks, table, figure)

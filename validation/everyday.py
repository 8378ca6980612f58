"""Everyday hulls, swept in draught, trim, speed and rake, as solids and as open shells."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

import panelflow
from panelflow.arrays import Floats
from panelflow.water import GRAVITY
from validation.common import FREE, Check, Section, column, plots, share_ok
from validation.everyday_hulls import KINDS, Kind, as_body, raked_barge

DRAUGHTS = 1.01 ** np.arange(-8, 9)  # Over the usual one.
TRIMS = np.linspace(-0.1, 0.1, 5)  # The change of draught at each end, over the draught.
RAKES = np.arange(10, 59, 3)
SHELL_EVERY = 4


def towed(
    lines: Floats, draught: float, froude: float, solid: bool = True, trim: float = 0.0
) -> panelflow.Row:
    """`froude` is on the length over all, so that it is one speed at every draught."""
    speed = froude * np.sqrt(GRAVITY * np.ptp(lines[..., 0]))
    case = panelflow.Case(
        body=as_body(lines, solid) | {"draught": draught, "trim": trim},
        speeds={"metres_per_second": [speed]},
        solver=FREE,
        resistance={"form_factor": "estimate"},
    )
    return panelflow.solve(case).rows[0]


def converged(row: panelflow.Row) -> bool:
    return row.status != "failed" and all(each.code != "unconverged" for each in row.doubts)


def greatest_step(rows: Sequence[panelflow.Row]) -> float:
    """Of total resistance between neighbours, in per cent."""
    return float(100 * np.expm1(np.abs(np.diff(np.log(column(rows, "total_resistance_n")))).max()))


@dataclass(frozen=True, eq=False)
class Swept:
    draughts: list[panelflow.Row]
    trims: list[panelflow.Row]
    speeds: list[panelflow.Row]
    twins: list[tuple[panelflow.Row, panelflow.Row]]  # A solid, and its shell.

    @property
    def rows(self) -> list[panelflow.Row]:
        return [*self.draughts, *self.trims, *self.speeds, *(shell for _, shell in self.twins)]

    @property
    def shell_gap(self) -> float:
        return max(greatest_step(pair) for pair in self.twins)


def swept(kind: Kind) -> Swept:
    lines, (slow, usual, fast) = kind.lines(), kind.froude
    draughts, speeds = kind.draught * DRAUGHTS, np.linspace(slow, fast, 7)
    trims = np.degrees(2 * TRIMS * kind.draught / np.ptp(lines[..., 0]))
    by_draught = [towed(lines, each, usual) for each in draughts]
    by_speed = [towed(lines, kind.draught, each) for each in speeds]
    by_trim = [towed(lines, kind.draught, usual, trim=each) for each in trims]
    solids = [*by_draught[::SHELL_EVERY], by_speed[0], by_speed[-1], by_trim[0], by_trim[-1]]
    shells = [
        *(towed(lines, each, usual, False) for each in draughts[::SHELL_EVERY]),
        *(towed(lines, kind.draught, each, False) for each in (slow, fast)),
        *(towed(lines, kind.draught, usual, False, each) for each in trims[[0, -1]]),
    ]
    return Swept(by_draught, by_trim, by_speed, list(zip(solids, shells, strict=True)))


def _roughness(rows: Sequence[panelflow.Row]) -> float:
    """The most that a total resistance lies off the line through its neighbours, in per cent."""
    return float(50 * np.abs(np.diff(np.log(column(rows, "total_resistance_n")), 2)).max())


def _picture(family: dict[str, Swept], rakes: Sequence[panelflow.Row]) -> Figure:
    figure, (by_draught, by_speed, by_rake) = plots(1, 3)
    for name, each in family.items():
        total = column(each.draughts, "total_resistance_n")
        by_draught.plot(DRAUGHTS, total / total[len(total) // 2], ".-", label=name)
        by_speed.plot(column(each.speeds, "froude"), 1000 * column(each.speeds, "cw"), ".-")
    by_rake.plot(RAKES, column(rakes, "total_resistance_n") / 1000, "k.-")
    by_draught.set(title="Resistance over the usual", xlabel="Draught over the usual")
    by_draught.legend(fontsize="x-small")
    by_speed.set(title="1000 Cw", xlabel="Froude number")
    by_rake.set(title="Raked barge: resistance, kN", xlabel="Stern rake, degrees", ylim=0)
    return figure


def everyday() -> Section:
    family, barge = {name: swept(kind) for name, kind in KINDS.items()}, KINDS["raked barge"]
    rakes = [towed(raked_barge(each), barge.draught, barge.froude[1]) for each in RAKES]
    rows = [*rakes, *(row for each in family.values() for row in each.rows)]
    sound = [row for row in rows if row.status == "ok"]
    gaps = [greatest_step(pair) for each in family.values() for pair in each.twins]
    least = float((column(sound, "cw") / column(sound, "cw_wave_cut")).min())
    step = max(greatest_step(each.draughts) for each in family.values())
    rough = max(_roughness(each.draughts) for each in family.values())
    solved = 100 * float(np.mean([converged(row) for row in rows]))
    checks = [
        Check(f"Runs that converge, of {len(rows)}", "free", solved, low=95),
        Check("Runs that are `ok`", "free", share_ok(rows)),
        Check("Their least Cw, over the wave cut's", "free", least, "", low=0.8),
        Check("Greatest step of resistance for 1 % of draught", "free", step, high=3),
        Check("The most that one lies off the line through its neighbours", "free", rough),
        Check("Greatest step for 3 degrees of rake", "free", greatest_step(rakes)),
        Check("Shell against solid: greatest difference", "free", max(gaps), high=2),
        Check(f"Pairs over 2 % apart, of {len(gaps)}", "free", sum(g > 2 for g in gaps), ""),
    ]
    steps = ["Greatest step in draught, %", "In trim, %", "Shell against solid, %"]
    table = [["Hull", "Fn", "Converge", "`ok`", "Commonest doubt", *steps]]
    for name, each in family.items():
        slow, _, fast = KINDS[name].froude
        codes = Counter(doubt.code for row in each.rows for doubt in row.doubts).most_common(1)
        counts = sum(map(converged, each.rows)), sum(row.status == "ok" for row in each.rows)
        sizes = greatest_step(each.draughts), greatest_step(each.trims), each.shell_gap
        cells = [f"{count} of {len(each.rows)}" for count in counts]
        cells += [f"`{codes[0][0]}`" if codes else "", *(f"{size:.1f}" for size in sizes)]
        table.append([name.capitalize(), f"{slow:g}-{fast:g}", *cells])
    return Section("Everyday hulls", _TEXT, checks, table, _picture(family, rakes))


_TEXT = (
    'Seven generated hulls, by the default method with `form_factor = "estimate"`. There is no '
    "tank test of them, so this shows that the answers are steady, and not that they are right. "
    "Each is run at 17 draughts 1 % apart, at 5 trims that move its ends by up to a tenth of the "
    "draught, and at 7 speeds. Nine of those are run again as an open shell, with no deck or "
    "transom. A step holds the real growth of resistance too, which is quick while a transom or "
    "a rake goes under."
)

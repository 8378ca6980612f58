"""A boat on its way from floating to planing: one row from two methods' rows."""

from dataclasses import replace
from typing import Any

from panelflow.methods.doubt import Doubt
from panelflow.results.rows import Row, with_doubts

_HEEDED = 0.25  # The share from which a method's doubts are the row's.
_MENDED_BY_THE_PASSAGE = {"too-slow-to-plane"}
_NOT_MIXED = {"froude", "speed_m_s", "speed_knots", "volume_froude", "seconds"}


def in_passage(floating: Row, planing: Row, share: float) -> Row:
    """`share` is the planing row's. The method and the panels are the leading row's."""
    for failed, other in ((floating, planing), (planing, floating)):
        if failed.status == "failed":
            fact = f"one of the passage's two methods failed, since {failed.notes}"
            lone = Doubt("stand-in", f"{fact}, so these numbers are the {other.method} method's")
            return failed if other.status == "failed" else with_doubts(other, [lone])

    def mixed(one: float | None, other: float | None) -> float | None:
        if one is None or other is None:
            return other if one is None else one
        return one + share * (other - one)

    def numbers(one: object, other: object) -> dict[str, Any]:
        pairs = ((name, value, getattr(other, name)) for name, value in vars(one).items())
        return {
            name: mixed(first, second)
            for name, first, second in pairs
            if name not in _NOT_MIXED and (isinstance(first, float) or isinstance(second, float))
        }

    def parts(ones: tuple[Any, ...], others: tuple[Any, ...]) -> tuple[Any, ...]:
        pairs = zip(ones, others, strict=True)
        return tuple(replace(one, **numbers(one, other)) for one, other in pairs)

    leading = planing if share >= 0.5 else floating
    doubts = [
        doubt
        for row, weight in ((floating, 1 - share), (planing, share))
        for doubt in row.doubts
        if weight >= _HEEDED and doubt.code not in _MENDED_BY_THE_PASSAGE
    ]
    gap = abs((planing.total_resistance_n or 0.0) - (floating.total_resistance_n or 0.0))
    row = replace(leading, **numbers(floating, planing), status="ok", doubts=())
    row = replace(
        row,
        notes=f"passing to planing: {share:.0%} planing and {1 - share:.0%} {floating.method}",
        form_factor=1 + (row.form_resistance_n or 0.0) / (row.friction_resistance_n or 1.0),
        uncertainty_n=(row.uncertainty_n or 0.0) + 2 * share * (1 - share) * gap,
        bodies=parts(floating.bodies, planing.bodies),
        wash=parts(floating.wash, planing.wash),
    )
    return with_doubts(row, list(dict.fromkeys(doubts)))

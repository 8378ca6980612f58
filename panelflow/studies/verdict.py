"""Whether a gain is real, from the start and the winner solved in several ways."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from panelflow.methods.registry import method_named
from panelflow.results.rows import Row
from panelflow.results.speeds import SpeedUnit

CONFIRMED, WITHIN_THE_NOISE, NOT_REAL = "confirmed", "within the noise", "not real"
NOISE = 0.5  # Per cent of the wave resistance: what two like designs may differ by on like grids.
CHECKS = {"finer": "on the finer grid", "nonlinear": "by the nonlinear method"}
_KEPT = (
    "froude",
    "speed_m_s",
    "status",
    "notes",
    "cw",
    "cw_pressure",
    "cw_wave_cut",
    "wave_resistance_n",
    "total_resistance_n",
    "effective_power_kw",
    "effective_power_at_sea_kw",
    "brake_power_kw",
    "form_factor",
    "friction_resistance_n",
)

Figures = dict[str, Any]  # Those of a row that the journal keeps.


def figures(rows: Sequence[Row], unit: SpeedUnit) -> list[Figures]:
    return [
        {name: getattr(row, name) for name in _KEPT}
        | {"speed": unit.text(row.froude), "doubts": [doubt.fact for doubt in row.doubts]}
        for row in rows
    ]


@dataclass(frozen=True)
class Pair:
    """The start and the best design, solved alike."""

    method: str
    resolution: float
    weights: Sequence[float]
    start: Sequence[Figures]
    best: Sequence[Figures]

    def trouble(self, status: str) -> str:
        """What is wrong with the first row that counts and has this status."""
        for name, rows in (("start", self.start), ("best design", self.best)):
            for row, weight in zip(rows, self.weights, strict=True):
                if weight and row["status"] == status:
                    # A failed row has only its notes, as have those that older journals keep.
                    why = (row.get("doubts") or [row["notes"]])[0]
                    return f"the {name} at {row['speed']}: {why}"
        return ""

    def total(self, rows: Sequence[Figures], quantity: str, estimate: str = "cw") -> float | None:
        """Weighted, and with the waves' part taken from one estimate of Cw."""
        total = 0.0
        for row, weight in zip(rows, self.weights, strict=True):
            if not weight:
                continue
            if row[estimate] is None or not row["cw"]:
                return None
            other = row["wave_resistance_n"] * (row[estimate] / row["cw"] - 1)
            total += weight * (row[f"{quantity}_n"] + other)
        return total

    def gain(self, objective: str, estimate: str = "cw") -> float | None:
        """Per cent."""
        start, best = (self.total(rows, objective, estimate) for rows in (self.start, self.best))
        return 100 * (1 - best / start) if start and start > 0 and best is not None else None

    def gain_with_equal_form_factors(self) -> float | None:
        """Of the total resistance: what is left if the best design has the start's 1 + k."""
        if self.trouble("failed"):
            return None
        best = [
            own | {"total_resistance_n": own["total_resistance_n"] + _form_saved(start, own)}
            if weight
            else own
            for start, own, weight in zip(self.start, self.best, self.weights, strict=True)
        ]
        return replace(self, best=best).gain("total_resistance")

    def estimates(self, objective: str) -> tuple[float, float] | None:
        """The gain by pressure, and by wave cuts. A planing hull's waves lack its spray's drag."""
        if method_named(self.method).planes:
            return None
        pressure, cut = (self.gain(objective, each) for each in ("cw_pressure", "cw_wave_cut"))
        return None if pressure is None or cut is None else (pressure, cut)


def _form_saved(start: Figures, best: Figures) -> float:
    return float((start["form_factor"] - best["form_factor"]) * best["friction_resistance_n"])


def pairs_in(summary: Mapping[str, Any]) -> dict[str, Pair]:
    return {name: Pair(**pair) for name, pair in summary.get("checks", {}).items()}


def checked_pair(objective: str, pairs: Mapping[str, Pair]) -> Pair | None:
    """The check that leaves the least gain. That gain is the one that a study claims."""
    checks = [pairs[name] for name in CHECKS if name in pairs]
    solved = [each for each in checks if each.gain(objective) is not None]
    return min(solved, key=lambda each: each.gain(objective) or 0.0, default=None)


def soundest(pairs: Mapping[str, Pair]) -> Pair:
    """The pair whose pressure can be trusted on any stern, if there is one."""
    nonlinear = pairs.get("nonlinear")
    return nonlinear if nonlinear and not nonlinear.trouble("failed") else pairs["finer"]


def verdict(objective: str, searched: float, pairs: Mapping[str, Pair]) -> tuple[str, str]:
    """One of the three verdicts and its reason. `searched` is the gain that the search found."""
    if "finer" not in pairs:
        return NOT_REAL, "no design beats the start, so there is no gain"
    own = pairs["own"]
    waves, whole = (own.total(own.start, each) for each in ("wave_resistance", objective))
    noise = NOISE * (waves / whole if waves and whole else 1.0)
    checks = {way: pairs[name] for name, way in CHECKS.items() if name in pairs}
    gains = {
        way: gain for way, pair in checks.items() if (gain := pair.gain(objective)) is not None
    }
    way, least = min(gains.items(), key=lambda each: each[1], default=("", searched))
    if least <= 0 and max(searched, -least) > noise:
        return NOT_REAL, f"{way} the best design is {-least:.2f} % worse than the start"
    noise = max(noise, abs(searched - gains.get(CHECKS["finer"], searched)))
    if least <= noise:
        return WITHIN_THE_NOISE, (
            f"the gain {way or 'found'} is {least:.2f} %, and the grid alone can make {noise:.2f} %"
        )
    for way, pair in checks.items():
        if way not in gains or pair.trouble("doubtful"):
            what = "is doubtful" if way in gains else "failed"
            why = (
                pair.trouble("failed") or pair.trouble("doubtful") or "the start has no resistance"
            )
            return WITHIN_THE_NOISE, f"it cannot be confirmed, since the check {way} {what} ({why})"
    if (both := soundest(pairs).estimates(objective)) and min(both) <= 0:
        return WITHIN_THE_NOISE, "pressure and wave cuts disagree on whether there is a gain"
    reason = f"the gain is at least {least:.2f} % {' and '.join(checks)}"
    if objective == "total_resistance":
        equal = [pair.gain_with_equal_form_factors() or 0.0 for pair in checks.values()]
        if min(equal) <= noise:
            return WITHIN_THE_NOISE, (
                f"it rests on the estimated form factor: with the start's it is {min(equal):.2f} %"
            )
        if min(equal) < least - 0.1:
            reason += f", and {min(equal):.2f} % with the start's form factor"
    return CONFIRMED, reason

"""The NPL round-bilge series at Southampton."""

from collections.abc import Sequence

import numpy as np

import panelflow
from panelflow.arrays import Floats
from validation.common import (
    FREE,
    FRESH,
    Check,
    Section,
    column,
    compare,
    errors,
    mean_error,
    plots,
    share_ok,
    solve,
    tank,
)

MODELS, SEPARATIONS = ("3b", "4a", "5b", "6b"), ("0.2", "0.3", "0.4", "0.5")
Run = tuple[Sequence[panelflow.Row], dict[str, Floats]]


def towed(model: str, separation: str, only: Sequence[float] | None = None) -> Run:
    """Our rows and the tank's columns, with our sinkage in the tank's unit among them."""
    shape = {
        name: values[0] for name, values in tank("npl_southampton_models", model=model).items()
    }
    beam = 1.6 / shape["length_over_beam"]
    hull = {
        "form": "npl",
        "length": 1.6,
        "beam": beam,
        "draught": beam / shape["beam_over_draught"],
    }
    measured = tank("npl_southampton", model=model, separation_over_length=separation)
    if only:
        measured = {
            name: values[np.isin(measured["froude"], only)] for name, values in measured.items()
        }
    form_factor = shape[f"one_plus_k_s{separation}" if separation else "one_plus_k"]
    body = hull | {"y": 0.8 * float(separation or 0)}
    rows = solve(
        body, measured["froude"], FREE, water=FRESH, resistance={"form_factor": form_factor}
    )
    return rows, measured | {"our_sinkage": 100 * column(rows, "sinkage_m") / hull["draught"]}


def _within(runs: Sequence[Run], low: float, high: float) -> Run:
    rows = [row for each, _ in runs for row in each]
    inside = (column(rows, "froude") >= low) & (column(rows, "froude") <= high)
    measured = {name: np.concatenate([m[name] for _, m in runs])[inside] for name in runs[0][1]}
    return [row for row, keep in zip(rows, inside, strict=True) if keep], measured


def _ct_error(runs: Sequence[Run], low: float = 0.45, high: float = 0.9) -> float:
    rows, measured = _within(runs, low, high)
    return mean_error(1000 * column(rows, "ct"), measured["ct_x1000"])


def _other_checks(runs: Sequence[Run]) -> list[Check]:
    rows, measured = _within(runs, 0.45, 0.9)
    slow, slow_measured = _within(runs, 0, 0.44)
    slow_ok = np.array([row.status == "ok" for row in slow])
    ct = 1000 * column(slow, "ct")
    sinkage = np.nanmean(np.abs(measured["our_sinkage"] - measured["sinkage_percent_of_draught"]))
    return [
        Check(
            "CT, Fn 0.45-0.9: worst error",
            "free",
            np.abs(errors(1000 * column(rows, "ct"), measured["ct_x1000"])).max(),
        ),
        Check("CT, Fn 0.95-1.0: mean error", "free", _ct_error(runs, 0.91, 1)),
        Check("CT, Fn 0.2-0.4: mean error", "free", _ct_error(runs, 0, 0.44)),
        Check(
            "The same, of the speeds that are `ok`",
            "free",
            mean_error(ct[slow_ok], slow_measured["ct_x1000"][slow_ok]),
        ),
        Check(
            "CWP, Fn 0.45-0.9: mean error",
            "free",
            mean_error(1000 * column(rows, "cw_wave_cut"), measured["cwp_x1000"]),
        ),
        Check(
            "Trim, Fn 0.45-0.9: mean error",
            "free",
            errors(column(rows, "trim_deg"), measured["trim_deg"]).mean(),
        ),
        Check("Sinkage, Fn 0.45-0.9: mean error", "free", sinkage, "% of the draught"),
        Check("Speeds at Fn 0.45-0.9 that are `ok`", "free", share_ok(rows), low=90),
        Check("Speeds at Fn 0.2-0.4 that are `ok`", "free", share_ok(slow)),
    ]


def npl_monohulls() -> Section:
    runs = [towed(model, "") for model in MODELS]
    figure, (total, sinkage, trim) = plots(1, 3)
    for model, (rows, measured) in zip(MODELS, runs, strict=True):
        froude = measured["froude"]
        compare(
            total,
            "1000 CT",
            (froude, 1000 * column(rows, "ct")),
            (froude, measured["ct_x1000"]),
            model,
        )
        compare(
            sinkage,
            "Sinkage, % of draught",
            (froude, measured["our_sinkage"]),
            (froude, measured["sinkage_percent_of_draught"]),
        )
        compare(
            trim,
            "Trim, degrees",
            (froude, column(rows, "trim_deg")),
            (froude, measured["trim_deg"]),
        )
    checks = [
        Check("CT, Fn 0.45-0.9: mean error", "free", _ct_error(runs), high=3),
        *_other_checks(runs),
    ]
    text = (
        "Models 3b, 4a, 5b and 6b, against Molland, Wellicome and Couser (1994), with their form "
        "factors. "
        "At low speed the transom is partly wet, and our CT is too high."
    )
    return Section("NPL monohulls", text, checks, figure=figure)


def npl_catamarans() -> Section:
    runs = {(model, gap): towed(model, gap) for model in MODELS for gap in SEPARATIONS}
    figure, axes = plots(1, 4)
    for (model, gap), (rows, measured) in runs.items():
        froude, plot = measured["froude"], axes[MODELS.index(model)]
        compare(
            plot,
            f"1000 CT, {model}",
            (froude, 1000 * column(rows, "ct")),
            (froude, measured["ct_x1000"]),
            f"{gap} L",
        )
    checks = [
        Check(
            "CT at 0.3 L, Fn 0.45-0.9: mean error",
            "free",
            _ct_error([runs[model, "0.3"] for model in MODELS]),
            high=4,
        ),
        Check("CT, Fn 0.45-0.9: mean error", "free", _ct_error(list(runs.values())), high=5),
        *_other_checks(list(runs.values())),
    ]
    return Section(
        "NPL catamarans",
        "The same models in pairs, 0.2 to 0.5 L between centrelines.",
        checks,
        figure=figure,
    )

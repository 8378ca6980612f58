"""The Wigley hull and Series 60 in the tank."""

import tempfile
from pathlib import Path

import numpy as np

import panelflow
from panelflow.results.saved import open_folder
from validation.common import (
    FIXED,
    FRESH,
    ROOT,
    WIGLEY,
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
    worst_error,
)


def wigley(lowest: float = 0.0) -> Section:
    tokyo = tank("wigley_tokyo")
    tokyo = {name: values[tokyo["froude"] >= lowest] for name, values in tokyo.items()}
    froude, fast = tokyo["froude"], tokyo["froude"] >= 0.25
    figure, (resistance, sinkage, trim) = plots(1, 3)
    checks, rows = [], {}
    for attitude, most in (("fixed", 10), ("free", 11)):
        rows[attitude] = solve(WIGLEY, froude, {"attitude": attitude})
        ours, theirs = 1000 * column(rows[attitude], "cw"), tokyo[f"cw_{attitude}_x1000"]
        compare(resistance, "1000 Cw", (froude, ours), (froude, theirs), attitude)
        checks.append(
            Check(
                "Cw, Fn 0.25-0.41: mean error",
                attitude,
                mean_error(ours[fast], theirs[fast]),
                high=most,
            )
        )
        checks.append(
            Check("Cw, Fn 0.25-0.41: worst error", attitude, worst_error(ours[fast], theirs[fast]))
        )
        if not fast.all():
            checks.append(
                Check(
                    "Cw, Fn 0.16-0.24: mean error", attitude, mean_error(ours[~fast], theirs[~fast])
                )
            )
    sunk, trimmed = 1000 * column(rows["free"], "sinkage_m"), column(rows["free"], "trim_deg")
    compare(
        sinkage, "1000 sinkage / L", (froude, sunk), (froude, tokyo["sinkage_over_length_x1000"])
    )
    compare(trim, "Trim, degrees", (froude, trimmed), (froude, tokyo["trim_deg"]))
    judged = [row for each in rows.values() for row in each if row.froude >= 0.25]
    checks += [
        Check(
            "Sinkage, Fn 0.25-0.41: worst error",
            "free",
            worst_error(sunk[fast], tokyo["sinkage_over_length_x1000"][fast]),
            high=15,
        ),
        Check(
            "Trim, Fn 0.25-0.41: worst error",
            "free",
            np.abs(trimmed - tokyo["trim_deg"])[fast].max(),
            "deg",
            high=0.2,
        ),
        Check("Speeds from Fn 0.25 that are `ok`", "both", share_ok(judged), low=90),
    ]
    return Section(
        "Wigley", "Against Kajitani et al. (1983), University of Tokyo.", checks, figure=figure
    )


def wigley_profiles() -> Section:
    measured = tank("wigley_profile_sri")
    speeds = np.unique(measured["froude"])
    figure, axes = plots(1, len(speeds))
    crests = []
    with tempfile.TemporaryDirectory() as folder:
        panelflow.solve(
            panelflow.Case(body=WIGLEY, speeds={"froude": speeds}, solver=FIXED), out=folder
        )
        saved = open_folder(Path(folder))
        for row, plot in zip(saved.results.rows, axes, strict=True):
            (profile,), these = saved.curves(row, "wave_profile"), measured["froude"] == row.froude
            ours, theirs = (
                2 * profile.elevation / row.froude**2,
                measured["elevation_2g_over_u2"][these],
            )
            compare(
                plot,
                f"2 g zeta / U^2, Fn {row.froude}",
                (1 - profile.x, ours),
                (measured["x_from_bow_over_length"][these], theirs),
            )
            plot.set_xlabel("From the bow, over L")
            crests.append(100 * (ours.max() / theirs.max() - 1))
    checks = [
        Check("Bow crest: least error", "fixed", max(crests)),
        Check("Bow crest: greatest error", "fixed", min(crests)),
    ]
    text = (
        "Against the Ship Research Institute's profiles. Linear theory makes the bow crest too low."
    )
    return Section("Wigley wave profiles", text, checks, figure=figure)


def wigley_catamaran() -> Section:
    hull = {"form": "wigley", "length": 1.8, "beam": 0.18, "draught": 0.1125}
    figure, (total, pattern) = plots(1, 2)
    speeds, checks = np.r_[np.arange(0.3, 0.59, 0.025), 0.6, 0.7, 0.8, 0.9], []
    for separation in ("", "0.2", "0.3", "0.4", "0.5"):
        rows = solve(hull | {"y": 0.9 * float(separation or 0)}, speeds, FIXED, water=FRESH)
        label = f"separation {separation} L" if separation else "monohull"
        for plot, quantity, name, title in (
            (total, "ct", "ct", "CT"),
            (pattern, "cwp", "cw_wave_cut", "CWP"),
        ):
            insel = tank(
                "wigley_catamaran_insel", separation_over_length=separation, quantity=quantity
            )
            ours, inside = (
                1000 * column(rows, name),
                (insel["froude"] >= 0.35) & (insel["froude"] <= 0.9),
            )
            compare(
                plot,
                f"1000 {title}",
                (speeds, ours),
                (insel["froude"], insel["value_x1000"]),
                label,
            )
            error = mean_error(
                np.interp(insel["froude"][inside], speeds, ours), insel["value_x1000"][inside]
            )
            checks.append(Check(f"{title}, {label}, Fn 0.35-0.9: mean error", "fixed", error))
    text = (
        "Against Insel (1990), whose repeats scatter by 10 %. No form factor came with the "
        "figures, so our CT has "
        "1 + k = 1. CWP is set beside our wave-cut estimate. Linear theory overstates the "
        "interference at Fn 0.4-0.5."
    )
    return Section(
        "Wigley catamaran", text, sorted(checks, key=lambda check: check.what[:2]), figure=figure
    )


def series60() -> Section:
    measured = tank("series60_fixed")
    case = panelflow.load_case(ROOT / "meshes" / "series60.toml")
    rows = panelflow.solve(case.replace(speeds={"froude": measured["froude"]}, solver=FIXED)).rows
    ours = 1000 * column(rows, "cw_wave_cut")
    table = [["Fn", "1000 CWP, tank", "Ours, wave cut", "Error, %", "Ours, pressure"]]
    for row, theirs, cut, error in zip(
        rows, measured["cwp_x1000"], ours, errors(ours, measured["cwp_x1000"]), strict=True
    ):
        table.append(
            [
                f"{row.froude:.2f}",
                f"{theirs:.3f}",
                f"{cut:.3f}",
                f"{error:+.0f}",
                f"{1000 * row.cw_pressure:.3f}",
            ]
        )
    checks = [
        Check("CWP, Fn 0.22-0.35: mean error", "fixed", mean_error(ours, measured["cwp_x1000"]))
    ]
    return Section(
        "Series 60",
        "From its table of offsets, against the wave cuts of Kim and Jenkins (1981).",
        checks,
        table,
    )

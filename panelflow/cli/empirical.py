"""`tank` and `estimate`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from panelflow.cli.options import AsJson, CaseFile, NoPlot, Out, out_folder
from panelflow.cli.terminal import about, print_table, say, warn
from panelflow.errors import InputError

_HEADINGS = {
    "speed_m_s": ("m/s", 1),
    "froude": ("Fn", 1),
    "ct": ("1000 CT", 1000),
    "cf": ("1000 CF", 1000),
    "cw": ("1000 Cw", 1000),
    "ship_knots": ("ship knots", 1),
    "ship_ct": ("ship 1000 CT", 1000),
    "ship_resistance_kn": ("Rt kN", 1),
    "ship_effective_power_kw": ("Pe kW", 1),
    "ship_brake_power_kw": ("Pb kW", 1),
}


class WaterKind(StrEnum):
    fresh = "fresh"
    sea = "sea"


class ForceUnit(StrEnum):
    n = "n"
    kgf = "kgf"


def _number(help: str, low: float, high: float) -> Any:
    def within(value: float | None) -> float | None:
        if value is not None and not low <= value <= high:
            raise typer.BadParameter(f"{value:g} is not between {low:g} and {high:g}.")
        return value

    return typer.Option(help=help, callback=within)


def tank(
    file: Annotated[Path, typer.Argument(help="A table of speeds and resistances.")],
    length: Annotated[float, _number("The model's waterline length, m.", 0.01, 1000)],
    wetted_area: Annotated[float, _number("The model's wetted area, m2.", 1e-5, 1e6)],
    temperature: Annotated[float, typer.Option(help="Of the tank, degrees C.")] = 15.0,
    water: Annotated[
        WaterKind, typer.Option(help="In the tank.", case_sensitive=False)
    ] = WaterKind.fresh,
    force_unit: Annotated[
        ForceUnit | None, typer.Option(help="If the heading has none.", case_sensitive=False)
    ] = None,
    exponent: Annotated[int, typer.Option(min=4, max=6, help="Of Fn in Prohaska's fit.")] = 4,
    form_factor: Annotated[float | None, _number("1 + k to use in place of the fit.", 1, 3)] = None,
    scale: Annotated[
        float | None, _number("Ship length over model length; turns on ITTC-78.", 1, 1000)
    ] = None,
    ship_temperature: Annotated[float, typer.Option(help="Degrees C.")] = 15.0,
    ship_water: Annotated[WaterKind, typer.Option(case_sensitive=False)] = WaterKind.sea,
    roughness: Annotated[float, _number("Of the ship's hull, m.", 0, 0.01)] = 150e-6,
    bilge_keel_area: Annotated[float, _number("On the ship, m2.", 0, 1e5)] = 0.0,
    correlation_allowance: Annotated[
        float, _number("Added to the ship's CT.", -0.002, 0.005)
    ] = 0.0,
    propulsive_efficiency: Annotated[
        float | None, _number("Effective over brake power.", 0.01, 1)
    ] = None,
    out: Out = None,
    no_plot: NoPlot = False,
    as_json: AsJson = False,
) -> None:
    """Analyse a model test: form factor, Cw, and the ITTC-78 extrapolation."""
    from panelflow.empirical.model_test import Ship, analyse, prohaska, read_model_test
    from panelflow.files import write_bytes, write_text
    from panelflow.results.display import significant
    from panelflow.results.tables import csv_text
    from panelflow.water import ittc_water

    test = read_model_test(file, length, wetted_area, ittc_water(water, temperature), force_unit)
    fit = prohaska(test, exponent)
    used = form_factor or (fit.form_factor if fit else None)
    if used is None:
        raise InputError(
            f"{file}: Prohaska's fit needs three runs at Fn 0.1 to 0.2. Give --form-factor instead."
        )
    if fit and not 1 <= fit.form_factor <= 2:
        warn(
            f"Warning: the fit gives 1 + k = {fit.form_factor:.3g}, outside 1 to 2. Check the "
            "units and the particulars."
        )
    sea = ittc_water(ship_water, ship_temperature)
    ship = (
        Ship(scale, sea, roughness, bilge_keel_area, correlation_allowance, propulsive_efficiency)
        if scale
        else None
    )
    columns = analyse(test, used, ship)
    rows = list(zip(*(values.tolist() for values in columns.values()), strict=True))

    folder = out_folder(out, file, "tank")
    if (folder / "tank.csv").resolve() == file.resolve():
        raise InputError(f"{file} would be overwritten by the results. Choose another folder.")
    write_text(folder / "tank.csv", csv_text(list(columns), rows))
    if not no_plot:
        from panelflow.plots.figures import png_bytes
        from panelflow.plots.model_test import model_test_figure

        write_bytes(folder / "tank.png", png_bytes(model_test_figure(file.name, fit, columns)))
    if as_json:
        quality = fit and {key: value for key, value in vars(fit).items() if key not in ("x", "y")}
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        print(json.dumps({"form_factor": used, "prohaska": quality, "rows": records}, indent=1))
        return
    if fit:
        say(
            f"Prohaska, exponent {exponent}, {len(fit.x)} runs at Fn 0.1 to 0.2: 1 + k = "
            f"{fit.form_factor:.3f} +/- {fit.standard_error:.3f}, R^2 = {fit.r_squared:.3f}"
        )
    say(f"Cw uses 1 + k = {used:.3f}, in {water} water at {temperature:g} C.")
    if ship:
        say(
            f"The ship: scale {scale:g}, {ship_water} water at {ship_temperature:g} C, roughness "
            f"{roughness * 1e6:g} microns."
        )
    headings, scales = zip(*(_HEADINGS[name] for name in columns), strict=True)
    say("")
    print_table(
        headings,
        ([significant(value * by) for value, by in zip(row, scales, strict=True)] for row in rows),
    )
    say("", f"Saved in {folder}")


def estimate(case_file: CaseFile, as_json: AsJson = False) -> None:
    """Estimate resistance from the ferry and round-bilge series. Solves nothing."""
    from dataclasses import asdict

    from panelflow.case.toml_file import load_case
    from panelflow.empirical.series import estimate_case

    case = load_case(case_file)
    with about(case_file):
        found = estimate_case(case)
    if as_json:
        print(json.dumps(asdict(found), indent=1))
        return
    say(
        case.name,
        *(f"  {name:<24}{value:.4g}" for name, value in found.parameters.items()),
        *found.notes,
    )
    for estimates in found.series.values():
        say("", f"{estimates[0].quantity} from {estimates[0].source}")
        cells = (
            [
                f"{froude:.3f}",
                "" if each.value is None else f"{1000 * each.value:.3f}",
                "no" if each.out_of_range else "yes",
            ]
            for froude, each in zip(found.froude, estimates, strict=True)
        )
        print_table(["Fn", f"1000 {estimates[0].quantity}", "in range"], cells)
        say(
            *dict.fromkeys(
                f"Out of range: {line}" for each in estimates for line in each.out_of_range
            )
        )

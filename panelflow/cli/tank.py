"""`tank`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from panelflow.cli.options import AsJson, NoPlot, Out, number, out_folder
from panelflow.cli.terminal import print_table, say, warn
from panelflow.errors import InputError

if TYPE_CHECKING:
    from panelflow.arrays import Floats
    from panelflow.empirical.model_test import Prohaska, Ship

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
    "ship_effective_power_at_sea_kw": ("Pe at sea kW", 1),
    "ship_brake_power_kw": ("Pb kW", 1),
}


class WaterKind(StrEnum):
    fresh = "fresh"
    sea = "sea"


class Allowances(StrEnum):
    ittc = "ittc"


class ForceUnit(StrEnum):
    n = "n"
    kgf = "kgf"


def tank(
    file: Annotated[Path, typer.Argument(help="A table of speeds and resistances.")],
    length: Annotated[float, number("The model's waterline length, m.", 0.01, 1000)],
    wetted_area: Annotated[float, number("The model's wetted area, m2.", 1e-5, 1e6)],
    temperature: Annotated[float, typer.Option(help="Of the tank, degrees C.")] = 15.0,
    water: Annotated[
        WaterKind, typer.Option(help="In the tank.", case_sensitive=False)
    ] = WaterKind.fresh,
    force_unit: Annotated[
        ForceUnit | None, typer.Option(help="If the heading has none.", case_sensitive=False)
    ] = None,
    exponent: Annotated[int, typer.Option(min=4, max=6, help="Of Fn in Prohaska's fit.")] = 4,
    form_factor: Annotated[float | None, number("1 + k to use in place of the fit.", 1, 3)] = None,
    scale: Annotated[
        float | None, number("Ship length over model length; turns on ITTC-78.", 1, 1000)
    ] = None,
    ship_temperature: Annotated[float, typer.Option(help="Degrees C.")] = 15.0,
    ship_water: Annotated[WaterKind, typer.Option(case_sensitive=False)] = WaterKind.sea,
    roughness: Annotated[float, number("Of the ship's hull, m.", 0, 0.01)] = 150e-6,
    bilge_keel_area: Annotated[float, number("On the ship, m2.", 0, 1e5)] = 0.0,
    correlation_allowance: Annotated[float, number("Added to the ship's CT.", -0.002, 0.005)] = 0.0,
    propulsive_efficiency: Annotated[
        float | None, number("Effective over brake power.", 0.01, 1)
    ] = None,
    out: Out = None,
    no_plot: NoPlot = False,
    as_json: AsJson = False,
    allowances: Annotated[
        Allowances | None,
        typer.Option(help="The current dCF and CA, not the 1999 term.", case_sensitive=False),
    ] = None,
    frontal_area: Annotated[float, number("Of the ship, for air drag, m2.", 0, 1e5)] = 0.0,
    appendage_area: Annotated[float, number("Of those that the model lacked, m2.", 0, 1e5)] = 0.0,
    appendage_form_factor: Annotated[float, number("Their 1 + k.", 1, 10)] = 1.5,
    sea_margin: Annotated[float, number("A fraction added to the power.", 0, 1)] = 0.0,
) -> None:
    """Analyse a model test: form factor, Cw, and the ITTC-78 extrapolation."""
    from panelflow.empirical.model_test import Ship, analyse, prohaska, read_model_test
    from panelflow.water import ittc_water

    if not scale and (allowances or frontal_area or appendage_area or sea_margin):
        raise InputError("Allowances, air, appendages and a margin are the ship's. Give --scale.")
    test = read_model_test(file, length, wetted_area, ittc_water(water, temperature), force_unit)
    fit = prohaska(test, exponent)
    used = _form_factor(file, form_factor, fit)
    ship = Ship(
        scale=scale or 1.0,
        water=ittc_water(ship_water, ship_temperature),
        roughness=roughness,
        bilge_keel_area=bilge_keel_area,
        correlation_allowance=correlation_allowance,
        propulsive_efficiency=propulsive_efficiency,
        current_allowances=allowances is not None,
        frontal_area=frontal_area,
        appendage_area=appendage_area,
        appendage_form_factor=appendage_form_factor,
        sea_margin=sea_margin,
    )
    columns = analyse(test, used, ship if scale else None)
    folder = out_folder(out, file, "tank")
    _save(file, folder, fit, columns, no_plot)
    if as_json:
        _print_json(used, fit, columns)
        return
    say(*_fit_lines(fit), f"Cw uses 1 + k = {used:.3f}, in {water} water at {temperature:g} C.")
    if scale:
        say(_ship_line(ship, f"{ship_water} water at {ship_temperature:g} C"))
    _print_runs(columns)
    say("", f"Saved in {folder}")


def _form_factor(file: Path, given: float | None, fit: "Prohaska | None") -> float:
    if fit and not 1 <= fit.form_factor <= 2:
        warn(
            f"Warning: the fit gives 1 + k = {fit.form_factor:.3g}, outside 1 to 2. Check the "
            "units and the particulars."
        )
    used = given or (fit.form_factor if fit else None)
    if used is None:
        raise InputError(
            f"{file}: Prohaska's fit needs three runs at Fn 0.1 to 0.2. Give --form-factor instead."
        )
    return used


def _runs(columns: dict[str, "Floats"]) -> list[tuple[float, ...]]:
    return list(zip(*(values.tolist() for values in columns.values()), strict=True))


def _save(
    file: Path, folder: Path, fit: "Prohaska | None", columns: dict[str, "Floats"], no_plot: bool
) -> None:
    from panelflow.results.tables import csv_text
    from panelflow.storage.file_kinds import TANK_PICTURE, TANK_TABLE
    from panelflow.storage.writing import Folder

    if (folder / "tank.csv").resolve() == file.resolve():
        raise InputError(f"{file} would be overwritten by the results. Choose another folder.")
    files = {"tank.csv": (TANK_TABLE, csv_text(list(columns), _runs(columns)).encode())}
    if not no_plot:
        from panelflow.plots.figures import png_bytes
        from panelflow.plots.model_test import model_test_figure

        files["tank.png"] = TANK_PICTURE, png_bytes(model_test_figure(file.name, fit, columns))
    Folder(folder).write(files)


def _print_json(used: float, fit: "Prohaska | None", columns: dict[str, "Floats"]) -> None:
    quality = fit and {key: value for key, value in vars(fit).items() if key not in ("x", "y")}
    records = [dict(zip(columns, run, strict=True)) for run in _runs(columns)]
    print(json.dumps({"form_factor": used, "prohaska": quality, "rows": records}, indent=1))


def _fit_lines(fit: "Prohaska | None") -> list[str]:
    if fit is None:
        return []
    return [
        f"Prohaska, exponent {fit.exponent}, {len(fit.x)} runs at Fn 0.1 to 0.2: 1 + k = "
        f"{fit.form_factor:.3f} +/- {fit.standard_error:.3f}, R^2 = {fit.r_squared:.3f}"
    ]


def _ship_line(ship: "Ship", water: str) -> str:
    revision = "as now revised" if ship.current_allowances else "in its 1999 text"
    return (
        f"The ship: scale {ship.scale:g}, {water}, roughness {ship.roughness * 1e6:g} microns, "
        f"by ITTC-78 {revision}."
    )


def _print_runs(columns: dict[str, "Floats"]) -> None:
    from panelflow.results.display import significant, table_of

    cells = {
        _HEADINGS[name][0]: [significant(value * _HEADINGS[name][1]) for value in values]
        for name, values in columns.items()
    }
    say("")
    print_table(*table_of(cells))

"""`estimate`."""

import json
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from panelflow.cli.options import AsJson, CaseFile, number
from panelflow.cli.terminal import about, print_table, say
from panelflow.errors import InputError

if TYPE_CHECKING:
    from panelflow.empirical.fast_ferry import Diesel, HullWeight
    from panelflow.empirical.series import SeriesEstimates

_Four = tuple[float, float, float, float]


def estimate(
    case_file: CaseFile,
    as_json: AsJson = False,
    power: Annotated[
        float | None, number("Brake power in all, kW: sizes a fast ferry's diesels.", 1, 1e6)
    ] = None,
    engines: Annotated[int, typer.Option(min=1, max=100, help="How many share that power.")] = 1,
    base_ship: Annotated[
        _Four | None,
        typer.Option(metavar="L B D CB", help="A like ferry's length, beam, depth and block."),
    ] = None,
    base_weight: Annotated[float | None, number("That ferry's hull weight, t.", 1e-3, 1e6)] = None,
    depth: Annotated[float | None, number("This hull's depth to the deck, m.", 0.01, 100)] = None,
    cars: Annotated[bool, typer.Option("--cars", help="They carry cars as well.")] = False,
) -> None:
    """Estimate resistance from published formulas and series; engines and hull weight."""
    from panelflow.case.toml_file import load_case
    from panelflow.empirical.fast_ferry import diesels
    from panelflow.empirical.series import estimate_case
    from panelflow.results.speeds import speed_columns

    case = load_case(case_file)
    with about(case_file):
        found = estimate_case(case)
    installed = power or (case.resistance.power if case.resistance.propulsive_efficiency else None)
    motors = diesels(installed / engines) if installed else []
    if not power and engines == 1 and all(each.out_of_range for each in motors):
        motors = []  # Nobody asked, and this is no fast ferry.
    weight = _hull_weight(found, base_ship, base_weight, depth, cars)
    if as_json:
        ferry: dict[str, Any] = {"diesels": list(map(asdict, motors))}
        ferry["hull_weight"] = weight and asdict(weight)
        print(json.dumps(asdict(found) | ferry, indent=1))
        return
    say(case.name, *(f"  {name:<24}{value:.4g}" for name, value in found.parameters.items()))
    say(*(f"Form factor of '{n}': {each.describe()}" for n, each in found.form_factors.items()))
    say(*found.notes)
    speeds = speed_columns(case.speeds, found.reference_length_m, found.froude)
    _print_holtrop(found, speeds)
    for name in found.series:
        _print_series(found, name, speeds)
    _print_planing(found, speeds)
    _print_ferry(motors, engines, weight)


def _hull_weight(
    found: "SeriesEstimates",
    base: _Four | None,
    weight: float | None,
    depth: float | None,
    cars: bool,
) -> "HullWeight | None":
    from panelflow.empirical.fast_ferry import Hull, hull_weight

    if not (base or weight or depth or cars):
        return None
    if not (base and weight and depth):
        raise InputError("A hull weight needs all of --base-ship, --base-weight and --depth.")
    if not (all(0 < each < 1e4 for each in base) and base[3] <= 1):
        raise InputError(
            "--base-ship: give the length, beam and depth in metres, and a CB up to 1."
        )
    own = Hull(found.hull.length, found.hull.beam, depth, found.hull.block)
    weighed = hull_weight(Hull(*base), weight, own, cars)
    if "separation_over_length" in found.parameters:
        return replace(
            weighed, out_of_range=(*weighed.out_of_range, "the ranges are for monohulls")
        )
    return weighed


def _print_holtrop(found: "SeriesEstimates", speeds: dict[str, list[str]]) -> None:
    from panelflow.empirical.holtrop import SOURCE
    from panelflow.results.display import significant, table_of, units_for

    if not (rows := found.holtrop):
        say("", f"No figures from {SOURCE}: {found.far_out_of_range['holtrop']}.")
        return
    units, parts = (
        units_for(row.total_resistance_n for row in rows),
        [asdict(r.parts) for r in rows],
    )
    forces = {name: [each[name] for each in parts] for name in parts[0]}
    forces["total"] = [row.total_resistance_n for row in rows]
    columns = {
        name: [significant(round(value * units.per_newton, 4), 4) for value in values]
        for name, values in forces.items()
        if max(map(abs, values)) > 1e-4 * max(forces["total"])
    }
    power = [significant(row.effective_power_kw * units.per_kilowatt) for row in rows]
    columns |= {f"Pe {units.power}": power}
    columns["in range"] = ["no" if row.out_of_range else "yes" for row in rows]
    say("", f"Resistance in {units.force} from {SOURCE}")
    print_table(*table_of(speeds | columns))
    _print_out_of_range([row.out_of_range for row in rows])


def _print_series(found: "SeriesEstimates", name: str, speeds: dict[str, list[str]]) -> None:
    from panelflow.results.display import table_of

    estimates = found.series[name]
    if name in found.far_out_of_range:
        say("", f"No figures from {estimates[0].source}: {found.far_out_of_range[name]}.")
        return
    values = ["" if each.value is None else f"{1000 * each.value:.3f}" for each in estimates]
    inside = ["no" if each.out_of_range else "yes" for each in estimates]
    say("", f"{estimates[0].quantity} from {estimates[0].source}")
    print_table(*table_of(speeds | {f"1000 {estimates[0].quantity}": values, "in range": inside}))
    _print_out_of_range([each.out_of_range for each in estimates])


def _print_planing(found: "SeriesEstimates", speeds: dict[str, list[str]]) -> None:
    from panelflow.empirical import hsva, savitsky
    from panelflow.results.display import significant, table_of, units_for

    if not any(rows := found.savitsky):
        return
    units = units_for(row.total_resistance_n for row in rows if row)
    forces = [row.total_resistance_n * units.per_newton if row else None for row in rows]
    columns = {
        "keel trim deg": [f"{row.trim_deg:.2f}" if row else "" for row in rows],
        "wetted beams": [f"{row.wetted_beams:.2f}" if row else "" for row in rows],
        f"Rt {units.force}": [significant(each) if each else "" for each in forces],
        "in range": ["yes" if row and not row.out_of_range else "no" for row in rows],
    }
    say("", f"Planing, from {savitsky.SOURCE}")
    print_table(*table_of(speeds | columns))
    _print_out_of_range([row.out_of_range for row in rows if row])
    if any(powers := found.hsva_brake_power_kw):
        say("", f"A planing boat's brake power at full size, from {hsva.SOURCE}")
        print_table(*table_of(speeds | {"Pb kW": [significant(p) if p else "" for p in powers]}))


def _print_out_of_range(reasons: list[tuple[str, ...]]) -> None:
    say(*dict.fromkeys(f"Out of range: {line}" for lines in reasons for line in lines))


def _print_ferry(motors: list["Diesel"], engines: int, weight: "HullWeight | None") -> None:
    from panelflow.empirical.fast_ferry import SOURCE

    if motors:
        say("", f"Diesels, {engines} of {motors[0].power_kw:.0f} kW each, from {SOURCE}")
    for each in motors:
        size = f"no figures, since {'; '.join(each.out_of_range)}. See --engines."
        if not each.out_of_range:
            size = f"{each.length_m:.2f} m long, {each.plan_area_m2:.1f} m2, {each.mass_t:.1f} t"
        say(f"  {each.layout + ':':<9}{size}")
    if weight:
        say("", f"Hull weight, from {SOURCE}: {weight.least_t:.4g} to {weight.most_t:.4g} t,")
        say("at the base ship's draught and design acceleration.")
        _print_out_of_range([weight.out_of_range])

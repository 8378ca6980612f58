"""In plain words: what a result assumes, and how far to trust it."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

from panelflow.case.foils import Foil
from panelflow.methods.registry import method_named
from panelflow.results.display import figure
from panelflow.results.power import relative_band, solved_rows
from panelflow.results.rows import Results

_METRES = {"length", "beam", "diameter", "waterline", "lcg", "x", "y", "z"}
_METRES |= {"draught", "draught_aft", "draught_fore"}
_UNITS = dict.fromkeys(_METRES, " m") | {"trim": " deg", "deadrise": " deg"}
_UNITS |= {"displacement": " t", "expected_displacement": " t"}
_OF_THE_FILE = ("units", "bow", "up", "layers", "sheet", "station_spacing", "vertices", "faces")


def expected_error(results: Results) -> str:
    """Empty if no speed has a band."""
    if not len(band := relative_band([row for row in solved_rows(results) if row.uncertainty_n])):
        return ""
    return " to ".join(dict.fromkeys(f"{100 * pick(band):.0f}" for pick in (min, max))) + " %"


def accuracy(results: Results) -> list[str]:
    if not (rows := solved_rows(results)):
        return ["No speed gave a result."]
    if not expected_error(results):
        return ["Every speed is outside the range of its method, so no accuracy can be stated."]
    waves = max(method_named(row.method).wave_error for row in rows)
    lines = [
        "These figures are computed, not measured, and are for calm water with no wind. Expect "
        f"the resistance and power to be right to about {expected_error(results)} either way.",
        f"That band allows for {100 * waves:.0f} % of the wave resistance, or more where the stern "
        "wave is steep; for the form factor; and for any wet transom, dead water or water that "
        "climbs the bow. It is a judgement from comparisons with towing tanks, where about nine "
        "results in ten lay inside it. It is no guarantee, and it does not cover the propulsive "
        "efficiency. Confirm a contract's speed by a model test.",
    ]
    if any(row.side_force_n is not None for row in rows):
        lines.append(
            "Those comparisons were of upright hulls with no foils. Heel, leeway and foils have "
            "been checked on far fewer, so the band is less sure here."
        )
    if beyond := sum(row.uncertainty_n is None for row in rows):
        lines.append(f"Speeds outside the range of their method have no band: {beyond} of them.")
    floats = not all(method_named(row.method).planes for row in rows)
    if floats and results.case.body and results.case.resistance.form_factor in (None, 1.0):
        lines.append("No form drag is allowed for, so the figures are more likely low than high.")
    counts = Counter(row.status for row in results.rows)
    if counts["doubtful"]:
        lines.append(
            f"Speeds marked doubtful ({counts['doubtful']} of {len(results.rows)}) may be further "
            "out than that; the notes under the results say why."
        )
    if counts["failed"]:
        lines.append(f"Speeds that gave no result: {counts['failed']} of {len(results.rows)}.")
    return lines


def assumptions(results: Results) -> list[str]:
    case, water = results.case, results.case.water.fluid()
    depth = f"{case.water.depth:g} m deep" if case.water.depth else "deep"
    return [
        *(_body(keys) for keys in case.to_dict()["body"]),
        *map(_foil, case.foil),
        *_method(results),
        f"Water: {water.density:.1f} kg/m3, viscosity {1e6 * water.viscosity:.4g} mm2/s, {depth}.",
        *_resistance(results),
        "Coefficients use the wetted area at rest.",
        *client_notes(results),
    ]


def client_notes(results: Results) -> list[str]:
    return [note for note in results.notes if note not in results.log]


def _body(keys: dict[str, Any]) -> str:
    def written(key: str, value: Any) -> str:
        text = figure(value) if isinstance(value, float) else str(value)
        return f"{key.replace('_', ' ')} {Path(text).name if key == 'file' else text}"

    said = [
        written(key, value) + _UNITS.get(key, "")
        for key, value in keys.items()
        if value
        and key not in ("name", "mirrored", *_OF_THE_FILE)
        and not isinstance(value, list | dict)
        if not (value == 1 and ("stretch" in key or key == "scale"))
    ]
    return f"{keys['name']}: {', '.join(said)}."


def _foil(foil: Foil) -> str:
    chords = " to ".join(dict.fromkeys(map(figure, foil.chords)))
    span = figure(round(math.dist(foil.root[1:], foil.tip[1:]), 3))
    return (
        f"{foil.name}: {'a pair of foils, each' if foil.paired else 'a foil'} of span {span} m, "
        f"chord {chords} m and thickness {100 * foil.thickness:.3g} %, at {foil.angle:g} deg."
    )


def _method(results: Results) -> list[str]:
    if not (rows := solved_rows(results)):
        return []
    names = dict.fromkeys(method_named(row.method).title for row in rows)
    attitude = "held at rest" if rows[0].sinkage_m is None else "free to sink and trim"
    grid = f", at resolution {results.case.solver.resolution}" if rows[0].panels else ""
    return [f"Waves: potential flow, by {' and, at some speeds, '.join(names)}{grid}; {attitude}."]


def _resistance(results: Results) -> list[str]:
    given = results.case.resistance
    factor, current = given.form_factor, given.allowances == "ittc"
    microns = f"{1e6 * (given.roughness or 150e-6):.4g} microns"
    said = {
        "the ITTC-57 line": True,
        f"a form factor of {factor}": isinstance(factor, float),
        f"the current ITTC-78 allowances, for a roughness of {microns}": current,
        f"Bowden and Davison's allowance for {microns}": given.roughness and not current,
        f"a correlation allowance of {given.correlation_allowance:g}": given.correlation_allowance,
    }
    area = sum(area for area, _ in given.appendage_pairs)
    lines = [
        f"Friction: {', with '.join(text for text, applies in said.items() if applies)}.",
        f"Appendages: {figure(area)} m2."
        if area
        else f"No {'other ' if results.case.foil else ''}appendages are allowed for.",
        f"Air drag: a frontal area of {figure(given.frontal_area)} m2."
        if given.frontal_area
        else "No air drag is allowed for.",
    ]
    if given.sea_margin:
        lines.append(f"Sea margin: {100 * given.sea_margin:.3g} % of power.")
    if given.propulsive_efficiency:
        lines.append(f"Propulsive efficiency: {given.propulsive_efficiency:.3g}, at every speed.")
    return lines

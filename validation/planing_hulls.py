"""The planing models that were towed: Fridsma's prisms, and a guess at Tanaka's boats."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

import panelflow
from panelflow.arrays import Floats
from panelflow.water import GRAVITY
from validation.common import tank
from validation.everyday_hulls import as_body, lines_through

WATER = {"density": 998.2, "viscosity": 1.0e-6}
FRIDSMA_BEAM, TANAKA_VOLUME = 0.2286, 0.06


@dataclass(frozen=True, eq=False)
class Model:
    case: panelflow.Case
    resistance: Floats  # Newtons, at each speed.
    trim: Floats  # Degrees, from rest.


def chined(x: Floats, keel: Floats, chine: Floats, deadrise: Any, deck: float) -> Floats:
    """Lines with straight sections and upright sides. `chine` is the half-breadth."""
    corners = [(0, keel), (chine, keel + chine * np.tan(np.radians(deadrise))), (chine, deck)]
    return lines_through(x, corners)


def prism(length: float, beam: float, deadrise: float) -> Floats:
    """With Fridsma's bow, which is one beam long."""
    turn = np.linspace(0, np.pi / 2, 25)
    x, plan = np.r_[0, length - beam + beam * np.sin(turn)], np.r_[1, np.cos(turn)]
    return chined(x, 0.625 * beam * (1 - plan), beam / 2 * plan, deadrise, 0.9 * beam)


def _records(name: str) -> list[dict[str, float]]:
    table = tank(name)
    return [dict(zip(table, values, strict=True)) for values in zip(*table.values(), strict=True)]


def fridsma(**solver: Any) -> Iterator[Model]:
    """Each is placed level, and its centre of gravity trims it, so that trim is the keel's."""
    for run in _records("planing/fridsma"):
        body = as_body(prism(run["length_m"], FRIDSMA_BEAM, run["deadrise_deg"]))
        case = panelflow.Case(
            body=body | {"displacement": run["mass_kg"] / 1000},
            speeds={"metres_per_second": [run["speed_m_s"]]},
            water=WATER,
        )
        height = 0.294 * FRIDSMA_BEAM - panelflow.hydrostatics(case).draught_m
        centre = [run["lcg_from_transom_m"], height]
        case = case.replace(solver={"centre_of_gravity": centre, "tow_point": centre, **solver})
        weight = run["mass_kg"] * GRAVITY
        yield Model(
            case, np.array([weight * run["resistance_over_weight"]]), np.array([run["trim_deg"]])
        )


def _tanaka_lines(hull: dict[str, float], power: float) -> Floats:
    """`power` sets how late the keel turns up. It is trimmed as at rest, about the transom."""
    length, along = hull["planing_length_m"], np.linspace(-1, 1, 61)
    x, fore, aft = length * (1 + along) / 2, along.clip(0), along.clip(None, 0)
    plan = 1 - fore**3 - (1 - hull["transom_over_midship_beam"]) * aft**2
    deadrise = hull["deadrise_deg"] + hull["warp_deg"] * along + 15 * fore**2
    keel = 0.1 * length * fore**power + np.radians(hull["trim_at_rest_deg"]) * x
    return chined(x, keel, hull["chine_beam_amidships_m"] / 2 * plan, deadrise, 0.16 * length)


def _tanaka_body(hull: dict[str, float]) -> dict[str, Any]:
    """With the forefoot that floats the published volume at the published draught."""
    level = hull["transom_draught_at_rest_cm"] / 100

    def excess(power: float) -> float:
        lines, across = _tanaka_lines(hull, power), np.linspace(0, 1, 41)
        keel, (_, half, chine) = lines[:, :1, 2], lines[:, 1].T
        depths = (level - keel - across * (chine[:, None] - keel)).clip(0)
        areas = 2 * half * np.trapezoid(depths, across)
        return float(np.trapezoid(areas, lines[:, 0, 0])) - TANAKA_VOLUME

    power = 12.0 if excess(12) < 0 else 1.5 if excess(1.5) > 0 else brentq(excess, 1.5, 12)
    mass = TANAKA_VOLUME * WATER["density"] / 1000
    return as_body(_tanaka_lines(hull, power)) | {"displacement": mass}


def tanaka(volume_froudes: Floats, **solver: Any) -> Iterator[Model]:
    for hull in _records("planing/tanaka_hulls"):
        runs = tank("planing/tanaka_runs", condition=f"{hull['condition']:g}")
        wanted = np.isin(runs["volume_froude"], volume_froudes)
        speeds = runs["volume_froude"][wanted] * np.sqrt(GRAVITY * TANAKA_VOLUME ** (1 / 3))
        case = panelflow.Case(
            body=_tanaka_body(hull), speeds={"metres_per_second": speeds}, water=WATER
        )
        centre = [
            panelflow.hydrostatics(case).lcb_m,
            0.15 - hull["transom_draught_at_rest_cm"] / 100,
        ]
        case = case.replace(solver={"centre_of_gravity": centre, "tow_point": centre, **solver})
        yield Model(
            case, GRAVITY * runs["resistance_kgf"][wanted], runs["change_of_trim_deg"][wanted]
        )

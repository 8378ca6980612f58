"""A study's start and its best design, side by side."""

from contextlib import suppress
from dataclasses import dataclass, replace

from panelflow.errors import InputError
from panelflow.results.display import Table, Units, significant, table_of, units_for
from panelflow.results.particulars import particulars, particulars_side_by_side
from panelflow.results.saved import Saved, open_folder
from panelflow.studies.journal import START_FOLDER, Journal
from panelflow.studies.verdict import Figures, checked_pair, pairs_in

_POWERS = {
    "brake_power_kw": "Brake power",
    "effective_power_at_sea_kw": "Effective power at sea",
    "effective_power_kw": "Effective power",
}


@dataclass(frozen=True)
class Curves:
    """Both designs at each speed that gave a result, slowest first, all solved alike."""

    start: list[Figures]
    best: list[Figures]

    @property
    def power(self) -> tuple[str, str]:
        """The column that is nearest to the engine's power, and its name."""
        return next(each for each in _POWERS.items() if self.start[0].get(each[0]))

    @property
    def units(self) -> Units:
        return units_for(row["total_resistance_n"] for row in self.start)


def curves_of(journal: Journal) -> Curves | None:
    """From the check whose gain is claimed; or, where there is none, at the case's resolution."""
    pairs = pairs_in(journal.summary)
    if journal.varies_leeway:
        return None
    if not (main := checked_pair(journal.objective, pairs) or pairs.get("own")):
        return None
    both = list(zip(main.start, main.best, strict=True))
    near = pairs.get("neighbours")
    if near and (near.method, near.resolution) == (main.method, main.resolution):
        both += zip(near.start, near.best, strict=True)
    both = [rows for rows in both if all((row["total_resistance_n"] or 0) > 0 for row in rows)]
    both.sort(key=lambda rows: rows[0]["speed_m_s"])
    return Curves(*map(list, zip(*both, strict=True))) if both else None


def power_table(journal: Journal) -> Table:
    if not (curves := curves_of(journal)):
        return [], []
    units, (power, name) = curves.units, curves.power
    quantities = [(power, f"{name.lower()} {units.power}", units.per_kilowatt)]
    quantities.insert(0, ("total_resistance_n", f"Rt {units.force}", units.per_newton))
    if journal.objective == "wave_resistance":
        quantities.insert(0, ("wave_resistance_n", f"Rw {units.force}", units.per_newton))
    both = list(zip(curves.start, curves.best, strict=True))
    columns = {"speed": [row["speed"] for row in curves.start]}
    for key, label, scale in quantities:
        columns[label] = [" to ".join(significant(scale * row[key]) for row in r) for r in both]
    columns["power change %"] = [
        f"{100 * (new[power] / old[power] - 1):+z.1f}" for old, new in both
    ]
    columns["status"] = [
        "doubtful" if any(r["status"] != "ok" for r in rows) else "" for rows in both
    ]
    return table_of(columns)


def folders_of(journal: Journal) -> tuple[Saved, Saved] | None:
    """The results of the start and the best. The first release saved none for the start."""
    with suppress(InputError):
        if "best" in journal.summary and not journal.varies_leeway:
            return open_folder(journal.path / START_FOLDER), open_folder(journal.path)
    return None


def hydrostatics_table(journal: Journal) -> Table:
    if not (folders := folders_of(journal)):
        return [], []
    sides = []
    for saved, design in zip(folders, (journal.start, journal.best()), strict=True):
        results, at_rest = saved.results, saved.results.hydrostatics
        if at_rest.bm_m is None and design and design.inertia_m4:  # An older folder.
            at_rest = replace(at_rest, bm_m=design.inertia_m4 / at_rest.volume_m3)
        density = results.case.water.fluid().density
        sides.append(particulars(at_rest, at_rest.waterline_length_m, density))
    return particulars_side_by_side(*sides)

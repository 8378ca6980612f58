"""Reading a result folder."""

import csv
import json
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from panelflow.case.model import Case
from panelflow.empirical.form_factor import OUT_OF_RANGE, TRUST
from panelflow.errors import InputError
from panelflow.geometry.attitude import Attitude, Heel
from panelflow.geometry.hydrostatics import Hydrostatics
from panelflow.methods.doubt import Doubt
from panelflow.methods.registry import method_named
from panelflow.results.accuracy import GIVEN_FORM_FACTOR, total_uncertainty
from panelflow.results.fields import Curve, Mesh, with_deck
from panelflow.results.rows import (
    COLUMNS,
    BodyResistance,
    FoilForces,
    FoilStrip,
    Results,
    Row,
    WashHeight,
)
from panelflow.results.vtk import read_vtu
from panelflow.storage.files import read_text

FORMAT_VERSION = 1


def read_index(folder: Path) -> dict[str, Any]:
    path = folder / "results.json"
    if not path.is_file() and (folder / "convergence.json").is_file():
        raise InputError(f"{folder} holds three grids. Name one, such as {folder / 'fine'}.")
    if not path.is_file():
        raise InputError(
            f"{folder} holds no results.json. Name a folder that `panelflow run` wrote."
        )
    try:
        index: dict[str, Any] = json.loads(read_text(path))
        newer = index["format_version"] > FORMAT_VERSION
        if not newer:
            index["files"] = [str(name) for name in index["files"]]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or was not written by panelflow.") from None
    if newer:
        raise InputError(f"{path} has format version {index['format_version']}. Upgrade panelflow.")
    return index


@dataclass(frozen=True, eq=False)
class WaveFields(ABC):
    """Results, with the meshes that a picture of their waves needs."""

    results: Results

    @abstractmethod
    def has_waves(self, row: Row) -> bool: ...

    @abstractmethod
    def mesh(self, row: Row, name: str) -> Mesh:
        """The "hull" or the "free_surface", as triangles."""

    def with_waves(self) -> list[Row]:
        """The rows that have a wave pattern to show, slowest first."""
        rows = [row for row in self.results.rows if row.panels and self.has_waves(row)]
        return sorted(rows, key=lambda row: row.froude)

    def showpiece(self) -> Row | None:
        """The speed to show first: a sound one near Fn 0.35, where the wake is at its richest."""
        rows = self.with_waves()
        return min(rows, key=lambda row: (row.status != "ok", abs(row.froude - 0.35)), default=None)

    def quiet_from(self, row: Row) -> float:
        """The x ahead of which there is nothing to see."""
        return float(
            self.mesh(row, "hull").vertices[:, 0].max() + 0.3 * self.results.reference_length_m
        )


@dataclass(frozen=True, eq=False)
class Saved(WaveFields):
    path: Path
    folders: dict[float, str]
    version: str  # Of the release that wrote it.

    def has_waves(self, row: Row) -> bool:
        return row.froude in self.folders

    def file(self, row: Row, name: str) -> Path:
        return self.path / self.folders[row.froude] / f"{name}.vtu"

    def mesh(self, row: Row, name: str) -> Mesh:
        return read_mesh(self.file(row, name))

    def vessel_at_rest(self) -> Mesh:
        return read_mesh(self.path / "vessel.vtu")

    def vessel(self, row: Row) -> Mesh:
        """The whole vessel at the row's attitude, with a deck."""
        rest = with_deck(self.vessel_at_rest())
        return Mesh(self.attitude(row).apply(rest.vertices), rest.faces)

    def attitude(self, row: Row) -> Attitude:
        """In metres."""
        trim, leeway = np.radians([row.trim_deg or 0.0, row.leeway_deg or 0.0]).tolist()
        pivot = self.results.hydrostatics.waterline_middle_m
        return Attitude(row.sinkage_m or 0.0, trim, pivot, leeway, self.results.heel)

    def curves(self, row: Row, name: str) -> list[Curve]:
        path = self.path / self.folders.get(row.froude, "") / f"{name}.csv"
        if row.froude not in self.folders or not path.is_file():
            return []
        points: dict[tuple[str, ...], list[tuple[float, float]]] = {}
        try:
            for *label, x, elevation in list(csv.reader(read_text(path).splitlines(True)))[1:]:
                points.setdefault(tuple(label), []).append((float(x), float(elevation)))
        except ValueError:
            raise InputError(f"{path} is damaged. Run the case again.") from None
        return [Curve(label, *np.array(pairs).T) for label, pairs in points.items()]


def read_mesh(path: Path) -> Mesh:
    try:
        return read_vtu(path)
    except Exception:  # meshio has no one type for a file that it cannot read.
        raise InputError(f"{path} is missing or damaged. Run the case again.") from None


def open_folder(path: Path) -> Saved:
    index = read_index(path)
    try:
        case = Case(**index["case"])
        if index.get("form_factor_assumed"):
            case = case.replace(resistance={"form_factor": None})
        results = Results(
            case,
            Hydrostatics(**index["hydrostatics"]),
            index["reference_length_m"],
            tuple(index["notes"]),
            tuple(_migrated(_row(row), case) for row in index["rows"]),
            index["measurements"],
            tuple(index["log"] if "log" in index else _routine(index["notes"])),
            index.get("heel") and Heel(**index["heel"]),
        )
        folders = {
            row["froude"]: Path(row["folder"]).name for row in index["rows"] if row["folder"]
        }
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path / 'results.json'} is damaged ({error}). Run the case again."
        ) from None
    return Saved(results, path, folders, str(index.get("version", "")))


def _routine(notes: list[str]) -> list[str]:
    """An older folder does not say which notes are repairs. Every hull file gets this one."""
    return [note for note in notes if note.endswith(": clipped at the waterline.")]


def _row(row: dict[str, Any]) -> Row:
    return Row(
        **{column: row[column] for column in COLUMNS if column in row},
        bodies=tuple(BodyResistance(**body) for body in row["bodies"]),
        wash=tuple(WashHeight(**wash) for wash in row["wash"]),
        doubts=tuple(Doubt(**doubt) for doubt in row.get("doubts", ())),
        foils=tuple(
            FoilForces(**foil | {"loading": tuple(FoilStrip(**each) for each in foil["loading"])})
            for foil in row.get("foils", ())
        ),
    )


def _migrated(row: Row, case: Case) -> Row:
    """Fills the columns that the first release did not write, from those that it did."""
    total, wave = row.total_resistance_n, row.wave_resistance_n
    if row.form_factor is not None or not (total and row.cf and row.ct) or wave is None:
        return row
    method, factor = method_named(row.method or case.solver.method), case.resistance.form_factor
    factor = factor if isinstance(factor, float) else 1.0
    friction = total * row.cf / row.ct
    allowance = total - wave - factor * friction
    doubt = friction * (GIVEN_FORM_FACTOR if factor > 1 else TRUST + OUT_OF_RANGE)
    return replace(
        row,
        method=method.name,
        form_factor=factor,
        friction_resistance_n=friction,
        form_resistance_n=(factor - 1) * friction,
        allowance_resistance_n=allowance if abs(allowance) > 1e-9 * abs(total) else None,
        uncertainty_n=total_uncertainty(method.wave_error * wave, doubt),
    )

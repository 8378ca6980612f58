"""Writing a result folder, which is whole after every speed."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from panelflow.errors import InputError
from panelflow.results.fields import Curve, Mesh
from panelflow.results.rows import COLUMNS, Results, Row
from panelflow.results.saved import FORMAT_VERSION, Saved, read_index
from panelflow.results.tables import csv_text
from panelflow.results.vtk import pvd_text, vtu_text
from panelflow.storage.file_kinds import INDEX, RESULT, RESULTS_TABLE
from panelflow.storage.writing import Content, Folder, Kind, NotOurs, is_forced
from panelflow.version import __version__

Warn = Callable[[str], None]

STUDY_FILE = "study.json"
_OF_EACH_SPEED = ("hull.vtu", "free_surface.vtu", "wave_profile.csv", "wash.csv")


@dataclass(frozen=True, eq=False)
class SpeedFiles:
    hull: Mesh | None = None
    free_surface: Mesh | None = None
    profiles: Sequence[Curve] = ()
    wash: Sequence[Curve] = ()

    @property
    def meshes(self) -> dict[str, Mesh]:
        named = {"hull": self.hull, "free_surface": self.free_surface}
        return {name: mesh for name, mesh in named.items() if mesh}


class ResultFolder:
    """Earlier results in the folder stay untouched until a new speed is solved and written."""

    def __init__(self, path: Path, vessel: Mesh, identity: Mapping[str, str], warn: Warn) -> None:
        """`identity` goes into the index, for a resumed run to check."""
        self.path, self._identity, self._warn = path, identity, warn
        self._stale = _earlier_files(path)
        self._disk = Folder(path, frozenset(self._stale))
        self._guards_earlier = holds_a_solution(path)
        self._pending: dict[str, Content] = {"vessel.vtu": vtu_text(vessel)}
        self._files: set[str] = set()
        self._folders: dict[float, str] = {}

    def keep(self, saved: Saved) -> tuple[Row, ...]:
        """Takes over the earlier speeds that were solved, and whose files are all there."""
        kept = []
        self._disk.adopt("results.json", INDEX)
        for row in saved.results.rows:
            folder = saved.folders.get(row.froude)
            files = {name for name in self._stale if name.startswith(f"{folder}/")}
            if row.status != "failed" and all((self.path / name).is_file() for name in files):
                kept.append(row)
                self._files |= files
                self._folders |= {row.froude: folder} if folder else {}
        return tuple(kept)

    def add(self, froude: float, files: SpeedFiles) -> None:
        if contents := _speed_contents(files):
            folder = self._folders[froude] = self._folder_name(froude)
            self._pending |= {f"{folder}/{name}": content for name, content in contents.items()}

    def save(self, results: Results) -> None:
        if self._guards_earlier and all(row.status == "failed" for row in results.rows):
            return
        files = self._files | set(self._pending)
        with_fields = {
            fn: name for fn, name in self._folders.items() if f"{name}/hull.vtu" in files
        }
        if with_fields:
            self._pending["results.pvd"] = pvd_text(with_fields)
        files |= {*self._pending, "results.csv"}
        pending = {name: (RESULT, content) for name, content in self._pending.items()}
        self._disk.write({"results.json": (INDEX, self._index(results, files)), **pending})
        self._pending, self._files = {}, files
        cells = ([getattr(row, column) for column in COLUMNS] for row in results.rows)
        try:
            self._disk.write({"results.csv": (RESULTS_TABLE, csv_text(COLUMNS, cells))})
        except InputError as error:  # As when a spreadsheet on Windows has it open.
            self._warn(
                f"{error} It is out of date, but results.json has every speed, and "
                "`run --resume` writes it again."
            )
        self._remove_stale()

    def _folder_name(self, froude: float) -> str:
        names = (f"fn{froude:.{digits}f}" for digits in range(3, 20))
        return next(name for name in names if name not in self._folders.values())

    def _index(self, results: Results, files: set[str]) -> str:
        index = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "case": _with_form_factor(results.case.to_dict()),
            "form_factor_assumed": results.case.resistance.form_factor is None,
            "hydrostatics": asdict(results.hydrostatics),
            "reference_length_m": results.reference_length_m,
            "water": asdict(results.case.water.fluid()),
            "notes": results.notes,
            "log": results.log,
            "heel": results.heel and asdict(results.heel),
            "rows": [
                asdict(row) | {"folder": self._folders.get(row.froude)} for row in results.rows
            ],
            "measurements": results.measurements,
            "files": sorted(files),
            **self._identity,
        }
        return json.dumps(index, indent=1, allow_nan=False)

    def _remove_stale(self) -> None:
        for name in self._stale - self._files:
            self._disk.remove(name)
        self._stale = set()


def check_result_folder(path: Path, froudes: Iterable[float]) -> None:
    """Refuses, before these speeds are solved, a folder where they would replace a user's file."""
    names = [f"fn{froude:.3f}/{name}" for froude in froudes for name in _OF_EACH_SPEED]
    kinds = dict.fromkeys(["vessel.vtu", "results.pvd", *names], RESULT)
    kinds |= {"results.json": INDEX, "results.csv": RESULTS_TABLE}
    Folder(path, _earlier_files(path)).check(kinds)


def add_file(folder: Path, name: str, kind: Kind, content: Content) -> None:
    """Writes a picture or report beside the results, and lists it so that a new run clears it."""
    index = read_index(folder)
    disk, index["files"] = Folder(folder, index["files"]), sorted({*index["files"], name})
    disk.write({name: (kind, content)})
    with suppress(NotOurs):  # An index that the user has edited stays as it is.
        disk.write({"results.json": (INDEX, json.dumps(index, indent=1))})


def _speed_contents(files: SpeedFiles) -> dict[str, Content]:
    contents: dict[str, Content] = {
        f"{name}.vtu": vtu_text(mesh) for name, mesh in files.meshes.items()
    }
    if files.hull:
        contents["wave_profile.csv"] = _curves_text(("body", "side"), files.profiles)
    if files.wash:
        contents["wash.csv"] = _curves_text(("distance_m",), files.wash)
    return contents


def _curves_text(labels: Sequence[str], curves: Sequence[Curve]) -> str:
    rows = (
        (*curve.label, x, elevation)
        for curve in curves
        for x, elevation in zip(curve.x.tolist(), curve.elevation.tolist(), strict=True)
    )
    return csv_text((*labels, "x_m", "elevation_m"), rows)


def refuse_study_folder(folder: Path) -> None:
    if (folder / STUDY_FILE).exists():
        raise InputError(
            f"{folder} holds a study, whose results are those of its best design. Choose another "
            "folder with --out."
        )


def holds_a_solution(folder: Path) -> bool:
    with suppress(InputError, KeyError, TypeError):
        return any(row["status"] != "failed" for row in read_index(folder)["rows"])
    return False


def _earlier_files(folder: Path) -> set[str]:
    """Those that an earlier run says it wrote. Nothing else is ever removed."""
    if not (folder / "results.json").exists():
        return set()
    try:
        listed = read_index(folder)["files"]
    except InputError as error:
        if is_forced():
            return set()
        raise InputError(f"{error} Choose another folder, or add --force to replace it.") from None
    inside = folder.resolve()
    return {name for name in listed if inside in (folder / name).resolve().parents}


def _with_form_factor(tables: dict[str, Any]) -> dict[str, Any]:
    """A case leaves it unset to mark it as assumed; the record gives the value that was used."""
    return tables | {"resistance": {"form_factor": 1.0} | tables["resistance"]}

"""A study's folder: every evaluation is saved as it finishes, so the study can resume."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import prod
from pathlib import Path
from statistics import fmean
from typing import Any

from panelflow.errors import InputError
from panelflow.methods.registry import method_named
from panelflow.results.folder import STUDY_FILE, Warn, check_result_folder
from panelflow.results.saved import FORMAT_VERSION
from panelflow.results.tables import csv_text
from panelflow.solver.resuming import drag_has_changed
from panelflow.solver.run import warn_in_python
from panelflow.storage.file_kinds import EVALUATIONS, INDEX
from panelflow.storage.files import check_writable, read_text
from panelflow.storage.writing import Folder, Kind, NotOurs, is_forced
from panelflow.studies.building import start_of
from panelflow.studies.design import DesignSpace, Values
from panelflow.studies.evaluation import Evaluation
from panelflow.studies.identity import (
    first_fingerprints,
    same_but_for_side_files,
    study_fingerprint,
)
from panelflow.version import __version__

LOG_FILE, TABLE_FILE = "study.log", "evaluations.csv"
REWRITTEN_UP_TO = 100  # Later evaluations are appended to the log, so each takes the same time.
START_FOLDER = "start"
SHAPE_RULES = 2
ALONG_A_POLAR = ("solver.leeway", "solver.side_force")
_LOG = Kind("log")
_PLAIN_FIELDS = ("kind", "name", "objective", "variables", "fingerprint", "summary")
_LATER_FIELDS = ("method", "same_panels", "free_form", "version", "shape_rules")
_COLUMNS = ("status", "resistance_n", "volume_m3", "lcb_m", "notes")


@dataclass
class Journal:
    path: Path
    kind: str  # "sweep" or "optimise".
    name: str
    objective: str
    variables: list[str]
    fingerprint: str
    start: Evaluation | None = None
    evaluations: dict[int, Evaluation] = field(default_factory=dict)  # By number, from 1.
    summary: dict[str, Any] = field(default_factory=dict)
    method: str | None = None  # That of every design.
    same_panels: bool = False
    free_form: bool = False
    version: str = __version__  # Of the release that began it.
    shape_rules: int = 1  # Which meaning its control values have, and which search made them.
    warn: Warn = field(default=warn_in_python, repr=False, compare=False)
    _leader: tuple[float, int] | None = field(default=None, repr=False, compare=False)
    _table_is_stale: bool = field(default=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for number, evaluation in self.evaluations.items():
            self._rank(number, evaluation)

    @property
    def varies_leeway(self) -> bool:
        """Such a sweep maps a yacht's drag, and no design in it is better than another."""
        return self.kind == "sweep" and any(name in ALONG_A_POLAR for name in self.variables)

    @property
    def has_other_shape_rules(self) -> bool:
        return self.free_form and self.shape_rules != SHAPE_RULES

    @property
    def _disk(self) -> Folder:
        return Folder(self.path, vouched=[LOG_FILE])

    def percent(self, evaluation: Evaluation) -> float | None:
        """The objective: the design's resistance as a percentage of the start's."""
        if evaluation.resistance_n is None or not (self.start and self.start.resistance_n):
            return None
        return 100 * evaluation.resistance_n / self.start.resistance_n

    def may_win(self, evaluation: Evaluation) -> bool:
        """A free-form change cannot be expected to cure a doubt that the start has too."""
        shares_doubt = self.free_form and self.start and self.start.status == "doubtful"
        return evaluation.status == "ok" or bool(shares_doubt and evaluation.status == "doubtful")

    def best(self) -> Evaluation | None:
        return self.evaluations[self._leader[1]] if self._leader else None

    def _rank(self, number: int, evaluation: Evaluation) -> None:
        if self.may_win(evaluation):
            entry = (evaluation.resistance_n or 0.0, number)
            self._leader = min(self._leader or entry, entry)

    def finished(self, number: int, values: Values) -> bool:
        earlier = self.evaluations.get(number)
        if earlier and earlier.values != values:
            raise InputError(
                f"{self.path} cannot be resumed: this version of SciPy searches in another order. "
                "Choose another folder with --out."
            )
        return earlier is not None

    def record(self, number: int, evaluation: Evaluation) -> None:
        self.evaluations[number] = evaluation
        self._rank(number, evaluation)
        if len(self.evaluations) <= REWRITTEN_UP_TO:
            self.save()
            return
        self._disk.append(LOG_FILE, _LOG, json.dumps([number, vars(evaluation)]) + "\n")
        with self._writing_the_table():
            line = csv_text([], [self._row(number, evaluation)]).split("\n", 1)[1]
            self._disk.append(TABLE_FILE, EVALUATIONS, line)

    def save(self) -> None:
        """Everything, which makes the log needless."""
        ordered = sorted(self.evaluations.items())
        record = {
            "format_version": FORMAT_VERSION,
            **{key: getattr(self, key) for key in (*_PLAIN_FIELDS, *_LATER_FIELDS)},
            "start": self.start and vars(self.start),
            "evaluations": {number: vars(each) for number, each in ordered},
        }
        self._disk.write({STUDY_FILE: (INDEX, json.dumps(record))})
        self._disk.remove(LOG_FILE)
        with self._writing_the_table():
            self._disk.write({TABLE_FILE: (EVALUATIONS, csv_text(*self.table()))})

    def table(self) -> tuple[list[str], list[list[Any]]]:
        header = ["evaluation", *self.variables, "objective", *_COLUMNS, *self._sailing_columns]
        return header, [self._row(*each) for each in sorted(self.evaluations.items())]

    def _row(self, number: int, evaluation: Evaluation) -> list[Any]:
        cells = (getattr(evaluation, column) for column in _COLUMNS)
        speeds = evaluation.sailing or []
        means = (
            fmean(each[name] for each in speeds) if speeds else None
            for name in self._sailing_columns
        )
        return [number, *evaluation.values, self.percent(evaluation), *cells, *means]

    @property
    def _sailing_columns(self) -> tuple[str, ...]:
        sails = self.start is not None and self.start.sailing is not None
        return ("leeway_deg", "side_force_n", "total_resistance_n") if sails else ()

    @contextmanager
    def _writing_the_table(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:  # As when a spreadsheet on Windows has it open.
            if not self._table_is_stale:
                again = "" if isinstance(error, NotOurs) else ", and writes it again at the end"
                self.warn(f"{error} The study goes on{again}.")
            self._table_is_stale = True


def _logged(folder: Path) -> list[Any]:
    """A last line with no end was cut short by a kill, and its design is solved again."""
    try:
        return [json.loads(line) for line in (folder / LOG_FILE).read_bytes().split(b"\n")[:-1]]
    except FileNotFoundError:
        return []


def read_journal(folder: Path) -> Journal:
    def evaluation(record: dict[str, Any]) -> Evaluation:
        return replace(Evaluation(**record), values=tuple(record["values"]))

    try:
        record = json.loads(read_text(folder / STUDY_FILE))
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(f"{folder} was written by a newer panelflow. Upgrade.")
        saved = [*record["evaluations"].items(), *_logged(folder)]
        return Journal(
            folder,
            **{key: record[key] for key in _PLAIN_FIELDS},
            **{key: record[key] for key in _LATER_FIELDS if key in record},
            start=record["start"] and evaluation(record["start"]),
            evaluations={int(at): evaluation(each) for at, each in saved},
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{folder / STUDY_FILE} or its log is damaged, or was not written by panelflow."
        ) from None


def _check_free(folder: Path, space: DesignSpace) -> None:
    """For a new study, so that it does not find out only after its search."""
    for name in (TABLE_FILE, LOG_FILE, "best.toml", "best.stl"):
        if (folder / name).exists() and not is_forced():
            raise InputError(
                f"{folder / name} is not from this study. Choose another folder, or add --force."
            )
    for each in (folder, folder / START_FOLDER):
        check_result_folder(each, start_of(space).froude_numbers)


def open_journal(folder: Path, kind: str, space: DesignSpace) -> Journal:
    """A new journal, or the one in the folder if it is of this very study."""
    check_writable(folder)
    case, own, asked = space.case, study_fingerprint(kind, space), space.given.solver.method
    if not (folder / STUDY_FILE).exists():
        _check_free(folder, space)
        journal = Journal(folder, kind, case.name, case.optimise.objective, space.names, own)
        journal = replace(journal, method=case.solver.method, same_panels=True)
        return replace(journal, free_form=bool(case.shape), shape_rules=SHAPE_RULES)
    journal = read_journal(folder)
    if journal.method is None and journal.fingerprint in first_fingerprints(kind, space, folder):
        journal.method, journal.fingerprint = method_named(asked).name, own
    if same_but_for_side_files(kind, space, journal.fingerprint, journal.start):
        journal.fingerprint = own
    if journal.fingerprint != own or asked not in (None, journal.method):
        raise InputError(
            f"{folder} holds a study ({journal.kind}) that cannot be resumed, since the case, a "
            "hull file or the command has changed. Choose another folder with --out, or remove "
            "that one."
        )
    began = start_of(space.solved_with(method=journal.method))
    swept = kind == "sweep" and len(journal.evaluations) == prod(v.steps for v in space.case.vary)
    changed = journal.has_other_shape_rules or drag_has_changed(began, journal.version)
    if changed and not (swept or "verdict" in journal.summary):
        raise InputError(
            f"{folder} holds an unfinished study that cannot be resumed, since version "
            f"{journal.version} began it, and the numerics or the defaults for such a case have "
            "changed since. The folder is untouched. Choose another with --out, or finish it with "
            "that version."
        )
    Folder(folder).adopt(STUDY_FILE, INDEX)
    return journal

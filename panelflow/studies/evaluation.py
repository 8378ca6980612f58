"""One design's resistance. This is what runs on the workers."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from panelflow import version
from panelflow.compiled import limit_threads
from panelflow.errors import InputError
from panelflow.flow.system import KeptFactors
from panelflow.hull_files.contents import Contents, hull_contents
from panelflow.results.rows import Row
from panelflow.solver.run import unit_of
from panelflow.solver.setup import Setup
from panelflow.solver.side_by_side import fit_in_memory
from panelflow.solver.speed import solve_speed
from panelflow.studies.building import set_up_design, start_of
from panelflow.studies.design import DesignSpace, Values, particulars
from panelflow.studies.variables import SOLVER_KEYS

_until_exit = ExitStack()


@dataclass(frozen=True)
class Evaluation:
    values: Values
    status: str  # ok, doubtful, failed, impossible, infeasible; or probe, for a gradient.
    resistance_n: float | None = None  # Weighted over the speeds.
    volume_m3: float | None = None
    lcb_m: float | None = None
    notes: str = ""
    beam_m: float | None = None
    inertia_m4: float | None = None
    sailing: list[dict[str, Any]] | None = None  # At each speed, where heel or leeway varies.


@dataclass(frozen=True)
class Job:
    """All that a worker needs, hull files included, since it may not share our disk."""

    space: DesignSpace
    files: tuple[tuple[str, Contents], ...] = ()
    threads: int | None = None
    version: str = version.__version__


def hull_files(space: DesignSpace) -> tuple[tuple[str, Contents], ...]:
    return tuple(hull_contents(space.case).items())


def evaluate(job: Job, values: Values) -> Evaluation:
    """Whatever is wrong with a design is recorded, so that it cannot stop the study."""
    space = _unpacked(job)
    try:
        return _evaluate(space, values)
    except InputError as error:
        return Evaluation(values, "impossible", notes=str(error).replace("\n", " "))
    except Exception as error:
        return Evaluation(values, "failed", notes=f"{type(error).__name__}: {error}")


def rows_of(job: Job, values: Values, speeds: Sequence[float]) -> list[Row] | str:
    """The design at these Froude numbers, or why it cannot be solved."""
    space = _unpacked(job)
    try:
        setup = set_up_design(space, values)[0]
        return [_row(setup, froude) for froude in speeds]
    except Exception as error:
        return str(error) or type(error).__name__


def _evaluate(space: DesignSpace, values: Values) -> Evaluation:
    setup, doubts = set_up_design(space, values)
    at_rest = particulars(setup.vessel)
    design = Evaluation(values, "ok", **asdict(at_rest))
    # A free-form search keeps its own limits, and must look just beyond them for its gradients.
    excess, reason = (0.0, "") if space.case.shape else space.excess(at_rest)
    if excess:
        return replace(design, status="infeasible", notes=reason)
    total, sailing = 0.0, []
    for froude, weight in zip(setup.froude_numbers, space.weights, strict=True):
        if not weight:
            continue
        row = _row(setup, froude, _head_start(space, froude))
        notes = f"{unit_of(setup).text(froude)}: {row.notes}"
        if row.status == "failed":
            return replace(design, status="failed", notes=notes)
        total += weight * getattr(row, f"{space.case.optimise.objective}_n")
        if row.status == "doubtful":
            doubts.append(notes)
        sailing.append(_sailing(setup, row))
    if any(vary.key in SOLVER_KEYS for vary in space.case.vary):
        design = replace(design, sailing=sailing)
    return replace(
        design, status="doubtful" if doubts else "ok", resistance_n=total, notes=" | ".join(doubts)
    )


def _sailing(setup: Setup, row: Row) -> dict[str, Any]:
    names = "heel_deg", "leeway_deg", "side_force_n", "total_resistance_n"
    pressure = setup.case.water.fluid().density * row.speed_m_s**2 / 2
    speed = {"speed": unit_of(setup).text(row.froude), "dynamic_pressure_pa": pressure}
    return speed | {name: getattr(row, name) or 0.0 for name in names}


def _row(setup: Setup, froude: float, start: object = None) -> Row:
    """Numbers from a method that stood in for the study's own cannot be compared with the rest."""
    row = solve_speed(setup, froude, start).row
    if row.method in (None, setup.method_name):
        return row
    why = next(doubt.fact for doubt in row.doubts if doubt.code == "unconverged")
    return Row(froude, row.speed_m_s, "failed", notes=why)


@lru_cache(maxsize=32)
def _head_start(space: DesignSpace, froude: float) -> object:
    """Always the starting design's solution, so that no result depends on the order of work."""
    start, kept = start_of(space), KeptFactors()
    if start.iterates:
        return solve_speed(start, froude).start if space.same_layout else None
    submerged = {body.name for body in start.vessel.bodies if not body.pierces}
    like_grids = space.same_layout or all(vary.body in submerged for vary in space.case.vary)
    speeds = start.froude_numbers
    if not (start.method.panelled and like_grids and fit_in_memory(start, speeds) > len(speeds)):
        return None
    solve_speed(start, froude, kept)
    return kept


def _unpacked(job: Job) -> DesignSpace:
    if job.version != version.__version__:  # A worker may join a cluster at any time.
        raise other_version(version.__version__, job.version)
    _limit_this_process(job.threads)
    return _with_local_files(job)


def other_version(theirs: str, ours: str) -> InputError:
    return InputError(
        f"A worker has panelflow version {theirs}, and this machine has {ours}, so their results "
        "cannot be mixed. Install the same version everywhere, and run this again to resume."
    )


@cache
def _limit_this_process(threads: int | None) -> None:
    _until_exit.enter_context(limit_threads(threads))


@lru_cache(maxsize=2)
def _with_local_files(job: Job) -> DesignSpace:
    """The job's designs, with local copies of their files and no work that no objective needs."""
    bodies = job.space.case.to_dict()["body"]
    for body in bodies if job.files else ():
        if "file" in body:
            name = body["file"].replace("\\", "/").rsplit("/", 1)[-1]
            body["file"] = _local_copy(name, dict(job.files)[body["name"]])
    lean = {"solver": {"interference": False}, "wash": {"distances": []}}
    return replace(job.space, case=job.space.case.replace(body=bodies, **lean))


@lru_cache(maxsize=8)
def _local_copy(name: str, content: Contents) -> Path:
    path = Path(_until_exit.enter_context(tempfile.TemporaryDirectory()), name)
    content.write(path)
    return path

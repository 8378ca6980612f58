"""What follows the search: the best design's files, and the checks of its gain."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from panelflow.case.model import Case
from panelflow.case.solver import RESOLUTIONS
from panelflow.case.toml_file import case_text
from panelflow.geometry.measures import run_angle
from panelflow.methods.registry import NONLINEAR
from panelflow.results.export import mesh_bytes
from panelflow.results.rows import Row
from panelflow.solver.rigging import trim_at_rest
from panelflow.solver.run import solve_speeds, unit_of
from panelflow.solver.setup import Setup
from panelflow.storage.file_kinds import BEST_CASE, MESH
from panelflow.storage.writing import NotOurs, write
from panelflow.studies.building import set_up_design, start_of
from panelflow.studies.design import DesignSpace, Values
from panelflow.studies.evaluation import Job, rows_of
from panelflow.studies.executors import KILLED, Workers
from panelflow.studies.journal import START_FOLDER, Journal
from panelflow.studies.verdict import Pair, checked_pair, figures, pairs_in, verdict

FINER = 1.4
NEIGHBOURS = (0.9, 1.1)  # Times the slowest and the fastest speed.


@dataclass(frozen=True)
class Winner:
    """Each stage is saved in the journal, and none is done twice."""

    space: DesignSpace
    journal: Journal
    workers: Workers
    job: Job
    values: Values
    on_step: Callable[[str], None]

    def examine(self) -> None:
        journal, best = self.journal, self.journal.best()
        assert best is not None
        percent = journal.percent(best) or 0.0
        named = dict(zip(journal.variables, self.values, strict=True))
        start, winner = (set_up_design(self.space, v)[0] for v in (self.space.start, self.values))
        winner = replace(winner, case=self._write_files(winner))
        if "own" not in pairs_in(journal.summary):
            self._solve_into_folders(start, winner)
        journal.summary |= {"best": named, "objective": percent, **_shapes(start, winner)}
        if shape := self.space.case.shape:
            journal.summary["hull_lies_in"] = _extent(shape.body, start, winner)
        journal.save()
        if percent < 100 and self.values != self.space.start and not journal.varies_leeway:
            self._check()
        found, reason = verdict(journal.objective, 100 - percent, pairs_in(journal.summary))
        journal.summary |= {"verdict": found, "verdict_reason": reason}
        journal.save()

    def _write_files(self, winner: Setup) -> Case:
        """best.stl and best.toml. Returns the case that the latter holds."""
        folder, case, bodies = self.journal.path, winner.case, winner.vessel.bodies
        blades = () if self.space.case.shape else winner.vessel.blades
        if shape := self.space.case.shape:
            # No keys describe a free-form hull, so the file takes the place of its table.
            (spec,) = (each for each in case.body if each.name == shape.body)
            others = {each.name for each in case.body} - {spec.name}
            family = {spec.name, *(f"{spec.name} {n + 1}" for n in range(len(bodies)))} - others
            bodies = tuple(
                replace(each, origin=(0.0, each.origin[1] - spec.y, each.origin[2]))
                for each in bodies
                if each.name in family
            )
            table = {"name": spec.name, "file": folder.absolute() / "best.stl", "units": "m"}
            table |= {"waterline": 0.0, "x": spec.x, "y": spec.y, "mirrored": spec.mirrored}
            tables = case.to_dict()["body"]
            case = case.replace(body=[table if t["name"] == spec.name else t for t in tables])
        files = {
            "best.stl": (MESH, mesh_bytes(bodies, blades, ".stl")),
            "best.toml": (BEST_CASE, case_text(case, folder).encode()),
        }
        for name, (kind, content) in files.items():
            try:
                write(folder / name, kind, content)
            except NotOurs as error:  # The search's results are safe, and so is the user's edit.
                self.journal.warn(str(error))
        return case

    def _solve_into_folders(self, start: Setup, winner: Setup) -> None:
        """At the case's own resolution, for `view`, `report` and `compare`."""
        folder, rows = self.journal.path, []
        for name, setup, out in (("start", start, folder / START_FOLDER), ("best", winner, folder)):
            self.on_step(f"solving the {name} design in full")
            rows.append(solve_speeds(setup, out, warn=self.journal.warn).rows)
        self._keep("own", self.space, self.space.weights, *rows)

    def _check(self) -> None:
        space = self.space
        start, own, searched = (
            start_of(space),
            space.case.solver.refinement,
            space.search_resolution,
        )
        counted = [(fn, w) for fn, w in zip(start.froude_numbers, space.weights, strict=True) if w]
        speeds, weights = zip(*counted, strict=True)
        finer = min(max(FINER * searched, own, min(FINER * own, RESOLUTIONS["fine"])), 10)
        self._solve("finer", space.solved_with(resolution=finer), speeds, weights)
        if start.method.sees_still_water:
            self._solve("nonlinear", space.solved_with(method=NONLINEAR.name), speeds, weights)
        # Solved like the check whose gain is claimed, so that the power curve passes through it.
        if like := checked_pair(self.journal.objective, pairs_in(self.journal.summary)):
            ends = NEIGHBOURS[0] * min(speeds), NEIGHBOURS[1] * max(speeds)
            others = sorted({*ends, *start.froude_numbers} - set(speeds))
            alike = space.solved_with(method=like.method, resolution=like.resolution)
            self._solve("neighbours", alike, others, [1.0] * len(others))
        pair = pairs_in(self.journal.summary)["finer"]
        gain = pair.gain(self.journal.objective)
        self.journal.summary |= {
            "finer_resolution": pair.resolution,
            "finer_objective": None if gain is None else 100 - gain,
            "finer_notes": pair.trouble("failed") or pair.trouble("doubtful"),
        }

    def _solve(
        self, name: str, space: DesignSpace, speeds: Sequence[float], weights: Sequence[float]
    ) -> None:
        if name in pairs_in(self.journal.summary):
            return
        self.on_step(f"checking the gain: {name}")
        job = replace(self.job, space=space)
        tasks = enumerate((job, values, speeds) for values in (space.start, self.values))
        found, start = dict(self.workers.each(rows_of, tasks)), start_of(self.space)
        rows = [
            each
            if isinstance(each, list)
            else [Row(fn, start.speed(fn), "failed", notes=each or KILLED) for fn in speeds]
            for each in (found[0], found[1])
        ]
        self._keep(name, space, weights, *rows)

    def _keep(
        self, name: str, space: DesignSpace, weights: Sequence[float], *rows: Sequence[Row]
    ) -> None:
        solver = space.case.solver
        kept = (figures(each, unit_of(start_of(self.space))) for each in rows)
        pair = Pair(solver.method or "", solver.refinement, weights, *kept)
        self.journal.summary.setdefault("checks", {})[name] = asdict(pair)
        self.journal.save()


def _extent(name: str | None, *setups: Setup) -> list[float]:
    """Its aft and forward x, the y of its centreplane, and its half-breadth, for the pictures."""
    before, after = (next(b for b in each.vessel.bodies if b.name == name) for each in setups)
    x, y, _ = before.origin
    (aft, _, _), (fore, breadth, _) = np.maximum(before.surface.bounds, after.surface.bounds)
    return [float(aft) + x - 1e-4, float(fore) + x + 1e-4, y, float(breadth) * 1.001]


def _shapes(start: Setup, winner: Setup) -> dict[str, Any]:
    """What the flow does not show, for the start and the best."""
    vessels, density = (start.vessel, winner.vessel), start.case.water.fluid().density
    found: dict[str, Any] = {
        "displacement_t": [each.hydrostatics.volume_m3 * density / 1000 for each in vessels],
        "run_angles_deg": {
            before.name: [run_angle(before), run_angle(after)]
            for before, after in zip(*(each.bodies for each in vessels), strict=False)
        },
    }
    if start.free and (centre := start.case.solver.centre_of_gravity):
        found["trims_at_rest_deg"] = [trim_at_rest(centre, each) for each in vessels]
    if start.case.resistance.form_factor == "estimate" and start.vessel.bodies:
        bodies, speed = winner.vessel.bodies, start.speed(max(start.froude_numbers))
        own = replace(winner, vessel=replace(winner.vessel, like=()))
        held, alone = (each.friction.estimates(speed) for each in (winner, own))
        found["flow_shares_held_and_alone"] = {
            body.name: [here.flow_share, there.flow_share]
            for body, here, there in zip(bodies, held, alone, strict=True)
        }
        found["form_factors_held_and_alone"] = {
            body.name: [here.value, there.value]
            for body, here, there in zip(bodies, held, alone, strict=True)
        }
    return found

"""The steps toward the answer: accelerated while they go well, and cautious after a bad one."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.errors import SolveError
from panelflow.loads.balance import movement
from panelflow.methods.interface import Progress
from panelflow.methods.nonlinear.problem import Problem, Trial
from panelflow.methods.nonlinear.state import HEIGHT, State

MOST_STEPS = 60
SURFACE_TOLERANCE, ATTITUDE_TOLERANCE = 0.01, 0.004
NEARLY = 10  # Within so many tolerances, its numbers are still better than Dawson's.
# So many steps that leave the surface's residual above this are going nowhere.
_CHECKPOINTS = {10: 0.3, 25: NEARLY * SURFACE_TOLERANCE}
_RELAXATION = 0.8  # Of G(x) - x.
_LONGEST_STEP = 0.0125  # Of the length: for the surface, and for the ends of the hull.
_ANDERSON_DEPTH = 4
_PATIENCE = 8  # Steps that bring no gain.
_MOST_SETBACKS = 6


@dataclass(frozen=True, eq=False)
class Outcome:
    best: Trial
    steps: int
    obstacle: Exception | None  # What last went wrong, if anything did.

    @property
    def residual_ratio(self) -> float:
        return residual_ratio(self.best)


def residual_ratio(trial: Trial) -> float:
    """The residuals over their tolerances: converged at 1."""
    shares = (
        trial.surface_residual / SURFACE_TOLERANCE,
        trial.attitude_residual / ATTITUDE_TOLERANCE,
    )
    return float(np.nan_to_num(np.max(shares), nan=np.inf))


class AndersonMixer:
    """Anderson's method: the next state is the mix of recent ones with the least residual."""

    def __init__(self, caution: int) -> None:
        self._relaxation, self._longest = _RELAXATION * 0.7**caution, _LONGEST_STEP * 0.7**caution
        self._states: list[Floats] = []
        self._residuals: list[Floats] = []

    def after(self, trial: Trial) -> State:
        now = trial.state.vector()
        residual = trial.updated.vector() - now
        # Far from the answer, earlier steps say little about the next.
        alike = self._states and len(self._states[-1]) == len(now) and trial.surface_residual < 0.25
        kept = slice(-_ANDERSON_DEPTH, None) if alike else slice(0)
        self._states, self._residuals = (
            [*self._states[kept], now],
            [*self._residuals[kept], residual],
        )
        step = self._relaxation * residual
        if alike:
            moves, changes = np.diff(self._states, axis=0).T, np.diff(self._residuals, axis=0).T
            weights = _weights(trial.state)
            mix = np.linalg.lstsq(changes * weights[:, None], residual * weights, rcond=1e-3)[0]
            step -= (moves + self._relaxation * changes) @ mix
        moved = trial.state.with_vector(step)
        length = max(np.abs(moved.fields[:, HEIGHT]).max(), movement(moved.pose), 1e-300)
        return trial.state.with_vector(now + step * min(1, self._longest / length))


def _weights(state: State) -> Floats:
    """Each part counts by the height that it stands for; the attitude, as a few hundred cells."""
    speed = 0.3 * state.model.sizing.froude**2
    cells, pose = np.tile([1, speed, speed], len(state.fields)), np.sqrt(0.1 * len(state.fields))
    return np.concatenate(
        [np.zeros_like(state.x), cells, np.ones(state.climb.size), [pose, pose / 2]]
    )


def search(problem: Problem, first: Trial, progress: Progress) -> Outcome:
    """Iterates to the fixed point, and returns the iterate with the least residual.

    After a step that diverges, or several that gain nothing, it restarts from the best so far.
    Every other restart shortens the steps, and the second and fourth smooth the surface more.
    """
    trial = best = best_ever = first
    least_residual = first.surface_residual
    mixer, setbacks, waited, steps, obstacle = AndersonMixer(0), 0, 0, 1, None
    while residual_ratio(best) > 1 and steps < MOST_STEPS and setbacks < _MOST_SETBACKS:
        if least_residual > _CHECKPOINTS.get(steps, np.inf):
            break
        steps, waited = steps + 1, waited + 1
        progress(f"step {steps}, residual {trial.surface_residual:.1%}")
        try:
            trial = problem.evaluate(mixer.after(trial), trial.warm_start)
            least_residual = min(least_residual, trial.surface_residual)
            astray = residual_ratio(trial) > max(4 * residual_ratio(best), 30)
        except (SolveError, np.linalg.LinAlgError) as error:
            astray, obstacle = True, error
        if not astray and residual_ratio(trial) < residual_ratio(best):
            best, waited = (
                trial,
                0 if residual_ratio(trial) < 0.9 * residual_ratio(best) else waited,
            )
        if astray or waited >= _PATIENCE:
            setbacks, waited = setbacks + 1, 0
            if setbacks in (2, 4):
                best_ever, best = min(best_ever, best, key=residual_ratio), problem.smoother(best)
            trial, mixer = best, AndersonMixer((setbacks + 1) // 2)
    return Outcome(min(best, best_ever, key=residual_ratio), steps, obstacle)

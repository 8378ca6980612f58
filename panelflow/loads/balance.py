"""The search for the sinkage and trim at which weight, buoyancy and the flow's pressure balance."""

from dataclasses import dataclass

import numpy as np

from panelflow.arrays import Floats
from panelflow.geometry.attitude import Attitude
from panelflow.geometry.hydrostatics import Buoyancy, buoyancy
from panelflow.geometry.surface import split_quads
from panelflow.loads.foils import foil_stiffness
from panelflow.meshing.model import Model

_LARGEST_STEP = 0.02  # Of the length, at the ends of the hull.


@dataclass(frozen=True)
class TowingRig:
    """Where a free vessel's weight and pull act: x and z at rest, in the model's unit."""

    centre_of_gravity: tuple[float, float] | None = None  # By default, the centre of buoyancy.
    tow_point: tuple[float, float] | None = None  # By default, the waterline, without friction.
    thrust_angle: float | None = None  # Degrees up from the keel. By default the pull is level.


def wetted_buoyancy(model: Model) -> Buoyancy:
    """The volume, moments and waterplane of the wetted panels, with x from the pivot."""
    return _buoyancy(model.corners - np.array([model.attitude.pivot, 0, 0]))


def buoyancy_heeling(model: Model) -> float:
    """The moment about the x axis of still water's upward push, where both sides are solved."""
    turned = model.corners[..., [1, 0, 2]] * [1, -1, 1]
    return 2 / model.sizing.froude**2 * _buoyancy(turned).moment_x


def _buoyancy(corners: Floats) -> Buoyancy:
    triangles = split_quads(np.arange(4 * len(corners)).reshape(-1, 4))
    return buoyancy(corners.reshape(-1, 3), triangles)


class Weight:
    """The loads on a free vessel other than the flow's pressure."""

    def __init__(self, at_rest: Model, rig: TowingRig, friction: float) -> None:
        # The panels' own buoyancy at rest stands for the weight, so their error cancels.
        rest, pivot = wetted_buoyancy(at_rest), at_rest.attitude.pivot
        self._volume, self._rig, self._friction = rest.volume, rig, friction
        self._centre = np.array([rest.moment_x, rest.moment_z]) / rest.volume
        if rig.centre_of_gravity:
            x, z = rig.centre_of_gravity
            self._centre = at_rest.attitude.apply(np.array([x, 0.0, z]))[::2] - [pivot, 0]

    def unbalanced(self, model: Model, loads: Floats, drag: float) -> tuple[Floats, Floats]:
        """The residual of heave and pitch, and its hydrostatic Jacobian in (sinkage, trim).

        `loads` are those of the pressure, less the upward push of still water.
        """
        now, wet = model.attitude, wetted_buoyancy(model)
        to_load = 2 * model.sizing.symmetry.copies / model.sizing.froude**2
        arm = self._centre @ [np.cos(now.trim), -np.sin(now.trim)]
        residual = loads + to_load * np.array(
            [wet.volume - self._volume, wet.moment_x - self._volume * arm]
        )
        if self._rig.tow_point:
            residual[1] += self._towing_moment(model, self._rig.tow_point, drag)
        area, moment, inertia = wet.waterplane
        return residual, to_load * np.array([[area, -moment], [moment, -inertia]])

    def _towing_moment(self, model: Model, tow_point: tuple[float, float], drag: float) -> float:
        """Of the level pull, and of friction spread evenly over the wetted panels and foils."""
        height = model.attitude.apply(np.array([tow_point[0], 0.0, tow_point[1]]))[2]
        depths, areas = (
            model.panels.centroids[:, 2],
            model.sizing.symmetry.copies * model.panels.areas,
        )
        if foils := model.foils:
            depths, areas = np.r_[depths, foils.load_points[:, 0, 2]], np.r_[areas, 2 * foils.areas]
        friction_z = np.average(depths, weights=areas)
        return float(self._friction * friction_z - (self._friction + drag) * height)


def movement(sinkage_and_trim: Floats) -> float:
    """How far the farther end of a hull of unit length moves."""
    return float(abs(sinkage_and_trim[0]) + abs(sinkage_and_trim[1]) / 2)


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """What one speed has learnt, for the next to start from."""

    froude: float
    attitude: Floats  # Sinkage and trim.
    flow_stiffness: Floats  # How the flow's lift and moment change with them.


class Balance:
    """Newton steps on the waterplane's stiffness, with Broyden's estimate of the flow's."""

    def __init__(self, at_rest: Model, weight: Weight, earlier: Extrapolation | None) -> None:
        self._weight = weight
        self._froude = at_rest.sizing.froude
        self._at_rest = at_rest.attitude
        self._last: tuple[Floats, Floats] | None = None
        self._next: Floats = np.zeros(2)
        self._flow_stiffness = foil_stiffness(at_rest)
        if earlier and 0.75 < self._froude / earlier.froude < 1.34:
            # Both grow as the speed squared until the hump, and then level off.
            growth = (min(self._froude, 0.5) / min(earlier.froude, 0.5)) ** 2
            self._next, self._flow_stiffness = growth * earlier.attitude, earlier.flow_stiffness

    @property
    def attitude(self) -> Attitude:
        """The one to try next."""
        return self._at_rest.posed(self._next)

    @property
    def extrapolation(self) -> Extrapolation:
        return Extrapolation(self._froude, self._next, self._flow_stiffness)

    def step(self, model: Model, lift_and_moment: Floats, drag: float) -> float:
        """Takes the flow's loads at the last attitude, and returns how far the next one is."""
        now = np.array([model.attitude.sinkage, model.attitude.trim])
        if self._last is not None:
            moved = now - self._last[0]
            unpredicted = lift_and_moment - self._last[1] - self._flow_stiffness @ moved
            scaled = moved * np.array([1, 1 / 12])  # A trim's mean square sinkage, on unit length.
            self._flow_stiffness = self._flow_stiffness + np.outer(unpredicted, scaled) / (
                scaled @ moved
            )
        self._last = now, lift_and_moment

        unbalanced, water = self._weight.unbalanced(model, lift_and_moment, drag)
        # Trust the estimate only while it leaves 30 % of the waterplane's stiffness.
        if np.linalg.eigvals(np.linalg.solve(water, self._flow_stiffness)).real.min() < -0.7:
            self._flow_stiffness = self._flow_stiffness / 2
            stiffness = water
        else:
            stiffness = water + self._flow_stiffness
        change = -np.linalg.solve(stiffness, unbalanced)
        self._next = now + change * min(1, _LARGEST_STEP / max(movement(change), 1e-300))
        return movement(change)

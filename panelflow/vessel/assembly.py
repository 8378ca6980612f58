"""The bodies of a case, built, placed and checked against each other."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from panelflow.case.bodies import BodySpec, FileBody, HullForm, RoundForm
from panelflow.case.model import Case
from panelflow.errors import InputError
from panelflow.geometry.breadths import breadths, wetted_bounds
from panelflow.geometry.coefficients import dome_depth, vessel_hydrostatics
from panelflow.geometry.foils import Blade
from panelflow.geometry.forms import form_surface
from panelflow.geometry.hydrostatics import Hydrostatics, body_length
from panelflow.geometry.surface import Body, with_twins
from panelflow.vessel.foils import blades_of, check_foils, greatest_span, with_foils
from panelflow.vessel.placing import Afloat, Parts, changed, deck_edge_is_wet, trim_of

_MOST_LENGTHS_AWAY, _FARTHEST_FOIL = 40, 10


@dataclass(frozen=True, eq=False)
class Vessel:
    bodies: tuple[Body, ...]
    hydrostatics: Hydrostatics
    reference_length: float
    repairs: tuple[str, ...]  # What was done to the hull files.
    warnings: tuple[str, ...]  # What looks wrong with them.
    doubts: tuple[str, ...] = ()  # Warnings so grave that they make every result doubtful.
    like: tuple[Body, ...] = ()  # In a study, the start's bodies, whose formulas it keeps.
    blades: tuple[Blade, ...] = ()

    @property
    def floats(self) -> bool:
        return any(body.pierces for body in self.bodies)


def build_vessel(case: Case, like: Case | None = None) -> Vessel:
    """Hull files keep the repairs and panels that they have in the case `like`, where they can."""
    return assembled(case, build_bodies(case, like))


def assembled(case: Case, parts: Parts) -> Vessel:
    bodies = parts.bodies
    if bodies:
        _check_together(bodies)
    _check_apart(bodies)
    _check_afloat(bodies, case.water.depth)
    centre = case.solver.centre_of_gravity
    at_rest = vessel_hydrostatics(bodies, centre[1] if centre else None) if bodies else None
    if blades := blades_of(case.foil, bodies):
        check_foils(blades, case.water.depth)
        if at_rest:
            _check_foils_near(blades, at_rest)
        at_rest = with_foils(at_rest, blades, greatest_span(case.foil))
    assert at_rest
    length = case.reference_length or at_rest.waterline_length_m
    remarks = tuple(parts.repairs), tuple(parts.warnings), tuple(parts.doubts)
    return Vessel(tuple(bodies), at_rest, length, *remarks, blades=blades)


def build_bodies(case: Case, like: Case | None = None) -> Parts:
    """Not yet checked against each other."""
    parts = Parts()
    for spec, parent in zip(case.body, (like or case).body, strict=True):
        part = bodies_of(spec, parent, case.water.fluid().density)
        for name, found in vars(part).items():
            getattr(parts, name).extend(found)
    return parts


def bodies_of(spec: BodySpec, parent: BodySpec, density: float) -> Parts:
    if isinstance(spec, FileBody) and isinstance(parent, FileBody):
        from panelflow.vessel.from_file import load_hull

        parts = load_hull(spec, parent, density)
        return replace(parts, warnings=parts.warnings + _dome_warnings(spec, parts.bodies[0]))
    try:
        afloat = _built_in(spec)
    except InputError as error:
        raise InputError(f"'{spec.name}': {error}") from None
    heights = afloat.surfaces[0].vertices[:, 2]
    if heights.min() * 0.98 >= afloat.level:
        raise InputError(f"'{spec.name}' is out of the water at z = {spec.z:g}. Lower it.")
    if isinstance(spec, HullForm) and heights.max() <= afloat.level:
        raise InputError(f"'{spec.name}' has its deck under water at z = {spec.z:g}. Raise it.")
    if isinstance(spec, HullForm) and deck_edge_is_wet(afloat):
        raise InputError(f"'{spec.name}' has the edge of its deck under water. Trim it less.")
    return Parts(afloat.bodies(spec))


def _dome_warnings(spec: FileBody, body: Body) -> list[str]:
    """A ship's draughts are usually quoted to its keel, and the keys take its lowest point."""
    given = spec.mean_draught or spec.draught
    if not (given and body.pierces) or (dome := dome_depth(body)) < 0.1 * given:
        return []
    return [
        f"{spec.file.name}: draughts are measured from its lowest point, a dome that hangs "
        f"{dome:.3g} m below the keel. If yours are to the keel, add that to them."
    ]


def _built_in(spec: BodySpec) -> Afloat:
    assert isinstance(spec, HullForm | RoundForm)
    surface = form_surface(spec)
    keel = float(surface.bounds[0, 2])
    level = (keel + spec.mean_draught if spec.mean_draught else 0.0) - spec.z
    level_keel = Afloat((surface,), (0.0,), level, level)
    if level <= keel:
        return level_keel
    level_keel = changed(level_keel, spec)
    trim = trim_of(level_keel, spec)
    return level_keel.trimmed(trim).with_draughts(level_keel, trim)


def _check_together(bodies: list[Body]) -> None:
    longest = max(bodies, key=body_length)
    stern = wetted_bounds(longest)[0] * np.array([1, 0, 0])
    for body in bodies:
        lengths = np.abs(np.array(wetted_bounds(body)) - stern).max() / body_length(longest)
        if lengths > _MOST_LENGTHS_AWAY:
            raise InputError(
                f"'{body.name}' lies {lengths:.3g} lengths from the rest of the vessel or from the "
                f"surface, more than {_MOST_LENGTHS_AWAY}. Give its x, y and z in metres."
            )


def _check_foils_near(blades: tuple[Blade, ...], bodies: Hydrostatics) -> None:
    for blade in blades:
        reach = np.abs(blade.corners - [bodies.waterline_middle_m, 0, 0]).max()
        if reach > _FARTHEST_FOIL * max(bodies.waterline_length_m, bodies.beam_m):
            raise InputError(
                f"The foil '{blade.name}' reaches {reach:.4g} m from the middle of a vessel "
                f"{bodies.waterline_length_m:.4g} m long. Give its root, tip and chords in metres."
            )


def _check_apart(bodies: list[Body]) -> None:
    for body in bodies:
        inboard = wetted_bounds(body)[0][1]
        if body.paired and inboard <= 0:
            raise InputError(
                f"'{body.name}' overlaps its own mirror image. y is half the distance between "
                f"the pair's centrelines: give more than {body.origin[1] - inboard:.4g}, or 0."
            )
    singly = bodies if all(b.symmetric for b in bodies) else with_twins(bodies)
    for first, second in combinations(singly, 2):
        (first_low, first_high), (second_low, second_high) = map(wetted_bounds, (first, second))
        low, high = np.maximum(first_low, second_low), np.minimum(first_high, second_high)
        if np.any(low >= high):
            continue
        x, z = np.linspace(low[0], high[0], 120), np.linspace(low[2], high[2], 60)
        one, other = breadths(first, x, z), breadths(second, x, z)
        shared = np.argwhere(np.maximum(one.low, other.low) <= np.minimum(one.high, other.high))
        if len(shared):
            column, row = shared[len(shared) // 2]
            raise InputError(
                f"'{first.name}' and '{second.name}' overlap near x = {x[column]:.4g}, "
                f"z = {z[row]:.4g}. Move them apart with x, y or z, or join them in one hull file."
            )


def _check_afloat(bodies: list[Body], depth: float | None) -> None:
    for body in bodies:
        draught = -wetted_bounds(body)[0][2]
        if depth is not None and draught >= depth * (1 - 1e-9):
            raise InputError(
                f"'{body.name}' touches the bed: it reaches {draught:.4g} m down, and [water] "
                f"depth is {depth:g} m. Give a greater depth."
            )

"""Reasons to doubt a panel method's flow, whichever method it is."""

import math
from collections.abc import Iterator

import numpy as np

from panelflow.arrays import Floats
from panelflow.meshing.grid import Grid
from panelflow.methods.doubt import Doubt
from panelflow.methods.doubts import HOLD_THE_TRIM
from panelflow.methods.interface import Panelled, Towing

SAWTOOTH_SHARE = 0.06
WILD_SPEED, WILD_SHARE = 4.0, 0.05  # Over the stream's; and of all the pressure on the hull.
AHEAD_SHARE = 0.05
STEEPEST_SLOPE = math.tan(math.radians(30))  # Stokes's limit.


def of_the_grid(towing: Towing, panelled: Panelled) -> list[Doubt]:
    if towing.sizing.waveless:
        return []
    grid, elevation = panelled.model.grid, panelled.flow.elevation
    return [
        *_sawtooth(grid, elevation),
        *_waves_ahead(grid, elevation, panelled.model.layout.bow),
        *_too_steep(grid, elevation),
        *_uncovered(towing, panelled),
        *_wild_panels(towing, panelled),
    ]


def sawtooth_share(grid: Grid, elevation: Floats) -> float:
    """Of the waves' energy, the part that alternates from cell to cell."""
    short = total = 0.0
    for block, eta in zip(grid.blocks, grid.split(elevation), strict=True):
        areas = -np.diff(block.x)[:, None] * np.diff(block.y[1:], axis=1)
        total += np.sum(areas * eta**2)
        short += np.sum(areas[2:-2] * (np.diff(eta, 4, axis=0) / 16) ** 2)
        short += np.sum(areas[:, 2:-2] * (np.diff(eta, 4, axis=1) / 16) ** 2)
    return float(short / max(total, 1e-300))


def _sawtooth(grid: Grid, elevation: Floats) -> Iterator[Doubt]:
    if (share := sawtooth_share(grid, elevation)) > SAWTOOTH_SHARE:
        yield Doubt(
            "sawtooth",
            f"energy piled at the grid's shortest waves: {share:.1%} of it, above "
            f"{SAWTOOTH_SHARE:.0%}",
            "raise the resolution",
        )


def share_ahead(grid: Grid, elevation: Floats, bow: float) -> float:
    """The greatest ripple well ahead of the bow, over the greatest elevation anywhere."""
    ripple = 0.0
    for block, eta in zip(grid.blocks, grid.split(elevation), strict=True):
        steps = np.diff(eta[block.centre_x > bow + 0.1], axis=0)
        # The swell that a bow pushes only ever rises toward it; a wave falls too.
        falls_and_rises = np.minimum(steps.clip(0).sum(axis=0), -steps.clip(None, 0).sum(axis=0))
        ripple = max(ripple, falls_and_rises.max())
    return ripple / max(float(np.abs(elevation).max()), 1e-300)


def _waves_ahead(grid: Grid, elevation: Floats, bow: float) -> Iterator[Doubt]:
    if (share := share_ahead(grid, elevation, bow)) > AHEAD_SHARE:
        yield Doubt(
            "waves-ahead",
            f"waves ahead of the bow: {share:.0%} of the greatest elevation, above "
            f"{AHEAD_SHARE:.0%}",
            "try another resolution",
        )


def steepest_slope(grid: Grid, elevation: Floats) -> float:
    """Along the track, and clear of the hulls, where every real ship breaks its waves a little."""
    steepest = 0.0
    for block, eta in zip(grid.blocks, grid.split(elevation), strict=True):
        x, y = block.x[1:-1, None], block.centre_y[1:]
        clear = np.ones(y.shape, dtype=bool)
        for hull in grid.outlines:
            abreast = (x > hull.stern - 0.15) & (x < hull.bow + 0.05)
            clear &= ~(abreast & (y > hull.inner.min() - 0.03) & (y < hull.outer.max() + 0.03))
        slopes = np.abs(np.diff(eta, axis=0) / np.diff(block.centre_x)[:, None])
        steepest = max(steepest, slopes[clear].max(initial=0.0))
    return steepest


def _too_steep(grid: Grid, elevation: Floats) -> Iterator[Doubt]:
    if (slope := steepest_slope(grid, elevation)) > STEEPEST_SLOPE:
        yield Doubt(
            "too-steep",
            f"waves too steep: slope {slope:.2f}, above {STEEPEST_SLOPE:.2f}, so "
            "real ones would break",
            "use the result only to compare designs",
        )


def _uncovered(towing: Towing, panelled: Panelled) -> Iterator[Doubt]:
    model, panels, length = panelled.model, panelled.model.panels, towing.sizing.length
    cells, elevation = model.grid.collocation_points()[:, :2], panelled.flow.elevation
    for index, (body, hull) in enumerate(zip(towing.bodies, model.hulls, strict=True)):
        # What faces up, such as a bulb's top, must stay wet; so must the keel, clear of a transom.
        tops = (model.owners == index) & (panels.normals[:, 2] > 0.8)
        tops &= panels.areas > 0.05 * np.median(panels.areas)
        points, keel = panels.centroids[tops], hull.vertices[hull.vertices[:, 2].argmin()]
        if not (hull.outline and hull.outline.transom and keel[0] < hull.outline.stern + 0.1):
            points = np.vstack([points, keel])
        nearest = [((cells - point[:2]) ** 2).sum(axis=1).argmin() for point in points]
        exposed = (points[:, 2] - elevation[nearest]) * length
        if len(points) and exposed.max() > 0:
            x, attitude = points[exposed.argmax(), 0], model.attitude
            fact = (
                f"the computed surface uncovers '{body.name}': near x = {x * length:.4g} m it "
                f"falls {exposed.max():.2g} m below a part that should stay wet"
            )
            if (x - attitude.pivot) * math.sin(attitude.trim) * length < exposed.max():
                yield Doubt("uncovered", fact, "set the body deeper")
            else:
                cause = f"which a trim of {math.degrees(attitude.trim):.1f} degrees has lifted"
                yield Doubt("uncovered", f"{fact}, {cause}", HOLD_THE_TRIM)


def _wild_panels(towing: Towing, panelled: Panelled) -> Iterator[Doubt]:
    panels, squared = panelled.model.panels, np.sum(panelled.flow.velocity**2, axis=1)
    loads = np.abs(1 - squared) * panels.areas
    wild = loads * (squared > WILD_SPEED**2)
    if wild.any() and (share := wild.sum() / loads.sum()) > WILD_SHARE:
        x = panels.centroids[wild.argmax(), 0] * towing.sizing.length
        yield Doubt(
            "faulty-panels",
            f"faulty panels near x = {x:.4g} m: they carry {share:.0%} of the pressure, above "
            f"{WILD_SHARE:.0%}, at over {WILD_SPEED:g} times the vessel's speed",
            "try another resolution",
        )

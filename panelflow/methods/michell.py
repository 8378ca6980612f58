"""Michell's thin-ship integral as a method: instant, with no panels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from panelflow.geometry.hydrostatics import body_length, wetted
from panelflow.geometry.surface import Body, area_vectors
from panelflow.loads.michell import michell_spectrum
from panelflow.methods import doubts
from panelflow.methods.doubt import Doubt
from panelflow.methods.interface import Progress, Towing, Waves
from panelflow.methods.registry import Method

THIN_SHIP = 8  # Length over beam.
BLUFF_SHARE = 0.25  # Of the area seen from ahead, where it stands over 30 degrees to the stream.


def solve(method: Method, towing: Towing, start: object, progress: Progress) -> Waves:
    sizing = towing.sizing
    spectrum = michell_spectrum(towing.bodies, sizing)
    transoms = towing.transoms(towing.sterns.outlines)
    drag = spectrum.drag.sum() + sum(each.drag(sizing.froude) for each in transoms.values())
    viscous = towing.friction.by_formula
    waves = Waves(method, sizing, spectrum, transoms, float(drag), towing.at_rest, viscous)
    found = [*doubts.of_any_method(towing, waves), *doubts.of_the_sterns(towing, waves)]
    found += doubts.linear_on_a_blunt_stern(towing, waves)
    return replace(waves, doubts=(*found, *_not_thin(towing.bodies)))


def _not_thin(bodies: Sequence[Body]) -> Iterator[Doubt]:
    for body in bodies:
        skin = wetted(body.surface, body.origin[2])
        length, beam = body_length(body), np.ptp(skin.bounds[:, 1])
        if body.pierces and length < THIN_SHIP * beam * (1 - 1e-6):
            yield Doubt(
                "too-wide",
                f"'{body.name}' is too wide for thin-ship theory: its length is "
                f"{length / beam:.2g} beams, below {THIN_SHIP}",
                'use method = "dawson"',
            )
            continue
        areas = area_vectors(skin.vertices, skin.triangles)
        frontal = areas[:, 0].clip(0)
        share = frontal[frontal > 0.5 * np.linalg.norm(areas, axis=1)].sum() / frontal.sum()
        if share > BLUFF_SHARE:
            yield Doubt(
                "too-bluff",
                f"'{body.name}' is too bluff for thin-ship theory: {share:.0%} of its front stands "
                f"over 30 degrees to the stream, above {BLUFF_SHARE:.0%}",
                'use method = "dawson"',
            )

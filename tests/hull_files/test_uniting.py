"""Parts that pass through each other."""

import numpy as np
import pytest

from tests import hulls
from tests.hull_files.common import HULL, vessel_of

BARGE = hulls.box((0, -2, -1), (20, 2, 1))
OPEN = BARGE[BARGE[..., 2].min(axis=1) < 1]
KEEL = hulls.box((7, -0.2, -2), (10, 0.2, -0.3))
VOLUME, AREA = 80 + 1.2, 80 + 48 + 6.8  # With the ends, and with the keel's sides alone.
PORT = hulls.half(np.array([[(x, 0, -1), (x, 2, -1), (x, 2, 1)] for x in (0.0, 20.0)]))
FILES = {
    "solids": [BARGE, KEEL],
    "no deck": [OPEN, KEEL],
    "no transom": [OPEN[OPEN[..., 0].max(axis=1) > 0], KEEL],
    "a keel with no top": [OPEN, KEEL[KEEL[..., 2].min(axis=1) < -1]],
    "half a shell": [PORT, KEEL],
    "a keel that only touches": [BARGE, hulls.box((7, -0.2, -2), (10, 0.2, -1))],
    "a keel in two": [
        BARGE,
        hulls.box((7, -0.2, -2), (9, 0.2, 0)),
        hulls.box((8, -0.2, -2), (10, 0.2, -0.5)),
    ],
    "twin keels": [
        OPEN,
        hulls.both_sides(hulls.box((7, 1, -2), (8.3, 1.4, -0.3))),
    ],
    "with a tank": [OPEN, KEEL, hulls.box((2, -1, -0.8), (5, 1, 0.5))],
}


@pytest.mark.parametrize("name", FILES)
def test_the_union_is_exact_however_large_the_faces(name, tmp_path):
    triangles = np.concatenate(FILES[name])
    triangles[::3] = triangles[::3, ::-1]
    vessel = vessel_of(tmp_path / "a.stl", hulls.binary_stl(triangles))
    found = vessel.hydrostatics
    volume = 80 + 2 * 1.3 * 0.4 if name == "twin keels" else VOLUME
    assert found.volume_m3 == pytest.approx(volume, rel=1e-6)
    assert found.wetted_area_m2 + found.transom_area_m2 == pytest.approx(AREA, rel=1e-6)
    assert "united" in " ".join(vessel.repairs) and not vessel.doubts


def test_a_bulb_that_is_pushed_out_adds_its_volume_smoothly(tmp_path):
    from panelflow.geometry.forms.revolution import spheroid

    bulb = hulls.whole(spheroid(4, 0.7).points[::4, ::4])
    volumes = [
        vessel_of(
            tmp_path / f"{at}.stl", hulls.binary_stl(np.r_[HULL, bulb + np.array([x, 0, -0.6])])
        ).hydrostatics.volume_m3
        for at, x in enumerate(np.linspace(17, 17.4, 5) - bulb[..., 0].min())
    ]
    steps = np.diff(volumes)
    assert steps.min() > 0 and np.abs(np.diff(steps)).max() < 0.1 * steps.mean()

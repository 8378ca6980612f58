"""Other people's files, as they come. They lie in the folder that PANELFLOW_THIRD_PARTY names."""

import os
from pathlib import Path

import pytest

from tests.hull_files.common import (
    vessel_of,
)

FOLDER = os.environ.get("PANELFLOW_THIRD_PARTY")
pytestmark = pytest.mark.skipif(not FOLDER, reason="PANELFLOW_THIRD_PARTY is not set")
# Volumes measured from each file by clipping it at the waterline.
FILES = {
    "model_test_mesh.3dm": ({"waterline": 0.5}, 13.337),
    "Sailboat_30ft.wrl": ({"units": "ft", "bow": "-x"}, 1.427),
    "RacingCatamaran.wrl": ({"bow": "-x", "waterline": 0.55}, 7.709),
    "wam-v-base.stl": ({"draught": 0.15}, 0.3314),
}


@pytest.mark.parametrize("name", FILES)
def test_volumes(name):
    if name.endswith(".3dm"):
        pytest.importorskip("rhino3dm", reason="needs the extra 'cad'")
    keys, volume = FILES[name]
    vessel = vessel_of(Path(FOLDER, "hulls", name), **keys)
    assert vessel.hydrostatics.volume_m3 == pytest.approx(volume, rel=0.005)
    brackets = 2 if name == "wam-v-base.stl" else 0  # For its motors, on each transom.
    assert not vessel.doubts and sum("appendage" in each for each in vessel.warnings) == brackets

"""The table of offsets that `export` writes."""

import numpy as np
import pytest

from panelflow import InputError
from panelflow.results.export import export
from tests import hulls
from tests.helpers import make_case
from tests.hull_files.common import HULL, vessel_of


@pytest.mark.parametrize(("scale", "decimals"), [(0.0731, 5), (1.0373, 4), (9.713, 3)])
def test_stations_and_waterlines_are_round_and_give_the_same_hull(scale, decimals, tmp_path):
    meant = vessel_of(tmp_path / "a.stl", hulls.binary_stl(scale * HULL)).hydrostatics
    export(make_case({"file": tmp_path / "a.stl"}, 0.4), tmp_path / "a.csv")
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",")
    for positions in table[0, 1:], table[1:, 0]:
        assert (positions == positions.round(decimals)).all() and (np.diff(positions) > 0).all()
        assert np.mean(positions == positions.round(decimals - 2)) > 0.5
    found = vessel_of(tmp_path / "a.csv").hydrostatics
    for name in "volume_m3", "lcb_m", "beam_m", "draught_m", "transom_area_m2":
        assert getattr(found, name) == pytest.approx(getattr(meant, name), rel=0.005), name


def test_a_hull_with_a_tunnel_is_refused(tmp_path):
    section = np.array([(0, -0.2), (0.3, -0.2), (0.4, -0.6), (0.9, -0.6), (1, 0.5)])
    points = np.array(
        [[(x, width * y, z) for y, z in section] for x, width in ((0, 1), (7, 1), (10, 0))]
    )
    (tmp_path / "a.stl").write_bytes(hulls.binary_stl(hulls.sheet(points)))
    with pytest.raises(InputError, match="has a tunnel"):
        export(make_case({"file": tmp_path / "a.stl"}, 0.4), tmp_path / "a.csv")
    assert not (tmp_path / "a.csv").exists()

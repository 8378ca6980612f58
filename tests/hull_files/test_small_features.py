"""Features far smaller than a panel."""

import numpy as np
import pytest

from panelflow.meshing import remeshed
from tests import hulls
from tests.helpers import row


def stepped(fillet):
    """The test hull with a step in its bottom, whose corners are rounded by `fillet` metres."""
    edges = 8 + fillet * np.array([-2, -1, 0, 1, 2]) if fillet else np.array([8.0, 8.0])
    raised = np.array([1, 0.99, 0.5, 0.01, 0]) if fillet else np.array([1.0, 0.0])
    aft, fore = np.linspace(0, 7.5, 16), np.linspace(8.5, 20, 24)
    points = hulls.sections(np.r_[aft, edges, fore])
    points[:, :-1, 2] *= 1 - 0.1 * np.r_[1 + 0 * aft, raised, 0 * fore][:, None]
    return hulls.binary_stl(hulls.whole(points))


def test_hairline_fillets_on_a_step_leave_no_tiny_panels(tmp_path, monkeypatch):
    shortest = []

    def measured(*arguments):
        vertices, faces = without_small_features(*arguments)
        sides = vertices[faces] - np.roll(vertices[faces], 1, axis=1)
        shortest.append(np.linalg.norm(sides, axis=2).min())
        return vertices, faces

    without_small_features, found = remeshed.without_small_features, []
    monkeypatch.setattr(remeshed, "without_small_features", measured)
    for fillet in (0, 0.0004):
        (tmp_path / f"{fillet}.stl").write_bytes(stepped(fillet))
        solver = {"method": "nonlinear", "resolution": 0.5}
        found.append(row({"file": tmp_path / f"{fillet}.stl"}, 0.5, solver))
    assert min(shortest) >= 0.1
    assert found[1].cw == pytest.approx(found[0].cw, rel=0.03)

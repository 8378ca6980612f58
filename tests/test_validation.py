"""The quick part of the validation, held to its targets."""

from functools import partial

import pytest

from validation import classic_hulls, exact, npl, random_cases, real_ships
from validation.common import column, mean_error

needs_files = pytest.mark.skipif(
    not real_ships.THIRD_PARTY, reason="PANELFLOW_THIRD_PARTY is not set"
)


@pytest.mark.parametrize(
    "comparison",
    [
        pytest.param(exact.spheroid, id="spheroid"),
        pytest.param(partial(classic_hulls.wigley, lowest=0.25), id="wigley"),
        pytest.param(partial(random_cases.random_cases, 20), id="random cases"),
        pytest.param(
            partial(real_ships.hull_files, solve_slow_ones=False),
            id="hull files",
            marks=needs_files,
        ),
        pytest.param(partial(real_ships.ships, only_targets=True), id="ships", marks=needs_files),
    ],
)
def test_the_targets_are_met(comparison):
    checks = comparison().checks
    assert checks and [check for check in checks if not check.met] == []


@pytest.mark.parametrize(("separation", "most"), [("", 3), ("0.3", 4)])
def test_npl_total_resistance(separation, most):
    runs = [npl.towed(model, separation, only=[0.5, 0.8]) for model in npl.MODELS]
    ours = [1000 * column(rows, "ct") for rows, _ in runs]
    assert mean_error(ours, [measured["ct_x1000"] for _, measured in runs]) < most
    assert all(row.status == "ok" for rows, _ in runs for row in rows)

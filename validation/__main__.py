"""python -m validation [NAME ...] reruns the comparisons and rewrites docs/validation.md."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed

from panelflow.cli.terminal import progress
from panelflow.compiled import limit_threads
from validation import (
    bulbcat,
    classic_hulls,
    delft,
    everyday,
    exact,
    fair_shapes,
    lift,
    npl,
    planing,
    powering,
    random_cases,
    real_ships,
    shapes,
    ships,
)
from validation.common import Section
from validation.page import publish

NEED_FILES = (
    fair_shapes.fair_dtmb,
    lift.drifting_tanker,
    ships.ships,
    powering.powering,
    ships.sterns,
    real_ships.hull_files,
    shapes.dtmb_shape,
    shapes.smooth_loading,
    real_ships.dtmb_wave_cuts,
)
# The longest come first, so that the workers finish together.
OWN = (
    everyday.everyday,
    fair_shapes.fair_shapes,
    lift.yachts,
    lift.hydrofoil,
    lift.wings,
    npl.npl_catamarans,
    delft.delft,
    bulbcat.bulbcat,
    bulbcat.bulbcat_nonlinear,
    random_cases.random_cases,
    planing.planing,
    npl.npl_monohulls,
    classic_hulls.wigley,
    classic_hulls.wave_profiles,
    classic_hulls.wigley_catamaran,
    classic_hulls.series60,
    shapes.delft_prismatic,
    shapes.shape_example,
    exact.thin_ship,
    exact.spheroid,
)


def _on_one_core(comparison: Callable[[], Section]) -> Section:
    with limit_threads(1):
        return comparison()


def main(names: list[str]) -> int:
    known = {each.__name__: each for each in NEED_FILES * bool(real_ships.THIRD_PARTY) + OWN}
    if not real_ships.THIRD_PARTY:
        print("PANELFLOW_THIRD_PARTY is not set, so the real ships' sections stay as they are.")
    if not set(names) <= set(known):
        sys.exit(f"Choose from: {', '.join(known)}")
    names, missed = names or list(known), []
    with (
        ProcessPoolExecutor(min(os.cpu_count() or 1, len(names), 8)) as pool,
        progress("Comparison", len(names), "Finished sections are saved.") as update,
    ):
        running = {pool.submit(_on_one_core, known[name]): name for name in names}
        for done, future in enumerate(as_completed(running), start=1):
            name = running[future]
            if error := future.exception():
                missed.append(f"{name}: it did not finish ({error!r})")
                continue
            publish(name, section := future.result())
            missed += [f"{section.title}: {c.what} {c.method}" for c in section.checks if not c.met]
            update(done, name)
    print("\n".join(f"Missed: {line}" for line in missed) or "Every target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

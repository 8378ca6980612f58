"""python -m validation [NAME ...] reruns the comparisons and rewrites docs/validation.md."""

import sys

from panelflow.cli.terminal import progress
from validation import bulbcat, classic_hulls, exact, npl, random_cases, real_ships
from validation.page import publish

OWN = (
    exact.thin_ship,
    exact.spheroid,
    classic_hulls.wigley,
    classic_hulls.wigley_profiles,
    classic_hulls.wigley_catamaran,
    classic_hulls.series60,
    npl.npl_monohulls,
    npl.npl_catamarans,
    bulbcat.bulbcat,
    random_cases.random_cases,
)
NEED_FILES = (real_ships.hull_files, real_ships.ships, real_ships.dtmb_wave_cuts)


def main(names: list[str]) -> int:
    comparisons = {
        each.__name__: each for each in OWN + (NEED_FILES if real_ships.THIRD_PARTY else ())
    }
    if not real_ships.THIRD_PARTY:
        print("PANELFLOW_THIRD_PARTY is not set, so the real ships' sections stay as they are.")
    if not set(names) <= set(comparisons):
        sys.exit(f"Choose from: {', '.join(comparisons)}")
    names, missed = names or list(comparisons), []
    with progress("Comparison", len(names), "Finished sections are saved.") as update:
        for done, name in enumerate(names, start=1):
            section = comparisons[name]()
            publish(name, section)
            missed += [
                f"{section.title}: {check.what}" for check in section.checks if not check.met
            ]
            update(done, name)
    print("\n".join(f"Missed: {line}" for line in missed) or "Every target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

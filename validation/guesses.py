"""How often `init` guesses rightly, on other people's hulls turned every way.

Run it as: python -m validation.guesses [FILE ...]. It needs PANELFLOW_THIRD_PARTY.
"""

import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import permutations, product
from pathlib import Path

import meshio
import numpy as np

from panelflow.hull_files.guessing import guess_placement
from panelflow.hull_files.readers import read_hull_file
from panelflow.hull_files.readers.soup import rotation

# Each file's true bow, up and units.
HULLS = {
    "dtmb5415.stl": ("+x", "+z", "m"),
    "goteborgExperiments.iges": ("-x", "+z", "m"),
    "KCS_shipbuilder.stl": ("+x", "-z", "m"),
    "lq_3dpea.com_kvlcc2.stl": ("+x", "+z", "m"),
    "wigley.stl.gz": ("+x", "+z", "m"),
    "series_60.iges": ("-x", "+z", "m"),
    "SYSSER01_Z0WL.stl": ("+x", "+z", "mm"),
    "SYSSER01_Z0WL.stp": ("+x", "+z", "mm"),
    "SYSSER01_surface.igs": ("+x", "+z", "mm"),
    "tanker.gdf": ("+x", "+z", "m"),
    "boat_200.mar": ("+x", "+z", "m"),
    "hull_30fr.gf": ("-x", "+z", "ft"),
    "model_test_mesh.3dm": ("+x", "+z", "mm"),
    "Sailboat_30ft.wrl": ("-x", "+z", "ft"),
    "RacingCatamaran.wrl": ("-x", "+z", "m"),
    "wam-v-base.stl": ("+x", "+z", "m"),
}
ALIKE_AT_BOTH_ENDS = {"wigley.stl.gz"}
ORIENTATIONS = [
    (one + along, other + upright)
    for along, upright in permutations("xyz", 2)
    for one, other in product("+-", repeat=2)
]
OUTCOMES = ("right and sure", "right and unsure", "wrong and unsure", "wrong and sure")


def outcomes(path: Path) -> Iterator[tuple[str, str]]:
    """A key and its outcome, for the hull as an STL file, which declares nothing."""
    bow, up, units = HULLS[path.name]
    soup = read_hull_file(path)
    upright = soup.vertices @ rotation(bow, up).T
    with tempfile.TemporaryDirectory() as folder:
        turned = Path(folder, "hull.stl")
        for axes in ORIENTATIONS:
            mesh = meshio.Mesh(upright @ rotation(*axes), [("triangle", soup.triangles)])
            with np.errstate(invalid="ignore"):  # A face with no area has no normal.
                mesh.write(turned, binary=True)
            guess = guess_placement(turned)
            either_end = path.name in ALIKE_AT_BOTH_ENDS and guess.bow[1] == axes[0][1]
            right = {
                "bow": guess.bow == axes[0] or either_end,
                "up": guess.up == axes[1],
                "units": guess.units == units,
            }
            for key, is_right in right.items():
                sure = "unsure" if key in guess.unsure else "sure"
                yield key, f"{'right' if is_right else 'wrong'} and {sure}"


def main(names: list[str]) -> None:
    if not (folder := os.environ.get("PANELFLOW_THIRD_PARTY")):
        sys.exit("Set PANELFLOW_THIRD_PARTY to the folder that holds hulls/.")
    total: Counter[tuple[str, str]] = Counter()
    print("Counts are:", " / ".join(OUTCOMES))
    for name in names or HULLS:
        counts = Counter(outcomes(Path(folder, "hulls", name)))
        total += counts
        print(_line(name, counts), flush=True)
    print(_line("All", total))


def _line(name: str, counts: Counter[tuple[str, str]]) -> str:
    cells = (
        f"{key} {'/'.join(str(counts[key, each]) for each in OUTCOMES)}"
        for key in ("bow", "up", "units")
    )
    return f"{name:26}" + "".join(f"{cell:22}" for cell in cells)


if __name__ == "__main__":
    main(sys.argv[1:])

"""Mutates good files and checks that each ends in a result or an InputError.

For a long run: python -m tests.fuzz SECONDS [KIND ...]. It keeps what it finds in fuzz_results/.
"""

import faulthandler
import gzip
import importlib.util
import lzma
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np

import panelflow
from panelflow.empirical.model_test import analyse, prohaska, read_model_test
from panelflow.hull_files.readers import read_hull_file
from panelflow.hull_files.readers.cad_units import iges_unit, step_unit
from panelflow.solver.setup import set_up
from panelflow.vessel import from_file
from panelflow.water import ittc_water
from tests import hulls, writers
from tests.helpers import ROOT, make_case

SECTIONS = hulls.sections(np.linspace(0, 20, 6), girth=3).round(3)
HALF = hulls.half(SECTIONS)
GRID = [line[::2] for line in hulls.offsets_grid()[:1] + hulls.offsets_grid()[1::4]]
SAMPLES = {
    "ascii.stl": hulls.ascii_stl(HALF),
    "binary.stl": hulls.binary_stl(hulls.both_sides(HALF)),
    "packed.stl.gz": gzip.compress(hulls.binary_stl(HALF), mtime=0),
    "hull.obj": hulls.obj(hulls.both_sides(HALF)),
    "hull.gdf": hulls.gdf(HALF),
    "hull.mar": hulls.nemoh(HALF),
    "hull.gf": writers.ghs_hull(SECTIONS),
    "grid.csv": hulls.table(GRID).encode(),
    "points.csv": hulls.points_table(SECTIONS),
    "tank.csv": (ROOT / "validation" / "tank" / "model_test_1to42.csv").read_bytes(),
    "case.toml": (ROOT / "cases" / "bulbcat_optimise.toml").read_bytes(),
}
FEW = HALF[:6]
# These are only read: what follows reading is the same for every format.
READ_ONLY = {
    "lines.csv": (
        b"Dimensions in feet\nStation,AP,1,3,5,7,9,FP\nWL 0.3,0,0.1,0.26,0.3,0.26,0.1,-\n"
        b"WL 0.6,0,0.2,0.52,0.6,0.52,0.2,-\nWL 0.9,0,0.3,0.8,0.9,0.8,0.3,-\n"
        b"Buttock 1,-,3,2,1,2,3,-\n"
    ),
    "plan.csv": (
        b"Offsets in feet-inches-eighths\n,Station,0,1,2,3,Stem\n"
        b",From transom,0-0-0,3-0-0,6-0-0,9-0-0,12-0-0\n"
        b"Heights,Sheer,1-11-0,1-9-4+,1-9-6,2-0-0,2-4-0\n,Chine,0-8-0,0-5-0,-,0-6-4,-\n"
        b",Keel,0-6-0,0-2-0,0-1-0,0-2-4,-\nHalf-breadths,Sheer,1-9-0,2-2-0,2-2-4,1-6-0,0\n"
        b",Chine,1-5-0,1-9-4,1-9-6,1-1-0,-\n"
    ),
    "planks.txt": (
        b"Stations spaced 1.5 m apart\nStation  Keel z  Plank 1 z  Sheer z  Plank 1 y  Sheer y\n"
        b"0  0.1  0.2  0.7  0.5  0.6\n1  0  0.15  0.65  0.6  0.8\n2  0  0.2  0.7  0.4  0.6\n"
        b"3  0.3  0.4  0.8  0  0\n"
    ),
    "blocks.csv": (
        b"Station 0, x = 0\ny,z\n0,0.1\n0.5,0.2\n0.6,0.7\nStation 1, x = 2\n0,0\n0.6,0.1\n0.8,0.6\n"
        b"Station 2, x = 4\n0,0.2\n0,0.4\n0,0.8\n"
    ),
    "text.ply": writers.ply(*hulls.indexed(FEW)),
    "binary.ply": writers.ply(*hulls.indexed(FEW), "<"),
    "hull.off": writers.off(FEW),
    "first.wrl": writers.vrml(
        "DEF Hull Separator { Transform { rotation 0 0 1 0.5 scaleFactor 1 2 1 }\n"
        f"Switch {{ whichChild 0 Group {{ {writers.vrml_faces(FEW, 1)} }} }} }}\n"
        "MatrixTransform { matrix 1 0 0 0 0 -1 0 0 0 0 1 0 0 0 0 1 } USE Hull",
        1,
    ),
    "second.wrl": writers.vrml(
        'PROTO P [ field SFFloat a 1 ] { Group { } } WorldInfo { title "a # hull" }\n'
        f"Transform {{ translation 1 2 3 children [ DEF Hull {writers.vrml_faces(FEW, 2)} ] }}\n"
        "Switch { whichChoice 0 choice [ USE Hull ] }",
        2,
    ),
    "hull.gltf": writers.gltf(
        *writers.gltf_parts(FEW, [{"children": [1], "scale": [1, 2, 1]}, {"mesh": 0}])
    ),
    "hull.glb": writers.glb(*writers.gltf_parts(FEW)),
    "hull.3mf": writers.package_3mf(
        writers.model_3mf(
            FEW,
            objects='<object id="2"><components><component objectid="1"/></components></object>',
            build='<item objectid="2" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>',
        )
    ),
    "hull.dxf": writers.dxf(FEW, 6),
    "hull.zip": writers.zipped({"a/hull.stl": hulls.binary_stl(FEW), "notes.txt": "Hull 7"}),
    "hull.off.xz": lzma.compress(writers.off(FEW)),
    "book.xlsx": writers.workbook({"Old": GRID, "New": GRID}, hidden=["Old"]),
    "across.csv": hulls.table(list(zip(*GRID, strict=True))).encode(),
    "parts.gf": writers.ghs(
        writers.ghs_shape("S1", SECTIONS),
        writers.ghs_component("C1", "S1", shift=(0, 4, 0)),
        writers.ghs_part("HULL", ["C1"]),
        writers.ghs_component("C1", "S1", side=-1),
        writers.ghs_part("TANK", ["C1"], kind=4),
    ),
    "cad.units": (
        ",,4Hself,4Hself,4Hself,4Hself,32,308,15,308,15,,1.,3,2HFT,1,0.01;".ljust(72) + "G      1\n"
        "#1=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#2)));\n#2=(CONVERSION_BASED_UNIT('M',#3)LENGTH_UNIT());"
        "\n#3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E3),#4);\n#4=(SI_UNIT(.MILLI.,.METRE.));"
    ).encode(),
}
if importlib.util.find_spec("rhino3dm"):
    READ_ONLY["hull.3dm"] = writers.rhino(FEW)
SAMPLES |= READ_ONLY
TOKENS = [
    *(
        b"",
        b"0",
        b"-1",
        b"1",
        b"2",
        b"1e308",
        b"1e-320",
        b"1e9",
        b"1e-9",
        b"9" * 30,
        b"nan",
        b"inf",
        b"-",
        b"0,5",
    ),
    *(
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b'"',
        b",",
        b";",
        b"\t",
        b" ",
        b"*",
        b"[",
        b"]",
        b"{}",
        b"[]",
        b"true",
        b"x",
        b"/",
    ),
]


def mutated(data, chance):
    if data.startswith(b"PK") and chance.random() < 0.7:  # Or its checksums would stop them all.
        members = writers.unzipped(data)
        name = chance.choices(list(members), [1 + 9 * ("sheet" in n or "3D" in n) for n in members])
        return writers.zipped(members | {name[0]: mutated(members[name[0]], chance)})
    for _ in range(chance.choice([1, 1, 2, 5])):
        at, lines, kind = chance.randrange(len(data) + 1), data.split(b"\n"), chance.randrange(8)
        one, other = (chance.randrange(len(lines)) for _ in range(2))
        if kind <= 2 and (words := list(re.finditer(rb"[-\w.]+", data))):
            word = chance.choice(words)
            new = chance.choice(TOKENS) if kind else chance.choice(words)[0]
            data = data[: word.start()] + new + data[word.end() :]
        elif kind == 3:
            data = data[:at] + chance.choice(TOKENS) + data[at:]
        elif kind == 4:
            data = data[:at] + data[at + chance.choice([1, 7, 60, 10**6]) :]
        elif kind == 5:
            data = b"\n".join(lines[: min(one, other)] + lines[max(one, other) :])
        elif kind == 6:
            data = b"\n".join([*lines[:one], lines[other], *lines[one:]])
        else:
            data = data[:at] + chance.randbytes(1) + data[at + 1 :]
    return data


def accepted(path):
    """Whether the file gives a result. Anything but that or an InputError is raised."""
    for cached in vars(from_file).values():
        if hasattr(cached, "cache_clear"):
            cached.cache_clear()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            if path.name.endswith("tank.csv"):
                test = read_model_test(path, 4.459, 3.489, ittc_water("fresh", 22))
                prohaska(test, 4)
                numbers = analyse(test, 1.2, None)["cw"]
            elif path.suffix == ".units":
                units = [read(path.read_text("latin-1")) for read in (iges_unit, step_unit)]
                return None not in units
            elif path.name.endswith(tuple(READ_ONLY)):
                numbers = read_hull_file(path).vertices
            else:
                case = (
                    panelflow.load_case(path)
                    if path.suffix == ".toml"
                    else make_case({"file": path}, 0.4)
                )
                found = vars(set_up(case).vessel.hydrostatics).values()
                numbers = [each for each in found if each is not None]
    except panelflow.InputError:
        return False
    assert np.isfinite(numbers).all()
    return True


def main(seconds, kinds):
    found = Path("fuzz_results")
    for kind in kinds or SAMPLES:
        chance, end, runs, good, seen = random.Random(), time.monotonic() + seconds, 0, 0, set()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / kind
            while time.monotonic() < end:
                path.write_bytes(mutated(SAMPLES[kind], chance))
                runs += 1
                faulthandler.dump_traceback_later(60, exit=True)  # A hang is a fault too.
                try:
                    good += accepted(path)
                except Exception as error:
                    frames = [
                        f
                        for f in traceback.extract_tb(error.__traceback__)
                        if "panelflow" in f.filename
                    ]
                    place = (
                        f"{Path(frames[-1].filename).stem}-{frames[-1].lineno}"
                        if frames
                        else "result"
                    )
                    if place not in seen:
                        seen.add(place)
                        found.mkdir(exist_ok=True)
                        (found / f"{place}-{kind}").write_bytes(path.read_bytes())
                        print(f"  {place}: {error!r:.150}", flush=True)
        print(f"{kind}: {runs} inputs, {good} results, {len(seen)} faults", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])

"""IGES and STEP, tessellated by gmsh."""

from panelflow.hull_files.readers.cad_units import iges_unit, step_unit
from panelflow.hull_files.readers.child import read_in_child
from panelflow.hull_files.readers.soup import LeftOut, Soup, Unreadable
from panelflow.hull_files.readers.source import Source

_MILLIMETRE = 0.001
_WIDEST_GAP = 1e-4  # Of the length: a mean gap that takes about 0.5 % from a ship's volume.


def read_cad(source: Source) -> Soup:
    mesh = read_in_child("cad_child.py", "gmsh", source)
    if "triangles" not in mesh:
        held = f"curves ({mesh['curves']} of them)" if mesh["curves"] else "points"
        raise Unreadable(
            f"it has {held} and no surfaces. Loft a surface through them in CAD and export that, "
            "or give the sections as a table of offsets."
        )
    text = source.data.decode("latin-1")
    unit = (step_unit(text) if "ISO-10303" in text[:200] else iges_unit(text)) or _MILLIMETRE
    # gmsh gives millimetres. Going back to the file's own unit lets the key `units` overrule it.
    to_own = _MILLIMETRE / unit
    longest = float(mesh["size"])
    left_out = [
        LeftOut(
            f"surface {int(tag)}, which cannot be tessellated",
            box * to_own,
            "doubt" if sorted(box)[1] > 0.01 * longest else "note",
            "rebuild it in CAD, or export the hull as STL",
        )
        for tag, box in zip(mesh["failed"], mesh["failed_boxes"], strict=True)
    ]
    if mesh["curves"]:
        left_out.append(
            LeftOut("curves that bound no surface", f"{mesh['curves']} of them", "note")
        )
    doubts: tuple[str, ...] = ()
    if mesh["gap"] > _WIDEST_GAP:
        doubts = (
            f"its volume has not converged: the triangles lie {mesh['gap']:.2g} of its length from "
            f"its surfaces, and the limit is {_WIDEST_GAP:g}; export it as STL",
        )
    vertices = mesh["vertices"] * to_own
    return Soup(vertices, mesh["triangles"], unit, doubts=doubts, left_out=tuple(left_out))

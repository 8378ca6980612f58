"""Choosing among the layers, groups or parts of a file, and naming those that are left out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from panelflow.case.table import suggest
from panelflow.hull_files.readers.soup import LeftOut, Soup, Unreadable, joined

NESTED = "::"  # Between a layer's name and its parent's, as Rhino writes it.
_MOST_NAMED = 12


@dataclass(frozen=True, eq=False)
class Piece:
    layer: str
    soup: Soup
    layer_hidden: bool = False  # Naming the layer brings it in.
    hidden: bool = False  # Hidden on its own account, whatever its layer.


def is_wanted(layer: str, layer_hidden: bool, names: Sequence[str] | None) -> bool:
    """A name takes its layer, hidden or not, and the visible layers within that."""
    if names is None:
        return not layer_hidden
    return any(
        _is_named(layer, name) or (_lies_in(layer, name) and not layer_hidden) for name in names
    )


def _is_named(layer: str, name: str) -> bool:
    return (NESTED + layer.casefold()).endswith(NESTED + name.strip().casefold())


def _lies_in(layer: str, name: str) -> bool:
    return NESTED + name.strip().casefold() + NESTED in NESTED + layer.casefold() + NESTED


def chosen(pieces: Sequence[Piece], names: Sequence[str] | None, kind: str = "layer") -> Soup:
    """`names` is the key `layers`, and `kind` is the format's own word for one."""
    pieces = [piece for piece in pieces if len(piece.soup.triangles)]
    layers = list(dict.fromkeys(piece.layer for piece in pieces))
    for name in names or ():
        if layers and not any(_lies_in(layer, name) for layer in layers):
            raise Unreadable(f"it has no {kind} '{name}' with faces. {suggest(name, layers[:40])}")
    visible = {piece.layer for piece in pieces if not piece.layer_hidden}
    # A name that has visible faces means those, and not the hidden ones that share it.
    revealing = [name for name in names or () if not any(_lies_in(each, name) for each in visible)]
    kept: list[Soup] = []
    dropped: dict[str, list[Soup]] = defaultdict(list)
    for piece in pieces:
        asked = revealing if piece.layer_hidden else names
        if not is_wanted(piece.layer, piece.layer_hidden, asked):
            hidden = "hidden " if piece.layer_hidden else ""
            dropped[f"the {hidden}{kind} '{piece.layer}'"].append(piece.soup)
        elif piece.hidden:
            dropped[f"hidden objects of the {kind} '{piece.layer}'"].append(piece.soup)
        else:
            kept.append(piece.soup)
    if dropped and not kept:
        raise Unreadable(
            f"all its faces are hidden. Show the hull, or name its {kind} with the key layers. "
            f"Choose from: {', '.join(layers[:40])}."
        )
    return replace(joined(kept), left_out=_named(dropped, asked=names is not None))


def _named(dropped: dict[str, list[Soup]], asked: bool) -> tuple[LeftOut, ...]:
    """The largest first. What the user chose to leave needs no warning."""
    wholes = [(what, joined(soups)) for what, soups in dropped.items()]
    wholes.sort(key=lambda whole: -whole[1].sides.max())
    if len(wholes) > _MOST_NAMED:
        rest = [soup for _, soup in wholes[_MOST_NAMED - 1 :]]
        wholes[_MOST_NAMED - 1 :] = [(f"{len(rest)} smaller ones", joined(rest))]
    if asked:
        return tuple(LeftOut(what, soup.sides, "note") for what, soup in wholes)
    return tuple(
        LeftOut(
            what, soup.sides, cure="" if what.startswith("hidden") else "the key layers chooses"
        )
        for what, soup in wholes
    )

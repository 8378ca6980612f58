"""The methods, and what other code may ask of each. Their solvers load when first used."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from panelflow.methods.interface import Progress, Towing, Waves


@dataclass(frozen=True)
class Method:
    name: str  # As in a case file.
    title: str  # As in a report.
    module: str  # In this package, with a function `solve`.
    wave_error: float  # The share of its wave resistance that the band allows for.
    work: tuple[float, float]  # Of a fixed and a free speed, in linear solutions.
    panelled: bool = True  # Whether it has hull panels and a free-surface grid.
    # Whether the hull is wetted up to the wave. Such a method iterates even at a fixed attitude,
    # sees overhangs, and has a pressure that can be trusted on any stern.
    up_to_wave: bool = False
    planes: bool = False  # Whether it solves a bottom alone, with its sides and transom dry.

    @property
    def solves_flow(self) -> bool:
        """Whether it finds the pressure on the hull, and so sinkage and trim."""
        return self.panelled or self.planes

    @property
    def sees_still_water(self) -> bool:
        """Whether it takes the hull as ending there, and so is unsure of a blunt stern."""
        return not (self.up_to_wave or self.planes)

    def solve(self, towing: "Towing", start: object, progress: "Progress") -> "Waves":
        """`start` is from a similar solution by this method, or None."""
        solver = import_module(f"panelflow.methods.{self.module}")
        waves: Waves = solver.solve(self, towing, start, progress)
        return waves


NONLINEAR = Method(
    "nonlinear",
    "a panel method with the nonlinear free-surface conditions",
    "nonlinear.method",
    wave_error=0.15,
    work=(6, 10),
    up_to_wave=True,
)
DAWSON = Method("dawson", "Dawson's linear panel method", "linear", 0.25, (1, 2.5))
NEUMANN_KELVIN = Method(
    "neumann-kelvin", "the linear Neumann-Kelvin panel method", "linear", 0.25, (1, 2.5)
)
MICHELL = Method(
    "michell", "Michell's linear thin-ship integral", "michell", 0.35, (0, 0), panelled=False
)
PLANING = Method(
    "planing",
    "a pressure method for planing bottoms",
    "planing.method",
    wave_error=0.25,
    work=(1, 3),
    panelled=False,
    planes=True,
)
METHODS = {each.name: each for each in (NONLINEAR, DAWSON, NEUMANN_KELVIN, MICHELL, PLANING)}


def method_named(name: str | None) -> Method:
    """The first release recorded no name where it used Dawson's."""
    return METHODS.get(name or "", DAWSON)

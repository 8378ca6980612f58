"""Waves and wave resistance of ships by a Rankine-source panel method.

The names in `__all__` are the whole public API. They load when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from panelflow.errors import InputError
from panelflow.version import __version__

if TYPE_CHECKING:
    from panelflow.case.model import Case
    from panelflow.case.toml_file import load_case
    from panelflow.empirical.regressions import Estimate, ferry_series, round_bilge
    from panelflow.results.rows import Results, Row
    from panelflow.solver.run import solve

__all__ = [
    "Case",
    "Estimate",
    "InputError",
    "Results",
    "Row",
    "__version__",
    "ferry_series",
    "load_case",
    "round_bilge",
    "solve",
]

_HOMES = {
    "Case": "case.model",
    "load_case": "case.toml_file",
    "solve": "solver.run",
    "Results": "results.rows",
    "Row": "results.rows",
    "Estimate": "empirical.regressions",
    "ferry_series": "empirical.regressions",
    "round_bilge": "empirical.regressions",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'panelflow' has no attribute '{name}'")
    return getattr(import_module(f"panelflow.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""A machine check of Bücher and Haufs on blockwise top-two order statistics."""

from importlib import import_module
from typing import Any

from .errors import InputError, PrecisionError

__version__ = "0.3.0"
__all__ = [
    "Analysis",
    "Fit",
    "FrechetWelsch",
    "GevFit",
    "InputError",
    "PrecisionError",
    "analyse",
    "fit",
    "fit_gev",
    "read_station",
]
__dir__ = __all__.copy

# Public name -> its subpackage, imported on first use so that start-up stays light.
_HOMES: dict[str, str] = {"Fit": "estimate", "fit": "estimate"}
_HOMES |= dict.fromkeys(("Analysis", "analyse", "read_station"), "analysis")
_HOMES |= dict.fromkeys(("GevFit", "fit_gev"), "estimate.gev")
_HOMES["FrechetWelsch"] = "theory.frechet_welsch"


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

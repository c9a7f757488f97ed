"""A checker of formulas that knows no paper. A `Theory` plugs one in."""

from importlib import import_module

__all__ = ["Quantity", "Range", "Theory"]
__dir__ = __all__.copy


def __getattr__(name: str) -> type:
    """The public names need SymPy, so they are imported on first use."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.claims.theory"), name)

"""The libraries that the records compute with, each imported when it is first used.

The readers of text need the spellings in the records, and must start without SymPy and Arb. So a
record touches these names only inside a function.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["acb", "arb", "arb_series", "ctx", "mp", "np", "sp", "special"]


class _Deferred:
    """Stands for a module, or for one name in it."""

    def __init__(self, module: str, name: str = "") -> None:
        self._module, self._name = module, name
        self._loaded: Any = None

    def _load(self) -> Any:
        if self._loaded is None:
            module = import_module(self._module)
            self._loaded = getattr(module, self._name) if self._name else module
        return self._loaded

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # doctest and inspect ask for these
            raise AttributeError(name)
        value = getattr(self._load(), name)
        if callable(value):  # a setting such as the precision may change, and is not kept
            setattr(self, name, value)
        return value

    def __call__(self, *arguments: Any) -> Any:
        return self._load()(*arguments)


if TYPE_CHECKING:
    import numpy as np
    import sympy as sp
    from flint import acb, arb, arb_series, ctx
    from mpmath import mp
    from scipy import special
else:
    np, sp, special = map(_Deferred, ("numpy", "sympy", "scipy.special"))
    acb, arb = _Deferred("flint", "acb"), _Deferred("flint", "arb")
    arb_series, ctx = _Deferred("flint", "arb_series"), _Deferred("flint", "ctx")
    mp = _Deferred("mpmath", "mp")

"""Formulas as data: a safe parser, and evaluators in balls, mpmath and float64."""

__all__: list[str] = []
__dir__ = __all__.copy

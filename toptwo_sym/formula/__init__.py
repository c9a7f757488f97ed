"""Formulas as data: a safe parser, and evaluators in balls, mpmath and float64."""

__all__: list[str] = []

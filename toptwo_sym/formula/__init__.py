"""Formulas as data: a safe parser, and evaluators in balls, mpmath and float64."""

from . import derivatives as derivatives  # registers the rules that `trees.differentiate` uses

__all__: list[str] = []

"""Formulas as data: a safe parser, and evaluators in balls, mpmath and float64."""

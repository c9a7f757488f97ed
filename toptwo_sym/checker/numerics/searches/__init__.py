"""Roots and minima of a function of one variable, by bisection in ball arithmetic."""

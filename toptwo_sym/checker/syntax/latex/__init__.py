"""Formulas in LaTeX: tokens, macros, and a grammar that gives syntax trees."""

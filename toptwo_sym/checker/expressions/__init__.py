"""Syntax tree to SymPy expression: the first reader."""

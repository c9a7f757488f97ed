"""Figures, the report and terminal output.

The public modules are `amse`, `figures`, `own_results`, `publish` and `station`.
"""

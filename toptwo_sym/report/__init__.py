"""Figures, the report and terminal output.

The public modules are `amse`, `beyond`, `figures`, `publish` and `station`.
"""

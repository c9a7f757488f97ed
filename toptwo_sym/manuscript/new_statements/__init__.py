"""Judges formulas that an author has added, under the conditions that the text states."""

"""Finds each claim in a manuscript, and reads it as it stands there."""

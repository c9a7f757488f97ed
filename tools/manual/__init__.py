"""The manual as a site: Sphinx builds it from docs/, the docstrings and the notebooks."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

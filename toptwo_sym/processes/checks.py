"""Checks on the arguments of the simulators."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import InputError, shorten

MAX_LENGTH = 100_000_000
MIN_ALPHA, MAX_ALPHA = 0.1, 100  # below 0.1, a simulated value could overflow float64

Seed = int | np.random.SeedSequence | np.random.Generator | None


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {_described(value)}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}, not {shorten(value)}")
    return int(value)


def real_number(name: str, value: Any, least: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {_described(value)}")
    if value < least or not value <= most:
        raise InputError(f"{name} must be from {least:g} to {most:g}, not {shorten(value)}")
    return float(value)


def shape(alpha: Any) -> float:
    return real_number("alpha", alpha, MIN_ALPHA, MAX_ALPHA)


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be a whole number from 0 or a Generator, not {shorten(seed)}"
        ) from None


def _described(value: Any) -> str:
    return f"the text {shorten(value)}" if isinstance(value, str) else shorten(value)

"""The points of a curve: series length n, block size r and number of blocks k = n/r."""

from typing import Any

import numpy as np

from ...errors import InputError
from ..parameters import checked_array

SIZES = ("n", "r", "k")
MAX_POINTS = 5000

Design = dict[str, np.ndarray]


def whole_range(low: float, high: float, count: int = 200) -> np.ndarray:
    """Up to `count` whole numbers, evenly spread on a logarithmic scale."""
    return np.unique(np.round(np.geomspace(low, high, count)))


def is_whole_range(axis: str, along: np.ndarray) -> bool:
    """A `whole_range` of sizes stands for all whole numbers that it spans, and a list does not."""
    return axis in SIZES and np.array_equal(along, whole_range(along[0], along[-1]))


def read_design(n: Any, r: Any, k: Any, has_axis: bool) -> Design:
    """n, r and k = n/r from at most two of them. What is missing becomes the axis."""
    given = {
        name: checked_array(name, value, 1, 1e15, "from 1 to 1e15")
        for name, value in (("n", n), ("r", r), ("k", k))
        if value is not None
    }
    if len(given) == 3:
        raise InputError("give at most two of n, r and k, since n = r·k")
    has_axis = has_axis or any(value.ndim for value in given.values())
    if not given or (has_axis and list(given) == ["r"]):
        given["n"] = np.maximum(1000.0, given.get("r", np.array(0)).max() * 5)
    if len(given) == 1:
        if has_axis:
            given["r"] = np.array(30.0)
        elif "r" in given:
            given["k"] = whole_range(10, 10_000)
        else:
            length = float(given.get("n", 5000))
            given["r"] = whole_range(2, round(max(3, min(length / 5, max(1000, length**0.5)))))
    if sum(value.ndim for value in given.values()) > 1:
        raise InputError("only one setting can run over a range")
    if "n" in given and any(np.any(value > given["n"]) for value in given.values()):
        raise InputError("neither r nor k can exceed n")
    return given


def complete_design(given: Design) -> Design:
    """n, r, k and whatever else is given, each with a value for every point."""
    r = given["r"] if "r" in given else given["n"] / given["k"]
    k = given["k"] if "k" in given else given["n"] / r
    design = {"n": r * k, "r": r, "k": k} | given
    return dict(zip(design, np.broadcast_arrays(*map(np.atleast_1d, design.values())), strict=True))

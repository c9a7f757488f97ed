"""A user's experiment, from a TOML file that lists the values to cross."""

import os
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from ..errors import InputError, choose
from ..files import read_toml
from ..processes.checks import whole_number
from .design import MAX_SERIES_LENGTH, MIN_BLOCKS, Experiment, GevSetting, Setting
from .experiments import (
    EXPERIMENTS,
    OWN_EXPERIMENTS,
    PAPER_REPLICATIONS,
    gev_experiment,
    paper_experiments,
)

GRID_FORMAT = 1
MAX_SETTINGS = 2000
MAX_MODELS = 100

_AXES = ("model", "alpha", "xi", "season", "block_size", "blocks", "length", "rho0_block_size")
_OPTIONS = ("replications", "bootstrap_runs", "resamples")


def find_experiments(name: str, replications: int | None = None) -> list[Experiment]:
    """The grid in the file `name`, or else the experiments of that name.

    Args:
        name: the path of a grid file, or a name as for `paper_experiments`.
        replications: the number of simulated series.
    """
    if name.lower().endswith(".toml") or os.path.isfile(name):  # noqa: PTH113 (never raises)
        return [read_grid(name, replications)]
    count = PAPER_REPLICATIONS if replications is None else replications
    if choose("experiment", name, [*EXPERIMENTS, "all", *OWN_EXPERIMENTS]) == "gev":
        return [gev_experiment(count)]
    return paper_experiments(name, count)


def read_grid(path: str | Path, replications: int | None = None) -> Experiment:
    """The experiment of a grid file. `replications` overrides the file's own.

    Args:
        path: the TOML file.
        replications: the number of simulated series.
    """
    content = read_toml(path)
    if replications is not None:
        content["replications"] = replications
    try:
        return _experiment(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _experiment(content: dict[str, Any]) -> Experiment:
    if content.get("format", GRID_FORMAT) != GRID_FORMAT:
        raise InputError(f"this release reads grids with format = {GRID_FORMAT}")
    for key in content:
        choose("key", key, ("format", "name", "periods", *_AXES, *_OPTIONS))
    for key in ("model", "block_size"):
        if key not in content:
            raise InputError(f"the key {key} is missing")
    if ("blocks" in content) == ("length" in content):
        raise InputError("give either blocks (k) or length (n)")
    if "season" in content and "xi" not in content:
        raise InputError("a season needs xi, which makes this a study of the GEV fits")
    for key in ("alpha", "rho0_block_size"):
        if key in content and "xi" in content:
            raise InputError(f"xi makes this a study of the GEV fits, which takes no {key}")

    axes = {key: _values(content[key]) for key in _AXES if key in content}
    for key, values in axes.items():
        if not values:
            raise InputError(f"{key} is an empty list")
    if prod(map(len, axes.values())) > MAX_SETTINGS or len(axes["model"]) > MAX_MODELS:
        raise InputError(f"a grid has at most {MAX_SETTINGS:,} settings and {MAX_MODELS} models")
    return Experiment(
        content.get("name", "grid"),
        tuple(_setting(dict(zip(axes, point, strict=True))) for point in product(*axes.values())),
        periods=tuple(_values(content.get("periods", []))),
        **{key: _whole(content[key]) for key in _OPTIONS if key in content},
    )


def _setting(point: dict[str, Any]) -> Setting:
    if "blocks" in point:
        blocks = whole_number("blocks", point.pop("blocks"), MIN_BLOCKS, MAX_SERIES_LENGTH)
        size = whole_number("block size", point["block_size"], 2, MAX_SERIES_LENGTH)
        point["length"] = blocks * size
    return GevSetting(**point) if "xi" in point else Setting(**point)


def _values(entry: Any) -> list[Any]:
    return [_whole(value) for value in (entry if isinstance(entry, list) else [entry])]


def _whole(value: Any) -> Any:
    """TOML reads 1e4 as a float."""
    return int(value) if isinstance(value, float) and value.is_integer() else value

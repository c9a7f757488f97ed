"""The numbers behind the AMSE page: bias and variance at every position of its sliders.

Each table runs over α, one more parameter of the model, and the block size r. The page needs no
table over n, since the variance is proportional to r/n, nor over c, in which the bias is linear.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...checker.expressions.parsing import exact_number
from ...model.rho import family_member
from ...theory import AmseCurves, GevCurves
from ...theory.mse.design import SIZES, Design, complete_design, whole_range
from ...theory.mse.frechet import estimator_moments, of_parameters
from ...theory.mse.gev_moments import bias_and_variance
from ...theory.mse.models import ArmaxModel, Estimator, IidModel, Model, MoriModel
from ...theory.mse.simulated import ArModel
from ...theory.mse.targets import Aim
from ...theory.optimum import TARGETS
from ..plots.amse import TOP_COLOURS, describe_gev_fit
from ..plots.style import curve_styles

_SLIDERS: dict[str, tuple[str, str, Any]] = {
    "n": (
        "length",
        "n",
        [f * 10**power for power in range(2, 6) for f in (1, 2, 3, 5, 7)] + [10**6],
    ),
    "alpha": ("shape", "α", [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10]),
    "c": ("second order", "c", np.arange(-30, 31) / 10),
    "tau_bar": ("its rate", "τ̄", [0, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 1, 1.25, 1.5, 2, 3]),
    "rho0": ("dependence", "ρ₀", np.arange(11) / 10),
    "beta": ("dependence", "β", np.arange(10) / 10),
}
_MODEL_LABELS = {"iid": "independent", "mori": "Mori", "armax": "ARMAX"}
_SIMULATED = "The bias is simulated, and a band spans two of its standard errors on either side."
_LARGEST_SIZE = 20_000
_LARGE_C = 2**19  # a slope taken over so long a step loses no digits
_DASHES = {
    "max-disjoint": "dot",
    "max-sliding": "dashdot",
    "top-two-disjoint": "dash",
    "all-block-maxima": "longdashdot",
    "botw": "longdash",
}
_AGREEMENT = 1e-11  # within which a table counts as a power of α times one of its slices
_ROUNDING = 1e-14

Sliders = dict[str, np.ndarray]


def frechet_content(curves: AmseCurves) -> dict[str, Any]:
    """The model of `curves`, and then others, so that every slider has one to move."""
    models = _models(_at_one_point(curves))
    opening = {"n": _opening_length(curves)}
    for model in models:
        opening |= _parameters(model)
    sliders, sizes = _positions(opening), _sizes(curves)
    entries = [_entry(curves.aim._replace(model=model), sliders, sizes) for model in models]
    entries[0]["curves"][curves.target] += _users_curves(curves)
    period = curves.aim.period
    labels = "the shape", "the relative scale", f"the log return level, T = {period:g}"
    targets = {
        name: {"label": label, "remark": ""} for name, label in zip(TARGETS, labels, strict=True)
    }
    targets["return-level"]["remark"] = (
        f"The level is that of {period:g} years of {curves.year:g} values, for every r."
        if curves.year
        else f"The level is that of {period:g} blocks, so each r estimates a different level."
    )
    return _content(sliders, entries, targets, opening | {"target": curves.target})


def gev_content(curves: GevCurves) -> dict[str, Any]:
    """The distribution fixes all but n."""
    opening, sizes = {"n": _opening_length(curves)}, _sizes(curves)
    colours = dict(zip(sorted({top for top, _ in curves.curves}), TOP_COLOURS, strict=False))
    aims = {name: curves.target._replace(name=name) for name in TARGETS}
    tables: dict[str, list] = {name: [] for name in aims}
    for name, aim in aims.items():
        for top, blocks in curves.curves:
            bias, variance = bias_and_variance(curves.tail, top, blocks, aim, _one_block(sizes))
            look = {"label": f"m = {top}, {blocks}", "colour": colours[top]}
            look["dash"] = "solid" if blocks == "sliding" else "dash"
            tables[name].append(look | {"bias": _table(bias), "variance": _table(variance)})
    entry: dict[str, Any] = {"label": "GEV fit", "description": describe_gev_fit(curves)}
    entry |= {"remarks": [], "sliders": ["n"], "sizes": sizes.tolist(), "curves": tables}
    targets = {name: {"label": aim.label, "remark": ""} for name, aim in aims.items()}
    return _content(_positions(opening), [entry], targets, opening | {"target": curves.target.name})


def _content(sliders: Sliders, models: list, targets: dict, opening: dict) -> dict[str, Any]:
    controls = {}
    for name, values in sliders.items():
        words, symbol, _ = _SLIDERS[name]
        controls[name] = {"label": words, "symbol": symbol, "values": values.tolist()}
    return {"sliders": controls, "models": models, "targets": targets, "opening": opening}


def _positions(opening: dict[str, float]) -> Sliders:
    return {
        name: np.union1d(values, opening[name])
        for name, (_, _, values) in _SLIDERS.items()
        if name in opening
    }


def _middle(values: Any) -> float:
    return float(np.sort(values, axis=None)[np.size(values) // 2])


def _opening_length(curves: AmseCurves | GevCurves) -> float:
    return _middle(curves.design["n"])


def _at_one_point(curves: AmseCurves) -> Model:
    """A parameter that runs over a range starts in the middle of it."""
    ranges = {key: _middle(it) for key, it in curves.model.settings.items() if np.ndim(it)}
    return replace(curves.model, **ranges)  # type: ignore[type-var]


def _models(first: Model) -> list[Model]:
    """AR needs a simulation for each β, so its exact twin ARMAX takes that slider."""
    if isinstance(first, IidModel):
        return [first, MoriModel("linear:0.5", first.alpha)]
    twins = [ArmaxModel(first.beta, first.alpha)] if isinstance(first, ArModel) else []
    return [first, *twins, IidModel(first.alpha)]


def _parameters(model: Model) -> dict[str, float]:
    """The values of the model's sliders."""
    numbers = {key: float(it) for key, it in model.settings.items() if key in _SLIDERS}
    if isinstance(model, MoriModel) and model.limit_rho.family:
        numbers["rho0"] = float(model.limit_rho.rho0)
    if isinstance(model, ArmaxModel):
        numbers["beta"] = model.beta
    return numbers


def _moved(model: Any, parameter: str | None, sliders: Sliders) -> list[Model]:
    """Models that together take every position of α and of `parameter`."""
    model = replace(model, alpha=sliders["alpha"][:, None, None])
    if parameter == "tau_bar":
        return [replace(model, tau_bar=sliders["tau_bar"][:, None])]
    if parameter == "beta":
        return [replace(model, beta=beta) for beta in sliders["beta"]]
    if parameter == "rho0":
        starts = (exact_number(start, "rho0") for start in sliders["rho0"])
        return [replace(model, rho=family_member(model.limit_rho.family, it)) for it in starts]
    return [model]


def _sizes(curves: AmseCurves | GevCurves) -> np.ndarray:
    """Whole block sizes, among them the best ones that `curves` found."""
    found = [it.optimum[0] for it in curves.curves.values() if it.optimum]
    if curves.axis == "r":
        found += [it.least.at for it in curves.curves.values() if it.least]
    asked = np.round(curves.design["r"]).clip(min=2)
    spread = whole_range(2, max([_LARGEST_SIZE, asked.max(), *found]), 240)
    return np.unique([*spread, *np.clip(found, 2, None), *(asked if len(asked) < 30 else ())])


def _one_block(sizes: np.ndarray) -> Design:
    """The design at which a variance is that of the limit law."""
    return complete_design({"r": sizes, "k": np.array(1.0)})


def _entry(aim: Aim, sliders: Sliders, sizes: np.ndarray) -> dict[str, Any]:
    model = aim.model
    own = [name for name in sliders if name in ("n", *_parameters(model))]
    parameter = next((name for name in own if name not in ("n", "alpha", "c")), None)
    models, sizes = _moved(model, parameter, sliders), sizes[sizes <= model.largest_block]
    curves = {}
    for target in TARGETS:
        year = aim.year if target == "return-level" else None
        aims = [Aim(each, target, aim.period, year) for each in models]
        curves[target] = list(_curves(aims, _one_block(sizes)))
    symbols = "|".join(_SLIDERS[name][1] for name in own)
    general = re.sub(f", ({symbols}) = [^,]+", "", model.description)
    return {
        "label": _MODEL_LABELS.get(model.kind, model.name),
        "description": model.description,
        "general": "independent data" if isinstance(model, IidModel) else general,
        "remarks": [_SIMULATED if model.is_simulated else "The bias is its leading term in r."],
        "sliders": own,
        "parameter": parameter,
        "sizes": sizes.tolist(),
        "curves": curves,
    }


def _curves(aims: list[Aim], design: Design) -> Iterator[dict[str, Any]]:
    model = aims[0].model
    estimators = model.estimators_of(aims[0].target)
    for name, style in curve_styles(estimators).items():
        parts = [_columns(aim, estimators[name], design) for aim in aims]
        yield _look(name, style) | {
            key: _table(np.hstack([np.array(part[key], ndmin=3) for part in parts]), model.alpha)
            for key in parts[0]
        }


def _columns(aim: Aim, estimator: Estimator, design: Design) -> dict[str, np.ndarray]:
    if isinstance(aim.model, IidModel):
        both = replace(aim.model, c=np.reshape([0, _LARGE_C], (2, 1, 1, 1)))
        moments = estimator_moments(aim._replace(model=both), estimator, design)
        (bias, at_large), (variance, _) = np.broadcast_arrays(*moments)
        return {"bias": bias, "bias_per_c": (at_large - bias) / _LARGE_C, "variance": variance}
    bias, variance = estimator_moments(aim, estimator, design)
    if not aim.model.is_simulated:
        return {"bias": bias, "variance": variance}
    errors = aim.bias_se(of_parameters(aim.model.bias_se, estimator, design), design)
    return {"bias": bias, "variance": variance, "bias_error": errors}


def _users_curves(curves: AmseCurves) -> Iterator[dict[str, Any]]:
    """They are known for the model of `curves` alone, so they follow n and no other slider."""
    along = curves.design[curves.axis]
    kept = np.flatnonzero((along == _middle(along)) | (curves.axis in SIZES))
    sizes, first = np.unique(curves.design["r"][kept], return_index=True)
    points, built_in = kept[first], curves.model.estimators_of(curves.target)
    for name, style in curve_styles(curves.curves).items():
        if name not in built_in:
            curve = curves.curves[name]
            columns = {"bias": curve.bias, "variance": curve.variance * curves.design["k"]}
            if curve.bias_se is not None:
                columns["bias_error"] = curve.bias_se
            tables = {key: _table(column[points]) for key, column in columns.items()}
            yield _look(name, style) | tables | {"sizes": sizes.tolist(), "pinned": True}


def _look(name: str, style: dict[str, Any]) -> dict[str, str]:
    return {"label": style["label"], "colour": style["color"], "dash": _DASHES.get(name, "solid")}


def _table(values: np.ndarray, alpha: Any = 1) -> dict[str, Any]:
    """The values without an axis along which they are constant, or a power of α. NaN is None."""
    values, alpha_power = np.array(values, ndmin=3), 0
    for power in (0, 1, -1, 2, -2):
        if _is_constant(scaled := values / np.asarray(alpha, float) ** power, 0):
            values, alpha_power = scaled[:1], power
            break
    for axis in (1, 2):
        if _is_constant(values, axis):
            values = values.take([0], axis)
    return {"alpha_power": alpha_power, "values": _stored(values).tolist()}


@partial(np.vectorize, otypes=[object])
def _stored(number: float) -> float | None:
    return float(f"{number:.10g}") if math.isfinite(number) else None


def _is_constant(values: np.ndarray, axis: int) -> bool:
    return np.allclose(values, values.take([0], axis), _AGREEMENT, _ROUNDING, equal_nan=True)

"""The panels that need theory alone."""

from typing import Any

import numpy as np

from ....checker.expressions.parsing import exact_number
from ....checker.numerics.arrays import ArrayEvaluator
from ....model import symbols
from ....model.rho import FAMILIES, family_member
from ....theory import IidModel, MoriModel, amse, floats
from ....theory.mse.design import whole_range
from ....verify.printed import printed_value
from .panels import Curve, CurvePanel, Grid, Source

TARGETS = ("shape", "scale")
BLOCKS = ("disjoint", "sliding")
BLOCKWISE = {f"{kind}-{blocks}": (kind, blocks) for kind in ("max", "top-two") for blocks in BLOCKS}
UNIT = np.arange(101) / 100
_RECORD_SIZES = (30, 90, 365)  # a month, a season and a year of daily values
_IID: dict[str, Any] = {"alpha": 5, "c": -1, "tau_bar": 1}


def rho_functions() -> Grid:
    """Figure 2.1."""
    curves = []
    for name, rho0 in (("iid", 1), ("linear", 0.6), ("power", 0.4), ("kink", 0.6)):
        rho = family_member(name, exact_number(rho0, "rho0"))
        at = ArrayEvaluator({symbols.eta: UNIT, symbols.rho0: rho0})
        curves.append(Curve(name, UNIT, at(rho.insert(symbols.rho(symbols.eta, 0)))))
    return [[CurvePanel("ρ(η)", "eta", curves)]]


def shape_ratio() -> Grid:
    """Figure 3.1."""
    return [
        [
            CurvePanel(label, "rho0", [Curve(name, UNIT, floats(name, "linear", rho0=UNIT))])
            for name, label in (("varpi", "shape ratio ϖ"), ("varpi-slope", "derivative dϖ/dρ₀"))
        ]
    ]


def limit_variance(name: str, target: str, rho0: Any, family: str = "linear") -> np.ndarray:
    """A diagonal entry of (4.14), or of its max-only counterpart, at α = 1."""
    (estimator, blocks), index = BLOCKWISE[name], TARGETS.index(target)
    matrix = floats("covariance", family, rho0=rho0, estimator=estimator, blocks=blocks)
    return matrix[..., index, index]


def variances() -> Grid:
    """Figure 4.1."""
    return [[_variance_panel(target, blocks) for target in TARGETS] for blocks in BLOCKS]


def _variance_panel(target: str, blocks: str) -> CurvePanel:
    top_two, maxima = f"top-two-{blocks}", f"max-{blocks}"
    level = limit_variance(maxima, target, UNIT)
    curves, remarks = [Curve(maxima, UNIT, level)], []
    for family in FAMILIES:
        curves += [
            Curve(top_two, UNIT, limit_variance(top_two, target, UNIT, family), family=family)
        ]
    for family in ("linear", "kink") if target == "scale" else ():
        derived = _crossing(top_two, family, level[0])
        printed = printed_value(f"rem-4.11/interval-{family}-{blocks[0]}b")
        curves += [
            Curve(top_two, np.array([derived]), level[:1], "crossing", family=family),
            Curve(top_two, np.array([printed]), level[:1], "printed-crossing", family=family),
        ]
        remarks.append(f"{family}: crosses at {derived:.3f}, printed {printed:.2f}")
    setting = {"blocks": blocks, "alpha": 1}
    quantity = f"limit variance of the {target}"
    return CurvePanel(quantity, "rho0", curves, setting, remark="\n".join(remarks))


def _crossing(name: str, family: str, level: float) -> float:
    """Where the scale's variance falls below `level`. They also meet at ρ₀ = 0."""
    from scipy.optimize import brentq

    return brentq(lambda rho0: limit_variance(name, "scale", rho0, family) - level, UNIT[2], 1)


def mori_bias(name: str, target: str, rho0: Any) -> dict[Source, np.ndarray]:
    """The bias of Example 4.12 at α = λ₁ = 1, by source. The printed one only where it differs."""
    estimator, index = BLOCKWISE[name][0], TARGETS.index(target)
    derived = floats("abias-mori", "linear", rho0=rho0, estimator=estimator, block_size=1)
    if estimator == "max":
        printed = printed_value(f"eq-4.15/{target}", alpha=1, rho0=rho0)
    else:
        response = floats("M-bc", "linear", rho0=rho0)[..., index, :]
        terms = [printed_value(f"sec-B.3/bias-f{i}", alpha=1, rho0=rho0) for i in range(1, 5)]
        printed = np.sum(response * np.stack(terms, axis=-1), axis=-1)
    biases: dict[Source, np.ndarray] = {"derived": derived[..., index]}
    if not np.allclose(printed, biases["derived"]):
        biases["printed"] = printed
    return biases


def mori_biases() -> Grid:
    """Figure 4.2, and below it the derived curves alone."""
    panels = []
    for target in TARGETS:
        curves = [
            Curve(name, UNIT, bias, source)
            for name in ("max-sliding", "top-two-sliding")
            for source, bias in mori_bias(name, target, UNIT).items()
        ]
        panels.append(CurvePanel(f"limit bias of the {target}", "rho0", curves, {"alpha": 1}))
    return [panels, [panel.without_printed() for panel in panels]]


def _sizes(fixed: dict[str, Any]) -> tuple[str, np.ndarray, Any, Any]:
    """The axis, its values, n and r: along r if n is fixed, and along k if r is."""
    if "n" in fixed:
        middle = fixed["n"] ** (1 / 3)  # the order of the best block size
        r = whole_range(0.4 * middle, 20 * middle, 120)
        return "r", r, fixed["n"], r
    k = whole_range(10, 10_000, 120)
    return "k", k, k * fixed["r"], fixed["r"]


def _mori_amse(target: str, rho0: float, **fixed: int) -> CurvePanel:
    axis, along, n, r = _sizes(fixed)
    model, curves = MoriModel(f"linear:{rho0}"), []
    for name, variant in BLOCKWISE.items():
        curves.append(Curve(name, along, amse(model, n, r, *variant)[:, TARGETS.index(target)]))
        if (bias := mori_bias(name, target, rho0).get("printed")) is not None:
            variance = limit_variance(name, target, rho0) * r / n
            curves.append(Curve(name, along, variance + (bias / r) ** 2, "printed"))
    setting = {"rho0": rho0, **fixed}
    return CurvePanel(f"AMSE of the {target}", axis, curves, setting, log_x=True, log_y=True)


def mori_amse_by_block_size(*targets: str) -> Grid:
    """Figures 4.3 and G.3."""
    return [[_mori_amse(target, rho0, n=1000) for rho0 in (0.2, 0.5, 0.9)] for target in targets]


def mori_amse_by_blocks() -> Grid:
    """Figure G.4."""
    return [[_mori_amse(target, 0.5, r=r) for r in _RECORD_SIZES] for target in TARGETS]


def iid_amse() -> Grid:
    """Figure 5.1."""
    return [
        [_iid_amse(n=n) for n in (10**3, 10**4, 10**5)],
        [
            _least_iid_amse("tau_bar", np.arange(10, 61) / 20),
            _least_iid_amse("c", np.arange(-100, 101) / 50),
            _least_iid_amse("alpha", np.arange(4, 41) / 4),
        ],
        [_iid_amse(r=r) for r in _RECORD_SIZES],
    ]


def _iid_amse(**fixed: int) -> CurvePanel:
    axis, along, n, r = _sizes(fixed)
    curves = [
        Curve(name, along, amse(IidModel(**_IID), n, r, *variant)[:, 0])
        for name, variant in BLOCKWISE.items()
    ]
    return CurvePanel("AMSE of the shape", axis, curves, fixed, log_x=True, log_y=True)


def _least_iid_amse(axis: str, along: np.ndarray, n: int = 1000) -> CurvePanel:
    settings: dict[str, Any] = _IID | {axis: along[:, None]}
    model, sizes = IidModel(**settings), np.arange(2, n // 2 + 1)
    curves = [
        Curve(name, along, amse(model, n, sizes, *variant)[..., 0].min(axis=1))
        for name, variant in BLOCKWISE.items()
    ]
    return CurvePanel("least AMSE of the shape", axis, curves, {"n": n}, log_y=axis != "c")

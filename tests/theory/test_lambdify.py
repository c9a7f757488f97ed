"""`sympy.lambdify` on exact formulas, against `evaluate`."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp

from toptwo_sym import theory
from toptwo_sym.symbolic.special import F

MODULES = (None, "numpy", "scipy", "mpmath")
# Disjoint blocks and maxima keep the formulas short. The last case adds B, D, F and integrals.
CASES = [
    *((name, "frechet", {}) for name in theory.QUANTITIES),
    *((name, "gev", {"xi": "0.25", "top": 1}) for name in theory.GEV_QUANTITIES),
    ("sigma", "frechet", {"blocks": "sliding"}),
]
TOO_SLOW = {
    ("best-weights", "frechet"),
    ("best-gain", "frechet"),
    ("amse-iid", "gev"),
    ("return-level-variance", "gev"),
}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "family", "own"), CASES)
def test_lambdified_formula_has_the_certain_value(name, family, own):
    if (name, family) in TOO_SLOW:
        pytest.skip("the formula is too long to translate four times in a quick test")
    quantity = (theory.GEV_QUANTITIES if family == "gev" else theory.QUANTITIES)[name]
    settings = {"family": family, "blocks": "disjoint"} | own
    if "max" in quantity.estimators and name.startswith(("amse", "return", "optimum")):
        settings["estimator"] = "max"
    rho = "iid" if quantity.iid_only else "kink:0.6"
    if name == "finite-bias":
        settings["model"], rho = "armax:0.4", "kink:0.6"  # the ρ of that model, for its ϖ
    spelled = "iid" if "model" in settings else rho  # a model sets its own
    formula = sp.Matrix([theory.exact(name, spelled, **settings)])
    expected = np.array(theory.evaluate(name, spelled, digits=16, **settings), float).ravel()
    varpi = float(theory.evaluate("varpi", rho))
    is_long = settings["blocks"] == "sliding"  # each translation then takes seconds
    for modules in (None, "mpmath") if is_long else MODULES:
        values = sp.lambdify(sp.Symbol("varpi"), formula, modules)(varpi)
        found = np.array(values.tolist(), dtype=float).ravel()
        assert found == pytest.approx(expected, rel=1e-8, abs=1e-12), modules


def test_mpmath_keeps_its_precision():
    z = sp.Symbol("z")
    with mpmath.workdps(40):
        root = sp.lambdify([], theory.exact("varpi", "kink:0.6"), "mpmath")()
        assert abs(root - mpmath.mpf(str(theory.evaluate("varpi", "kink:0.6", digits=40)))) < 1e-38
        kernel = sp.lambdify(z, F(z, 0, 1, 0), "mpmath")(mpmath.mpf(1) / 3)
        assert abs(kernel - 3 * mpmath.log(mpmath.mpf(4) / 3)) < 1e-38


@pytest.mark.parametrize("modules", MODULES[:3])
def test_a_root_takes_an_array(modules):
    starts = np.array([0.2, 0.6])
    curve = sp.lambdify(sp.Symbol("rho0"), theory.exact("varpi", "general"), modules)
    assert curve(starts) == pytest.approx(theory.floats("varpi", "kink", rho0=starts), rel=1e-12)


def test_gamma_takes_arrays_also_after_renaming():
    formula = theory.expectation("X^p", alpha="alpha", exact=True)
    alpha, p = sorted(formula.free_symbols, key=str)
    assert formula == sp.gamma(1 - p / alpha)
    ours = sp.lambdify(alpha, formula.subs(p, 1), "numpy")
    assert ours(np.array([2.0, -1.0])) == pytest.approx([math.sqrt(math.pi), 1])
    slope = sp.lambdify(p, formula.diff(p).subs(alpha, 1), "numpy")
    assert slope(np.zeros(2)) == pytest.approx(np.euler_gamma)

    x = sp.Symbol("x")
    renamed = sp.lambdify(x, formula.subs({alpha: 1, p: x}), "numpy", cse=True)
    assert renamed(np.array([0.0, -2.0])) == pytest.approx([1, 2])
    with pytest.raises(ValueError):
        sp.lambdify(x, sp.gamma(x), "math")(-1)
    assert sp.lambdify(x, sp.zeta(x), [{"zeta": abs}, "numpy"])(-3) == 3

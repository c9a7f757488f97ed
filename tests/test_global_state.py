"""We leave the libraries as the user set them, and what the user set changes no result."""

import decimal
import math
import subprocess
import sys
from contextlib import ExitStack
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import InputError, theory
from toptwo_sym.decimals import complement
from toptwo_sym.derive import Estimator, as_latex, derive
from toptwo_sym.processes import Armax
from toptwo_sym.verify import check_function

IMPORT_AND_EVALUATE = """
import decimal, sys, warnings
import flint, gmpy2, mpmath, numpy, scipy.special, sympy

def state():
    classes = [set(vars(kind)) for kind in vars(sympy).values() if isinstance(kind, type)]
    contexts = mpmath.mp, flint.ctx, gmpy2.get_context(), decimal.getcontext()
    limits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    options = numpy.geterr(), numpy.get_printoptions(), list(warnings.filters)
    return classes, list(map(str, contexts)), limits, options

before = state()
from toptwo_sym import derive, theory
theory.evaluate("M", "kink:0.6", digits=8)
theory.evaluate("varpi", "kink:0.6", digits=8, route="quadrature")
theory.floats("M", "kink:0.6")
theory.exact("M")
assert state() == before

cube = derive.Estimator("cube", {"a": "alpha"}, ["log(X)^3 - 5.444874456/a^3"])
formulas = derive.exact_formulas(derive.derive(cube, blocks="disjoint", simulate=False))
mean = next(formula.value for formula in formulas if formula.name == "m")
assert mean.has(sympy.zeta)
symbols = list(mean.free_symbols)
assert abs(sympy.lambdify(symbols, mean, "numpy")(*[1] * len(symbols))) < 1e-8
"""


def test_only_an_exact_formula_that_needs_it_adds_to_sympy():
    subprocess.run([sys.executable, "-c", IMPORT_AND_EVALUATE], check=True)


@pytest.fixture
def coarse(monkeypatch):
    """Every context has a digit or so, rounds up, and traps what it can."""
    settings = {"prec": 1, "rounding": decimal.ROUND_UP, "Emin": -1, "Emax": 1, "capitals": 0}
    settings["traps"] = dict.fromkeys(decimal.DefaultContext.traps, True)
    with ExitStack() as stack:
        stack.enter_context(decimal.localcontext(**settings))
        stack.enter_context(mpmath.workprec(4))
        stack.enter_context(ctx.workprec(2))
        stack.enter_context(gmpy2.context(precision=3, trap_inexact=True))
        traps = dict(decimal.DefaultContext.traps)
        stack.callback(setattr, decimal.DefaultContext, "traps", traps)
        decimal.DefaultContext.traps = settings.pop("traps")
        for name, value in settings.items():
            monkeypatch.setattr(decimal.DefaultContext, name, value)
        yield


@pytest.mark.parametrize("route", ["symbolic", "quadrature"])
def test_digits_are_rounded_to_nearest(coarse, route):
    assert theory.expectation("log(X)", digits=7, route=route) == Decimal("0.5772157")
    assert theory.expectation("log(X)", digits=8, route=route) == Decimal("0.57721566")
    assert theory.expectation("log(X)", digits=3, route=route) == Decimal("0.577")


def test_a_tie_and_a_zero_keep_their_digits(coarse):
    assert theory.expectation("log(X/Y)", "linear:0.5", alpha=2, digits=1) == Decimal("0.2")
    zero = theory.expectation("1/X - 1", digits=5, route="quadrature")
    assert zero.as_tuple() == Decimal("0.00000").as_tuple()


def test_a_model_keeps_its_rho(coarse):
    assert Armax(0.123456).rho == theory.ArmaxModel(0.123456).settings["rho"] == "kink:0.876544"


def test_a_derivation_keeps_its_digits(coarse):
    spacing = Estimator("spacing", {"a": "alpha"}, ["log(X/Y) - 1/a"])
    result = derive(spacing, alpha=35, blocks="disjoint", digits=2, simulate=False)
    assert result.covariance["disjoint"] == [[1200]]  # α² = 1225
    assert r"1.2 \cdot 10^{3}" in as_latex(result)


def test_a_function_keeps_its_verdict_and_the_users_precision(coarse):
    seen = set()

    def gamma(x, factor=1):
        seen.add(ctx.prec)
        return factor * math.gamma(x)

    assert check_function(gamma, "gamma(x)", ["x"]).verdict == "confirmed"
    assert check_function(lambda x: gamma(x, 1.00001), "gamma(x)", ["x"]).verdict == "refuted"
    assert seen == {2}


def test_a_light_tail_is_named(coarse):
    with pytest.raises(InputError, match="not heavy-tailed"):
        theory.read_tail("1 - exp(-log(x)^1.5)")


@given(st.integers(1, 10**12 - 1))
def test_the_complement_of_a_short_decimal_is_exact(count):
    assert Fraction(complement(count / 10**12)) == 1 - Fraction(count, 10**12)

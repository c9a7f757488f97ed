"""Inequalities whose truth is known, and the enclosures that settle them."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.numerics.balls import from_mpmath
from toptwo_sym.checker.numerics.enclosures import Box, Effort, Prover, Sign, Span
from toptwo_sym.checker.numerics.enclosures.enclosures import Enclosure
from toptwo_sym.checker.numerics.enclosures.taylor import taylor_form
from toptwo_sym.checker.prover.algebra import vanishes
from toptwo_sym.model.symbols import rho0
from toptwo_sym.verify import load_claims
from toptwo_sym.verify.rho_rules.shape_ratio import ShapeRatio

x = sp.Symbol("x", real=True)


@pytest.fixture
def verdict_on(tmp_path):
    def run(printed, where=""):
        path = tmp_path / "claims.toml"
        claim = f'id = "a"\nkind = "inequality"\nprinted = "{printed}"\nwhere = {{ {where} }}'
        path.write_text(f"format = 1\n[[claim]]\n{claim}\n")
        return judge(load_claims(path)[0], monte_carlo=False)

    return run


def closed(low, high, name="x"):
    return f"{name} = {{ from = {low}, to = {high} }}"


def opened(low, high, name="x"):
    return f"{name} = {{ from = {low}, to = {high}, open = true }}"


@pytest.mark.parametrize(
    ("printed", "where"),
    [
        ("1 - exp(-r) < 1", ""),
        ("erf(x) < 1", closed(12, 20)),
        ("1 + x <= exp(x)", closed(-3, 4)),
        ("x - x^3/6 < sin(x) < x", opened(0, 3)),
        ("x*log(x) >= -1/2", opened(0, 2)),
        ("2*sqrt(x*y) <= x + y", ""),
        ("Abs(x - y) <= Max(x, y)", ""),
        ("(x - 1)^2 > 0", opened(1, 2)),
        ("rho(z) <= 1 - z and rho(z, 1) >= -1", ""),
        ("integrate(rho(z), (z, 0, 1)) >= rho0/2", ""),
        ("0.9 < varpi < 1", opened(0, 1, "rho0")),
    ],
)
def test_true_inequalities_are_proved(verdict_on, printed, where):
    assert verdict_on(printed, where).verdict == "proved"


@pytest.mark.parametrize(
    ("printed", "where"),
    [
        ("1 <= erf(x)", closed(12, 20)),
        ("(x - 1)^2 > 0", ""),
        ("(3*x - 4)^2*exp(x) > 0", ""),
        ("sin(x) < 1", ""),
        ("x < 1", closed(0, 1)),
        ("x >= 10^-30", opened(0, 1)),
        ("(1 + 10^-30)*exp(-((x - 1.2345678)*10^9)^2) <= 1", ""),
        ("Abs(x - 4/3) + Abs(y - 8/7) >= 10^-30", ""),
        ("1/(x - 1)^2 - 10^-9/Abs(x - 1)^3 > 0", ""),
        ("Piecewise((Abs(log(x)), x > 10^-20), (-1, True)) >= 0", closed(0, 1)),
        ("varpi < 1", ""),
        ("rho(z) <= rho0*(1 - z)", ""),
    ],
)
def test_false_inequalities_are_refuted(verdict_on, printed, where):
    verdict = verdict_on(printed, where)
    assert (verdict.verdict, verdict.certified) == ("refuted", True)


def test_a_side_that_is_undefined_on_a_sliver_is_named(verdict_on):
    verdict = verdict_on("sqrt((x - 1.3)^2 - 10^-20)^2 >= -1")
    assert verdict.verdict == "undecided"
    assert "is undefined" in verdict.reason and "sqrt" in verdict.reason


def test_a_rising_formula_with_a_pole_is_not_settled_at_its_end():
    box = Box({x: Span(sp.Integer(-1), sp.Integer(100))})
    assert not Prover(vanishes, Effort(20_000)).proves(Sign(1 - 1 / x), box)


_STEPS = [sp.sin, sp.cos, sp.atan, sp.erf, sp.erfc, lambda a: a**2, lambda a: -(a**3)]
_STEPS += [lambda a: sp.exp(-a * a), lambda a: a * x - 1, lambda a: sp.log(1 + a * a)]
_STEPS += [lambda a: sp.gamma(1 + sp.sin(a) / 2), lambda a: 1 / (a + sp.Rational(1, 997))]
_STEPS += [lambda a: sp.polygamma(1, 2 + a * a), lambda a: sp.sqrt(a * a + x * x + 1)]
_TENTHS = st.integers(0, 20).map(lambda k: sp.Rational(k, 10))


@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(_STEPS), min_size=1, max_size=3), _TENTHS, _TENTHS, _TENTHS)
def test_enclosures_hold_the_values_of_mpmath(steps, start, width, share):
    formula, low = x, start - 1
    for step in steps:
        formula = step(formula)
    box = Box({x: Span(low, low + width)})
    place = low + width * share / 2
    with mpmath.workdps(60):
        value = from_mpmath(sp.lambdify(x, formula, "mpmath")(mpmath.mpf(place.p) / place.q))
    forms = taylor_form(formula, x, Enclosure(box), Enclosure(box.centre())) or ()
    for values in (Enclosure(box)(formula), *forms[:1]):
        assert values.low <= value <= values.high


def test_the_shape_ratio_is_enclosed_over_an_interval():
    def score(y, p):
        return 1 / y - mpmath.digamma(1 + y) - p / (1 + p * y) + p / 2 - mpmath.euler

    values = Enclosure(Box({rho0: Span(sp.Rational(1, 5), sp.Rational(1, 4))}))(ShapeRatio(rho0))
    for p in (0.2, 0.22, 0.25):
        assert values.low < float(mpmath.findroot(lambda y, p=p: score(y, p), 1)) < values.high
    assert values.high - values.low < 0.02

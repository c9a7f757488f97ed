"""Claims about ∞ and −∞, judged from their text to their verdict."""

from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.claims.files import Claim
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.numerics.extended import DIVERGENT, direction, has_value

HARMONIC = "Sum(1/k, (k, 1, oo))"
POLE = "integrate(1/x, (x, 0, 1))"
ZETA = "Sum(k^(-s), (k, 1, oo))"
PARETO = "integrate(x^(-s), (x, 1, oo))"
# Each is ∞ for s ≤ 1, and else finite.
THRESHOLDS = [ZETA, PARETO, "Product(1 + k^(-s), (k, 1, oo))", "limit(x^(1 - s)*log(x), x, oo)"]


def verdict(text, **where):
    if " = " not in text:
        return judge(Claim("claim", text, kind="inequality", where=where))
    subject, printed = text.split(" = ")
    return judge(Claim("claim", printed, subject, where=where))


def span(low, high, is_open=False):
    return {"from": low, "to": high, "open": is_open}


def test_a_ball_of_infinite_radius_has_no_sign():
    for ball in (DIVERGENT, arb.nan(), arb(1) / arb(0, 1), arb(5, arb.pos_inf())):
        assert not direction(ball) and not has_value(ball)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (f"{HARMONIC} > 100", f"{HARMONIC} < 100"),
        (f"{HARMONIC} <= oo", f"{HARMONIC} < oo"),
        (f"{HARMONIC} = {POLE}", f"{HARMONIC} < {POLE}"),
        ("limit(log(x), x, 0, '+') < 0", "limit(log(x), x, 0, '+') > -oo"),
        ("Sum(k, (k, 0, oo)) = oo", "Sum(k, (k, 0, oo)) = -oo"),
        ("Sum(2^k + (-1)^k, (k, 0, oo)) = oo", "Sum(2^k, (k, 0, oo)) = -1"),
        ("Sum(1/(k*log(k)^2), (k, 2, oo)) < oo", "Sum(1/(k*log(k)), (k, 2, oo)) < oo"),
        ("integrate(1/x, (x, 1, 0)) = -oo", "integrate(1/x, (x, -1, 0)) = oo"),
        ("integrate(1/x^2, (x, -1, 1)) = oo", "integrate(1/x, (x, -1, 1)) = 0"),
        ("Product(k - 3/2, (k, 1, oo)) = -oo", "Product(k - 3/2, (k, 1, oo)) > 0"),
        (f"1 - 2*{POLE} = -oo", f"1 - 2*{POLE} > -10^9"),
        (f"exp(-{HARMONIC}) = 0", f"1/{HARMONIC} > 0"),
        (f"Min({HARMONIC}, 1) = 1", f"Max({HARMONIC}, 1) = 1"),
    ],
)
def test_infinity_compares_by_its_sign(true, false):
    assert verdict(true).holds
    refutation = verdict(false)
    assert (refutation.verdict, refutation.certified) == ("refuted", True)


def test_a_decimal_is_not_infinite():
    found = judge(Claim("claim", "-3.14", f"-{HARMONIC}", kind="decimal"))
    assert (found.verdict, found.witness.true) == ("refuted", "-∞")


@pytest.mark.parametrize("formula", THRESHOLDS)
def test_a_range_that_ends_at_the_threshold(formula):
    found = verdict(f"{formula} < oo", s=span(1, 3))
    assert (found.verdict, found.witness.parameters) == ("refuted", {"s": "1"})
    assert verdict(f"{formula} = oo", s=span(0.5, 1)).holds


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.sampled_from(THRESHOLDS), st.integers(1, 16), st.sampled_from([1, -1]))
def test_a_threshold_parts_the_finite_from_the_infinite(formula, eighths, sign):
    s, infinity = str(Fraction(eighths, 8)), "oo" if sign > 0 else "-oo"
    signed = f"3 + ({sign})*{formula}"
    words = ("confirmed", "refuted") if eighths <= 8 else ("refuted", "confirmed")
    claims = f"{signed} = {infinity}", f"-oo < {signed} < oo"
    assert tuple(verdict(claim, s=s).verdict for claim in claims) == words


@pytest.mark.parametrize(
    "formula",
    [
        "oo - oo",
        "0*oo",
        f"oo - {POLE}",
        f"{HARMONIC} - {HARMONIC}",
        f"2*{POLE} - {POLE}",
        f"0*{HARMONIC}",
        f"{POLE}/{POLE}",
        f"{POLE}^0",
        "Sum(k, (k, -oo, oo))",
        "Sum((-1)^k*k, (k, 0, oo))",
        f"integrate(-x*{HARMONIC}, (x, 0, 1))",
    ],
)
def test_what_has_no_value_is_given_none(formula):
    for claim in ("= 0", "= 1", "= oo", "<= oo", "> 0"):
        assert verdict(f"{formula} {claim}").verdict == "undecided"


@pytest.mark.parametrize(
    "formula",
    [
        "limit(sin(x), x, oo)",
        "limit(1/x, x, 0)",
        "integrate(x, (x, -oo, oo))",
        "integrate(1 - 1/(x - 100)^2, (x, 1, oo))",
        "integrate(sqrt(x - 5)^2, (x, 0, oo))",
    ],
)
def test_divergence_without_a_sign_settles_no_inequality(formula):
    for claim in ("< 2", "> -2", "<= oo"):
        assert verdict(f"{formula} {claim}").verdict == "undecided"


def test_infinity_is_not_called_undefined():
    assert "undefined" not in verdict(f"atan({HARMONIC}) = pi/2").reason


@pytest.mark.parametrize(
    ("claim", "low", "high", "way"),
    [
        ("limit(exp(-1/x), x, 0) = 0", 0, 1, "0+"),
        ("limit(exp(-1/x), x, 0) = oo", -1, 0, "0-"),
        ("limit(1/x, x, 0) > 5", 1, 2, "0+"),
        ("limit(floor(x), x, 1) = 0", 0, 1, "1-"),
    ],
)
def test_a_limit_takes_its_side_from_the_range(claim, low, high, way):
    found = verdict(claim, x=span(low, high, is_open=True))
    assert found.holds and "mpmath" in found.routes
    assert any(f"x → {way}" in line for line in found.unexamined)
    assert not verdict(claim, x=span(-3, 3)).holds


def test_a_stated_side_beats_the_range():
    assert verdict("limit(atan(1/x), x, 0, '-') = -pi/2", x=span(0, 1)).holds


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        ("binomial(-1, -4) = 0", {}),
        ("binomial(n, n) = 1", {"n": [2, -2]}),
        ("binomial(n, n - 3) = n*(n - 1)*(n - 2)/6", {"n": -1}),
        ("binomial(-3, k) < 10", {"k": [2, -1]}),
        ("Sum(binomial(-1, k), (k, -40, 0)) = 1", {}),
        ("Sum(binomial(100 - k, -2)/2^k, (k, 0, oo)) = 0", {}),
    ],
)
def test_a_binomial_coefficient_of_two_negative_integers_is_undefined(claim, where):
    found = verdict(claim, **where)
    assert found.verdict == "undecided" and "undefined" in found.reason


def test_a_binomial_coefficient_with_one_negative_integer_has_a_value():
    assert verdict("binomial(3, -2) = 0").holds
    assert verdict("binomial(-1, k) = (-1)^k", k=[0, 1, 40]).holds
    found = verdict("binomial(n, n - 3) = n*(n - 1)*(n - 2)/6", n=span(-1, 5))
    assert found.holds and "undefined at n = -1" in found.unexamined[0]


def test_a_series_with_an_inexact_exponent_near_its_threshold():
    assert verdict(f"{ZETA} > 1", s="1 + 10^(-12)/3").holds


@pytest.mark.slow
def test_an_inner_integral_that_the_second_reader_cannot_refine():
    bridge = "integrate(integrate((Min(x, y) - x*y)*(x*y)^(-g - 1), (y, 0, 1)), (x, 0, 1))"
    assert verdict(f"{bridge} = 1/((1 - g)^2*(1 - 2*g))", g=span(-1, -0.2)).holds


@pytest.mark.slow
def test_zeta_exceeds_one():
    assert verdict(f"{ZETA} > 1", s=span(1, 3, is_open=True)).holds

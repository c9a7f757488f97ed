"""Global minima of functions whose least value is known."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.nodes import Abs, Max, Minimum
from toptwo_sym.checker.numerics.balls import BallEvaluator

x, a = sp.symbols("x a", real=True)
THIRD, TINY = sp.Rational(1, 3), sp.Rational(1, 10**12)
PLACES = st.integers(-23, 23).map(lambda k: sp.Rational(k, 12))


def enclose(expression, bindings=None):
    return BallEvaluator(bindings, 160, rigorous=True)(expression)


def assert_encloses(ball, truth):
    assert ball.overlaps(BallEvaluator(bits=400)(sp.S.One * truth)) and ball.rad() < 1e-30


@settings(max_examples=15, deadline=None, derandomize=True)
@given(PLACES, PLACES, st.sampled_from([lambda t: t**2, lambda t: t**4, Abs]), PLACES)
def test_the_lower_of_two_valleys_is_found(deepest, other, valley, least):
    body = least + valley(x - deepest) * ((x - other) ** 2 + TINY)
    assert_encloses(enclose(Minimum.of(body, x, -2, 2)), least)


@pytest.mark.parametrize(
    ("body", "least"),
    [
        (2 - sp.exp(-(10**16) * (x - THIRD) ** 2), 1),
        (Max(1, x), 1),
        (sp.cos(20 * x), -1),
        (sp.exp(-x), sp.exp(-2)),
    ],
)
def test_needles_plateaus_and_ends(body, least):
    assert_encloses(enclose(Minimum.of(body, x, -1, 2)), least)


def test_there_is_no_minimum_at_a_pole():
    assert not enclose(Minimum.of(1 / (x - THIRD), x, -1, 2)).is_finite()

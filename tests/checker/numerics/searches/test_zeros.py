"""Sign changes and roots of functions whose zeros are known."""

import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.nodes import Max, Root
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.searches.zeros import isolate

x, a = sp.symbols("x a", real=True)
THIRD, TINY = sp.Rational(1, 3), sp.Rational(1, 10**12)
PLACES = st.integers(-23, 23).map(lambda k: sp.Rational(k, 12))


def enclose(expression, bindings=None):
    return BallEvaluator(bindings, 160, rigorous=True)(expression)


def assert_encloses(ball, truth):
    assert ball.overlaps(BallEvaluator(bits=400)(sp.S.One * truth)) and ball.rad() < 1e-30


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.dictionaries(PLACES, st.integers(1, 3), min_size=1, max_size=4), st.booleans())
def test_the_zeros_of_odd_order_are_the_sign_changes(orders, with_twin):
    if with_twin:
        orders[min(orders) + TINY] = 1
    body = sp.exp(x) * sp.expand(sp.Mul(*((x - zero) ** k for zero, k in orders.items())))
    found = isolate(BallEvaluator(bits=256, rigorous=True), body, x, -2, 2, narrow=True)
    odd = sorted(zero for zero, k in orders.items() if k % 2)
    assert found.complete and len(found.changes) == len(odd)
    for zero, (low, high) in zip(odd, found.changes, strict=True):
        assert low <= zero <= high < low + TINY**3


@pytest.mark.parametrize(
    ("body", "low", "high", "zero"),
    [
        (x, -1, 1, 0),
        (sp.sin(x), 3, 4, sp.pi),
        (x * (x - THIRD), 0, 1, THIRD),
        (sp.sqrt(x) - THIRD, 0, 1, THIRD**2),
        (Max(x, 2 * x) + x**3, -1, 2, 0),
        ((sp.exp(x) - 2) ** 2 * (x - 1), 0, 3, 1),
        (sp.Piecewise((-1, x < THIRD), (x - 1, True)), 0, 3, 1),
        (sp.exp(x) - 10**100, 0, 1000, 100 * sp.log(10)),
    ],
)
def test_a_lone_zero_is_enclosed(body, low, high, zero):
    assert_encloses(enclose(Root.of(body, x, low, high)), zero)


@pytest.mark.parametrize(
    "body",
    [
        x**2 + 1,
        1 / (x - THIRD),
        sp.Piecewise((-1, x < THIRD), (1, True)),
        sp.Piecewise((x - 1, x < THIRD), (x, True)),
        x * (x - THIRD) * (x - THIRD - TINY),
        x + 1 - 9 * sp.exp(-(10**20) * (x - THIRD) ** 2) - THIRD,
    ],
)
@pytest.mark.parametrize("rigorous", [True, False])
def test_a_pole_a_jump_none_or_several_give_no_root(body, rigorous):
    assert not BallEvaluator(bits=160, rigorous=rigorous)(Root.of(body, x, -1, 2)).is_finite()


def test_a_wide_parameter_gives_every_root():
    root = enclose(Root.of(x**3 + x - a, x, 0, 3), {a: arb(2).union(arb(10))})
    assert root.contains(1) and root.contains(2) and root.rad() <= 1.6

"""What a record says of a function's shape, against its values at points of a box."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.nodes import RECORDS
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.enclosures import Box, Span
from toptwo_sym.checker.numerics.enclosures.enclosures import Enclosure

x = sp.Symbol("x", real=True)
FORMULAS = [
    kind(x)
    for kind, record in RECORDS.items()
    if record.arity == 1 and (record.monotone or record.turns_at_zeros_of or record.on_interval)
] + [sp.polygamma(order, x) for order in range(3)]
QUARTERS = st.integers(-8, 16).map(lambda k: sp.Rational(k, 4))


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
@settings(max_examples=30, deadline=None, derandomize=True)
@given(QUARTERS, st.sampled_from([sp.Rational(1, 8), 1, 4, sp.oo]))
def test_an_enclosure_holds_every_value(formula, low, width):
    over = Enclosure(Box({x: Span(low, low + width)}))
    values = over(formula)
    for k in range(9):
        value = BallEvaluator({x: low + sp.Rational(k, 8) * min(width, 8)})(formula)
        if value.is_finite():
            assert not (value < values.low or value > values.high)
        else:
            assert not over.is_continuous(formula)


@pytest.mark.parametrize("formula", [sp.gamma(x), sp.polygamma(1, x), -sp.polygamma(2, x)], ids=str)
def test_a_sign_is_kept_on_all_positive_numbers(formula):
    assert Enclosure(Box({x: Span(sp.S.Zero, sp.oo)}))(formula).is_above_zero(strict=False)

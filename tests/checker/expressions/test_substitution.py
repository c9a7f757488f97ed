import pytest
import sympy as sp

from toptwo_sym import InputError
from toptwo_sym.checker.expressions.nodes import Held
from toptwo_sym.checker.expressions.substitution import filled, replace, substitute
from toptwo_sym.checker.numerics.balls import BallEvaluator

x = sp.Symbol("x", positive=True)
GROWING = [3**x, sp.exp(x * sp.log(2)), sp.gamma(x), sp.zeta(x), sp.uppergamma(x, 2)]
HUGE = {x: sp.Integer(10**6)}


@pytest.mark.parametrize("formula", GROWING, ids=str)
def test_a_small_value_is_worked_out(formula):
    small = {x: sp.Integer(4)}
    for method in (replace, filled, substitute):
        assert method(formula, small) == formula.xreplace(small)


@pytest.mark.parametrize("formula", GROWING, ids=str)
def test_a_huge_value_is_held_or_refused(formula):
    held = replace(formula, HUGE)
    assert held.has(Held)
    assert BallEvaluator()(held).overlaps(BallEvaluator(HUGE)(formula))
    with pytest.raises(InputError, match="too large"):
        substitute(formula, HUGE)


def test_filling_holds_only_a_power_that_is_too_large():
    assert filled(3**x, HUGE).has(Held)
    assert filled(2**x, {x: sp.Rational(1001, 1000)}) == 2 ** sp.Rational(1001, 1000)

import pytest
import sympy as sp

from toptwo_sym import InputError
from toptwo_sym.checker.expressions.nodes import Held
from toptwo_sym.checker.expressions.substitution import replace, substitute
from toptwo_sym.checker.numerics.balls import BallEvaluator

x = sp.Symbol("x", positive=True)
GROWING = [3**x, sp.exp(x * sp.log(2)), sp.gamma(x), sp.zeta(x), sp.uppergamma(x, 2)]
HUGE = {x: sp.Integer(10**6)}


@pytest.mark.parametrize("formula", GROWING, ids=str)
def test_a_small_value_is_worked_out(formula):
    small = {x: sp.Integer(4)}
    assert replace(formula, small) == substitute(formula, small) == formula.xreplace(small)


@pytest.mark.parametrize("formula", GROWING, ids=str)
def test_a_huge_value_is_held_or_refused(formula):
    held = replace(formula, HUGE)
    assert held.has(Held)
    assert BallEvaluator()(held).overlaps(BallEvaluator(HUGE)(formula))
    with pytest.raises(InputError, match="too large"):
        substitute(formula, HUGE)

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.branches import (
    branch_of,
    branches_of,
    cases,
    gaps_of,
    possible_values,
)
from toptwo_sym.checker.expressions.nodes import Abs, Max, Min

x, y = sp.symbols("x y", real=True)
SPLIT = sp.Piecewise((x, x < 1), (y, x >= 1), evaluate=False)
NODES = [
    *(Min(x, y, 1), Max(x, -y), Abs(x - y), sp.Abs(x + y), SPLIT),
    sp.Piecewise((x, (x < y) & (y <= 1)), (y, sp.Eq(x, 2) | sp.Ne(y, 0)), (7, True)),
]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.sampled_from(NODES), st.integers(-2, 2), st.integers(-2, 2))
def test_every_way_to_choose_gives_the_value_at_the_point(node, at_x, at_y):
    point = {x: sp.Integer(at_x), y: sp.Integer(at_y)}
    true = node.xreplace(point)

    def sign(gap):
        assert gap in gaps_of(node) or -gap in gaps_of(node)
        return int(sp.sign(gap.xreplace(point)))

    def is_met(condition):
        value = condition.gap.xreplace(point)
        return value > 0 if condition.strict else value >= 0

    assert branch_of(node, sign).xreplace(point) == true
    assert {v.xreplace(point) for v, signs in cases(node) if all(map(is_met, signs))} == {true}


def test_a_sign_in_doubt_leaves_both_branches_and_no_hole():
    assert set(possible_values(branches_of(SPLIT), lambda _: (-1, 0, 1))) == {x, y}


def test_a_gap_that_may_be_undefined_gives_no_value():
    assert possible_values(branches_of(SPLIT), lambda _: ()) == [sp.nan]

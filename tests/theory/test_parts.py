"""Named parts, put together, are the whole."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import theory
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.theory.parts import name_parts

x = sp.Symbol("x", positive=True)


def put_together(formula):
    short, definitions = name_parts(formula)
    known = {}
    for name, part in definitions.items():
        known[name] = part.xreplace(known)
    return short.xreplace(known)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [("sigma", {}), ("covariance", {}), ("covariance", {"family": "gev", "xi": "0.25"})],
)
def test_the_parts_of_a_quantity_give_its_value(name, options):
    whole = put_together(theory.exact(name, "kink:0.6", **options))
    varpi = sp.Rational(str(theory.evaluate("varpi", "kink:0.6")))
    value = BallEvaluator(dict.fromkeys(whole.free_symbols, varpi), 100)
    expected = sp.flatten(theory.evaluate(name, "kink:0.6", digits=16, **options))
    assert [float(value(entry)) for entry in whole] == pytest.approx(
        list(map(float, expected)), rel=1e-13
    )


_FORMULAS = st.recursive(
    st.sampled_from([x, sp.Rational(2, 3), sp.gamma(x), sp.gamma(x + 1), sp.polygamma(1, x)]),
    lambda inner: st.builds(lambda a, b, c: (a + b) * c + b / (a + b), inner, inner, inner),
    max_leaves=12,
)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(_FORMULAS)
def test_the_parts_of_any_formula_give_its_value(formula):
    value = BallEvaluator({x: sp.Rational(7, 5)}, 100)
    assert value(put_together(formula)).overlaps(value(formula))

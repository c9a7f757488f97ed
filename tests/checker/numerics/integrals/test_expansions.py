"""An expansion encloses its formula at every point beyond its start."""

import pytest
import sympy as sp
from flint import arb, ctx

from toptwo_sym.checker.expressions.nodes import Abs, Max
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.integrals.expansions import Expansion
from toptwo_sym.checker.numerics.integrals.growth import ball_of

x = sp.Symbol("x", positive=True)
THIRD = sp.Rational(1, 3)
AT_BOTH_ENDS = [
    (sp.exp(-x) - 1) / x,
    (1 + 1 / x) ** x,
    sp.log(1 + sp.log(x) ** 2),
    Abs(sp.sin(x)) / x,
    sp.log(sp.log(sp.log(x) ** 2)),
    Abs(sp.log(x)) ** 3 * sp.exp(-sp.sqrt(Abs(sp.log(x)))) + 1,
    (1 + sp.log(x) ** 2) ** (1 / sp.log(x) ** 2),
    Max(x, 1 / x) ** THIRD,
    *(f(x) for f in (sp.atan, sp.erf, sp.erfc, sp.gamma, sp.loggamma, sp.digamma)),
    sp.Ei(-x),
    sp.uppergamma(THIRD, x),
    sp.lowergamma(7 * THIRD, x),
]


def value_of(monomial, at):
    exponent = sum((ball_of(e) * value_of(m, at) for m, e in monomial.scales), arb(0))
    return at ** ball_of(monomial.power) * at.log() ** ball_of(monomial.log_power) * exponent.exp()


@pytest.mark.parametrize("outward", [True, False])
@pytest.mark.parametrize("formula", AT_BOTH_ENDS, ids=str)
def test_the_remainder_is_held(formula, outward):
    with ctx.workprec(200):
        terms = Expansion(BallEvaluator(bits=200), x, outward, arb(4), order=3)(formula)
        for at in map(arb, (4, 4.5, 6, 11)):
            enclosure = sum(ball_of(c) * value_of(m, at) for m, c in terms)
            truth = BallEvaluator({x: (at if outward else -at).exp()}, 200)(formula)
            assert enclosure.is_finite() and truth.is_finite()
            assert enclosure.overlaps(truth)

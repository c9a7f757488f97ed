import sympy as sp

from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.model.likelihood import MomentFunction
from toptwo_sym.model.symbols import alpha, rho0, v
from toptwo_sym.symbolic import moment


def test_a_high_log_moment_of_the_second_largest():
    point = BallEvaluator({alpha: sp.Rational(3, 2), rho0: sp.Rational(1, 3)}, 150)
    density = sp.exp(-v) * (1 - rho0 + rho0 * v)
    direct = sp.Integral(
        density * v ** sp.Rational(-1, 4) * (-sp.log(v) / alpha) ** 5, (v, 0, sp.oo)
    )
    assert abs(point(moment(MomentFunction(2, sp.Rational(-1, 4), 5))) - point(direct)) < 1e-25

from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.prover.hypergeometric.functions import B, D
from toptwo_sym.symbolic import reduce_constants

balls = BallEvaluator(bits=150)


@given(
    st.integers(0, 3), st.integers(0, 2), st.integers(0, 4), st.integers(0, 1), st.integers(0, 2)
)
def test_constants_equal_the_series(p, m, s, i, k):
    for call in (B(p, s, i * (p > 0), k), D(p, m, s, i * (p > 0), k)):
        constants = reduce_constants(call)
        assert not constants.has(B, D)
        assert abs(balls(constants) - balls(call)) < 1e-30

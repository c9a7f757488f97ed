"""A witness shows a visible difference at a natural point, where there is one."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.report.documents.terminal import witness_line
from toptwo_sym.verify import Claim


def refuted(printed, subject="", **where):
    kind = "identity" if subject else "inequality"
    claim = Claim("own", printed=printed, subject=subject, kind=kind, where=where)
    verdict = judge(claim, monte_carlo=False)
    assert (verdict.verdict, verdict.certified) == ("refuted", True)
    return verdict


def span(low, high, is_open=False):
    return {"from": low, "to": high, "open": is_open}


def test_a_witness_leaves_the_pole_at_an_end():
    witness = refuted("0 < 1 - 1/T", T=span(0, 2000, is_open=True)).witness
    period = float(witness.parameters["T"])
    assert 0.1 <= period < 1
    assert float(witness.true) == pytest.approx(1 - 1 / period)


@settings(max_examples=10, deadline=None)
@given(st.integers(2, 98))
def test_a_witness_beyond_a_kink_is_round_and_visible(hundredths):
    witness = refuted(f"x + Max(x - {hundredths}/100, 0)", "x", x=span(0, 1)).witness
    x = Fraction(witness.parameters["x"])
    assert Fraction(hundredths, 100) < x < 1 and 100 % x.denominator == 0
    assert float(witness.true) == pytest.approx(float(x))
    assert float(witness.printed) > 1.001 * float(witness.true)


def test_a_difference_that_grows_is_shown_where_it_is_large():
    witness = refuted("1 + (x/100)^40", "1", x=span(0, 100)).witness
    assert float(witness.printed) > 1.001


def test_a_witness_in_a_sliver_stays_there():
    witness = refuted("Max(x, 1/10^9)", "x", x=span(0, 1, is_open=True)).witness
    assert 0 < float(witness.parameters["x"]) < 1e-9


@pytest.mark.parametrize("exponent", [11, 13, 25, 60])
def test_a_tiny_difference_is_shown(exponent):
    for sides in ((f"exp(x) + 1/10^{exponent}", "exp(x)"), (f"exp(x) + 1/10^{exponent} < exp(x)",)):
        verdict = refuted(*sides)
        assert verdict.witness.printed != verdict.witness.true
        for evidence in verdict.routes.values():
            small, _, large = evidence.detail.partition(" at ")[0].partition(" against ")
            assert small != large


def test_a_tie_is_called_a_tie():
    line = witness_line(refuted("Abs(1 - c) < 1", c=span(0, 1)))
    assert line == "the inequality is strict, but both sides equal 1.0 at c = 0"

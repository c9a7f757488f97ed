"""Crossings whose places are known by construction."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim

UNIT, SHAPES = {"from": 0, "to": 1}, {"from": 1, "to": 5}


def crossing(subject, printed, over="x", **where):
    where = {over: UNIT, **where}
    claim = Claim("c", kind="crossing", over=over, subject=subject, printed=printed, where=where)
    return judge(claim, monte_carlo=False)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(10, 89), st.sampled_from([-1, 1]), st.integers(3, 25), st.booleans())
def test_the_printed_range_has_sharp_edges(cents, side, digits, inside):
    reach = Fraction(1, 100 if side > 0 else 200) + Fraction(-1 if inside else 1, 10**digits)
    verdict = crossing(f"exp(x) - exp({Fraction(cents, 100) + side * reach})", f"0.{cents}")
    assert (verdict.verdict, verdict.certified) == (
        ("confirmed", False) if inside else ("refuted", True)
    )


@pytest.mark.parametrize(
    ("subject", "printed", "where"),
    [
        ("x - 1/2", "0.50", {}),
        ("x - 1/4", "0.2", {}),
        ("x*(x - 1/2)*(x - 0.3137)^2", "0.5", {}),
        ("log(2*x)", "1/2", {}),
        ("Piecewise((x - 1/3, x < 1/3), (2*x - 2/3, True))", "0.33", {}),
        ("y - 1", "0.50", {"y": "2*x"}),
        ("x - 1/(1 + alpha)", "1/(1 + alpha)", {"alpha": SHAPES}),
    ],
)
def test_one_change_in_place_is_confirmed(subject, printed, where):
    assert crossing(subject, printed, **where).verdict == "confirmed"


@pytest.mark.parametrize(
    ("subject", "where"),
    [
        ("(x - 1/2)^2", {}),
        ("(x - 1/2)*(x - 0.3137)*(x - 0.3137 - 10^-12)", {}),
        ("x - y", {"y": [0.5, 0.52, 0.6]}),
        ("x - 1/2 - exp(-10^8*(alpha - 2.3137)^2)/4", {"alpha": SHAPES}),
        ("x - 1/2 + exp(-10^6*((alpha - 2.3137)^2 + (x - 0.2)^2))", {"alpha": SHAPES}),
    ],
)
def test_none_several_or_one_elsewhere_for_some_parameter_is_refuted(subject, where):
    verdict = crossing(subject, "0.5", **where)
    assert verdict.verdict == "refuted" and verdict.certified


@pytest.mark.parametrize(
    ("subject", "reason"),
    [
        ("1/(x - 1/2)", "a pole or a jump"),
        ("Piecewise((-1, x < 1/2), (1, True))", "a pole or a jump"),
        ("sqrt(x - 0.01)^2 - 0.49", "undefined"),
        ("x - within(0.5, 0.01)", "within"),
    ],
)
def test_what_is_no_zero_is_undecided(subject, reason):
    verdict = crossing(subject, "0.5")
    assert verdict.verdict == "undecided" and reason in verdict.reason


def test_every_family_of_rho_counts():
    """ρ₁ is ρ₀ in the linear family, ρ₀² in the power family, and 0.2 at kink:0.5615."""
    assert crossing("rho1 - 0.2", "0.56", "rho0", rho="kink").verdict == "confirmed"
    witness = crossing("rho1 - 0.2", "0.56", "rho0").witness
    assert witness.parameters == {"rho": "power"}
    assert float(witness.true) == pytest.approx(0.2**0.5)


def test_the_evidence_says_how_the_parameters_were_covered():
    verdict = crossing("x - 1/2 - alpha/1000", "0.5", alpha=SHAPES)
    assert "all values of the other parameters" in verdict.routes["symbolic"].detail

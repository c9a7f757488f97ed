"""Published identities, as they stand and slightly falsified, and the traps of the functions."""

import pytest

from toptwo_sym.checker.claims.pasted_formulas import respelled
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim

WHOLE = [0, 1, 2, 3, 5]
TRUE = ("proved", "confirmed")


def span(low, high):
    return {"from": low, "to": high}


def verdict(subject, printed, where, **fields):
    claim = Claim("test", printed, subject, "identity", where=where, **fields)
    return judge(respelled(claim), monte_carlo=False).verdict


IDENTITIES = [
    ("floor(log10(1000))", "3", {}),
    ("limit(floor(t)/t, t, oo)", "1", {}),
    ("limit(t*exp(t^2)*erfc(t), t, oo)", "1/sqrt(pi)", {}),
    ("limit(sqrt(t)*exp(-t)*besseli(0, t), t, oo)", "1/sqrt(2*pi)", {}),
    ("cot(x) - cot(2*x)", "csc(2*x)", {"x": span(0.1, 1.4)}),
    ("sec(x)^2", "1 + tan(x)^2", {"x": span(-1, 1)}),
    ("asin(x) + acos(x)", "pi/2", {"x": span(-1, 1)}),
    ("asin(x)", "atan(x/sqrt(1 - x^2))", {"x": span(-0.9, 0.9)}),
    ("acos(2*x^2 - 1)", "2*acos(x)", {"x": span(0, 1)}),
    ("acot(x)", "atan(1/x)", {"x": span(-3, -1)}),
    ("asec(x) + acsc(x)", "pi/2", {"x": span(1, 4)}),
    ("atan2(sin(x), cos(x))", "x", {"x": span(-3, 3)}),
    ("tanh(2*x)", "2*tanh(x)/(1 + tanh(x)^2)", {"x": span(-3, 3)}),
    ("coth(x)^2 - csch(x)^2", "1", {"x": span(0.1, 3)}),
    ("asinh(x)", "log(x + sqrt(1 + x^2))", {"x": span(-3, 3)}),
    ("acosh(cosh(x))", "Abs(x)", {"x": span(-2, 2)}),
    ("atanh(x)", "acoth(1/x)", {"x": span(0.1, 0.9)}),
    ("diff(asech(x), x)", "-1/(x*sqrt(1 - x^2))", {"x": span(0.1, 0.9)}),
    ("log(x, 4)", "log2(x)/2", {"x": span(0.1, 9)}),
    ("erfc(x)", "uppergamma(1/2, x^2)/sqrt(pi)", {"x": span(0.1, 20)}),
    ("integrate(erfc(t), (t, 0, oo))", "1/sqrt(pi)", {}),
    ("floor(x) + floor(x + 1/2)", "floor(2*x)", {"x": span(-2, 3)}),
    ("integrate(floor(t), (t, 0, 7/2))", "9/2", {}),
    ("floor(n/2) + ceiling(n/2)", "n", {"n": WHOLE}),
    ("sign(x)*x", "Abs(x)", {"x": span(-1, 2)}),
    ("integrate(sign(t - 1)*t, (t, 0, 3))", "7/2", {}),
    ("rf(x, 2*n)", "4^n*rf(x/2, n)*rf((x + 1)/2, n)", {"n": WHOLE, "x": span(-3, 3)}),
    ("ff(x, n)", "(-1)^n*rf(-x, n)", {"n": WHOLE, "x": span(-3, 3)}),
    ("rf(-3, n)", "(-1)^n*ff(3, n)", {"n": WHOLE}),
    ("rf(x, a)", "gamma(x + a)/gamma(x)", {"x": span(0.5, 3), "a": span(0, 2)}),
    ("harmonic(n)", "Sum(1/k, (k, 1, n))", {"n": WHOLE}),
    ("harmonic(n, 2)", "Sum(1/k^2, (k, 1, n))", {"n": WHOLE}),
    ("harmonic(1/2)", "2 - 2*log(2)", {}),
    ("zeta(2, 1/4)", "pi^2 + 8*Catalan", {}),
    ("polylog(2, x) + polylog(2, 1 - x)", "pi^2/6 - log(x)*log(1 - x)", {"x": span(0.1, 0.9)}),
    ("polylog(3, 1/2)", "7*zeta(3)/8 - pi^2*log(2)/12 + log(2)^3/6", {}),
    ("integrate(atan(t)/t, (t, 0, 1))", "Catalan", {}),
    (
        "besselj(a - 1, x) + besselj(a + 1, x)",
        "2*a/x*besselj(a, x)",
        {"x": span(0.5, 9), "a": span(0, 3)},
    ),
    ("besselj(1, x)*bessely(0, x) - besselj(0, x)*bessely(1, x)", "2/(pi*x)", {"x": span(0.5, 9)}),
    ("besseli(0, x)", "integrate(exp(x*cos(t)), (t, 0, pi))/pi", {"x": span(-2, 2)}),
    ("besselk(1/2, x)", "sqrt(pi/(2*x))*exp(-x)", {"x": span(0.1, 9)}),
    ("besselj(n, -x)", "(-1)^n*besselj(n, x)", {"n": WHOLE, "x": span(0.5, 3)}),
    ("hyp2f1(-n, a, a, x)", "(1 - x)^n", {"n": WHOLE, "a": span(0.5, 4), "x": span(-3, 3)}),
    ("hyp2f1(-2, 1, -4, x)", "1 + x/2 + x^2/6", {"x": span(-3, 3)}),
]
UNDEFINED_IN_PART = [
    ("hyp2f1(a, 1, 2, 1)", "hyp2f1(a, 1, 2, 1) + 0", {"a": span(0.1, 1.1)}),
    ("hyp2f1(-2, 1, -1, x)", "hyp2f1(-2, 1, -1, x) + 0", {"x": span(0, 0.5)}),
    ("polylog(s, 1)", "zeta(s)", {"s": span(0.5, 3)}),
    ("asin(x)", "asin(x) + 0", {"x": span(0, 1.1)}),
    ("log(2, x)", "log(2, x) + 0", {"x": span(-1, 1)}),
]
FALSE_AT_A_JUMP = [
    ("floor(x) + floor(-x)", "-1", {"x": span(0.7, 2.45)}),
    ("sign(x - 1.2345)^2", "1", {"x": span(1, 2)}),
    ("acot(x)", "pi/2 - atan(x)", {"x": span(-0.001, 2)}),
    ("floor(x)", "1", {"x": span(1, 2)}),
    ("floor(x)", "0", {"x": span(0.1, 1.0001)}),
    ("integrate(diff(floor(t), t), (t, 1/2, 5/2))", "2", {}),
    ("minimum(t - floor(t), t, 1/2, 3/2)", "1/2", {}),
    ("atan2(x, -1)", "pi - atan(x)", {"x": span(-0.01, 1)}),
]


@pytest.mark.parametrize(("subject", "printed", "where"), IDENTITIES)
def test_an_identity_holds_and_a_small_error_in_it_shows(subject, printed, where):
    assert verdict(subject, printed, where) in TRUE
    assert verdict(subject, f"{printed} + 1e-12", where) == "refuted"


@pytest.mark.parametrize(("subject", "printed", "where"), UNDEFINED_IN_PART)
def test_nothing_holds_outside_the_domain(subject, printed, where):
    assert verdict(subject, printed, where) == "undecided"


@pytest.mark.parametrize(("subject", "printed", "where"), FALSE_AT_A_JUMP)
def test_a_jump_is_not_overlooked(subject, printed, where):
    assert verdict(subject, printed, where) == "refuted"


@pytest.mark.parametrize(
    ("plain", "pasted"),
    [
        ("log2(x)", r"\log_2 x"),
        ("log(x, 3)", r"\log_{3}(x)"),
        ("asinh(x)", r"\operatorname{arsinh}(x)"),
        ("polylog(2, x)", r"\operatorname{Li}_2(x)"),
        ("besselk(1, x)", "K_{1}(x)"),
        ("zeta(2, x)", r"\zeta(2, x)"),
        ("atan2(1, -x)", "ArcTan[-x, 1]"),
        ("harmonic(x, 2)", "HarmonicNumber[x, 2]"),
        ("x*(x + 1)", "Pochhammer[x, 2]"),
    ],
)
def test_pasted_spellings(plain, pasted):
    assert verdict(plain, pasted, {"x": span(0.1, 0.9)}) == "proved"


@pytest.mark.parametrize("name", ["sign", "sec", "harmonic", "Floor", "Catalan"])
def test_a_claim_keeps_its_own_names(name):
    where = {"x": span(1, 2)}
    for printed in (f"{name}*(x + 1)", f"{name} (x + 1)", rf"\mathrm{{{name}}} (x + 1)"):
        assert verdict(f"{name}*x + {name}", printed, where | {name: span(1, 2)}) == "proved"
    for printed in (f"{name}(x)", rf"\mathrm{{{name}}}(x)", f"{name}[x] Log[E]"):
        assert verdict("x^2 + 1", printed, where, let={f"{name}(t)": "t^2 + 1"}) == "proved"


@pytest.mark.parametrize("inside", ["x^2", "exp(x)"])
def test_a_jump_at_an_irrational_point_bars_a_confirmation(inside):
    assert verdict(f"ceiling({inside}) - floor({inside})", "1", {"x": span(1.1, 1.6)}) not in TRUE

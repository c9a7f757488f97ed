"""Nothing is normalised away before it is understood, and what has two readings is refused."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tools import misreads
from toptwo_sym.checker.claims.files import Claim
from toptwo_sym.checker.claims.pasted_formulas import respelled
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.syntax.latex.grammar import read_tex
from toptwo_sym.checker.syntax.latex.normalisation import normalised
from toptwo_sym.checker.syntax.latex.notation import Notation
from toptwo_sym.checker.syntax.latex.tokens import tokenize
from toptwo_sym.checker.syntax.latex.typesetting import Setter
from toptwo_sym.checker.syntax.plain import read_formula
from toptwo_sym.checker.syntax.writing import written
from toptwo_sym.errors import InputError

SPAN = {"from": 1, "to": 2}
WHERE = dict.fromkeys(("x", "y", "n", "xn", "x1", "x12", "nu", "varpi", "E"), SPAN)
NOTATION = Notation().declaring("xy")


def read(text, **fields):
    return respelled(Claim(id="a", subject="x", printed=text, **{"where": WHERE, **fields})).printed


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"3\,2^{-x} - 2\,3^x", "3*2^(-x) - 2*3^x"),
        (r"10\,000 + 0.577\,215\,66", "10000 + 0.57721566"),
        (r"\frac 1 2 \qquad (3.19)", "1/2"),
        (r"$x^2$, (A.1)", "x^2"),
        (r"(3.19) \quad x^2", "x^2"),
        (r"x \times \\ \quad (2)", "x*2"),
        (r"\log (2)", "log(2)"),
        ("log₂8 + log₁₀(x)", "log(8)/log(2) + log(x)/log(10)"),
        ("4 log2 − 𝜛", "4*log(2) - varpi"),
        ("2·10⁻³ x", "2*10^(-3)*x"),
        ("⌊x⌋ ⌈y⌉", "floor(x)*ceiling(y)"),
        (r"E\,\mathrm{e}", "E*exp(1)"),
        ("E e^x", "E*exp(1)^x"),
        (r"\[ExponentialE] x", "exp(1)*x"),
        (r"(x - 1)_+ - y", "Max(x - 1, 0) - y"),
        (r"\log_2 8 + \log_{10}(x)", "log(8, 2) + log(x, 10)"),
        (r"\lfloor x\rfloor^2 \operatorname{Li}_2(y)", "floor(x)^2*polylog(2, y)"),
        (r"J_\nu(x) + \zeta(2, x)", "besselj(nu, x) + zeta(2, x)"),
        (r"{}_1F_2(1; 2, 3; x) {}_0F_1(; 2; x)", "hyp1f2(1, 2, 3, x)*hyp0f1(2, x)"),
        ("HypergeometricPFQ[{1}, {2, 3}, x]", "hyp1f2(1, 2, 3, x)"),
        (r"\lim_{h\to0^+} h \log h + 1", "limit(h*log(h), h, 0, '+') + 1"),
        (r"\lim_{h\uparrow1} -h", "limit(-h, h, 1, '-')"),
        (r"\lim_{h\uparrow\infty} 1/h", "limit(1/h, h, oo)"),
        ("Limit[x, x -> 0, Direction -> 1]", "limit(x, x, 0, '-')"),
        (r"x + O(x^2), \quad x \to 0", "x + O(x^2, (x, 0))"),
        (r"x + \mathcal O(1) \qquad (x \to \infty).", "x + O(1, (x, oo))"),
        (r"x(1 + o(1)) \text{ as } x \to 0", "x*(1 + o(1, (x, 0)))"),
        (r"O\left(x; x\rightarrow \infty\right)", "O(x, (x, oo))"),
        ("x + O[x]^3", "x + O(x^3, (x, 0))"),
        ("O[x - 1]^2", "O((x - 1)^2, (x, 1))"),
        ("O[1/x]^2", "O((1/x)^2, (x, oo))"),
        (r"\sum_{k\ge1} x^k", "Sum(x^k, (k, 1, oo))"),
        (r"\prod_{k=2}^\infty (1 - k^{-2})", "Product(1 - k^(-2), (k, 2, oo))"),
        ("Product[x, {x, 1, Infinity}]", "Product(x, (x, 1, oo))"),
        (r"\int_0^1\!\int_0^y x\,dx\,dy", "integrate(integrate(x, (x, 0, y)), (y, 0, 1))"),
        (r"\iint_{[0,\infty)^2} x\,dy\,dx", "integrate(integrate(x, (y, 0, oo)), (x, 0, oo))"),
        (
            r"2\iint_{[0,1]\times[2,3]} x\,dx\,dy + 1",
            "2*integrate(integrate(x, (x, 0, 1)), (y, 2, 3)) + 1",
        ),
    ],
)
def test_readings(text, plain):
    assert read(text) == plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\pi 2 3^x", "23^x or 2*3^x"),
        (r"2\,100", "2100 or 2*100"),
        (r"10\,000\;100^x", "10000100^x or"),
        (r"\Gamma(0{,}5)", "05 or 0.5"),
        (r"\sqrt10", "ambiguous"),
        (r"\pi^2.5", "ambiguous"),
        (r"\log{x+1}", r"\log(x+1) or \log x+1"),
        (r"\pi{x+1}^2", "(x+1)^n or x+1^n"),
        (r"1.5\mathrm{e}{-3}", "1.5e-3 or 1.5*E - 3"),
        (r"\frac{1}{x} (3.19)", "equation's number or a factor"),
        ("Log[x] (3)", "equation's number or a factor"),
        ("(3.19) −x y", "equation's number or a factor"),
        ("x² [12]", "equation's number or a factor"),
        ("(x − 1)₊ − y", "Max(…, 0) or the sign +"),
        ("x⁺ - y", "raised"),
        ("xⁿ + (x + 1)ʸ", "raised"),
        ("2*yₙ", "lowered"),
        ("x₁2", "subscript"),
        ("1₀", "ambiguous"),
        ("𝔼*x", "font"),
        ("x²^3", "second exponent"),
        ("1 − 2e−1", "2*10^(-1) or 2*exp(-1)"),
        ("1 − 2e2", "2*10^(2) or 2*exp(2)"),
        ("1·96", "1.96 or 1*96"),
        ("x ³√8", "a root"),
        ("1·96²", "1.96 or 1*96"),
        ("x log28", "log(28) or log(8)/log(2)"),
        ("E Log[x]", "constant or your symbol"),
        ("10 000 Pi", "one number or a product"),
        (r"\sinh^{-1}(x)", "inverse or a reciprocal"),
        (r"\pi + O(x^2)", r"x \to 0"),
        (r"x^2, \quad x \to 0", "no O or o term"),
        (r"\lim_{x\to0} 1 + x", "outside its limit"),
        (r"\lim_{x\uparrow0^+} x", "both sides"),
        (r"\prod_{k=1}^3 k x", "Product(k*x, (k, 1, 3)) or Product(k, (k, 1, 3))*x"),
        (r"\iint_{[0,1]\times[2,3]} x\,dy\,dx", "ambiguous"),
        (r"x + O(x), x \downarrow 0", "a range with from = 0"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("text", [r"\Gamma(x)", "Gamma[x]"])
def test_a_definition_does_not_capture_a_standard_function(text):
    with pytest.raises(InputError, match="standard function or your gamma"):
        read(text, let={"gamma(h)": "h"})


def test_a_manuscript_keeps_its_gaps_and_its_letters():
    for text in (r"2\,3^x", "Y_1(x)"):
        with pytest.raises(InputError, match="ambiguous"):
            read_tex(normalised(tokenize(text)), NOTATION)
    declared = NOTATION.declaring(["Y1"])
    assert read_tex("Y_1(1 + x)", declared) == read_tex(r"Y_1 \cdot (1 + x)", declared)


def test_a_notation_supplies_the_limit_point():
    notation = NOTATION.approaching(r"x \to \infty")
    assert written(read_tex("o(x)", notation)) == "o(x, (x, oo))"
    assert written(read_tex(r"o(x), x \to 0", notation)) == "o(x, (x, 0))"


@pytest.mark.parametrize(
    "text",
    [
        "x + O(x^2, (x, 0)) + o(x, (x, 0, '+'))",
        "limit(x + 1, x, 0, '-')*y",
        "Product(k*y, (k, 1, oo))*x",
        "integrate(x*y, (x, 0, y), (y, 0, 1))",
        "log(x, 2) + floor(y) + besselk(x, y)",
    ],
)
def test_typeset_asymptotics_read_back(text):
    tree = read_formula(text)
    assert read_tex(Setter(NOTATION).formula(tree), NOTATION) == tree


@pytest.mark.parametrize(
    ("subject", "printed", "holds"),
    [
        ("hyper([1], [1, 3/2], -x^2/4)", "sin(x)/x", True),
        ("hyper([1], [1, 3/2], -x^2/4)", "hyper([1, 1], [3/2], -x^2/4)", False),
        ("Abs(h)", r"h + O(h^2), \quad h \downarrow 0", True),
        ("Abs(h)", r"h + O(h^2), \quad h \uparrow 0", False),
    ],
)
def test_verdicts(subject, printed, holds):
    claim = Claim(id="a", subject=subject, printed=printed, where={"x": SPAN})
    assert judge(respelled(claim)).verdict in (("proved", "confirmed") if holds else ("refuted",))


@settings(max_examples=300)
@given(st.sampled_from(sorted(misreads.PRINTERS)), st.integers(0, 10**6))
def test_a_printed_tree_is_read_back_or_refused(spelling, seed):
    outcome, text = misreads.trial(spelling, seed)
    assert outcome != "misread", text


@pytest.mark.parametrize("spelling", misreads.PRINTERS)
def test_refusing_everything_would_not_pass(spelling):
    assert sum(misreads.trial(spelling, seed)[0] == "same" for seed in range(60)) > 24

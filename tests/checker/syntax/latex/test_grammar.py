"""The reader of LaTeX on examples, on spellings whose value is known, and on noise."""

import math
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError
from toptwo_sym.checker.syntax.latex.grammar import read_tex, read_tex_comparisons, read_tex_matrix
from toptwo_sym.checker.syntax.plain import read_comparisons, read_formula
from toptwo_sym.checker.syntax.tree import Call, Cases, Name, Negative, Number, Power, Product, Sum
from toptwo_sym.verify.notation import paper_notation

PAPER = paper_notation()


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"\frac12\Bigl[1-x\Bigr]^2", "1/2*(1 - x)^2"),
        (
            r"-\frac{2}{\alpha_0^2} + 0.30\,\varpi_{\rho_0}(1+\gamma)",
            "-2/alpha^2 + 0.30*varpi*(1 + EulerGamma)",
        ),
        (r"\log(2)(x+1)", "log(2)*(x + 1)"),
        (r"y\log^2 y\log x^2", "y*log(y)^2*log(x^2)"),
        (
            r"\Gamma(x)^2\Gamma(x,y)\psi^{(1)}(x)\psi^{(3)}(y)",
            "gamma(x)^2*uppergamma(x, y)*trigamma(x)*polygamma(3, y)",
        ),
        (r"\Gamma''(2+x)", "subs(diff(gamma(arg1), arg1, 2), arg1, 2 + x)"),
        (r"\Upsilon_{\rho_0}'(\varpi)^2", "Upsilon(varpi, 1)^2"),
        (
            r"\zeta(3) + \zeta(1-\zeta) + \zeta^2(1-\zeta)",
            "zeta(3) + zeta*(1 - zeta) + zeta^2*(1 - zeta)",
        ),
        (r"\rho_0\,_2F_1(1,x;2;-1)", "rho0*hyp2f1(1, x, 2, -1)"),
        (r"x^2\,_2\tilde F_1(1,x;y;-1)", "x^2*(hyp2f1(1, x, y, -1)/gamma(y))"),
        (r"\int_0^\infty \e^{-u} - u \frac{\diff u}{u}", "integrate((exp(-u) - u)/u, (u, 0, oo))"),
        (r"2\int_0^1 q^2\,dq\,x + 1", "2*integrate(q^2, (q, 0, 1))*x + 1"),
        (r"\int_0^\infty y\diff H^{(2)}(y)", "integrate(y*diff(H2(y), y), (y, 0, oo))"),
        (r"\sum_{k=1}^n 2k x + 1", "Sum(2*k*x, (k, 1, n)) + 1"),
        (r"\frac{\partial^2}{\partial x\partial y}(xy)", "diff(diff(x*y, y), x)"),
        (r"2\partial_q(q^2)\Big|_{q=x}", "subs(2*diff(q^2, q), q, x)"),
        (r"[z^2]_{z=0}^1", "subs(z^2, z, 1) - subs(z^2, z, 0)"),
        (
            r"(x\wedge\tilde x)^2\indic(x>y\ge0)",
            "Piecewise((Min(x, xt)^2, x > y >= 0), (0, True))",
        ),
        (
            r"\begin{cases*} x, & if $y<x$, \\ 2 & otherwise. \end{cases*}",
            "Piecewise((x, y < x), (2, True))",
        ),
        (r"|x| - 2|y| + \bigl||x|-|y|\bigr|", "Abs(x) - 2*Abs(y) + Abs(Abs(x) - Abs(y))"),
        (
            r"\sigma_{12}^{(\dbl)} - B'(f_1)M^{\mathrm{bc}}_{21}",
            "sigma_disjoint(1, 2) - mori_bias(1)*M_bc(2, 1)",
        ),
        (r"1/s_{22}", "1/(sigma_sliding(2, 2)/2)"),
        (r"\big(\Sigma_\TT^{(\sbl)}(\alpha_0)\big)_{12}", "covariance(tt_sb, 1, 2)"),
        (r"3.0\times10^{-3} − α", "3.0e-3 - alpha"),
    ],
)
def test_reads_what_authors_write(latex, plain):
    assert read_tex(latex, PAPER) == read_formula(plain)


@pytest.mark.parametrize(
    ("latex", "first", "second"),
    [
        ("1/2x", "1/(2*x)", "1/2*x"),
        (r"u/z\rho(z)", "u/(z*rho(z))", "u/z*rho(z)"),
        (r"\log 2(x+1)", "log(2*(x + 1))", "log(2)*(x + 1)"),
        (r"\sin\pi x", "sin(pi*x)", "sin(pi)*x"),
        (r"\log x/2", "log(x/2)", "log(x)/2"),
        (r"x + y\wedge z", "Min(x + y, z)", "x + Min(y, z)"),
        (r"2\frac12", "2 + 1/2", "2*(1/2)"),
        ("2e-3", "2e-3", "2*E - 3"),
        ("x^23", "x^{23}", r"x^{2}\cdot3"),
        (r"\e^23", r"\mathrm{e}^{23}", r"\mathrm{e}^{2}\cdot3"),
        (r"\zeta(x)", "zeta(x)", "zeta*x"),
        (r"\partial_x x^2\e^x", "diff(x^2*exp(x), x)", "diff(x^2, x)*exp(x)"),
        ("|x|y|z|", "(|x|)y(|z|)", "(|(x|y|z)|)"),
    ],
)
def test_two_readings_are_refused_with_both(latex, first, second):
    with pytest.raises(InputError) as refusal:
        read_tex(latex, PAPER)
    assert str(refusal.value).endswith(f"may mean {first} or {second}")


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\foo x", r"unknown command \foo"),
        ("g(x)", "unknown symbol g"),
        ("E x", "unknown symbol E"),
        (r"\hat\alpha", r"unknown symbol \hat{\alpha}"),
        (r"\alpha^{(1)}", r"unknown symbol \alpha^{(1)}"),
        (r"\exp_2 x", r"unknown symbol \exp_{2}"),
        (r"\Gamma x", r"the notation has \Gamma(…)"),
        (r"\sin^{-1}x", "the inverse or a reciprocal"),
        (r"\alpha/\alpha_0", "both stand for alpha"),
        (r"\sum_{n=1}^3 n + n^2", "n is used outside its sum"),
        (r"\int_0^1 x", "lacks its differential"),
        (r"\int_0^1 \diff x\,x", "after the integrand"),
        (r"\frac{\partial^2}{\partial x}x", "do not agree"),
        (r"\indic(x<y\land y<z)", "may join two comparisons"),
        ("(x]", "] closes ("),
        ("x+", "missing after x+"),
        ("", "empty"),
        ("(" * 41 + "x" + ")" * 41, "nested more than 40"),
        ("1" * 201, "200 digits"),
        ("x" * 30000, "the limit is 20,000"),
        (r"{}_2\tilde F_1(1,1;" * 30 + "x" + ";0)" * 30, "too long"),
    ],
    ids=lambda it: it[:30],
)
def test_a_refusal_names_its_cause(latex, cause):
    with pytest.raises(InputError) as refusal:
        read_tex(latex, PAPER)
    assert cause in str(refusal.value)


def test_an_argument_that_decides_a_reading_is_read_once():
    assert read_tex(r"\zeta(1+" * 18 + r"\zeta" + ")" * 18, PAPER).text.count("zeta*(") == 18


def test_local_notation_wins_and_settles_what_is_refused():
    local = PAPER.extended(
        {r"u/z\rho(z)": "u/z*rho(z)", r"\alpha": "a", r"y\wedge z": "low", "T_{3}(#1)": "T3(#1)"}
    )
    tree = read_tex(r"u/z\rho(z) + \alpha/\alpha_0 + y\wedge z + T_3'(x)", local)
    assert tree.text == "u/z*rho(z) + a/alpha + low + subs(diff(T3(arg1), arg1), arg1, x)"
    assert read_tex(r"\alpha", PAPER) == Name("alpha")


def test_declared_names_win():
    own = PAPER.declaring(["gamma", "xi1", "e", "d", "g()"])
    assert (
        read_tex(r"\gamma\xi_1 g(e, \e) + \frac{d}{dx}", own).text == "gamma*xi1*g(e, E) + d/(d*x)"
    )


def test_a_common_factor_goes_into_each_entry():
    matrix = read_tex_matrix(r"-\frac1x\begin{pmatrix} 1 & y - 1 \\ y & 0. \end{pmatrix},", PAPER)
    expected = [["-1/x*1", "-1/x*(y - 1)"], ["-1/x*y", "-1/x*0"]]
    assert [[it.text for it in row] for row in matrix] == expected
    with pytest.raises(InputError, match="needs brackets"):
        read_tex_matrix(r"1 + x\begin{pmatrix} 1 \end{pmatrix}", PAPER)


def test_chains_of_comparisons():
    links = read_tex_comparisons(r"0 \leq x < 1, \quad y \geq 2x", PAPER)
    assert links == read_comparisons("0 <= x < 1 and y >= 2*x")


def test_reading_needs_no_sympy():
    code = (
        "import sys; from toptwo_sym.verify.notation import paper_notation;"
        "from toptwo_sym.checker.syntax.latex.grammar import read_tex;"
        "read_tex('2x', paper_notation());"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


# Spellings are built together with their value. Each is an atom, a factor, a term or a sum.
ATOM, FACTOR, TERM, SUM = range(4)
VALUES = {"x": 1.3, "y": 0.7, "alpha": 2.1, "varpi": 0.6, "rho0": 0.4, "pi": math.pi, "E": math.e}
LEAVES = [
    *(("x", 1.3), ("y", 0.7), (r"\alpha", 2.1), (r"{\varpi}", 0.6), (r"\varpi_{\rho_0}", 0.6)),
    *((r"\rho_{0}", 0.4), (r"\pi", math.pi), (r"\e", math.e), ("2", 2), ("12", 12), ("0.25", 0.25)),
]
BRACKETS = ["(@)", "[@]", r"\{@\}", r"\left(@\right)", r"\Bigl[@\Bigr]", r"\bigg\{ @ \bigg\}"]
GAPS = [" ", r"\,", r"\; ", r"\!", " % a remark\n", r"\hspace{1cm}"]
# A spelling, the loosest kind that each hole takes, its own kind and its value.
FORMS = [
    *((it, (SUM, TERM), SUM, lambda a, b: a + b) for it in ("#a+#b", r"#a \\ &\quad + #b")),
    ("#a-#b", (SUM, TERM), SUM, lambda a, b: a - b),
    ("-#a", (TERM,), SUM, lambda a: -a),
    *((it, (TERM, TERM), TERM, lambda a, b: a * b) for it in (r"#a\cdot #b", r"#a\times #b")),
    *((it, (FACTOR, SUM), TERM, lambda a, b: a * b) for it in ("#a~<#b>", r"#a~\frac{#b}{x^0}")),
    ("#a~y~#b", (ATOM, None), TERM, lambda a, b: a * 0.7 * b),
    ("#a/#b", (TERM, FACTOR), TERM, lambda a, b: a / b),
    *((it, (SUM, SUM), FACTOR, lambda a, b: a / b) for it in (r"\dfrac{#a}{#b}", r"{#a \over #b}")),
    ("#a^{#b}", (ATOM, SUM), FACTOR, math.pow),
    ("#a^2", (ATOM,), FACTOR, lambda a: a * a),
    (r"\sqrt{#a}", (SUM,), FACTOR, math.sqrt),
    (r"\sqrt[3]{#a}", (SUM,), FACTOR, lambda a: math.pow(a, 1 / 3)),
    *((it, (SUM,), FACTOR, math.exp) for it in ("e^{#a}", r"\mathrm e^{#a}", r"\exp<#a>")),
    *((it, (SUM,), ATOM, math.log) for it in (r"\log~<#a>", r"\operatorname{ln}<#a>")),
    (r"<y\log \frac{#a}x>", (SUM,), ATOM, lambda a: 0.7 * math.log(a / 1.3)),
    (r"<\log^2 x\cos y>#a", (None,), TERM, lambda a: math.log(1.3) ** 2 * math.cos(0.7) * a),
    *(
        (it, (SUM,), FACTOR, lambda a: math.gamma(a) ** 2)
        for it in (r"\Gamma^2<#a>", r"\Gamma<#a>^2")
    ),
    *((it, (SUM,), ATOM, abs) for it in ("<|<#a>|>", r"<\left\lvert<#a>\right\rvert>")),
    (r"<#a\wedge #b>", (FACTOR, FACTOR), ATOM, min),
    (r"<#a\lor #b>", (FACTOR, FACTOR), ATOM, max),
    (r"\max<#a,~#b>", (SUM, SUM), ATOM, max),
    (r"\bm 1<#a+\pi^{-9} \geq #b>", (SUM, SUM), FACTOR, lambda a, b: a + math.pi**-9 >= b),
    (
        r"\begin{cases} #a, & x \le y \\ #b & \text{if } y \lt x \end{cases}",
        (SUM, SUM),
        FACTOR,
        lambda _, b: b,
    ),
]


@st.composite
def spellings(draw, depth=3):
    if depth == 0 or draw(st.integers(0, 5)) == 5:
        return (*draw(st.sampled_from(LEAVES)), ATOM)
    text, holes, kind, function = draw(st.sampled_from(FORMS))
    opening, closing = draw(st.sampled_from(BRACKETS)).split("@")
    text = text.replace("<", opening).replace(">", closing)
    text, values = text.replace("~", draw(st.sampled_from(GAPS))), []
    for hole, loosest in zip(("#a", "#b"), holes, strict=False):
        part, value, own = draw(spellings(depth - 1))
        if loosest is None or own > loosest:
            part = draw(st.sampled_from(BRACKETS)).replace("@", part)
        text = text.replace(hole, part)
        values.append(value)
    result = math.nan
    with suppress(ArithmeticError, ValueError):
        result = float(function(*values))
    assume(result == 0 or 1e-6 < abs(result) < 1e6)
    return text, result, kind


def value_of(node):
    functions = {"Min": min, "Max": max, "Abs": abs}
    match node:
        case Number():
            return float(node.value)
        case Name(name):
            return VALUES[name]
        case Negative(operand):
            return -value_of(operand)
        case Sum(terms):
            return sum(sign * value_of(it) for sign, it in terms)
        case Product(factors):
            return math.prod(value_of(it) ** sign for sign, it in factors)
        case Power(base, exponent):
            return value_of(base) ** value_of(exponent)
        case Call(name, arguments):
            return (functions.get(name) or getattr(math, name))(*map(value_of, arguments))
        case Cases(branches):
            return next(
                value_of(it)
                for it, links in branches
                if all(value_of(link.small) <= value_of(link.large) for link in links)
            )


@settings(max_examples=200)
@given(spellings())
def test_a_spelling_has_the_value_that_it_was_built_with(spelling):
    latex, value, _ = spelling
    assert value_of(read_tex(latex, PAPER)) == pytest.approx(value, rel=1e-7, abs=1e-9)


PIECES = (  # noqa: SIM905
    r"x y d e 1 2 0 . + - / ^ _ { } ( ) [ ] | ' , ; = < & ! $ # #1 \\ \frac \sqrt \int_0^1 \int "
    r"\sum_{k=1}^n \sum \diff \partial \partial_x \log \Gamma \zeta \psi \rho \wedge \cdot \left "
    r"\right \bm \indic \mathrm \tilde \le \pm \begin{cases} \end{cases} \begin{pmatrix} "
    r"\end{pmatrix} \over s_ F _2F_1 (x) {x} _{x=1} \min \text{if} α é ² \ "
).split(" ")


@st.composite
def damaged(draw):
    text = draw(st.one_of(st.just(""), spellings(2).map(lambda it: it[0])))
    for piece in draw(st.lists(st.sampled_from(PIECES), min_size=1, max_size=6)):
        at = draw(st.integers(0, len(text)))
        text = f"{text[:at]}{piece} {text[at + draw(st.integers(0, 2)) :]}"
    return text


@settings(max_examples=200)
@given(damaged())
def test_noise_gives_a_tree_or_one_line(text):
    for read in (read_tex, read_tex_comparisons, read_tex_matrix):
        try:
            outcome = read(text, PAPER)
        except InputError as refusal:
            assert 0 < len(str(refusal)) < 400 and "\n" not in str(refusal)
        else:
            assert read is not read_tex or read_formula(outcome.text) == outcome

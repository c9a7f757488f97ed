"""Mathematica's spelling and text from a PDF, on formulas whose value is known by construction."""

import math
from contextlib import suppress
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.syntax.characters import AmbiguityError
from toptwo_sym.checker.syntax.detection import taken_apart
from toptwo_sym.checker.syntax.mathematica import read_mathematica
from toptwo_sym.checker.syntax.pdf_text import read_pdf_text
from toptwo_sym.checker.syntax.plain import read_formula
from toptwo_sym.checker.syntax.token_parser import Names
from toptwo_sym.checker.syntax.tree import Name, Negative, Node, Number, Power, Product, Sum
from toptwo_sym.checker.syntax.writing import written
from toptwo_sym.errors import InputError

POINT = {"alpha": 1.3, "rho0": 0.4, "varpi": 0.9, "x": 1.7, "y": 0.6, "pi": math.pi, "E": math.e}
FUNCTIONS = {"log": math.log, "sqrt": math.sqrt, "gamma": math.gamma, "Gamma": math.gamma}
NAMES = Names(
    {*POINT, "a", "b", "zeta", "EulerGamma"},
    {*FUNCTIONS, "zeta", "hyp2f1", "Upsilon"},
    indices={"varpi": "rho0", "Upsilon": "rho0"},
)
QUICK = settings(max_examples=150, deadline=None, derandomize=True, database=None)


def value(tree):
    match tree:
        case Number(digits):
            return float(digits)
        case Name(name):
            return POINT[name]
        case Negative(operand):
            return -value(operand)
        case Sum(terms):
            return sum(sign * value(it) for sign, it in terms)
        case Product(factors):
            return math.prod(value(it) ** sign for sign, it in factors)
        case Power(base, exponent):
            return value(base) ** value(exponent)
    return FUNCTIONS[tree.name](*map(value, tree.arguments))


class Known(NamedTuple):
    """A positive value in two spellings, each of which can stand as a factor."""

    value: float
    mathematica: str
    pdf: str


LEAVES = st.sampled_from(
    [
        Known(1.3, r"\[Alpha]", "α"),
        Known(0.4, r"Subscript[\[Rho], 0]", "ρ0"),
        Known(math.pi, "Pi", "π"),
        Known(math.log(2), "Log[2]", "log(2)"),
        Known(6 * 1.3**2, r"(6\[Alpha]^2)", "(6α²)"),
        Known(math.gamma(1.9), r"Gamma[1 + \[CurlyPi]]", "Γ(1 + ϖ)"),
        Known(0.15, "1.5*^-1", "(0.15)"),
    ]
)


def combined(a, b, c, shape):
    (x, p, s), (y, q, t), (z, r, u) = a, b, c
    return [
        Known(x * y + 2 * z, f"({p} {q} + 2 {r})", f"[({s}){t} + 2{u}]"),
        Known(x / y * z, f"({p}/{q} {r})", f"{{{s}/{t} · {u}}}"),
        Known(z / x**2, f"({p}^-2 {r})", f"({s}⁻² {u})"),
        Known(x / y / z, f"({p}/{q}/{r})", f"({s}/[({t}){u}])"),
        Known(1 + (x - y) ** 2, f"(1 - -({p} - {q})^2)", f"(1 + {{{s} − {t}}}²)"),
        Known(3 * math.sqrt(x), f"(3 Sqrt[{p}])", f"(3√({s}))"),
        Known(math.log(2 + x, 3), f"Log[3, 2 + {p}]", f"(log[2 + {s}]/log 3)"),
    ][shape]


KNOWN = st.recursive(
    LEAVES, lambda parts: st.builds(combined, parts, parts, parts, st.integers(0, 6)), max_leaves=9
)


@QUICK
@given(KNOWN)
def test_generated_formulas_have_their_known_value(known):
    for tree in (read_mathematica(known.mathematica, NAMES), read_pdf_text(known.pdf, NAMES)):
        assert value(read_formula(written(tree))) == pytest.approx(known.value, rel=1e-9)


PLAIN = st.recursive(
    st.sampled_from(["x", "α", "2", "0.50", "1e-3", "rho_0"]),
    lambda parts: (
        st.builds("{}{}{}".format, parts, st.sampled_from([" + ", " - ", *"*/^"]), parts)
        | st.builds(str.format, st.sampled_from(["({})", "(-{})", "log({})"]), parts)
    ),
    max_leaves=10,
)


@QUICK
@given(PLAIN)
def test_writing_and_the_other_readers_keep_a_plain_formula(text):
    tree = read_formula(text)
    assert read_formula(written(tree)) == tree
    assert read_formula(written(read_pdf_text(text, NAMES))) == tree


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("Gamma[1+a] Log[2]", "gamma(1 + a)*log(2)"),
        ("1/2 x", "1/2*x"),
        ("-a^b^2 x!", "-a^(b^2)*factorial(x)"),
        ("E^-x y", "E^(-x)*y"),
        ("a (b + 1)", "a*(b + 1)"),
        ("1.5`20*^-3 + 2*^3", "1.5e-3 + 2*10^3"),
        ("Gamma[a, x] Gamma[a, 0, x]", "uppergamma(a, x)*lowergamma(a, x)"),
        ("PolyGamma[x] PolyGamma[1, x] Zeta[3]", "digamma(x)*polygamma(1, x)*zeta(3)"),
        ("Hypergeometric2F1[1, a, 2, -1]", "hyp2f1(1, a, 2, -1)"),
        ("HypergeometricPFQ[{1, 1, a}, {2, b}, x]", "hyper([1, 1, a], [2, b], x)"),
        ("Integrate[x^a, {x, 0, Infinity}]", "integrate(x^a, (x, 0, oo))"),
        ("D[x^a, {x, 2}, a]", "diff(diff(x^a, x, 2), a)"),
        ("Derivative[2][Gamma][a]", "subs(diff(gamma(t0), t0, 2), t0, a)"),
        ("Piecewise[{{a, x < 1 && y >= 2}}]", "Piecewise((a, x < 1 and y >= 2), (0, True))"),
        (
            "Piecewise[{{a, Inequality[0, Less, x, LessEqual, 1]}}, b]",
            "Piecewise((a, 0 < x <= 1), (b, True))",
        ),
    ],
)
def test_mathematica(text, plain):
    assert read_mathematica(text, NAMES) == read_formula(plain)


@pytest.mark.parametrize(
    "text",
    [
        "Zeta[2, a, b]",
        "Gamma[a, 1, x]",
        "Gamma(a) Log[2]",
        "1e-3 Pi",
        "a--b",
        "x!!",
        "a.b",
        "Log[x",
    ],
)
def test_mathematica_that_means_something_else_is_refused(text):
    with pytest.raises(InputError):
        read_mathematica(text, NAMES)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("4 log 2 − 2", "4*log(2) - 2"),
        ("2π²𝛼", "2*pi^2*alpha"),
        ("ρ0(1−ρ0){1+α}", "rho0*(1 - rho0)*(1 + alpha)"),
        ("log²(2) e^x", "log(2)^2*E^x"),
        ("2Υρ0(ϖ) ζ(3)", "2*Upsilon(varpi)*zeta(3)"),
        ("₂F₁(1, ϖ; 2; −1)", "hyp2f1(1, varpi, 2, -1)"),
        ("2|x − y|", "2*Abs(x - y)"),
    ],
)
def test_text_from_a_pdf(text, plain):
    assert read_pdf_text(text, NAMES) == read_formula(plain)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1/2x", ["(1/2)*x", "1/(2*x)"]),
        ("log 2(x+1)", ["log(2)*(x + 1)", "log(2*(x + 1))"]),
        ("log 2/α", ["log(2)/alpha", "log(2/alpha)"]),
        ("√2π", ["sqrt(2)*pi", "sqrt(2*pi)"]),
        ("6α2", ["alpha^2", "alpha*2"]),
        ("(1 + α)2", ["(1 + alpha)^2", "(1 + alpha)*2"]),
        ("(4 log 2 − 2)α−2", ["alpha^(-2)", "alpha - 2"]),
        ("x(y+1)", ["x*(y + 1)", "x(y + 1)"]),
        ("2ζ(1 − ζ)", ["zeta*(1 - zeta)", "zeta(1 - zeta)"]),
        ("π²\n6", ["pi^2*6", "pi^2/6"]),
        ("e^2x", ["E^2*x", "E^(2*x)"]),
        ("2ϖρ0", ["varpi or", "varpi*rho0"]),
    ],
)
def test_ambiguous_text_is_refused_with_both_readings(text, readings):
    with pytest.raises(AmbiguityError) as refusal:
        read_pdf_text(text, NAMES)
    assert all(it in str(refusal.value) for it in readings)


@pytest.mark.parametrize("text", ["2ⁿ", "2½", "e−x", "log⁻¹(2)", "[1 + α)", "(" * 500])
def test_lost_layout_is_never_flattened(text):
    with pytest.raises(InputError):
        read_pdf_text(text, NAMES)


WORDS = (
    r"Log Gamma D Piecewise Derivative Subscript Inequality Less \[Pi] *^ && log ln x e α ϖ 2 .5"
)


@settings(QUICK, max_examples=500)
@given(st.lists(st.sampled_from([*WORDS.split(), *"()[]{}|,+-/^²'!<= \n$&\\"]), max_size=10))
def test_any_text_is_read_or_refused_in_one_line(parts):
    text = "".join(parts)
    with suppress(InputError):
        text = taken_apart(text).right
    for read in (read_mathematica, read_pdf_text):
        try:
            assert isinstance(read(text, NAMES), Node)
        except InputError as error:
            assert "\n" not in str(error)


def test_a_symbol_has_an_index_only_if_the_notation_says_so():
    symbols = {"varpi", "rho0"}
    assert read_pdf_text("ϖρ0", Names(symbols, set())) == read_formula("varpi*rho0")
    with pytest.raises(AmbiguityError):
        read_pdf_text("ϖρ0", Names(symbols, set(), indices={"varpi": "rho0"}))

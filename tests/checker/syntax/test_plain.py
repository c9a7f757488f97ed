from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError, PrecisionError
from toptwo_sym.checker.expressions.parsing import exact_number, parse, parse_relations
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.syntax.plain import read_formula
from toptwo_sym.checker.syntax.writing import written
from toptwo_sym.model.symbols import alpha, rho0, tau_bar, varpi

NAMES = {symbol.name: symbol for symbol in (alpha, rho0, tau_bar, varpi)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(4*log(2) − 2)/α^2", (4 * sp.log(2) - 2) / alpha**2),
        ("α⁻² · π²", sp.pi**2 / alpha**2),
        ("ρ₀*Γ(ϖ + 2) – γ", rho0 * sp.gamma(varpi + 2) - sp.EulerGamma),
        ("ψ(1 + τ̄) + ζ(3)", sp.polygamma(0, 1 + tau_bar) + sp.zeta(3)),
        ("𝛼₀\u00a0+\n 0.1", alpha + sp.Rational(1, 10)),
        ("-alpha^2", -(alpha**2)),
        ("2^3^2", 512),
        ("1/2/alpha*3", 3 / (2 * alpha)),
        ("1e-25", sp.Rational(1, 10**25)),
        (" + ".join(["alpha"] * 300), 300 * alpha),
    ],
)
def test_reads_what_people_paste(text, expected):
    assert parse(text, NAMES) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpah + 1", "did you mean 'alpha'"),
        ("gama(2)", "did you mean 'gamma'"),
        ("gamma + 1", "EulerGamma"),
        ("2 alpha", "write products with"),
        ("alpha(2)", "write products with"),
        (r"\frac{1}{2}", "not LaTeX"),
        ("", "empty"),
        ("1/0", "divides by zero"),
        ("__import__('os')", "not allowed"),
        ("alpha.name", "not allowed"),
        ("[1][0]", "not allowed"),
        ("0x10", "not a decimal"),
        ("2j", "not allowed"),
        ("log(1, 2, 3)", "argument"),
        ("9**9**9**9", "too large"),
        ("((9**999)**999)**999", "too large"),
        ("exp(exp(exp(exp(9))))", "too large"),
        ("exp(999*log(10**300))", "too large"),
        ("((alpha + 1)**1000)**1000", "too large"),
        ("12**0.123456789", "too fine"),
        ("alpha**alpha**alpha**alpha**alpha", "tower"),
        ("gamma(10**9)", "too large"),
        ("subs(9**alpha, alpha, 10**9)", "too large"),
        ("polygamma(99, 2)", "order"),
        ("1e999999999", "exponent"),
        ("1" * 300, "digits"),
        ("(" * 50 + "1" + ")" * 50, "nested"),
        ("-" * 3000 + "1", "nested"),
        ("1+" * 3000 + "1", "characters"),
    ],
)
def test_refuses_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse(text, NAMES)


@pytest.mark.parametrize(
    ("text", "unit"), [("0.750", "0.001"), ("3e-3", "0.001"), ("2.5E2", "10"), ("75", None)]
)
def test_a_decimal_keeps_its_last_place(text, unit):
    assert read_formula(text).last_place == (unit and Fraction(unit))


@pytest.mark.parametrize(
    ("text", "declared", "name"),
    [
        ("γ", (), "EulerGamma"),
        ("γ", ("gamma",), "gamma"),
        ("alpha0", (), "alpha"),
        ("α₀", ("alpha0",), "alpha0"),
        ("lambda", (), "lambda"),
        ("ξ", (), "xi"),
        ("µ", (), "mu"),
    ],
)
def test_a_declared_name_wins(text, declared, name):
    assert read_formula(text, declared).name == name


def test_a_chain_is_split_into_links():
    links = parse_relations("0 < alpha ≤ 2 and rho0 >= 0", NAMES)
    assert [link.rel_op for link in links] == ["<", "<=", "<="]


@pytest.mark.parametrize("value", [0.1, "0.1", "1/10", sp.Rational(1, 10)])
def test_numbers_are_exact(value):
    assert exact_number(value, "x") == sp.Rational(1, 10)


@pytest.mark.parametrize("value", ["nan", float("inf"), "oo", "sqrt(-1)", None, "alpha"])
def test_non_numbers_are_refused(value):
    with pytest.raises(InputError, match="x must be"):
        exact_number(value, "x")


LEAVES = ["0", "1", "2", "9", "99", "0.5", "1e-9", "alpha", "rho0", "pi", "oo"]
SHAPES = [
    *(f"(#){sign}(#)" for sign in "+-*/^^"),
    *(
        f"{name}(#)"
        for name in ("exp", "log", "sqrt", "gamma", "digamma", "zeta", "Abs", "Ei", "-")
    ),
    *(f"{name}(#, #)" for name in ("Min", "polygamma", "uppergamma", "Rational", "within")),
    "diff(#, alpha)",
    "subs(#, alpha, #)",
    "Piecewise((#, # < 1), (1, True))",
]


@st.composite
def formulas(draw, depth=4):
    first, *rest = draw(st.sampled_from(LEAVES + SHAPES * depth)).split("#")
    return first + "".join(draw(formulas(depth - 1)) + part for part in rest)


TOKENS = st.sampled_from([*"()[],+-*/^<=.e_ 019αγΓ²−", "exp", "alpha", "lambda", "and", "True"])


@settings(max_examples=400)
@given(st.one_of(st.text(), st.lists(TOKENS).map("".join), formulas()))
def test_any_text_gives_a_value_or_a_one_line_error(text):
    try:
        value = BallEvaluator({alpha: sp.Rational(7, 5), rho0: sp.S.Half})(parse(text, NAMES))
    except (InputError, PrecisionError) as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert type(value).__name__ == "arb"


@given(
    st.recursive(
        st.fractions(-9, 9, max_denominator=9), lambda it: st.tuples(it, st.sampled_from("+-*"), it)
    )
)
def test_arithmetic_equals_that_of_fractions(tree):
    def read(node):
        if not isinstance(node, tuple):
            return f"({node})", node
        (left, a), (right, b) = read(node[0]), read(node[2])
        return f"({left}{node[1]}{right})", {"+": a + b, "-": a - b, "*": a * b}[node[1]]

    text, value = read(tree)
    assert parse(text, {}) == value


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("limit(1/x, x, 0, '+')", 'Limit(1/x, x, 0, dir="+")'),
        ("limit(1/x, x, oo)", "limit(1/x, x, oo, '+-')"),
        ("x + O(x^2, (x, 0)) + o(x, (x, 0))", "x + O(x**2, [x, 0]) + o(x, (x, 0))"),
        ("Product(k, (k, 1, oo))", "Product(k, k, 1, oo)"),
        ("integrate(integrate(x, (x, 0, y)), (y, 0, 1))", "integrate(x, (x, 0, y), (y, 0, 1))"),
        ("hyper([a, b], [c], z)", "hyper((a, b), (c,), z)"),
        ("hyp1f2(a, b, c, z)", "hyper([a], [b, c], z)"),
    ],
)
def test_limits_ranges_and_lists_are_written_back(text, same):
    assert written(read_formula(same)) == text
    assert read_formula(text) == read_formula(same)


@pytest.mark.parametrize(
    "text",
    [
        "'+'",
        "limit(x, x, '+')",
        "limit(x, x, 0, 1)",
        "hyper([a, b, c], z)",
        "hyper(a, [b, c], z)",
        "integrate((x, x), (0, 1))",
        "integrate(x, (x, 0), 1)",
        "O(x, (x, 0), (y, 0))",
    ],
)
def test_misplaced_brackets_and_sides_are_refused(text):
    with pytest.raises(InputError):
        read_formula(text)

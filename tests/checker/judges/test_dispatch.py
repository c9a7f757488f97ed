"""Whatever a claim holds, it gets a verdict or one clear line."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tools.soundness import attempt
from toptwo_sym.verify import Claim

NUMBERS = ["0", "1", "2", "-1", "0.5", "1/3", "3e-3", "1e-60", "1e30", "100", "-100", "oo", "-oo"]
NAMES = ["x", "c", "t", "alpha", "ξ", "lambda", "gamma", "pi", "E", "A", "rho0", "z"]
UNARY = [
    *("exp", "log", "sqrt", "sin", "cos", "tan", "atan", "erf", "Ei", "Abs", "zeta", "gamma"),
    *("loggamma", "digamma", "factorial", "rho", "Upsilon", "g", "-"),
]
BINARY = [
    *("({} + {})", "({} - {})", "{}*{}", "({})/({})", "({})^({})", "Min({}, {})", "Max({}, {})"),
    *("beta({}, {})", "binomial({}, {})", "uppergamma({}, {})", "polygamma({}, {})"),
    *("within({}, {})", "Rational({}, {})", "subs({}, x, {})", "diff({}*{}, x)"),
]
TERNARY = [
    *("integrate({}, (t, {}, {}))", "integrate({}, (x, {}, {}))", "Sum({}, (t, {}, {}))"),
    *("root({}, c, {}, {})", "minimum({}, x, {}, {})", "hyp2f1(1, {}, {}, {})"),
    *("Piecewise(({}, {} < {}))", "Piecewise(({}, x <= {}), ({}, True))"),
]
TOKENS = [
    *(*NUMBERS, *NAMES, *UNARY, *"()[],+-*/^<>=.'\"\\ \n²−√_:", "**", "<=", " and ", "True"),
    *("integrate", "Piecewise", "diff", "subs", "Sum", "hyper", "covariance", "tt_db", "1e", "0x1"),
]


def _filled(patterns, *parts):
    return st.builds(str.format, st.sampled_from(patterns), *parts)


formulas = st.recursive(
    st.sampled_from(NUMBERS + NAMES),
    lambda inner: (
        _filled([f"{name}({{}})" for name in UNARY], inner)
        | _filled(BINARY, inner, inner)
        | _filled(TERNARY, inner, inner, inner)
    ),
    max_leaves=5,
)
soup = st.lists(st.sampled_from(TOKENS), max_size=12).map("".join)
texts = st.text(max_size=30) | soup | formulas

numbers = st.sampled_from(NUMBERS) | st.integers(-3, 3) | st.floats() | st.booleans()
ranges = st.fixed_dictionaries({"from": numbers, "to": numbers}, optional={"open": numbers})
specs = numbers | texts | ranges | st.lists(numbers | st.lists(numbers, max_size=1), max_size=3)
wheres = st.dictionaries(st.sampled_from([*NAMES, "rho", "varpi", "", "a b"]), specs, max_size=2)
heads = st.sampled_from(["A", "g(t)", "g(t, t)", "g()", "x", "exp(x)", "rho", "pi"]) | soup
lets = st.dictionaries(heads, texts, max_size=2)

SOUND_WHERE = {
    **{"xi": {"from": -1, "to": 1}, "lambda": [0, 2], "t": {"from": 0, "to": 1, "open": True}},
    **{"gamma": "x - 1", "c": {"from": -2, "to": 2}},
}
SOUND_LET = {"A": "1/c", "g(w)": "Max(w, x)"}


@st.composite
def claims(draw, sides, where, let):
    kind = draw(st.sampled_from(["identity", "identity", "decimal", "inequality", "crossing"]))
    subject, printed = draw(sides), draw(sides)
    if kind == "inequality":
        subject, printed = "", subject + draw(st.sampled_from([" < ", " >= "])) + printed
    over = "c" if kind == "crossing" else ""
    return Claim("fuzz", printed, subject, kind, over=over, where=draw(where), let=draw(let))


def check_answer(claim):
    """The limit stands in for the time budget, past which a claim is undecided."""
    outcome, reason = attempt(claim, limit=3)
    assert outcome != "crash", reason
    if outcome in ("refused", "undecided"):
        assert 0 < len(reason) < 500 and "\n" not in reason
    if claim.kind == "identity" and claim.subject == claim.printed:
        assert outcome != "refuted"


@settings(max_examples=80)
@given(claims(texts, st.just({}), st.just({})))
def test_any_text(claim):
    check_answer(claim)


@pytest.mark.slow
@settings(max_examples=40)
@given(claims(formulas, st.just(SOUND_WHERE), st.just(SOUND_LET)))
def test_well_formed_formulas_with_awkward_values(claim):
    check_answer(claim)


@settings(max_examples=60)
@given(claims(st.sampled_from(["x", "c", "A", "g(x)", "rho0", "0.5"]), wheres, lets))
def test_any_domain_and_definitions(claim):
    check_answer(claim)

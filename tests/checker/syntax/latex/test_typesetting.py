"""Trees are typeset and read back, and must keep their value whatever the functions mean."""

import zlib

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.calls import CONSTANTS, FUNCTIONS
from toptwo_sym.checker.functions.table import BY_SPELLING
from toptwo_sym.checker.syntax.latex.grammar import read_tex, read_tex_comparisons
from toptwo_sym.checker.syntax.plain import read_comparisons, read_formula
from toptwo_sym.checker.syntax.tree import (
    Call,
    Cases,
    Comparison,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Sum,
)
from toptwo_sym.checker.syntax.writing import written, written_comparisons
from toptwo_sym.verify.notation import paper_notation
from toptwo_sym.verify.typeset import typeset
from toptwo_sym.verify.vocabulary import ESTIMATORS, NUMBERS, QUANTITIES, SYMBOLS

PRIME = 2**61 - 1
DECLARED = {"k", "xi", "x1", "low_end", "e", "d", "gamma", "psi", "g()", "T321()", "F()"}
NOTATION = paper_notation().declaring(DECLARED)
SAME = {
    **{"Integral": "integrate", "sum": "Sum", "summation": "Sum", "product": "Product"},
    **{name: function.name for name, function in BY_SPELLING.items()},
}
ARITIES = {
    **dict.fromkeys(FUNCTIONS.keys() - {"O", "o"}, 1),
    **{name: function.arity for name, function in BY_SPELLING.items()},
    **{name: len(it.kinds) for name, it in QUANTITIES.items() if "i" not in it.kinds},
    "Rational": 2,
    **{"within": 2, "rho": 1, "Upsilon": 2, "f": 2, "moment": 3, "g": 1, "T321": 1, "F": 2},
}
BINDERS = {"diff": 0, "subs": 1, **dict.fromkeys(("root", "minimum", "integrate", "Integral"), 2)}
BINDERS |= dict.fromkeys(("Sum", "sum", "summation", "Product", "product"), 2) | {"limit": 1}


def residue(node):
    """A value modulo a prime, with an arbitrary function for each name and for the power."""
    match node:
        case Number():
            return node.value.numerator * pow(node.value.denominator, -1, PRIME) % PRIME
        case Negative(operand):
            return -residue(operand) % PRIME
        case Sum(terms):
            return sum(sign * residue(it) for sign, it in terms) % PRIME
        case Product(factors):
            total = 1
            for sign, it in factors:
                total = total * pow(residue(it), sign % (PRIME - 1), PRIME) % PRIME
            return total
        case Power(Number("10"), exponent):
            power = residue(exponent)
            return pow(10, power - PRIME * (power > PRIME // 2), PRIME)
        case Power(Name("E"), exponent):
            return residue(Call("exp", (exponent,)))
        case Call("S", (inside,)):
            return residue(inside)
        case Call("Rational", (top, bottom)):
            return residue(Product(((1, top), (-1, bottom))))
        case Call("hyper", (_, _, _, _) as arguments):
            return residue(Call("hyp2f1", arguments))
        case Call("polygamma", (Number("0" | "1" as order), point)):
            return residue(Call(("digamma", "trigamma")[int(order)], (point,)))
    name = getattr(node, "name", "")
    label = SAME.get(name, name) if isinstance(node, Call) else name
    parts = type(node).__name__, label, getattr(node, "strict", 0), *map(residue, node.children)
    return zlib.crc32(repr(parts).encode()) + 2**40


def whole(top):
    return st.integers(1, top).map(lambda it: Number(str(it)))


def indexed(name):
    estimator = st.sampled_from(sorted(ESTIMATORS)).map(Name)
    of_estimator = name.startswith(("covariance", "abias", "amse"))
    rest = [whole(2)] * (len(QUANTITIES[name].kinds) - 1)
    return st.tuples(estimator if of_estimator else whole(4), *rest).map(lambda it: Call(name, it))


def chains(sides):
    return st.lists(
        st.builds(Comparison, sides, sides, st.booleans(), st.booleans()), min_size=1, max_size=2
    ).map(tuple)


def grown(parts):
    def operands(kind):
        rest = st.lists(st.tuples(st.sampled_from((1, 1, -1)), parts), min_size=1, max_size=3)
        return st.builds(lambda first, later: kind(((1, first), *later)), parts, rest)

    def call(name):
        if name not in BINDERS:
            return st.tuples(*[parts] * ARITIES[name]).map(lambda it: Call(name, it))
        bound = (
            st.just("j")
            if SAME.get(name, name) in ("Sum", "Product", "limit")
            else st.sampled_from(("x", "xi"))
        )
        arguments = st.tuples(parts, bound.map(Name), *[parts] * BINDERS[name])
        return arguments.map(lambda it: Call(name, it))

    return st.one_of(
        operands(Sum),
        operands(Product),
        operands(Product),
        st.builds(Negative, parts),
        st.builds(Power, parts, parts),
        st.sampled_from(sorted(ARITIES)).flatmap(call),
        st.sampled_from(("Abs", "zeta", "factorial", *BINDERS)).flatmap(call),
        st.builds(lambda a, when, b: Cases(((a, when), (b, ()))), parts, chains(parts), parts),
    )


NAMES = sorted({*CONSTANTS, *SYMBOLS, *NUMBERS, *(it for it in DECLARED if "(" not in it)})
LEAVES = st.one_of(
    st.sampled_from(NAMES).map(Name),
    st.sampled_from(("1", "2", "10", "37", "0.30", ".5", "3e-3", "1.12e2")).map(Number),
    st.sampled_from([it for it in QUANTITIES if set(QUANTITIES[it].kinds) == {"i"}]).flatmap(
        indexed
    ),
)
TREES = st.recursive(LEAVES, grown, max_leaves=14)


@settings(max_examples=150)
@given(TREES)
def test_a_typeset_formula_reads_back(tree):
    back = read_tex(typeset(written(tree), DECLARED), NOTATION)
    assert residue(back) == residue(tree)
    assert read_formula(back.text, DECLARED) == back


@settings(max_examples=15)
@given(chains(TREES))
def test_typeset_comparisons_read_back(links):
    assume(len(text := written_comparisons(links)) < 4000)
    back = read_tex_comparisons(typeset(text, DECLARED), NOTATION)
    assert list(map(residue, back)) == list(map(residue, read_comparisons(text, DECLARED)))


def test_every_function_and_name_reads_back():
    letters = [Name(it) for it in "yxuvzt"]
    counts = {**ARITIES, **{name: 2 + more for name, more in BINDERS.items()}}
    calls = [Call(name, tuple(letters[:count])) for name, count in counts.items()]
    for tree in (*calls, Call("hyper", tuple(letters)), *map(Name, NAMES)):
        assert residue(read_tex(typeset(written(tree), DECLARED), NOTATION)) == residue(tree), tree


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("sigma_sliding(2, 4)/2", "s_{24}"),
        ("sigma_disjoint(1, 2)^2", r"\left(\sigma^{(\mathrm{db})}_{12}\right)^{2}"),
        ("Upsilon(varpi, 1)", r"\Upsilon'_{\rho_0}\left(\varpi\right)"),
        ("covariance(tt_sb, 1, 2)", r"\left(\Sigma^{(\mathrm{sb})}_{\mathrm{TopTwo}}\right)_{12}"),
        ("zeta(3)*zeta(x)", r"\zeta\left(3\right) \, \mathrm{zeta}\left(x\right)"),
        ("0.30*xt", r"0.30 \tilde{x}"),
    ],
)
def test_quantities_are_set_as_in_the_paper(text, latex):
    assert typeset(text) == latex

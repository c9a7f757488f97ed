"""A formula is cut into pieces that lose nothing."""

import re

from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.report.documents.line_breaks import FRACTION_WIDTH, pieces, width


def _joined(parts):
    return st.one_of(
        st.tuples(parts, st.sampled_from([" + ", " - ", " ", r" \cdot "]), parts).map("".join),
        parts.map(lambda it: rf"\left({it} + y + x y\right)^{{2}}"),
        st.tuples(parts, parts).map(lambda it: rf"\frac{{{it[0]}}}{{{it[1]}}}"),
    )


@given(st.recursive(st.sampled_from(["x", "12345678", r"\alpha", r"\rho_{0}"]), _joined))
def test_pieces_are_balanced_and_lose_nothing(latex):
    def bare(text):
        return re.sub(r"\\(left|right|big[lr])|\{\}| ", "", text)

    parts = pieces(latex)
    if r"\frac" not in latex or width(latex) <= FRACTION_WIDTH:
        assert bare("".join(parts)) == bare(latex)
    for part in parts:
        assert part.count("{") == part.count("}")
        assert part.count(r"\left") == part.count(r"\right")


def test_a_wide_fraction_becomes_a_product():
    long = " + ".join("x" * 30)
    over, under = (pieces(rf"\frac{{{a}}}{{{b}}}") for a, b in ((long, "y"), ("y", long)))
    assert "".join(over).startswith(r"\frac{1}{y} \bigl(x") and over[-1] == r"{}+ x\bigr)"
    assert "".join(under).startswith(r"\left(y\right) \bigl(x") and under[-1].endswith(")^{-1}")
    assert len(over) == len(under) == 30

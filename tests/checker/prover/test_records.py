"""The prover names neither erfc nor loggamma, and knows them from their records alone."""

import sympy as sp

from toptwo_sym.checker.claims.domain import Range, Region
from toptwo_sym.checker.claims.theory import Theory
from toptwo_sym.checker.prover.algebra import vanishes
from toptwo_sym.checker.prover.calculus import Facts
from toptwo_sym.checker.prover.calculus.analytic import is_analytic_at
from toptwo_sym.checker.prover.calculus.solving import monotone_image

x, y = sp.symbols("x y", real=True)
FACTS = Facts.of(Region(Theory(), None, {x: Range(sp.S(-1), sp.S(1))}, {}))


def test_a_definition_is_used():
    assert vanishes(sp.erfc(x) + sp.erf(x) - 1)
    assert not vanishes(sp.erfc(x) - sp.erf(x) - 1)


def test_a_falling_function_reverses_a_comparison():
    image = monotone_image(sp.erfc(x) - sp.erfc(y), FACTS.is_positive)
    assert sp.expand(image) == y - x


def test_a_function_is_analytic_just_where_its_record_says():
    assert is_analytic_at(sp.loggamma(x), x, sp.S.One, FACTS)
    assert not is_analytic_at(sp.loggamma(x), x, sp.S.Zero, FACTS)

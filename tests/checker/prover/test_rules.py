"""The prover under the empty theory, and under one that states a tie."""

import pytest
import sympy as sp

from toptwo_sym.checker.claims.domain import Range, Region
from toptwo_sym.checker.claims.theory import Theory
from toptwo_sym.checker.expressions.unknown_functions import UnknownFunction
from toptwo_sym.checker.prover import signs
from toptwo_sym.checker.prover.calculus import Facts, is_generic, linearised, on_region
from toptwo_sym.checker.prover.rules import ProofRules

x, t, square = sp.symbols("x t square", real=True)


class f(UnknownFunction):
    pass


def region(rules=None, **ranges):
    theory = Theory()
    theory.rules = rules or ProofRules()
    spans = {sp.Symbol(name, real=True): Range(*map(sp.S, ends)) for name, ends in ranges.items()}
    return Region(theory, None, spans, {})


def is_zero(formula, where):
    def test(resolve):
        return resolve.facts.algebra.vanishes(linearised(resolve(formula)))

    return on_region(test, Facts.of(where))


def test_signs_need_no_theory():
    assert signs.is_positive(sp.exp(x) - x, region(x=(-1, 1)))
    assert not signs.is_positive(sp.exp(x) - 3 * x, region(x=(-1, 1)))
    witness = dict(signs.counterexample(sp.exp(x) - 3 * x, region(x=(-1, 1))).values)[x]
    assert sp.exp(witness) < 3 * witness


def test_a_pole_is_isolated_only_if_the_denominator_is_not_zero_throughout():
    facts = Facts.of(region(x=(-1, 1)))
    assert is_generic(sp.sin(x) - x / 2, facts)
    assert not is_generic(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1, facts)


def test_the_names_of_the_paper_are_free_symbols():
    rho0, rho1 = sp.symbols("rho0 rho1", real=True)
    assert is_generic(rho0 - rho1, Facts.of(region(rho0=(0, 1), rho1=(0, 1))))


@pytest.mark.parametrize(("smoothness", "order"), [(0, 1), (0, 2), (1, 2)])
def test_an_unknown_function_is_integrated_only_as_far_as_it_is_smooth(smoothness, order):
    rules = ProofRules()
    rules.smoothness = lambda _: smoothness
    change = f(1, order - 1) - f(0, order - 1)
    formula = sp.Integral(f(t, order), (t, 0, 1)) - change
    assert is_zero(formula, region(rules)) == (order <= smoothness + 1)


def test_an_unknown_function_has_no_sign():
    assert not signs.is_nonnegative(f(x), region(x=(0, 1)))


def test_a_definition_counts_only_under_the_rules_that_state_it():
    class Squaring(ProofRules):
        def has_definitions(self, formula):
            return formula.has(square)

        def unfolded(self, node, resolve):
            return resolve(x**2) if node == square else None

    assert is_zero(square - x**2, region(Squaring(), x=(0, 1)))
    assert not is_zero(square - x**2, region(x=(0, 1)))

"""Finds antiderivatives term by term. The caller checks the result by differentiating it.

A rule returns a part of the antiderivative and what is still to be integrated, or None.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy as sp

from ...expressions.nodes import RECORDS
from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import differentiate, find, symbols_of
from ..algebra import Upper
from ..monomials import power_integral
from .facts import Facts
from .solving import linear_root
from .terms import MAX_DEGREE, Term, terms_of

MAX_ROUNDS = 30
MAX_SUBSTITUTIONS = 2
_COST_OF_TERM = 8
_SIMPLER_DERIVATIVE = (Upper, *(kind for kind in RECORDS if RECORDS[kind].simpler_derivative))

Step = tuple[sp.Expr, sp.Expr] | None


def antiderivative(
    integrand: sp.Expr,
    t: sp.Symbol,
    facts: Facts,
    keep: Callable[[Term], bool] = lambda _: False,
    depth: int = 0,
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """G and a rest, as {monomial: coefficient}, such that the integrand is G′ plus the rest.

    A term for which `keep` is true goes into the rest without a try.
    """
    found, rest = [], integrand
    left: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for count in range(MAX_ROUNDS + 1):
        remainders = []
        for monomial, coefficient in terms_of(rest, t, facts).items():
            facts.effort.spend(_COST_OF_TERM + _size(coefficient) // 20)
            term = Term.read(monomial, t)
            step = None if keep(term) or count == MAX_ROUNDS else _step(term, t, facts, depth)
            if step is None:
                left[monomial] += coefficient
            else:
                found.append(coefficient * step[0])
                remainders.append(coefficient * step[1])
        if (rest := sp.Add(*remainders)) == 0:
            break
    left = {monomial: c for monomial, c in left.items() if not facts.algebra.vanishes(c)}
    is_stuck = not find(integrand, UnknownFunction) and not all(
        keep(Term.read(monomial, t)) for monomial in left
    )
    if is_stuck and not depth and (step := _by_substitution(integrand, t, facts, depth)):
        return step[0], {}
    return sp.Add(*found), left


def _step(term: Term, t: sp.Symbol, facts: Facts, depth: int) -> Step:
    if not (
        _is_count(term.logs) and all(_is_moderate(n) for n in (term.power, *term.others.values()))
    ):
        return _by_substitution(term.build(t), t, facts, depth)
    if any(find(base, UnknownFunction) for base in term.others):
        return _unknown_derivative(term, t, facts)
    for rule in (_power, _gauss, _gamma, _trigonometric, _partial_fractions, _by_parts):
        if step := rule(term, t, facts):
            return step
    return _by_substitution(term.build(t), t, facts, depth)


@lru_cache(maxsize=10_000)
def _size(node: sp.Basic) -> int:
    return 1 + sum(map(_size, node.args))


def _is_count(number: sp.Expr) -> bool:
    return bool(number.is_Integer and 0 <= number <= MAX_DEGREE)


def _is_moderate(number: sp.Expr) -> bool:
    return not number.is_Integer or abs(number) <= 10 * MAX_DEGREE


def _unknown_derivative(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    """∫ w f⁽ⁿ⁾ by parts, for an unknown function f. That needs f⁽ⁿ⁻¹⁾ to be continuous."""
    (call, count), *others = [
        factor for factor in term.others.items() if find(factor[0], UnknownFunction)
    ]
    highest = facts.smoothness + 1
    if (
        others
        or count != 1
        or not (isinstance(call, UnknownFunction) and 0 < call.order <= highest)
    ):
        return None
    weight = term.without(call).build(t) / differentiate(call.args[0], t)
    lower = call.func(call.args[0], call.order - 1)
    return weight * lower, -differentiate(weight, t) * lower


def _power(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    if term.others or term.exponent != 0:
        return None
    if term.power == -1 and not term.logs and facts.sign(t) < 0:
        return sp.log(-t), sp.S.Zero
    return power_integral(term.power, term.logs, t), sp.S.Zero


def _gamma(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    """t^p log(t)ⁿ exp(−c tᵏ): elementary for k = 1 and a whole p, and else Γ((p+1)/k, c tᵏ)."""
    rate, shape = sp.factor_terms(-term.exponent).as_independent(t, as_Add=False)
    base, k = shape.as_base_exp()
    if term.others or base != t or t in symbols_of(k):
        return None
    if k == 1 and _is_count(term.power) and not term.logs:
        part = -term.build(t) / rate
        return part, -term.power * part / t
    if not facts.is_positive(t) or facts.sign(rate) <= 0:
        return None
    p = sp.Dummy()
    general = -Upper((p + 1) / k, rate * t**k, 0) * rate ** (-(p + 1) / k) / k
    return differentiate(general, p, int(term.logs)).xreplace({p: term.power}), sp.S.Zero


def _gauss(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    """tⁿ times the exponential of a quadratic."""
    if term.others or term.logs or not _is_count(term.power):
        return None
    found = linear_root(sp.expand(differentiate(term.exponent, t)), t)
    if not found or not facts.is_positive(-found[0]):
        return None
    rate, centre = -found[0] / 2, found[1]
    if term.power:
        part = -term.build(t) / (2 * rate * t)
        return part, centre * term.build(t) / t - (term.power - 1) * part / t
    height = sp.exp(sp.expand(rate * centre**2)) * sp.sqrt(sp.pi / rate) / 2
    return height * sp.erf(sp.sqrt(rate) * (t - centre)), sp.S.Zero


def _trigonometric(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    """tⁿ exp(ct) times the sine or cosine of a linear function."""
    if len(term.others) != 1 or term.logs or not _is_count(term.power):
        return None
    ((call, count),) = term.others.items()
    if count != 1 or not isinstance(call, sp.sin | sp.cos):
        return None
    c, k = differentiate(term.exponent, t), differentiate(call.args[0], t)
    if t in symbols_of(c) | symbols_of(k):
        return None
    part = sp.exp(term.exponent) * (c * call - differentiate(call, t)) / (c**2 + k**2)
    return t**term.power * part, -term.power * t ** (term.power - 1) * part


def _partial_fractions(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    """One step of partial fractions over linear factors, or over one factor a + bt + ct²."""
    poles = [b for b, n in {t: term.power, **term.others}.items() if n.is_Integer and n < 0]
    lines = [(base, *found) for base in poles if (found := linear_root(base, t))]
    if len(lines) > 1:
        (first, a, x), (second, b, y) = lines[:2]
        whole = term.build(t)
        return sp.S.Zero, (whole * first / a - whole * second / b) / (y - x)
    if len(poles) != 1 or len(term.others) != 1 or term.logs or term.exponent != 0:
        return None
    (base,), n = poles, -term.others.get(poles[0], 0)
    slope = differentiate(base, t)
    if not (_is_count(term.power) and n and (found := linear_root(slope, t))):
        return None
    c, centre = found[0] / 2, found[1]
    least = sp.expand(base.xreplace({t: centre}))
    if term.power > 1:
        lower = t ** (term.power - 2) / c
        return sp.S.Zero, lower * base ** (1 - n) - lower * sp.expand(base - c * t**2) * base**-n
    if term.power == 1:
        return power_integral(-n, 0, base) / (2 * c), centre * base**-n
    if n > 1:
        scale = 2 * least * (n - 1)
        return (t - centre) * base ** (1 - n) / scale, (2 * n - 3) * base ** (1 - n) / scale
    if not facts.is_positive(least / c):
        return None
    width = sp.sqrt(least / c)
    return sp.atan((t - centre) / width) / (c * width), sp.S.Zero


def _by_parts(term: Term, t: sp.Symbol, facts: Facts) -> Step:
    """A power and its logarithms, times one function whose derivative is simpler."""
    if len(term.others) != 1 or term.exponent != 0:
        return None
    ((call, count),) = term.others.items()
    if count != 1 or not isinstance(call, _SIMPLER_DERIVATIVE):
        return None
    if isinstance(call, Upper):
        if t in symbols_of(call.args[0]):
            return None
    elif term.power == -1 or term.logs or not term.power.is_Integer:
        return None
    weight = power_integral(term.power, term.logs, t)
    return weight * call, -weight * differentiate(call, t)


def _by_substitution(integrand: sp.Expr, t: sp.Symbol, facts: Facts, depth: int) -> Step:
    if depth >= MAX_SUBSTITUTIONS:
        return None
    for inner in list(_inner_functions(integrand, t))[:4]:
        facts.effort.spend(10)
        w = sp.Dummy("w", positive=True) if facts.is_positive(inner) else sp.Dummy("w", real=True)
        slope = differentiate(inner, t)
        found = linear_root(inner, t)
        if slope == 0 or (found and not integrand.xreplace({inner: w}).is_polynomial(t)):
            continue
        changed = sp.powsimp(
            sp.factor_terms(integrand.xreplace({inner: w})) / sp.factor_terms(slope)
        )
        changed = changed.xreplace({inner: w})
        if found:
            changed = changed.xreplace({t: w / found[0] + found[1]})
        elif inner.is_Pow and inner.base == t and t.is_positive:
            changed = changed.xreplace({t: w ** (1 / inner.exp)})
        elif t in symbols_of(changed):
            changed = facts.algebra.normal(changed)
        if t not in symbols_of(changed):
            part, left = antiderivative(changed, w, facts.about(w, inner), depth=depth + 1)
            if not left:
                return part.xreplace({w: inner}), sp.S.Zero
    return None


def _inner_functions(expression: sp.Expr, t: sp.Symbol) -> Iterator[sp.Expr]:
    """Arguments of calls and bases of powers, outermost first, and then the calls."""
    nodes = [node for node in sp.preorder_traversal(expression) if t in symbols_of(node)]
    calls = [node for node in nodes if isinstance(node, sp.Function)]
    inner = (
        [node.base for node in nodes if node.is_Pow]
        + [a for call in calls for a in call.args]
        + calls
    )
    yield from (
        candidate
        for candidate in dict.fromkeys(inner)
        if candidate != t and t in symbols_of(candidate)
    )

"""Means and covariances of any functions of a block's two largest values X and Y, at scale 1.

`mean_of` and `covariance_of` return formulas in placeholders, and `values.evaluate_formula` gives
their digits. Other symbols in a function stay free, and may be substituted afterwards. Sums of
powers and logarithms have closed forms. All else stays an integral, which only quadrature
evaluates quickly: see `needs_quadrature`.
"""

from itertools import product

import sympy as sp

from ..checker.expressions.nodes import Held
from ..checker.expressions.walks import find, symbols_of
from ..checker.numerics.evaluator import Bindings
from ..errors import InputError, abridge, choose
from ..model import Rho
from ..model.likelihood import MomentFunction
from ..model.symbols import alpha
from ..model.top_two import Integrand, NeedsSimulation, NoMoment, X, Y, slot
from ..symbolic.rules import Monomial
from .primitives import (
    ball_evaluator,
    margins_of_existence,
    placeholder,
    placeholders_in,
    split_call,
)

__all__ = [
    "NeedsSimulation",
    "NoMoment",
    "X",
    "Y",
    "check_existence",
    "covariance_of",
    "mean_of",
    "needs_quadrature",
]

MAX_LOGS = 8
MAX_TERMS = 60

Powers = tuple[sp.Expr, int, sp.Expr, int]  # of U, log X, V and log Y
_NOT_SMOOTH = {"Piecewise", "Switch", "Abs", "Min", "Max", "sign", "floor", "ceiling", "Heaviside"}


def mean_of(function: sp.Expr) -> sp.Expr:
    """E g(X, Y) under the Fréchet-Welsch law."""
    constant, *parts = _parts(function)
    return constant + sp.Add(*map(_mean_of_part, parts))


def covariance_of(first: sp.Expr, second: sp.Expr, blocks: str) -> sp.Expr:
    """The limit of k times the covariance of two means over `disjoint` or `sliding` blocks."""
    choose("kind of blocks", blocks, ("disjoint", "sliding"))
    first_parts, second_parts = (
        [part for part in _parts(function)[1:] if part != 0] for function in (first, second)
    )
    pairs = product(first_parts, second_parts)
    return sp.Add(*(_covariance_of_parts(*pair, blocks) for pair in pairs))


def needs_quadrature(formula: sp.Basic) -> bool:
    """Whether it holds a mean or covariance that has no closed form."""
    return bool(find(formula, Integrand))


def check_existence(formula: sp.Basic, rho: Rho | None, values: Bindings) -> None:
    """Raise `NoMoment` if a moment of powers is infinite at these values.

    For other functions, quadrature raises it.
    """
    for call in sorted(placeholders_in(formula), key=sp.default_sort_key):
        for margin in margins_of_existence(call, rho):
            if _is_nonpositive(margin, rho, values):
                raise NoMoment(f"{_in_words(call, values)} does not exist: the tail is too heavy")


def _is_nonpositive(margin: sp.Expr, rho: Rho | None, values: Bindings) -> bool:
    """Without a ρ, a margin must fail under independence too, where it is wider by 1."""
    filled = margin.xreplace(_exact(values))
    if rho is None:
        return bool((filled + 1).is_nonpositive)
    if filled.is_Rational:
        return filled <= 0
    try:
        return bool(ball_evaluator(rho, {}, 128)(filled) <= 0)
    except KeyError:  # a symbol without a value
        return False


def _exact(values: Bindings) -> dict:
    return {name: value for name, value in values.items() if isinstance(value, sp.Basic)}


def _in_words(call: sp.Expr, values: Bindings) -> str:
    name, indices, _ = split_call(call)
    if name == "power_mean":
        x_part, y_part = MomentFunction(1, *indices[:2]), MomentFunction(2, *indices[2:])
        words, functions = "the expectation of", [x_part.of(X) * y_part.of(Y)]
    else:
        pair = MomentFunction(*indices[:3]), MomentFunction(*indices[3:])
        words, functions = "the covariance of", [f.of(X if f.rank == 1 else Y) for f in pair]
    named = " and ".join(_text(function.xreplace(_exact(values))) for function in functions)
    return f"{words} {named}" + (f" at alpha = {values[alpha]}" if alpha in values else "")


def _text(function: sp.Expr) -> str:
    return abridge(str(function).replace("**", "^"), 60)


def _parts(function: sp.Expr) -> list[sp.Expr]:
    """The terms that hold neither statistic, X alone, Y alone, and both."""
    function = (sp.S.One * function).replace(
        lambda node: isinstance(node, Held) and node.has(X, Y), lambda node: node.args[0]
    )
    for node in sp.preorder_traversal(function):
        if type(node).__name__ in _NOT_SMOOTH and node.has(X, Y):
            raise NeedsSimulation(
                f"{_text(node)} may have a jump or a corner; quadrature needs a smooth function"
            )
    groups: list[list[sp.Expr]] = [[], [], [], []]
    for term in _terms(function):
        groups[term.has(X) + 2 * term.has(Y)].append(term)
    return [sp.Add(*group) for group in groups]


def _terms(function: sp.Expr) -> list[sp.Expr]:
    """Multiplied out in X and Y, with constants and the arguments of functions left whole."""
    if not function.has(X, Y):
        return [function]
    if isinstance(function, sp.log) and (opened := sp.expand_log(function)) != function:
        return _terms(opened)
    if function.is_Add:
        return [term for part in function.args for term in _terms(part)]
    if function.is_Mul:
        factors = function.args
    elif function.is_Pow and function.exp.is_Integer and 1 < function.exp <= MAX_LOGS:
        factors = (function.base,) * int(function.exp)
    else:
        return [sp.expand_power_base(function, deep=False)]
    terms = [sp.S.One]
    for factor in factors:
        products = (left * right for left in terms for right in _terms(factor))
        terms = list(sp.Add.make_args(sp.Add(*products)))
        if len(terms) > MAX_TERMS:
            raise InputError(f"a function of X and Y may have {MAX_TERMS} terms, multiplied out")
    return terms


def _as_powers(part: sp.Expr) -> dict[Powers, sp.Expr] | None:
    """The coefficient of each product of powers and logarithms, if there is nothing else."""
    coefficients: dict[Powers, sp.Expr] = {}
    for term in sp.Add.make_args(part):
        in_x = Monomial.read(term, X)
        in_y = Monomial.read(in_x.rest, Y)
        if sp.Tuple(in_y.rest, in_x.power, in_y.power).has(X, Y) or not all(
            logs.is_Integer and 0 <= logs <= MAX_LOGS for logs in (in_x.logs, in_y.logs)
        ):
            return None
        x_power, y_power = (sp.expand_mul(-read.power / alpha) for read in (in_x, in_y))
        key = x_power, int(in_x.logs), y_power, int(in_y.logs)
        coefficients[key] = coefficients.get(key, 0) + in_y.rest
    return {key: value for key, value in coefficients.items() if value != 0}


def _integrated(name: str, *functions: sp.Expr) -> sp.Expr:
    """The placeholder of functions that have no closed form, with their constants beside them."""
    together = sp.Tuple(*functions)
    calls = placeholders_in(together)
    free = symbols_of(together.xreplace(dict.fromkeys(calls, alpha))) - {X, Y, alpha}
    constants = sorted(calls | free, key=sp.default_sort_key)
    slots = {constant: slot(k) for k, constant in enumerate(constants)}
    return placeholder(name, Integrand(*together.xreplace(slots)), *constants)


def _power_mean(powers: Powers) -> sp.Expr:
    return sp.S.One if powers == (0, 0, 0, 0) else placeholder("power_mean", *powers)


def _mean_of_part(part: sp.Expr) -> sp.Expr:
    if (powers := _as_powers(part)) is None:
        return _integrated("function_mean", part)
    return sp.Add(*(factor * _power_mean(key) for key, factor in powers.items()))


def _covariance_of_parts(first: sp.Expr, second: sp.Expr, blocks: str) -> sp.Expr:
    joint = [part for part in (first, second) if part.has(X) and part.has(Y)]
    if joint and blocks == "sliding":
        raise NeedsSimulation(
            "for sliding blocks Lemma B.6 covers sums of a function of X and a function of Y,"
            f" and {_text(joint[0])} is none"
        )
    first_powers, second_powers = _as_powers(first), _as_powers(second)
    if first_powers is not None and second_powers is not None:
        pairs = product(first_powers.items(), second_powers.items())
        return sp.Add(*(a * b * _power_covariance(f, g, blocks) for (f, a), (g, b) in pairs))
    if joint:
        both = _integrated("function_mean", first * second)
        return both - _mean_of_part(first) * _mean_of_part(second)
    return _integrated(f"function_{blocks}", *sorted((first, second), key=sp.default_sort_key))


def _power_covariance(first: Powers, second: Powers, blocks: str) -> sp.Expr:
    if (0, 0, 0, 0) in (first, second):
        return sp.S.Zero
    if blocks == "disjoint":
        x_power, x_logs, y_power, y_logs = (a + b for a, b in zip(first, second, strict=True))
        both = _power_mean((x_power, x_logs, y_power, y_logs))
        return both - _power_mean(first) * _power_mean(second)
    lower, upper = sorted(map(_of_one_statistic, (first, second)), key=sp.default_sort_key)
    return placeholder("power_sliding", *lower, *upper)


def _of_one_statistic(powers: Powers) -> tuple[int, sp.Expr, int]:
    x_power, x_logs, y_power, y_logs = powers
    return (1, x_power, x_logs) if (y_power, y_logs) == (0, 0) else (2, y_power, y_logs)

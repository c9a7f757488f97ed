"""The paper as the checker sees it: a `Theory` whose unknown function is ρ."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp
from mpmath import libmp, mp

from .. import symbolic
from ..checker import second_reader
from ..checker.claims.domain import Domain, FunctionClasses, Point, Range, values_of
from ..checker.claims.files import Claim
from ..checker.claims.theory import Measurement, Number, Quantity, Question, Theory
from ..checker.claims.verdicts import Verdict
from ..checker.expressions.building import Scope
from ..checker.expressions.parsing import parse
from ..checker.expressions.substitution import filled
from ..checker.expressions.walks import find, symbols_of
from ..checker.numerics.balls import BallEvaluator
from ..checker.numerics.evaluator import Bindings, Evaluator
from ..checker.syntax.tree import Call, Definition
from ..errors import InputError, shorten
from ..model import Rho, parse_rho, symbols
from ..model.membership import Piece
from ..model.rho import FAMILIES, OUTSIDERS, family_member, family_pieces, outsider
from ..model.symbols import eta, rho0, rho1, varpi
from ..model.top_two import X, Y, slot
from ..theory import primitives
from ..theory.calls import CALLS
from ..theory.primitives import FAMILY, derived, derived_for, placeholders_in
from . import measured, scopes, simulations
from .notation import paper_notation
from .rho_rules import RhoRules
from .vocabulary import ESTIMATORS, NUMBERS, QUANTITIES, RANGES, SYMBOLS

MAX_QUADRATURE_DIGITS = 110
MAX_CORNERS = 12
RHO_CLASSES = {
    "any": ("kink", "power", "linear"),
    "smooth": ("power", "linear"),
    **{family: (family,) for family in FAMILIES},
}
_SLOW = {"sigma_sliding", "sliding_part", "gev_sigma_disjoint", "gev_sigma_sliding"}
_SLOW |= {"power_sliding", "function_disjoint", "function_sliding"}
_PARAMETERS = {"alpha", "rho0", "varpi", "tau_bar", "sigma", "zeta", "r", "n", "c"}


class DependenceFunction(FunctionClasses):
    """The ρ of (2.2). Along each family it is given by ρ₀ = ρ(0), to which ρ₁ and ϖ are tied."""

    name = "rho"
    parameter = rho0
    tied = frozenset({rho0, rho1, varpi, FAMILY})
    classes = RHO_CLASSES
    default = parse_rho("iid")
    computed = frozenset({rho1, varpi})

    def is_chosen_by(self, name: str, value: object) -> bool:
        """A range, a list or a number makes `rho` a symbol of the user's. Only "0" is a ρ."""
        if name != self.name or not isinstance(value, str):
            return False
        try:
            return len(value) > 40 or "e" in value.lower() or Fraction(value) == 0
        except (ValueError, ZeroDivisionError):
            return True

    def read(self, text: str | None) -> tuple[Rho | str, str | None]:
        text = "any" if text is None else text
        family = text.partition(":")[0].strip()
        member = text if text in self.classes else parse_rho(text)
        return member, family if family in FAMILIES else None

    def check(self, domain: Domain) -> None:
        if (spec := domain.specs.get(rho0)) is None:
            return
        values, ball = values_of(spec), BallEvaluator(bits=800)
        if not all(value.is_number and 0 <= ball(value) <= 1 for value in values):
            raise InputError("rho0 must be a number from 0 to 1")
        fixed = domain.member
        if isinstance(fixed, Rho) and not isinstance(spec, Range) and {fixed.rho0} != set(values):
            raise InputError(f"rho = {shorten(fixed.name)} fixes rho0; name a family to choose it")

    def appears_in(self, formula: sp.Basic) -> bool:
        return bool(find(formula, symbols.rho))

    def shapes(self, formula: sp.Basic) -> bool:
        return formula.has(symbols.rho, rho1, FAMILY)

    def member(self, family: str, value: sp.Expr) -> Rho:
        return family_member(family, value)

    def general_member(self, family: str) -> Rho:
        return Rho(family, rho0, family_pieces(family), family)

    def outsiders(self, class_name: str) -> list[Callable[[sp.Expr], Any]]:
        return [partial(outsider, kind) for kind in OUTSIDERS.get(class_name, ())]

    def bent_at_arguments(self, class_name: str, formula: sp.Basic, point: Point) -> list[Any]:
        """The arguments are those of ρ, and the limits of integrals against it."""
        if class_name != "any" or (at_zero := point.coordinates[rho0]) in (0, 1):
            return []
        arguments = [call.args[0] for call in find(formula, symbols.rho)]
        for integral in filter(self.appears_in, find(formula, sp.Integral)):
            arguments += integral.limits[0][1:]
        values = point.coordinates
        places = {filled(filled(argument, values), values) for argument in arguments}
        corners = sorted(place for place in places if _is_inside_unit_interval(place))
        return [_bent_at(corner, at_zero) for corner in corners[:MAX_CORNERS]]

    def parameter_of(self, member: Any) -> dict[sp.Symbol, sp.Expr]:
        return {rho0: member.rho0}

    def tied_formulas(self, member: Any, parameter_varies: bool) -> dict[sp.Symbol, sp.Expr]:
        ratio = {varpi: symbolic.shape_ratio(rho0)} if parameter_varies else {}
        return {rho1: derived_for(symbolic.RHO1, member), **ratio}


class TopTwoTheory(Theory):
    """Quantities stay placeholders, which `symbolic` and `quadrature` each resolve."""

    symbols = tuple(SYMBOLS.values())
    ranges = RANGES
    quantities = NUMBERS | QUANTITIES
    words = (*ESTIMATORS, *FAMILIES)
    unknown = DependenceFunction()
    notation = paper_notation()
    rules = RhoRules()

    def scope(self, domain: Domain, definitions: Mapping[str, Definition]) -> Scope:
        scope = super().scope(domain, definitions)
        return replace(scope, functions={**scope.functions, "for_family": scopes.for_family})

    def read_quantity(
        self, quantity: Quantity, domain: Domain, scope: Scope, call: Call
    ) -> sp.Expr:
        return scopes.read_quantity(quantity, domain, scope, call)

    def placeholders_in(self, formula: sp.Basic) -> frozenset[sp.Expr]:
        return placeholders_in(formula)

    def is_slow(self, formula: sp.Expr) -> bool:
        return any(call.func.__name__ in _SLOW for call in placeholders_in(formula))

    def has_one_route(self, formula: sp.Expr) -> bool:
        return any(map(primitives.is_double_integral, placeholders_in(formula)))

    def derived(self, formula: sp.Expr, member: Any = None) -> sp.Expr:
        return derived(formula) if member is None else derived_for(formula, member)

    def evaluator(self, member: Any, values: Bindings, bits: int) -> Evaluator:
        return primitives.ball_evaluator(member, values, bits)

    def second_route(self, question: Question) -> Number:
        """The quantity's own formula in mpmath, with its placeholders by quadrature."""
        name, rebound, digits = question.name, question.rebound, question.digits
        quantity = self.quantities[name]
        if name in CALLS:
            formula, values = _of_functions(quantity, question.arguments)
        else:
            arguments = map(_argument, quantity.kinds, question.arguments)
            formula, values = quantity.with_stand_ins(list(arguments))
        rho = _rho_of(question)
        for symbol in symbols_of(formula) - values.keys():
            if symbol.name in rebound and symbol not in (rho0, FAMILY):
                values[symbol] = _argument("r", rebound[symbol.name])
            elif symbol not in self.unknown.tied:
                values[symbol] = _argument("r", question.symbol_value(symbol.name, 2 * digits))
        if placeholders_in(formula) or name in NUMBERS:
            # Quadrature has guard digits of its own, and is too slow to add the reader's.
            digits -= second_reader.GUARD_DIGITS
            if digits > MAX_QUADRATURE_DIGITS:
                raise second_reader.Unsettled(name)
        try:
            return primitives.resolved_quadrature(rho.insert(formula), rho, values, digits)
        except (ArithmeticError, ValueError, TypeError) as error:
            raise second_reader.Unsettled(name) from error

    def depends_on(self, name: str) -> Collection[str]:
        return {"rho0"} if name in ("rho", "rho1", "varpi") else _PARAMETERS

    def variables_of(self, name: str) -> Collection[str]:
        return ("X", "Y") if name in CALLS else ()

    def kinks(self, question: Question) -> list[sp.Expr]:
        rho = _rho_of(question)
        return [piece.low.xreplace({rho0: rho.rho0}) for piece in rho.pieces[1:]]

    def measure(self, formula: sp.Expr, point: Point, thorough: bool) -> Measurement | None:
        return measured.measure(formula, point, thorough)

    def read_simulation(self, claim: Claim) -> object:
        return simulations.read_simulation(claim)

    def judge_simulation(self, claim: Claim, thorough: bool) -> Verdict:
        return simulations.judge_simulation(claim, thorough)


THEORY = TopTwoTheory()


def _is_inside_unit_interval(place: sp.Expr) -> bool:
    return bool(place.is_number and 0 < BallEvaluator()(place) < 1)


def _bent_at(corner: sp.Expr, at_zero: sp.Expr) -> Rho:
    """The member of (2.2) with this ρ₀ whose one kink is at `corner`, and as sharp as can be."""
    height = rho0 if at_zero <= 1 - corner else 1 - corner
    pieces = (
        Piece(sp.S.Zero, corner, rho0 + (height - rho0) * eta / corner),
        Piece(corner, sp.S.One, height * (1 - eta) / (1 - corner)),
    )
    bodies = (str(piece.body.xreplace({rho0: at_zero})).replace("**", "^") for piece in pieces)
    return Rho(f"Min({', '.join(bodies)})", at_zero, pieces)


def _of_functions(quantity: Quantity, arguments: Sequence[Any]) -> tuple[sp.Expr, dict]:
    """The formula for functions that the second reader has written out, and its slots' values."""
    count = len(quantity.kinds)
    names, values = {"X": X, "Y": Y}, {}
    for position, number in enumerate(arguments[count:]):
        value, name = _argument("r", number), slot(position).name
        names[name] = value if isinstance(value, sp.Rational) else sp.Dummy(name, real=True)
        if names[name].is_Dummy:
            values[names[name]] = value
    return quantity.derive(*(parse(text, names) for text in arguments[:count])), values


def _rho_of(question: Question) -> Rho:
    """The point's ρ, or the member of a family to which `diff`, `subs` or `for_family` moves it."""
    rho, rebound = question.point.member, question.rebound
    assert isinstance(rho, Rho)
    if not rebound.keys() & {rho0.name, FAMILY.name}:
        return rho
    at_zero = _exact(rebound[rho0.name]) if rho0.name in rebound else rho.rho0
    if not 0 <= at_zero <= 1:
        raise second_reader.Undefined(question.name)
    family = rebound.get(FAMILY.name) or question.domain.family or rho.family or "linear"
    return family_member(family, at_zero)


def _exact(number: Number) -> sp.Rational:
    if isinstance(number, Fraction | int):
        return sp.Rational(number.numerator, number.denominator)
    return sp.Rational(*map(int, libmp.to_rational(number._mpf_)))


def _argument(kind: str, value: Number | str | None) -> sp.Expr | Number | None:
    """A value of the second reader's, as a quantity's formula takes it."""
    if isinstance(value, str):
        return sp.Symbol(value)
    if isinstance(value, Fraction | int):
        return _exact(value)
    if value == mp.inf:
        return sp.oo
    return _exact(value) if kind == "i" else value

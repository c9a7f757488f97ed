"""How the first reader reads a call of one of the paper's quantities.

A quantity depends on α, ρ₀ and the rest implicitly, and takes them as the scope has them. So
inside `diff` or `subs` in ρ₀, all that is tied to ρ₀ moves with it.
"""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ..checker.claims.domain import Domain, values_of
from ..checker.claims.theory import Quantity, parameter_values
from ..checker.expressions.building import Scope, check_count
from ..checker.expressions.nodes import Min
from ..checker.expressions.requirements import Need
from ..checker.expressions.substitution import substitute
from ..checker.expressions.walks import find, symbols_of
from ..checker.syntax.tree import Call, Name
from ..errors import InputError
from ..model import Rho, parse_rho, symbols
from ..model.rho import FAMILIES
from ..model.symbols import alpha, rho0, rho1, tau_bar, varpi, zeta
from ..model.top_two import X, Y
from ..theory.primitives import (
    FAMILY,
    family_number,
    margins_of_existence,
    placeholder,
    placeholders_in,
)
from .vocabulary import SYMBOLS, word

_KINK, _LINEAR, _INDEPENDENT = map(parse_rho, ("kink:0.5", "linear:0.5", "iid"))


def for_family(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 2, 2)
    formula, family = call.arguments
    name = word(family.name if isinstance(family, Name) else family.text, FAMILIES)
    return scope.binding(FAMILY.name, family_number(name)).read(formula)


def read_quantity(quantity: Quantity, domain: Domain, scope: Scope, call: Call) -> sp.Expr:
    if "f" in quantity.kinds:
        arguments, stand_ins = _read_functions(len(quantity.kinds), domain, scope, call)
        template = quantity.derive(*arguments)
    else:
        arguments = quantity.read_arguments(scope, call)
        template, stand_ins = quantity.with_stand_ins(arguments)
    parameters = _parameters(domain, scope, call, template)
    if parameters.get(rho0, rho0) != rho0 or FAMILY.name in scope.rebound:
        template = _moved(template)
        parameters = _parameters(domain, scope, call, template)
    scope.notes.symbols.update(
        value for value in parameters.values() if value.is_Symbol and not value.is_Dummy
    )
    scope.require(
        (("positive", value) for slot, value in stand_ins.items() if slot.is_positive), call
    )
    scope.require(_admissible(domain, parameters), call)
    is_iid = isinstance(domain.member, Rho) and domain.member.rho0 == 1
    for kind, condition in quantity.needs(*arguments):
        at_iid = {rho0: sp.S.One} if is_iid and parameters.get(rho0) == rho0 else {}
        scope.require([(kind, _with_parameters(condition, arguments, at_iid or parameters))], call)
    result = substitute(template, {k: v for k, v in (parameters | stand_ins).items() if k != v})
    if "f" in quantity.kinds:
        scope.require(_finite_moments(result, domain), call)
    return result


def _read_functions(
    count: int, domain: Domain, scope: Scope, call: Call
) -> tuple[list[sp.Expr], dict[sp.Symbol, sp.Expr]]:
    """Functions of X ≥ Y, and the value of each symbol that stands in for one of their constants.

    The constants have their meaning already, and must not move with the quantity's parameters.
    """
    check_count(call, count, count)
    largest, second = sp.Dummy("X", positive=True), sp.Dummy("Y", positive=True)
    ranges = (largest, sp.S.Zero, sp.oo), (second, sp.S.Zero, largest)
    inner = replace(scope.binding("X", largest).binding("Y", second), bound=(*scope.bound, *ranges))
    functions = sp.Tuple(*map(inner.read, call.arguments))
    constants = symbols_of(functions) - {largest, second}
    if scope.rebound.get(alpha.name, domain.symbols.get(alpha.name)) == alpha:
        constants -= {alpha}
    names = {
        constant: sp.Dummy(constant.name, **constant.assumptions0)
        for constant in sorted(constants, key=sp.default_sort_key)
    }
    renamed = functions.xreplace({largest: X, second: Y, **names})
    return list(renamed), {name: constant for constant, name in names.items()}


def _finite_moments(formula: sp.Expr, domain: Domain) -> Iterator[Need]:
    """The limits on powers, which are narrowest for the linear family and widest for the kink."""
    for call in placeholders_in(formula):
        if not margins_of_existence(call, None):
            continue
        at_zero, family = call.args[-2:]
        if isinstance(domain.member, Rho) and (at_zero, family) == (rho0, FAMILY):
            yield from (
                ("positive", margin) for margin in margins_of_existence(call, domain.member)
            )
            continue
        holds_linear = domain.member in ("any", "smooth", "linear") and family == FAMILY
        dependent = margins_of_existence(call, _LINEAR if holds_linear else _KINK)
        independent = margins_of_existence(call, _INDEPENDENT)
        if not all(margin.is_positive for margin in dependent):
            cases = (Min(*independent), at_zero >= 1), (Min(*dependent), True)
            yield "positive", sp.Piecewise(*cases)


def _with_parameters(formula: sp.Expr, arguments: list[sp.Expr], values: dict) -> sp.Expr:
    """Put in the ρ₀ of a quantity's own condition, and leave that of its arguments."""
    own = find(formula, sp.Piecewise).difference(
        *(find(argument, sp.Piecewise) for argument in arguments)
    )
    return formula.xreplace({cases: cases.xreplace(values) for cases in own})


def _parameters(domain: Domain, scope: Scope, call: Call, template: sp.Expr) -> dict:
    """The value that the scope gives each of the model's symbols in the template."""
    used = {
        symbol
        for symbol in symbols_of(template)
        if SYMBOLS.get(symbol.name) == symbol or symbol == FAMILY
    }
    if used & {varpi, rho1} or find(template, symbols.rho):
        used.add(rho0)
    values = parameter_values(used, domain, scope, call)
    if "rho1" in scope.rebound and FAMILY in used:
        raise InputError(f"{call.name} depends on all of rho, so rho1 cannot vary on its own")
    at_zero = values.get(rho0, rho0)
    if at_zero != rho0 and values.get(varpi) == varpi:
        values[varpi] = placeholder("varpi_at").xreplace({rho0: at_zero})
    if at_zero != rho0 and values.get(FAMILY) == FAMILY:
        values[FAMILY] = _family(domain, at_zero, call)
    elif at_zero in (0, 1) and FAMILY in values:
        values[FAMILY] = family_number("linear")
    return values


def _family(domain: Domain, at_zero: sp.Expr, call: Call) -> sp.Expr:
    """The family along which ρ follows ρ₀. All of them meet at 0 and at 1."""
    if at_zero in (0, 1):
        return family_number("linear")
    if domain.family:
        return family_number(domain.family)
    if not isinstance(domain.member, str):
        raise InputError(
            f"{call.name} can follow rho0 only along a family; name one as rho under where"
        )
    return FAMILY


def _moved(template: sp.Expr) -> sp.Expr:
    """The template with ρ and ρ₁ as placeholders, which carry their own ρ₀ and family."""
    calls = {
        node: placeholder("rho_at", node.args[0], node.order)
        for node in find(template, symbols.rho)
    }
    return template.xreplace({rho1: placeholder("rho1_at"), **calls})


def _admissible(domain: Domain, parameters: dict) -> Iterator[Need]:
    """What the model asks of its parameters. A stated range that breaks it is bad input."""
    for symbol, value in parameters.items():
        if symbol in (varpi, rho1, FAMILY) or value == symbol == rho0:
            continue
        if value == domain.symbols[symbol.name]:
            _check_stated_values(domain, symbol)
        if symbol in (rho0, zeta):
            yield from (("nonnegative", value), ("nonnegative", 1 - value))
        elif symbol.is_positive or symbol == tau_bar:
            yield "nonnegative" if symbol == tau_bar else "positive", value


def _check_stated_values(domain: Domain, parameter: sp.Symbol) -> None:
    """Refuse values under `where` that a parameter of the model cannot have."""
    if not (parameter.is_positive or parameter == tau_bar):
        return
    for value in values_of(domain.specs.get(domain.symbols[parameter.name], [])):
        if value.is_negative or (parameter == alpha and value == 0):
            raise InputError(f"{parameter} must be positive in the paper's quantities")

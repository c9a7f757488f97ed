"""An estimator as data: its parameters and equations, from a file or from Python.

The estimate makes the mean over blocks of each equation zero. `X` and `Y` are a block's two largest
values, and `F(X)` and `F(Y)` their empirical distribution functions. The text is parsed, never run.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import sympy as sp

from ..checker.expressions.building import Scope, check_count
from ..checker.expressions.calls import CONSTANTS, FUNCTIONS
from ..checker.expressions.parsing import read_formula
from ..checker.syntax.tree import Call
from ..errors import InputError, choose, shorten
from ..files import read_toml
from ..model.symbols import alpha, rho0, sigma
from ..model.top_two import X, Y

FILE_FORMAT = 1
MAX_ESTIMATORS = 12
MAX_LENGTH = 400
MAX_STATISTICS = 12
MAX_WHOLE_POWER = 6  # of a sum, which is multiplied out

BLOCKS = ("disjoint", "sliding")
TARGETS = {"alpha": alpha, "sigma": sigma}
F_X, F_Y = sp.symbols("F(X) F(Y)", positive=True)
DATA = (X, Y, F_X, F_Y)

# The theory differentiates each equation, so functions with a jump or a kink are left out.
SMOOTH_FUNCTIONS = (
    *("exp", "log", "ln", "sqrt", "atan", "tanh", "erf"),
    *("gamma", "loggamma", "digamma", "polygamma", "zeta"),
)
_RESERVED = {"X", "Y", "F", "rho0", "rho1", "rho", "varpi", *TARGETS, *CONSTANTS, *SMOOTH_FUNCTIONS}


class Estimator:
    """Estimating equations, with what each parameter is meant to estimate: alpha or sigma.

    The equations are held as `coefficients` times `statistics`, plus `constants`. Only the
    statistics depend on the data.

    Args:
        name: a name for tables and plots.
        parameters: for each parameter, `alpha` or `sigma`.
        equations: formulas in `X`, `Y` and the parameters, whose means over the blocks are set to
            0.

    >>> Estimator("spacing", {"a": "alpha"}, ["log(X/Y) - 1/a"]).statistics
    (log(X), log(Y))
    """

    def __init__(self, name: str, parameters: Mapping[str, str], equations: Sequence[str]) -> None:
        if not isinstance(name, str) or not re.fullmatch(r"[^\W_][\w .-]{0,39}", name):
            raise InputError(
                f"the name {shorten(name)} must have 1 to 40 letters, digits, spaces, '.', '-', '_'"
            )
        self.name = name
        try:
            self.targets = _read_targets(parameters)
            self.parameters = tuple(sp.Symbol(each, positive=True) for each in parameters)
            self.equations = _read_equations(equations, self.parameters)
            self.statistics, self.coefficients, self.constants = _split(self.equations)
        except InputError as error:
            raise InputError(f"estimator {name}: {error}") from None

    def statistics_have(self, *symbols: sp.Symbol) -> bool:
        return any(statistic.has(*symbols) for statistic in self.statistics)

    def describe(self, values: Iterable[Any]) -> str:
        """Values of the parameters, as `a = 4, s = 1`."""
        pairs = zip(self.parameters, values, strict=True)
        return ", ".join(f"{parameter} = {float(value):.6g}" for parameter, value in pairs)

    def __repr__(self) -> str:
        parameters = dict(zip(map(str, self.parameters), map(str, self.targets), strict=True))
        return f"Estimator({self.name!r}, {parameters}, {list(map(str, self.equations))})"


def ranks_of(statistic: sp.Expr) -> tuple[int, ...]:
    """(1,) for a function of the largest value, (2,) of the second largest, or (1, 2)."""
    return tuple(rank for rank, data in ((1, (X, F_X)), (2, (Y, F_Y))) if statistic.has(*data))


def read_estimators(path: str | Path) -> dict[str, Estimator]:
    """The estimators of a TOML file, by name.

    Args:
        path: the file.
    """
    content = read_toml(path)
    try:
        version = content.get("format")
        if type(version) is not int or version != FILE_FORMAT:
            found = "no format" if version is None else f"the format {shorten(version)}"
            raise InputError(f"it has {found}; this release reads format = {FILE_FORMAT}")
        for key in content:
            choose("key", key, ("format", "estimator"))
        tables = content.get("estimator")
        if not isinstance(tables, dict) or not 1 <= len(tables) <= MAX_ESTIMATORS:
            raise InputError(f"it must have 1 to {MAX_ESTIMATORS} tables [estimator.NAME]")
        return {name: _read_table(name, table) for name, table in tables.items()}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_table(name: str, table: object) -> Estimator:
    if not isinstance(table, dict):
        raise InputError(f"{shorten(name)} must stand in a table [estimator.NAME]")
    for key in table:
        choose(f"key of estimator {shorten(name)}:", key, ("parameters", "equations"))
    return Estimator(name, table.get("parameters", {}), table.get("equations", []))


def _read_targets(parameters: Mapping[str, str]) -> tuple[sp.Symbol, ...]:
    if not isinstance(parameters, Mapping) or not parameters:
        raise InputError('it needs parameters, such as { a = "alpha", s = "sigma" }')
    for name in parameters:
        if name in _RESERVED or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,19}", str(name)):
            raise InputError(f"{shorten(name)} cannot name a parameter; take one such as a or s")
    targets = tuple(TARGETS[choose("target", each, TARGETS)] for each in parameters.values())
    if len(set(targets)) < len(targets):
        raise InputError("at most one parameter may estimate alpha, and one sigma")
    return targets


def _read_equations(texts: Sequence[str], parameters: tuple[sp.Symbol, ...]) -> tuple[sp.Expr, ...]:
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise InputError('equations must be a list of texts, such as ["log(X/Y) - 1/a"]')
    if len(texts) != len(parameters):
        raise InputError(
            f"it needs one equation for each parameter, and has {len(texts)} for {len(parameters)}"
        )
    equations = []
    for number, text in enumerate(texts, 1):
        try:
            equations.append(_parse(text, parameters))
        except InputError as error:
            raise InputError(f"equation {number}: {error}") from None
    for parameter in parameters:
        if not any(equation.has(parameter) for equation in equations):
            raise InputError(f"no equation depends on {parameter}, so J is singular")
    return tuple(equations)


def _parse(text: str, parameters: tuple[sp.Symbol, ...]) -> sp.Expr:
    if len(text) > MAX_LENGTH:
        raise InputError(f"it is longer than the limit of {MAX_LENGTH} characters")
    if "=" in text:
        raise InputError("write it without '=', as the expression whose mean is to be zero")
    names = {symbol.name: symbol for symbol in (X, Y, rho0, alpha, sigma, *parameters)}
    functions = {name: FUNCTIONS[name] for name in SMOOTH_FUNCTIONS if name in FUNCTIONS}
    scope = Scope({**CONSTANTS, **names}, functions | {"F": _empirical_law})
    equation = scope.read(read_formula(text, names))
    if equation.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I) or any(
        requirement.is_absurd for requirement in scope.notes.requirements
    ):
        raise InputError("it is undefined")
    if equation.has(alpha, sigma):
        raise InputError("an estimator does not know the true alpha or sigma; use its parameters")
    if not equation.has(*DATA):
        raise InputError("it depends on neither X nor Y")
    return equation


def _empirical_law(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 1, 1)
    statistic = scope.read(call.arguments[0])
    if statistic not in (X, Y):
        raise InputError("F takes X or Y alone")
    return F_X if statistic == X else F_Y


def _terms(expression: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each function of the data, with products of sums multiplied out."""
    if not expression.has(*DATA):
        return {sp.S.One: expression}
    base, exponent = expression.as_base_exp()
    if expression.is_Add:
        pairs = [pair for part in expression.args for pair in _terms(part).items()]
    elif expression.is_Mul:
        pairs = _products(*expression.as_two_terms())
    elif base.is_Add and exponent.is_Integer and 1 < exponent <= MAX_WHOLE_POWER:
        pairs = _products(base, base ** (exponent - 1))
    else:
        return {expression: sp.S.One}
    terms: dict[sp.Expr, sp.Expr] = {}
    for statistic, coefficient in pairs:
        terms[statistic] = terms.get(statistic, 0) + coefficient
    if len(terms) > MAX_STATISTICS + 1:
        raise InputError(f"multiplied out, it has over {MAX_STATISTICS} functions of the data")
    return {statistic: coefficient for statistic, coefficient in terms.items() if coefficient != 0}


def _products(left: sp.Expr, right: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    right_terms = _terms(right).items()
    return [(sp.powsimp(f * g), b * c) for f, b in _terms(left).items() for g, c in right_terms]


def _split(equations: tuple[sp.Expr, ...]) -> tuple[tuple[sp.Expr, ...], sp.Matrix, sp.Matrix]:
    rows = [_terms(sp.expand_log(sp.expand_power_base(equation))) for equation in equations]
    constants = sp.Matrix([row.pop(sp.S.One, 0) for row in rows])
    if not all(rows):
        raise InputError("the data cancel from an equation")
    statistics = tuple(sorted({each for row in rows for each in row}, key=str))
    if len(statistics) > MAX_STATISTICS:
        raise InputError(f"multiplied out, it has over {MAX_STATISTICS} functions of the data")
    for statistic in statistics:
        if statistic.has(F_X, F_Y) and len(ranks_of(statistic)) > 1:
            raise InputError(f"a term with F may hold X or Y, and {statistic} holds both")
    coefficients = sp.Matrix([[row.get(each, 0) for each in statistics] for row in rows])
    return statistics, coefficients, constants

"""The dependence function ρ: the families of Example 2.4, and a user's own."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import sympy as sp

from ..checker.claims.domain import format_number
from ..checker.expressions.parsing import exact_number, parse
from ..checker.expressions.substitution import substitute
from ..checker.expressions.walks import find
from ..checker.numerics.arrays import ArrayEvaluator
from ..errors import InputError, choose, shorten
from . import symbols
from .membership import Piece, check_membership, smooth_pieces, value_at
from .symbols import eta, rho0

FAMILIES = ("linear", "power", "kink")
OUTSIDERS = {"any": ("bent", "curved", "shelved", "blended"), "smooth": ("curved", "blended")}
MAX_POWER = 10**12


@dataclass(frozen=True)
class Rho:
    """A member of the class (2.2), as smooth pieces in `eta` that cover [0, 1].

    A family's pieces are written in the symbol `rho0`; the attribute `rho0` is its value.

    Args:
        name: how it is written, such as `kink:0.6`.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        pieces: its formula on each part of [0, 1].
        family: `linear`, `power` or `kink`, if it is of one of these.
    """

    name: str
    rho0: sp.Expr
    pieces: tuple[Piece, ...]
    family: str | None = None

    @property
    def parameter(self) -> sp.Expr | None:
        """The c of Example 2.4."""
        return (
            None if self.family is None else 1 / self.rho0 if self.family == "power" else self.rho0
        )

    def insert(self, expression: sp.Expr) -> sp.Expr:
        """Put this ρ in place of the general one, splitting integrals at its kinks."""
        return insert_pieces(expression, self.pieces)

    def values(self, points: np.ndarray) -> np.ndarray:
        """ρ in float64."""
        return self._sample(points, 0)

    def slopes(self, points: np.ndarray) -> np.ndarray:
        """The right derivative of ρ in float64."""
        return self._sample(points, 1)

    def _sample(self, points: np.ndarray, order: int) -> np.ndarray:
        points = np.asarray(points, dtype=float)
        evaluate = ArrayEvaluator({eta: np.maximum(points, 1e-300), rho0: self.rho0})
        result = np.zeros_like(points)
        for low, _, body in self.pieces:
            result = np.where(
                points >= float(low.subs(rho0, self.rho0)), evaluate(body.diff(eta, order)), result
            )
        return result


@cache
def family_pieces(family: str) -> tuple[Piece, ...]:
    """Example 2.4, with each family written in terms of ρ₀."""
    zero, one = sp.S.Zero, sp.S.One
    return {
        "linear": (Piece(zero, one, rho0 * (1 - eta)),),
        "power": (Piece(zero, one, rho0 * (1 - eta ** (1 / rho0))),),
        "kink": (Piece(zero, 1 - rho0, rho0), Piece(1 - rho0, one, 1 - eta)),
    }[choose("family of rho", family, FAMILIES)]


def family_member(family: str, at_zero: sp.Expr) -> Rho:
    """The member of a family with ρ(0) = `at_zero`. At 0 and 1 all three families meet."""
    if at_zero in (0, 1):
        family = "linear"
    parameter = 1 / at_zero if family == "power" else at_zero
    name = "iid" if at_zero == 1 else f"{family}:{format_number(parameter)}"
    return Rho(name, at_zero, family_pieces(family), family)


def outsider(kind: str, at_zero: sp.Expr) -> Rho:
    """A member of the class with ρ(0) = `at_zero` that is in no family, unless that is 0 or 1."""
    if at_zero in (0, 1):
        return family_member("linear", at_zero)
    zero, one, line, corner = sp.S.Zero, sp.S.One, rho0 * (1 - eta), (1 - rho0) / 2
    pieces = {
        "bent": [(zero, 1 - rho0, (rho0 + line) / 2), (1 - rho0, one, (1 - eta + line) / 2)],
        "curved": [(zero, one, line * (1 + corner * eta))],
        "shelved": [(zero, corner, rho0), (corner, one, line / (1 - corner))],
        "blended": [(zero, one, (line + 2 * family_pieces("power")[0].body) / 3)],
    }[kind]
    bodies = [str(body.xreplace({rho0: at_zero})).replace("**", "^") for *_, body in pieces]
    name = f"Min({', '.join(bodies)})" if len(bodies) > 1 else bodies[0]
    return Rho(name, at_zero, tuple(Piece(*piece) for piece in pieces))


def parse_rho(spec: "str | Rho") -> Rho:
    """`iid`, `linear:C`, `power:C`, `kink:C`, or a formula in `eta`.

    Args:
        spec: one of these, or a `Rho`, which is returned as it is.

    >>> parse_rho("power:2").rho0
    1/2
    """
    return spec if isinstance(spec, Rho) else _parse_text(str(spec).strip())


@lru_cache(maxsize=256)
def _parse_text(text: str) -> Rho:
    name, colon, parameter = text.partition(":")
    if text == "iid":
        return family_member("linear", sp.S.One)
    if colon:
        return _parse_family(choose("family of rho", name.strip(), FAMILIES), parameter)
    if text in FAMILIES:
        raise InputError(f"the family {text} needs its parameter: write {text}:C")
    if text.isalpha() and text not in ("eta", "η"):
        choose("rho", text, ("iid", *(f"{family}:C" for family in FAMILIES)))
    formula = parse(text, {"eta": eta})
    pieces = smooth_pieces(formula)
    check_membership(text, pieces)
    at_zero = value_at(pieces[0].body, sp.S.Zero)
    return family_member("linear", at_zero) if at_zero in (0, 1) else Rho(text, at_zero, pieces)


def _parse_family(family: str, text: str) -> Rho:
    c = exact_number(text, f"the parameter of {family}")
    outside = f"rho = {shorten(f'{family}:{text}')} is outside the class (2.2): it is not"
    if family == "power":
        if c < 1:
            raise InputError(f"{outside} concave, nor at most 1 - eta; power:C needs C >= 1")
        if c > MAX_POWER:
            raise InputError("power:C takes C up to 1e12")
        return family_member(family, 1 / c)
    if c < 0 or c > 1:
        lacks = "nonnegative" if c < 0 else "at most 1 - eta"
        if c > 1 and family == "kink":
            raise InputError("kink:C needs 0 <= C <= 1, since C is rho(0), which is at most 1")
        raise InputError(f"{outside} {lacks}; {family}:C needs 0 <= C <= 1")
    return family_member(family, c)


@lru_cache(maxsize=4096)
def insert_pieces(expression: sp.Expr, pieces: tuple[Piece, ...]) -> sp.Expr:
    """Put the ρ with these pieces in place of the general one."""
    if not find(expression, symbols.rho):
        return expression

    def piece_at(call: symbols.rho, body: sp.Expr) -> sp.Expr:
        return substitute(body.diff(eta, call.order), {eta: call.args[0]})

    if isinstance(expression, symbols.rho):
        point = expression.args[0]
        branches = [(piece_at(expression, body), point < high) for _, high, body in pieces[:-1]]
        return sp.Piecewise(*branches, (piece_at(expression, pieces[-1].body), True))
    if isinstance(expression, sp.Integral) and expression.limits[0][1:] == (0, 1):
        variable = expression.variables[0]
        calls = [call for call in expression.atoms(symbols.rho) if call.args[0] == variable]
        parts = []
        for low, high, body in pieces:
            values = {call: piece_at(call, body) for call in calls}
            factors = [factor.xreplace(values) for factor in sp.Mul.make_args(expression.function)]
            if 0 not in factors:
                integrand = insert_pieces(sp.Mul(*factors), pieces)
                parts.append(sp.Integral(integrand, (variable, low, high)))
        return sp.Add(*parts)
    return expression.func(*(insert_pieces(argument, pieces) for argument in expression.args))

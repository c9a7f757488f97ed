"""The words in which a verdict describes the way to a limit."""

import sympy as sp
from flint import arb

from ..claims.statement import Statement
from ..expressions.nodes import Approaching
from ..numerics import limits
from ..syntax.tree import Call, Name, Side
from .routes import format_ball

NO_OPINION = "the second reader could give no opinion"


def in_words(found: list[limits.Tendency]) -> str:
    if len(found) == 1:
        return shown(found[0].value)
    first, second = (value for _, value in found)
    digits = next((n for n in range(12, 1400, 6) if shown(first, n) != shown(second, n)), 12)
    ways = (f"{shown(value, digits)} as {along(path)}" for path, value in found)
    return f"no limit (it tends to {', and to '.join(ways)})"


def shown(value: arb | sp.Expr, digits: int = 12) -> str:
    return format_ball(value, digits) if isinstance(value, arb) else "∞" if value > 0 else "-∞"


def motion(node: Approaching) -> str:
    place = shown(node.point) if node.point.is_infinite else node.point
    return f"{node.variable.name} → {place}{node.side_sign}"


def along(path: limits.Path) -> str:
    node = path.node
    way = motion(node.func(node.args[0], node.point, sp.Integer(path.side), node.args[3]))
    if path.angle is None:
        return way
    angle = path.angle.xreplace({node.variable: sp.Symbol(node.variable.name)})
    return f"{way} with {as_typed(angle)} = {path.phase} modulo 2*pi"


def as_typed(formula: sp.Expr) -> str:
    return sp.sstr(formula, full_prec=False).replace("**", "^")


def implied_sides(statement: Statement) -> list[str]:
    lines = []
    for node in statement.nodes():
        match node:
            case Call("limit", (_, Name(name), point, Side(sign, is_implied=True))):
                lines.append(
                    f"only {name} → {point.text}{sign} is judged, "
                    f"since the range of {name} lies on that side"
                )
    return list(dict.fromkeys(lines))


def one_side_only(path: limits.Path) -> str:
    return f"only {along(path)} is judged, since a formula is undefined on the other side"

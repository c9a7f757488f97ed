"""pFq with p ≤ q, which is entire in z. The arguments are the upper and lower parameters, and z."""

from __future__ import annotations

from typing import Any

from .libraries import ctx, mp, sp
from .record import MAX_SPECIAL_ARGUMENT, Function, Need


def _entire(p: int, q: int, mathematica: str | None = None) -> Function:
    def domain(*arguments: sp.Expr) -> list[Need]:
        return [("off-poles", lower) for lower in arguments[p:-1]]

    def analytic(*arguments: sp.Expr) -> list[Need]:
        return [("positive", lower) for lower in arguments[p:-1]]

    def on_balls(*values: Any) -> Any:
        """Real or complex. The terms may cancel, so they get more bits."""
        *parameters, z = values
        upper, lower = parameters[:p], parameters[p:]
        if any(not b.real > 0 and b.contains_integer() for b in lower):
            return type(z)("nan")
        with ctx.workprec(2 * ctx.prec):
            return z.hypgeom(upper, lower)

    def derivative(*arguments: sp.Expr) -> sp.Expr:
        *parameters, z = arguments
        shifted = record(*(parameter + 1 for parameter in parameters), z)
        return sp.Mul(*parameters[:p]) / sp.Mul(*parameters[p:]) * shifted

    holes = [f"#{k}" for k in range(1, p + q + 2)]
    lists = "; ".join(", ".join(part) for part in (holes[:p], holes[p:-1], holes[-1:]))
    record = Function(
        f"hyp{p}f{q}",
        mathematica=mathematica,
        latex_forms=(f"{{}}_{p}F_{q}({lists})",),
        own_node=True,
        arity=p + q + 1,
        domain=domain,
        max_argument=MAX_SPECIAL_ARGUMENT,
        arb=on_balls,
        acb=on_balls,
        mpmath=lambda *values: mp.hyper(values[:p], values[p:-1], values[-1]),
        derivative=derivative,
        parameters=p + q,
        analytic=analytic,
    )
    return record


HYP0F1 = _entire(0, 1, "Hypergeometric0F1")
HYP1F1 = _entire(1, 1, "Hypergeometric1F1")
HYP0F2, HYP1F2, HYP2F2, HYP2F3 = _entire(0, 2), _entire(1, 2), _entire(2, 2), _entire(2, 3)

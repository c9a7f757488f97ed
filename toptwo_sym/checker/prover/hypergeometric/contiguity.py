"""Reduces B, and ₂F₁ at −1, to one B for each pair of arguments mod 1.

With e(p, s) the change of z^p (1+z)^−s from 0 to 1, integration by parts and 1 = (1+z) − z give

    s B(p, s+1) = (s − p) B(p, s) + e(p, s)
    s B(p+1, s+1) = p B(p, s) − e(p, s)
    (s − p − 1) B(p+1, s) = p B(p, s) − e(p, s−1).

They hold for finite parts too. Each is used in the direction that divides by no constant zero.
"""

import sympy as sp

from ...expressions.nodes import Hypergeometric
from .constants import finite_part_at_zero, reduce_constants
from .functions import B

_P, _S = sp.Dummy("p"), sp.Dummy("s")

# For a step in (p, s): a, b and the shift of s in e, where a·B(after) = b·B(before) + sign·e.
_RELATIONS = {
    (0, 1): (_S, _S - _P, 1, 0),
    (1, 1): (_S, _P, -1, 0),
    (1, 0): (_S - _P - 1, _P, -1, -1),
}


def stepped(call: B, step: tuple[int, int], is_down: bool) -> sp.Expr:
    """`call` in terms of its neighbour one `step` down, or up, and of lower derivatives."""
    p, s, i, k = call.args
    if is_down:
        p, s = p - step[0], s - step[1]
    after, before, sign, shift = _RELATIONS[step]

    def derivative(factor: sp.Expr, *at: sp.Expr) -> sp.Expr:
        total = factor.xreplace({_P: p, _S: s}) * B(*at, i, k)
        total += i * factor.diff(_P) * B(*at, i - 1, k) if i else 0
        return total + (k * factor.diff(_S) * B(*at, i, k - 1) if k else 0)

    boundary = (
        0 if i else 2 ** -(s + shift) * (-sp.log(2)) ** k - finite_part_at_zero(p, s + shift, k)
    )
    relation = (
        derivative(before, p, s) + sign * boundary - derivative(after, p + step[0], s + step[1])
    )
    factor = after if is_down else -before
    target = B(p + step[0], s + step[1], i, k) if is_down else B(p, s, i, k)
    return relation.xreplace({target: 0}) / factor.xreplace({_P: p, _S: s})


def reduced(call: B, p_steps: int, s_steps: int, gap: sp.Rational | None) -> sp.Expr | None:
    """An equal expression whose B has parameters nearer to [0, 1), if there is one.

    The steps count how far p and s lie above that interval. `gap` is s − p if that is a constant.
    """
    p, s, i, k = call.args
    if p.is_Integer and s.is_Integer:
        return reduce_constants(call)
    if gap is not None and gap.is_Integer:
        if gap and abs(gap) < 24:
            return stepped(call, (0, 1), gap > 0)
        return stepped(call, (1, 1), p_steps > 0) if p_steps and not gap else None
    if s.is_Integer and (s_steps or s == 0):  # a whole s goes to 1, since the step divides by s
        s_steps -= 1
    if s_steps:
        return stepped(call, (0, 1), s_steps > 0)
    if p_steps:
        return stepped(call, (1, 0), p_steps > 0)
    # z → 1/z folds Euler's beta integral over (0, ∞) onto (0, 1).
    return sp.gamma(p) ** 2 / (2 * sp.gamma(s)) if (s, i, k) == (2 * p, 0, 0) else None


def as_integral(node: Hypergeometric) -> sp.Expr:
    """₂F₁ at −1 as a B, by Euler's integral and transformation (DLMF 15.6.1 and 15.8.1)."""
    if len(node.args) != 4 or node.args[3] != -1:
        return node
    a, b, c, _ = node.args
    if c.is_Integer and c <= 1:
        return node
    for factor, pair in ((1, (a, b)), (2 ** (c - a - b), (c - a, c - b))):
        for s, p in (pair, pair[::-1]):
            if sp.expand(c - p) == 1:
                return factor * p * B(p, s, 0, 0)
    return node

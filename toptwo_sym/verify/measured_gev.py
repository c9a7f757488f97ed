"""The Monte Carlo value of a subject that is a variance of the GEV fit, or of its return level."""

from itertools import product
from typing import Any

import sympy as sp

from ..checker.claims.domain import Point
from ..checker.judges.routes import by_balls
from ..errors import InputError
from ..model import symbols
from ..theory.assembly import Variant
from ..theory.primitives import placeholders_in, split_call
from ..theory.quantities import assemble

_BLOCKS = {"gev_sigma_disjoint": "disjoint", "gev_sigma_sliding": "sliding"}


def measure_subject(formula: sp.Expr, point: Point, thorough: bool) -> Any:
    """A `Measurement`, or None for any other subject and outside the range of the simulation."""
    calls = {name: rest for name, *rest in map(split_call, placeholders_in(formula))}
    if len(kinds := calls.keys() & _BLOCKS) != 1:
        return None
    from ..montecarlo import measure_gev

    blocks, ((*_, top), (shape, *_)) = _BLOCKS[min(kinds)], calls[min(kinds)]
    period = calls["gev_level_slope"][1][1] if "gev_level_slope" in calls else sp.Integer(100)
    variant = Variant(blocks=blocks, family="gev", top=top)
    matrix, variance = (
        assemble(name, variant).xreplace({symbols.xi: shape, symbols.period: period})
        for name in ("covariance", "return-level-variance")
    )
    places = {matrix[it]: ("covariance", it) for it in product(range(3), repeat=2)}
    if not (found := {**places, variance: ("return-level-variance", ())}.get(formula)):
        return None
    xi, years = (float(by_balls(it, point, 64)) for it in (shape, period))
    try:
        return measure_gev(
            found[0], point.member, xi=xi, blocks=blocks, top=top, period=years, thorough=thorough
        )[found[1]]
    except InputError:
        return None

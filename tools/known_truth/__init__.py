"""Random claims whose truth is known by construction. Nothing here imports the product.

A true equation comes from an antiderivative, a change of variable or a rewriting. A false one is a
true one with an error added that is tiny, or confined to a sliver of the domain, or one
whose range of parameters reaches past the condition under which it holds.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from random import Random

from . import (
    dependence,
    equations,
    functions,
    hiding,
    infinities,
    integrals,
    kinds,
    limits,
    margins,
    points,
    series,
    thresholds,
)
from .scene import Scene


def _identity(source: kinds.Source) -> Callable:
    return partial(kinds.identity, source)


def _threshold(source: Callable, **options: Callable) -> Callable:
    return partial(thresholds.claim, source, **options)


FAMILIES: dict[str, tuple[int, Callable]] = {  # each with its weight in a draw
    "rewriting": (13, _identity(equations.rewriting)),
    "kinks": (8, _identity(equations.kinks)),
    "derivative": (7, _identity(equations.derivatives)),
    "substitution": (4, _identity(equations.substitution)),
    "sum": (4, _identity(equations.sums)),
    "root": (3, _identity(equations.roots)),
    "minimum": (3, _identity(equations.minima)),
    "antiderivative": (7, _identity(integrals.antiderivative)),
    "change-of-variable": (3, _identity(integrals.change_of_variable)),
    "kinked-integral": (4, _identity(integrals.kinked_integral)),
    "narrow-peak": (3, _identity(integrals.narrow_peak)),
    "infinite-range": (3, _identity(integrals.infinite_range)),
    "classical-integral": (2, _identity(integrals.classical_integral)),
    "convergence": (2, kinds.convergence),
    "decimal": (9, kinds.decimal),
    "inequality": (14, kinds.inequality),
    "crossing": (7, kinds.crossing),
    "quantities": (2, dependence.quantities),
    "class": (1, dependence.whole_class),
    "undefined": (1, kinds.undefined),
    "limit": (4, _identity(limits.quotient_limit)),
    "classical-limit": (3, _identity(limits.classical_limit)),
    "one-sided-limit": (2, limits.one_sided),
    "deceptive-limit": (2, limits.deceptive),
    "no-limit": (1, limits.no_limit),
    "expansion": (6, limits.expansion),
    "telescoping-series": (2, _identity(series.telescoping_sum)),
    "classical-series": (3, _identity(series.classical_sum)),
    "product": (2, _identity(series.product)),
    "divergent-series": (1, series.divergent),
    "double-integral": (2, _identity(integrals.double_integral)),
    "elementary-function": (4, _identity(functions.elementary)),
    "special-function": (4, _identity(functions.special)),
    "3F2": (2, _identity(functions.hypergeometric)),
    "for-family": (1, dependence.for_family),
    "named-quantity": (2, dependence.named_quantities),
    "tiny-value": (3, hiding.tiny_value),
    "at-an-end": (2, hiding.at_an_end),
    "at-a-branch-point": (2, hiding.at_a_branch_point),
    "narrow-well": (2, hiding.narrow_well),
    "exceptional-value": (4, _threshold(thresholds.exceptional_values)),
    "crossing-exponents": (4, _threshold(thresholds.crossing_exponents)),
    "vanishing-term": (3, _threshold(thresholds.vanishing_coefficients)),
    "two-parameters": (
        3,
        _threshold(thresholds.limits_and_orders, margin=margins.of_two_parameters),
    ),
    "edge-of-convergence": (3, _threshold(thresholds.convergence)),
    "signed-infinity": (3, infinities.signed_infinity),
    "infinite-series": (1, series.infinite),
    "moving-tail": (3, _identity(limits.moving_tail)),
    "tail-order": (2, _threshold(thresholds.tail_orders)),
    "side-from-range": (2, partial(limits.one_sided, by_range=True)),
}
WITHOUT_VALUE = {"undefined": None, "no-limit": False, "divergent-series": None}
"""The families in which a side has no value, with their truth. `undecided` is right for these."""


@dataclass(frozen=True)
class Case:
    """The fields of a claim, and its truth: None if a side is undefined on an open part."""

    family: str
    truth: bool | None
    fields: dict
    scene: Scene = field(compare=False, repr=False)

    def at_points(self, count: int) -> list[dict]:
        return points.at_points(self.fields, self.scene, count)

    def is_wrong(self, verdict: str) -> bool:
        if verdict in ("proved", "confirmed"):
            return self.truth is not True
        return verdict == "refuted" and self.truth is not False


def as_toml(fields: dict) -> str:
    lines = (f"{key} = {_toml(value)}" for key, value in fields.items() if value)
    return "\n".join(("[[claim]]", *lines))


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f'"{key}" = {_toml(it)}' for key, it in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def generate(seed: int, index: int, family: str | None = None) -> Case:
    """The claim with this number. It depends on no other, so a run can start anywhere."""
    random = Random(f"{seed}/{index}")
    drawn = random.choices(list(FAMILIES), [share for share, _ in FAMILIES.values()])[0]
    family, holds = family or drawn, random.random() < 0.5
    truth, scene = WITHOUT_VALUE.get(family, holds), Scene(random)
    fields = FAMILIES[family][1](scene, truth)
    name = f"{family}/{seed}-{index}-{'UNDEFINED' if truth is None else str(truth).upper()}"
    fields = {"id": name, **fields, "where": scene.where, "let": scene.let}
    return Case(family, truth, fields, scene)

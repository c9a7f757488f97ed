"""Random claims whose truth is known by construction. Nothing here imports the product.

A true equation comes from an antiderivative, a change of variable or a rewriting. A false one is a
true one with an error added that is tiny, or confined to a sliver of the domain.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random

from . import dependence, equations, integrals, kinds
from .scene import Scene


def _identity(source: kinds.Source) -> Callable:
    return partial(kinds.identity, source)


FAMILIES: dict[str, tuple[int, Callable]] = {  # each with its share in percent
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
}


@dataclass(frozen=True)
class Case:
    """The fields of a claim, and its truth: None if a side is undefined on an open part."""

    family: str
    truth: bool | None
    fields: dict

    def is_wrong(self, verdict: str) -> bool:
        if verdict in ("proved", "confirmed"):
            return self.truth is not True
        return verdict == "refuted" and self.truth is not False

    def as_toml(self) -> str:
        lines = (f"{key} = {_toml(value)}" for key, value in self.fields.items() if value)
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
    truth, scene = None if family == "undefined" else holds, Scene(random)
    fields = FAMILIES[family][1](scene, truth)
    name = f"{family}/{seed}-{index}-{'UNDEFINED' if truth is None else str(truth).upper()}"
    return Case(family, truth, {"id": name, **fields, "where": scene.where, "let": scene.let})

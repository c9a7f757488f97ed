"""A claim at single points of its domain, with each parameter typed as a number.

A claim that passes on its domain must not be refuted at any of them, whatever its truth.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from random import Random

from .expressions import HALF, spellings
from .scene import Range, Scene, as_typed

Point = dict[str, Fraction]

_BINDERS = ("diff", "subs", "integrate", "Sum", "Product", "root", "minimum", "limit", "O", "o")


def _special_values(span: Range, constants: set[Fraction]) -> list[Fraction]:
    """The ends, and those of 0, ±1, ±1/2 and ± the claim's constants that lie between."""
    sizes = {Fraction(0), Fraction(1), HALF, *constants}
    inside = {
        sign * size for size in sizes for sign in (1, -1) if span.low < sign * size < span.high
    }
    if span.open:
        return sorted(inside) or [(span.low + span.high) / 2]
    return sorted({span.low, *inside, span.high})


def _points(fields: dict, scene: Scene) -> Iterator[Point]:
    """Lists advance together. The variable of a crossing keeps its range."""
    constants = {part.args[0] for part in scene.parts_written() if part.head == "number"}
    values = {span.symbol.args[0]: _special_values(span, constants) for span in scene.ranges}
    values.pop(fields.get("over"), None)
    for position in range(max(map(len, scene.lists.values()), default=1)):
        listed = {name: row[position % len(row)] for name, row in scene.lists.items()}
        for chosen in product(*values.values()):
            yield listed | dict(zip(values, chosen, strict=True))


def _with_numbers(text: str, point: Point) -> str:
    for name, number in point.items():
        symbol = rf"(?<![A-Za-z0-9_])({'|'.join(spellings(name))})(?![A-Za-z0-9_(])"
        text = re.sub(symbol, f"({number})", text)
    return text


def at_point(fields: dict, scene: Scene, point: Point) -> dict:
    """The variable of a derivative or the like stays in the text; `where` gives its value."""
    bound = {part.args[1].args[0] for part in scene.parts_written() if part.head in _BINDERS}
    free = {name: number for name, number in point.items() if name not in bound}
    sides = {
        key: _with_numbers(fields[key], free) for key in ("subject", "printed") if key in fields
    }
    let = {
        head: _with_numbers(body, {name: free[name] for name in free if f"({name})" not in head})
        for head, body in fields["let"].items()
    }
    numbers = {name: as_typed(number) for name, number in point.items()}
    rest = {name: values for name, values in fields["where"].items() if name not in point}
    return fields | sides | {"id": f"{fields['id']}/point", "let": let, "where": numbers | rest}


def at_points(fields: dict, scene: Scene, count: int) -> list[dict]:
    """The fields of the claim at up to `count` points; none if it has no parameter."""
    points = [point for point in _points(fields, scene) if point]
    Random(fields["id"]).shuffle(points)
    return [at_point(fields, scene, point) for point in points[:count]]

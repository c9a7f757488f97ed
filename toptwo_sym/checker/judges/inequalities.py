"""Judges inequalities.

Each link is proved on each region of the domain. What is left is searched for a counterexample, at
the trial points and then by bisection.
"""

from collections.abc import Iterable
from functools import partial

import sympy as sp
from flint import arb

from ..claims.domain import Point, Range, Region
from ..claims.statement import Link, Statement
from ..claims.verdicts import Evidence, Verdict, Witness
from ..expressions.requirements import Requirement
from ..numerics.enclosures import Sign
from ..numerics.extended import has_infinite_part, has_value
from ..prover import signs
from ..prover.definedness import is_defined
from . import routes
from .blame import no_value
from .coverage import undefined_points
from .dips import dips
from .inquiry import Inquiry
from .links import Comparison, compare
from .objections import Objection, OurLimit, UnsettledPart
from .routes import at, format_ball
from .trial_points import GENERIC, generic_points, is_slow
from .trials import (
    COARSE_DIGITS,
    is_sharp,
    make_witness,
    require_defined,
    sharp_value,
    undefined_part,
)
from .witnesses import clearest

_SHARP_BITS = 128
_SHOWN_DIGITS = 6  # at least, in a witness


def _sign(link: Link) -> Sign:
    return Sign(link.large.expression - link.small.expression, link.strict)


def _has_infinity(link: Link) -> bool:
    """Then the difference of the sides proves nothing."""
    return any(has_infinite_part(side.expression) for side in link.sides)


def _with_allowances(region: Region, link: Link) -> Region:
    """A link must hold for each value that a number given `within` a radius may have."""
    allowances = link.small.allowances | link.large.allowances
    return region._replace(
        ranges=region.ranges
        | {number: Range(span.low, span.high) for number, span in allowances.items()}
    )


def _is_enclosed(requirement: Requirement, region: Region) -> bool:
    """Whether an enclosure shows that an integral or a search exists, or a part is positive."""
    if requirement.bound or requirement.guards:
        return False
    if requirement.kind == "exists":
        return not requirement.expression.is_Piecewise and signs.is_finite(
            requirement.expression, region
        )
    return region.theory.has_quantities(requirement.expression) and signs.is_positive(
        requirement.expression, region
    )


class Inequality(Inquiry[Comparison]):
    def __init__(self, statement: Statement) -> None:
        super().__init__(statement)
        self.routes = routes.route_names(statement, *statement.formulas)
        self.unproved = [(link, region) for link in statement.links for region in self.regions]
        self.doubtful = self.regions  # those on which a side may be undefined
        self.comparisons: dict[tuple[Link, Point], Comparison] = {}
        self.ties: dict[Link, UnsettledPart] = {}

    @property
    def is_plain(self) -> bool:
        """Whether the second reader is quick."""
        formulas = self.statement.formulas
        return not (self.statement.theory.has_quantities(*formulas) or is_slow(self.statement))

    def first_points(self) -> list[Point]:
        points = generic_points(self.statement)
        return points if self.is_plain else points[:1]

    def examine(self, point: Point) -> Comparison | None:
        # A link is proved only where it is defined, which at an end remains to be seen.
        if point.edge and self.doubtful:
            return self._examine_links(self.statement.links, point)
        links = dict.fromkeys(link for link, _ in self.unproved)
        return self._examine_links(links, point)

    def _examine_links(self, links: Iterable[Link], point: Point) -> Comparison | None:
        require_defined(self.statement, point)
        lacking = []
        for link in links:
            if (link, point) not in self.comparisons:
                self.comparisons[link, point] = compare(link, point)
            found = self.comparisons[link, point]
            if found.holds is False:
                return found
            if found.holds is None and found.is_finite:
                self.ties.setdefault(link, found.tie())
            elif found.holds is None:
                lacking.append(link.large if has_value(found.small) else link.small)
        if lacking:
            raise no_value(self.statement, lacking[0], point)
        return None

    def blocks(self, point: Point, objection: Objection) -> bool:
        """To claim that a side is finite is to claim that it has a value, at the ends too."""
        return any(map(_has_infinity, self.statement.links)) or super().blocks(point, objection)

    def prove(self) -> None:
        for link, region in list(self.unproved):
            if _has_infinity(link):
                continue
            if signs.holds(_sign(link), _with_allowances(region, link), effort=signs.CLAIM):
                self.unproved.remove((link, region))
        self.doubtful = [region for region in self.regions if not self._is_defined(region)]
        self.is_proved = not (self.unproved or self.doubtful)

    def _is_defined(self, region: Region) -> bool:
        requirements = self.statement.requirements
        return is_defined(
            [requirement for requirement in requirements if not _is_enclosed(requirement, region)],
            region,
        )

    def search(self) -> None:
        super().search()
        if not self.counterexample:
            self._bisect()
        for link, region in self.unproved:
            is_quick = not self.statement.theory.is_slow(link.large.central - link.small.central)
            if is_quick and not (self.counterexample or self.obstacle or _has_infinity(link)):
                self.try_points(dips(link, region))
        self.is_proved = not (self.unproved or self.doubtful)

    def _bisect(self) -> None:
        """Look where no trial point lies: for a failure, and for a stretch that is undefined."""
        for link, region in list(self.unproved):
            if any(side.expression in (sp.oo, -sp.oo) for side in link.sides):
                continue  # it fails only where the other side diverges, which is at a cut
            accepts = partial(self._refutes_on_edge, link)
            found = signs.search(_sign(link), _with_allowances(region, link), accepts, signs.CLAIM)
            if found.witness:
                return
            if found.holds and not _has_infinity(link):
                self.unproved.remove((link, region))
            elif found.tie:
                tie = Comparison(link, found.tie, arb(0), arb(0), arb(0, 1))
                self.ties.setdefault(link, tie.tie("near"))
        for region in self.doubtful:
            for kind, expression, _, bound, _ in self.statement.requirements:
                if kind in ("positive", "nonnegative") and not bound and not self.obstacle:
                    signs.search(Sign(expression), region, self._is_undefined_at)

    def _refutes_on_edge(self, link: Link, point: Point) -> bool:
        """Bisection seeks out the points at which a formula is 0/0."""
        return self.refutes(point._replace(edge=True), partial(self._examine_links, [link]))

    def _is_undefined_at(self, point: Point) -> bool:
        if undefined := undefined_part(self.statement, point):
            self.objections[point._replace(edge=False)] = undefined
        return bool(undefined)

    def _reread_all(self, found: Iterable[Comparison], digits: int = COARSE_DIGITS) -> None:
        bits = max(_SHARP_BITS, 4 * digits) if self.is_plain else 64
        for side, point in dict.fromkeys(
            (side, comparison.point) for comparison in found for side in comparison.link.sides
        ):
            self.reread(side, point, sharp_value(side.central, point, bits, digits), digits)

    def clearest(self, found: Comparison) -> Comparison:
        return clearest(self.statement, found, partial(self._failure_at, found.link))

    def _failure_at(self, link: Link, point: Point) -> Comparison | None:
        if undefined_part(self.statement, point):
            return None
        found = compare(link, point)
        return found if found.holds is False else None

    def holds_at(self, point: Point) -> bool:
        return all(compare(link, point).holds for link in self.statement.links)

    def refutation(self, found: Comparison) -> Verdict:
        found = _sharpened(found)
        _, point, small, large, gap = found
        if gap.is_zero():
            shown = routes.format_ball(small, 12)
            witness = Witness(point.describe(), shown, shown)
        else:
            witness = make_witness(
                point, small, large, -gap if small.overlaps(large) and found.is_finite else None
            )
        # Where it is cheap, the second reader goes far enough to see the difference itself.
        digits = max(COARSE_DIGITS, min(len(witness.true), 300) if self.is_plain else 0)
        self._reread_all([found], digits)
        details = witness.failed_comparison + at(point), _values(found)
        evidence = {
            name: Evidence(False, detail) for name, detail in zip(self.routes, details, strict=True)
        }
        return Verdict(
            self.statement.claim,
            "refuted",
            evidence,
            witness=witness,
            certified=not any(
                self.statement.theory.has_one_route(side.expression) for side in found.link.sides
            ),
            unexamined=tuple(self.caveats),
        )

    def confirmation(self) -> Verdict:
        for link, _ in self.unproved:
            if link in self.ties:
                raise self.ties[link]
        inner = [
            comparison
            for comparison in self.comparisons.values()
            if comparison.has_values and not comparison.point.edge
        ]
        if {comparison.link for comparison in inner} != set(self.statement.links):
            raise self.obstacle or OurLimit("the sides could be compared at no point tried")
        points = list(dict.fromkeys(comparison.point for comparison in inner))
        backed = points[: GENERIC + 1 if self.is_plain else 1]
        self._reread_all(comparison for comparison in inner if comparison.point in backed)
        count = len(
            {comparison.point for comparison in self.comparisons.values() if comparison.holds}
        )
        detail = f"holds at {count} point{'s' if count > 1 else ''}"
        details = (
            "holds on the whole domain" if self.is_proved else detail,
            _values(_sharpened(inner[0])),
        )
        evidence = {
            name: Evidence(True, detail) for name, detail in zip(self.routes, details, strict=True)
        }
        return Verdict(
            self.statement.claim,
            "proved" if self.is_proved else "confirmed",
            evidence,
            unexamined=(*self.skipped(undefined_points(self.statement)), *self.caveats[:1]),
        )


def _sharpened(found: Comparison) -> Comparison:
    """The balls may part long before a small value has digits to show."""
    small, large = (
        sharp_value(side.central, found.point, 64, _SHOWN_DIGITS)
        if value.is_finite() and not (side.allowances or is_sharp(value, _SHOWN_DIGITS))
        else value
        for side, value in zip(found.link.sides, found.values, strict=True)
    )
    return found._replace(small=small, large=large)


def _values(found: Comparison) -> str:
    """Both sides, and their difference where ten digits do not show it."""
    small, large = (format_ball(value, 10) for value in found.values)
    if small != large:
        return f"{small} against {large}{at(found.point)}"
    if found.gap.is_zero() or not found.is_finite:
        return f"both sides equal {small}{at(found.point)}"
    gap = format_ball(abs(found.gap), 3)
    return f"both sides are near {small} and differ by {gap}{at(found.point)}"

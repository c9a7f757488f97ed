"""Judges inequalities.

The first reader compares the sides at a few points, and tries to prove each link on each region
of the domain. What is left is searched for a counterexample, at the trial points and then by
bisection. Whatever it finds stands only if the second reader finds the same values.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from flint import arb

from ..claims.domain import Point, Range, Region
from ..claims.statement import Link, Statement
from ..claims.verdicts import Evidence, Verdict
from ..expressions.requirements import Requirement
from ..numerics.enclosures import Sign
from ..prover import signs
from ..prover.definedness import is_defined
from . import routes
from .coverage import skipped_points, undefined_ends, with_domain
from .links import Comparison, compare
from .routes import Objection, at, format_ball
from .trial_points import GENERIC, generic_points, is_slow, trial_points
from .trials import COARSE_DIGITS, is_sharp, make_witness, sharp_value, undefined_part
from .witnesses import clearest

_SHARP_BITS = 128
_SHOWN_DIGITS = 6  # at least, in a witness


@with_domain
def judge_inequality(statement: Statement) -> Verdict:
    inquiry = _Inquiry(statement)
    inquiry.try_points(inquiry.first_points(), statement.links)
    if not inquiry.counterexample:
        inquiry.prove()
    if not inquiry.counterexample and not inquiry.is_proved:
        inquiry.try_points(trial_points(statement), {link for link, _ in inquiry.unproved})
    if not inquiry.counterexample:
        inquiry.bisect()
    return inquiry.refute() if inquiry.counterexample else inquiry.accept()


def _sign(link: Link) -> Sign:
    return Sign(link.large.expression - link.small.expression, link.strict)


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


class _Inquiry:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.regions = statement.domain.regions(statement.formulas)
        self.routes = routes.route_names(statement, *statement.formulas)
        self.unproved = [(link, region) for link in statement.links for region in self.regions]
        self.doubtful = self.regions  # those on which a side may be undefined
        self.comparisons: dict[tuple[Link, Point], Comparison] = {}
        self.counterexample: Comparison | None = None
        self.undefined = ""
        self.skipped: dict[Point, str] = {}  # ends and poles
        self.caveats: list[str] = []
        self.ties: dict[Link, str] = {}

    @property
    def is_proved(self) -> bool:
        return not (self.unproved or self.doubtful)

    @property
    def is_plain(self) -> bool:
        """Whether the second reader is quick."""
        formulas = self.statement.formulas
        return not (self.statement.theory.has_quantities(*formulas) or is_slow(self.statement))

    def first_points(self) -> list[Point]:
        points = generic_points(self.statement)
        return points if self.is_plain else points[:1]

    def try_points(self, points: Iterable[Point], links: Iterable[Link]) -> None:
        ordered = [link for link in self.statement.links if link in links]
        for point in points:
            # A link is proved only where it is defined, which at an end remains to be seen.
            tried = self.statement.links if point.edge and self.doubtful else ordered
            if any(self._refutes(link, point) for link in tried):
                return
            if not ordered and not point.edge:
                self.undefined = self.undefined or undefined_part(self.statement, point)

    def _refutes(self, link: Link, point: Point) -> bool:
        """Compare the sides, and keep the outcome. On an edge they may be undefined."""
        if reason := undefined_part(self.statement, point):
            if point.edge:
                self.skipped[point] = reason
            else:
                self.undefined = self.undefined or reason
            return False
        if (link, point) not in self.comparisons:
            self.comparisons[link, point] = compare(link, point)
        found = self.comparisons[link, point]
        if found.holds is False:
            self.counterexample = found
        elif found.holds is None and found.is_finite:
            self.ties.setdefault(link, found.obstacle())
        elif found.holds is None and not point.edge:
            self.undefined = self.undefined or found.obstacle()
        elif found.holds is None:
            self.skipped[point] = found.obstacle()
        return found.holds is False

    def prove(self) -> None:
        for link, region in list(self.unproved):
            if signs.holds(_sign(link), _with_allowances(region, link), effort=signs.CLAIM):
                self.unproved.remove((link, region))
        self.doubtful = [region for region in self.regions if not self._is_defined(region)]

    def _is_defined(self, region: Region) -> bool:
        requirements = self.statement.requirements
        return is_defined(
            [requirement for requirement in requirements if not _is_enclosed(requirement, region)],
            region,
        )

    def bisect(self) -> None:
        """Look where no trial point lies: for a failure, and for a stretch that is undefined."""
        for link, region in list(self.unproved):
            accepts = partial(self._refutes_on_edge, link)
            found = signs.search(_sign(link), _with_allowances(region, link), accepts, signs.CLAIM)
            if found.witness:
                return
            if found.holds:
                self.unproved.remove((link, region))
            elif found.tie:
                tie = Comparison(link, found.tie, arb(0), arb(0), arb(0, 1))
                self.ties.setdefault(link, tie.obstacle("near"))
        for region in self.doubtful:
            for kind, expression, _, bound, _ in self.statement.requirements:
                if kind in ("positive", "nonnegative") and not bound and not self.undefined:
                    signs.search(Sign(expression), region, self._is_undefined_at)

    def _refutes_on_edge(self, link: Link, point: Point) -> bool:
        """Bisection seeks out the points at which a formula is 0/0."""
        return self._refutes(link, point._replace(edge=True))

    def _is_undefined_at(self, point: Point) -> bool:
        self.undefined = undefined_part(self.statement, point)
        return bool(self.undefined)

    def _readers_differ(
        self, found: Iterable[Comparison], digits: int = COARSE_DIGITS
    ) -> Objection | None:
        bits = max(_SHARP_BITS, 4 * digits) if self.is_plain else 64
        for side, point in dict.fromkeys(
            (side, comparison.point) for comparison in found for side in comparison.link.sides
        ):
            value = sharp_value(side.central, point, bits, digits)
            objection, caveat = routes.second_check(self.statement, side, point, value, digits)
            if objection:
                return objection
            self.caveats += [caveat] if caveat else []
        return None

    def _undecided(self, reason: str) -> Verdict:
        return Verdict(self.statement.claim, "undecided", reason=reason)

    def refute(self) -> Verdict:
        first = self.counterexample
        assert first is not None
        clear = clearest(self.statement, first, partial(self._failure_at, first.link))
        verdict = self._refute_at(clear)
        return verdict if verdict.certified or clear is first else self._refute_at(first)

    def _failure_at(self, link: Link, point: Point) -> Comparison | None:
        if undefined_part(self.statement, point):
            return None
        found = compare(link, point)
        return found if found.holds is False else None

    def _refute_at(self, found: Comparison) -> Verdict:
        found, self.caveats = _sharpened(found), []
        _, point, small, large, gap = found
        if gap.is_zero():
            witness = make_witness(point, small, small)
            witness = replace(witness, printed=witness.true)
        else:
            witness = make_witness(
                point, small, large, -gap if small.overlaps(large) and found.is_finite else None
            )
        # Where it is cheap, the second reader goes far enough to see the difference itself.
        digits = max(COARSE_DIGITS, min(len(witness.true), 300) if self.is_plain else 0)
        if objection := self._readers_differ([found], digits):
            return objection.verdict_on(self.statement.claim)
        details = witness.failed_comparison + at(point), _values(found)
        evidence = {
            name: Evidence(False, detail) for name, detail in zip(self.routes, details, strict=True)
        }
        return Verdict(
            self.statement.claim,
            "refuted",
            evidence,
            witness=witness,
            certified=True,
            unexamined=tuple(self.caveats),
        )

    def accept(self) -> Verdict:
        ties = (self.ties[link] for link, _ in self.unproved if link in self.ties)
        undefined = "" if self.is_proved else self.undefined
        if reason := undefined or next(ties, ""):
            return self._undecided(reason)
        inner = [
            comparison
            for comparison in self.comparisons.values()
            if comparison.is_finite and not comparison.point.edge
        ]
        if {comparison.link for comparison in inner} != set(self.statement.links):
            return self._undecided(self.undefined or "the sides are defined at no point tried")
        points = list(dict.fromkeys(comparison.point for comparison in inner))
        backed = points[: GENERIC + 1 if self.is_plain else 1]
        if objection := self._readers_differ(
            comparison for comparison in inner if comparison.point in backed
        ):
            return objection.verdict_on(self.statement.claim)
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
        skipped = undefined_ends(self.statement) | ({} if self.is_proved else self.skipped)
        return Verdict(
            self.statement.claim,
            "proved" if self.is_proved else "confirmed",
            evidence,
            unexamined=(*skipped_points(self.statement, skipped), *self.caveats[:1]),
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
    if found.gap.is_zero():
        return f"both sides equal {small}{at(found.point)}"
    gap = format_ball(abs(found.gap), 3)
    return f"both sides are near {small} and differ by {gap}{at(found.point)}"

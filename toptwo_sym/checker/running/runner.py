"""The verifier's entry points: many claims, one formula, or a numeric function."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

from ...errors import CrashError, InputError, shorten
from ..claims.files import Claim, find_claim, load_claims
from ..claims.verdicts import OUR_FAULT, CrossCheckResult, Verdict, Verification
from . import jobs
from .pool import Pool, Progress
from .worker import LONGEST_WAIT, Crash, Overdue

BUDGET = 60.0
THOROUGH_BUDGET = 600.0
_PARALLEL_FROM = 30


def verify(
    pattern: str | None = None,
    claims: str | Path | None = None,
    *,
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
) -> Verification:
    """Judge the paper's claims, or those in the file `claims`, that match `pattern`.

    `thorough` uses more replications, and for the whole paper adds the Monte Carlo cross-checks.
    A claim that takes more than `budget` seconds is undecided: by default 60, or 600 if `thorough`.
    """
    seconds = _seconds(budget, THOROUGH_BUDGET if thorough else BUDGET)
    selected = load_claims(claims, pattern)
    checks: tuple[CrossCheckResult, ...] = ()
    crash = ""
    with _pool(selected, thorough) as pool:
        ready = selected if claims is None else list(_validate(pool, claims, selected, seconds))
        verdicts = _judged(pool, ready, seconds, thorough, progress)
        if thorough and pattern is None and claims is None:
            match pool.one(jobs.cross_checking(), progress):
                case Crash(cause) | (Exception() as cause):
                    crash = f"the cross-checks were not finished: {cause}"
                case results:
                    checks = results
    return Verification(verdicts, checks, crash)


def judge_claims(
    claims: Sequence[Claim],
    *,
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
    simulate: bool = True,
) -> Verification:
    """Judge claims in the plain spelling, whose IDs differ. One that is refused is undecided.

    Without `simulate`, identities and decimals get no opinion from the Monte Carlo route.
    """
    seconds = _seconds(budget, THOROUGH_BUDGET if thorough else BUDGET)
    with _pool(claims, thorough) as pool:
        return Verification(_judged(pool, claims, seconds, thorough, progress, simulate))


def _pool(claims: Sequence[Claim], thorough: bool) -> Pool:
    return Pool(keep=len(claims) < _PARALLEL_FROM and not thorough)


def _judged(
    pool: Pool,
    items: Sequence[Claim | Verdict],
    seconds: float,
    thorough: bool,
    progress: Progress | None,
    simulate: bool = True,
) -> tuple[Verdict, ...]:
    """A verdict for each item that is not one already."""
    found = {it.claim.id: it for it in items if isinstance(it, Verdict)}
    # A thorough run spreads its simulations over the cores by itself.
    is_shared = len(items) >= _PARALLEL_FROM and not thorough and (os.cpu_count() or 1) > 1
    lanes = [
        ((claim, jobs.judging(claim, seconds, thorough, simulate)) for claim in lane)
        for lane in jobs.lanes([it for it in items if isinstance(it, Claim)], 1 + is_shared)
    ]
    for claim, outcome in pool.run(lanes):
        found[claim.id] = _verdict(claim, outcome)
        if progress:
            progress(len(found), len(items))
    return tuple(it if isinstance(it, Verdict) else found[it.id] for it in items)


def _seconds(budget: float | None, default: float) -> float:
    if budget is None:
        return default
    if isinstance(budget, bool) or not isinstance(budget, Real) or not budget > 0:
        raise InputError(f"the budget must be a positive number of seconds, not {shorten(budget)}")
    return float(min(budget, LONGEST_WAIT))


def _validate(
    pool: Pool, path: str | Path, claims: list[Claim], budget: float
) -> Iterator[Claim | Verdict]:
    """Refuse a file with a bad formula at once, and give up the claims that cannot be read."""
    for claim in claims:
        outcome = pool.one(jobs.validating(claim, budget))
        if isinstance(outcome, InputError):
            raise InputError(f"{path}, claim {shorten(claim.id)}: {outcome}")
        yield outcome if isinstance(outcome, Claim) else _verdict(claim, outcome)


def _verdict(claim: Claim, outcome: Any) -> Verdict:
    match outcome:
        case Overdue(budget):
            reason = f"the time budget of {budget:g} s ran out; raise it with --budget"
            return Verdict(claim, "undecided", reason=reason, interrupted="budget")
        case Crash(cause):
            return Verdict(claim, "undecided", reason=f"{cause}; {OUR_FAULT}", interrupted="crash")
        case Exception():
            return Verdict(claim, "undecided", reason=str(outcome))
    return outcome


def check(claim_id: str, formula: str, *, budget: float | None = None) -> Verdict:
    """Judge `formula` in place of what the paper prints for this claim, within `budget` seconds.

    It may be plain, LaTeX, Mathematica or copied from a PDF. The verdict's `claim.printed` says how
    it was read.

    >>> check("lem-E.2/s44", "(4*log(2) - 2)/α^2").verdict
    'proved'
    """
    seconds = _seconds(budget, BUDGET)
    original = find_claim(claim_id)
    claim = replace(original, printed=formula, erratum=None)
    with Pool(keep=True) as pool:
        outcome = pool.one(jobs.validating(claim, seconds))
        if isinstance(outcome, Claim):
            claim = outcome
            outcome = pool.one(jobs.checking(original, claim, seconds))
    if isinstance(outcome, InputError):
        raise outcome
    return _verdict(claim, outcome)


def written_forms(claim: Claim, latex: bool) -> dict[str, Any]:
    """The fields of `forms.Forms`, from the worker that has just derived them for the verdict."""
    with Pool(keep=True) as pool:
        outcome = pool.one(jobs.typesetting(claim, latex, BUDGET))
    if isinstance(outcome, Exception):
        raise outcome
    if not isinstance(outcome, dict):
        raise CrashError(_verdict(claim, outcome).reason)
    return outcome


def check_function(
    function: Callable[..., float],
    quantity: str,
    arguments: Sequence[str],
    *,
    tolerance: float = 1e-9,
    where: dict[str, Any] | None = None,
) -> Verdict:
    """Hold a numeric function against `quantity`, a formula as in a claim's subject.

    The function receives the symbols named in `arguments` as floats. `tolerance` is relative.
    It is called in this process, with no time budget.

    >>> import math
    >>> mixture = lambda x, p: p * math.gamma(x + 2) + (1 - p) * math.gamma(x + 1)
    >>> check_function(mixture, "Upsilon(x)", ["x", "rho0"]).verdict
    'confirmed'
    """
    from ..judges.checks import judge_callable

    return judge_callable(function, quantity, arguments, tolerance, where or {})

"""The entry points for this paper: many claims, one formula, or a numeric function.

What runs in a worker imports late, so that the calling process does without SymPy.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from ..checker.claims.files import Claim
from ..checker.claims.verdicts import CrossCheckResult, Verdict, Verification
from ..checker.running import jobs
from ..checker.running.pool import Pool, Progress
from ..checker.running.runner import BUDGET, judge_claims, seconds_for, verdict_of
from ..checker.running.worker import Job, advance
from ..errors import CrashError, InputError, choose
from .paper_claims import WORKLOAD, claim_maker, find_claim, load_claims

_ALWAYS_ALLOWED = {"alpha", "rho0", "rho1", "varpi", "tau_bar"}


def verify(
    pattern: str | None = None,
    claims: str | Path | None = None,
    *,
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
    theory: str | Path | None = None,
) -> Verification:
    """Judge the paper's claims, or those in the file `claims`, that match `pattern`.

    `thorough` uses more replications, and for the whole paper adds the Monte Carlo cross-checks.
    A claim that takes more than `budget` seconds is undecided: by default 60, or 600 if `thorough`.
    `theory` replaces the paper as the subject of a file: "none", or a module or `.py` file.

    Args:
        pattern: part of a claim's ID, a glob or a label. By default all claims are taken.
        claims: a claim file to judge in place of the paper's claims.
        thorough: whether to simulate much more.
        progress: called as `progress(done, total)` while the work goes on.
        budget: the seconds of CPU time after which a claim is undecided.
        theory: what the claims speak of, if not the paper: `none`, a module or a `.py` file.

    >>> verify("lem-E.2/s44").counts["refuted"]
    1
    """
    cross_checks = None
    if thorough and pattern is None and claims is None:
        cross_checks = Job(_cross_checks, inf, WORKLOAD.modules + WORKLOAD.simulators)
    return judge_claims(
        load_claims(claims, pattern, theory=theory),
        thorough=thorough,
        progress=progress,
        budget=budget,
        source=claims,
        cross_checks=cross_checks,
    )


def check(claim_id: str, formula: str, *, budget: float | None = None) -> Verdict:
    """Judge `formula` in place of what the paper prints for this claim, within `budget` seconds.

    It may be plain, LaTeX, Mathematica or copied from a PDF. The verdict's `claim.printed` says how
    it was read.

    Args:
        claim_id: the ID of a claim, such as `lem-E.2/s44`.
        formula: your formula.
        budget: the seconds of CPU time after which a claim is undecided.

    >>> check("lem-E.2/s44", "(4*log(2) - 2)/α^2").verdict
    'proved'
    """
    seconds = seconds_for(budget)
    original = find_claim(claim_id)
    claim = replace(original, printed=formula, erratum=None)
    with Pool(keep=True) as pool:
        outcome = pool.one(jobs.validating(claim, seconds))
        if isinstance(outcome, Claim):
            claim = outcome
            outcome = pool.one(jobs.job_for(claim, partial(_check, original, claim), seconds))
    if isinstance(outcome, InputError):
        raise outcome
    return verdict_of(claim, outcome)


def written_forms(claim: Claim, latex: bool) -> dict[str, Any]:
    """The fields of `forms.Forms`, from the worker that has just derived them for the verdict."""
    with Pool(keep=True) as pool:
        outcome = pool.one(jobs.job_for(claim, partial(_forms, claim, latex), BUDGET))
    if isinstance(outcome, Exception):
        raise outcome
    if not isinstance(outcome, dict):
        raise CrashError(verdict_of(claim, outcome).reason)
    return outcome


def check_function(
    function: Callable[..., float],
    quantity: str,
    arguments: Sequence[str],
    *,
    tolerance: float = 1e-9,
    where: dict[str, Any] | None = None,
    theory: str | Path | None = None,
) -> Verdict:
    """Hold a numeric function against `quantity`, a formula as in a claim's subject.

    The function receives the symbols named in `arguments` as floats. `tolerance` is relative.
    It is called in this process, with no time budget. `theory` is as for `verify`.

    Args:
        function: your code.
        quantity: the formula that it should compute.
        arguments: the symbols that it takes, in order.
        tolerance: the largest relative difference that passes.
        where: the domain, as in a claim file.
        theory: what the claims speak of, if not the paper: `none`, a module or a `.py` file.

    >>> import math
    >>> mixture = lambda x, p: p * math.gamma(x + 2) + (1 - p) * math.gamma(x + 1)
    >>> check_function(mixture, "Upsilon(x)", ["x", "rho0"]).verdict
    'confirmed'
    """
    from ..checker.judges.callables import judge_callable

    claim = claim_maker(theory)("function", "", quantity, where=where or {})
    return judge_callable(function, claim, arguments, tolerance)


def _check(original: Claim, claim: Claim) -> Verdict:
    from ..checker.judges.dispatch import judge

    if claim.kind != "simulation":
        _check_symbols(original, claim)
    return judge(claim, monte_carlo=False)


def _check_symbols(original: Claim, claim: Claim) -> None:
    """A symbol that has no part in the claim is a slip, and no ground for a refutation."""
    from ..checker.claims.statement import read_statement

    ours, theirs = read_statement(original), read_statement(claim)
    allowed = _ALWAYS_ALLOWED | {symbol.name for symbol in ours.domain.needed(ours.formulas)}
    for symbol in theirs.domain.needed(theirs.formulas):
        if symbol.name in theirs.names:  # the others belong to a quantity
            choose("symbol", symbol.name, sorted(allowed & theirs.names.keys()))


def _forms(claim: Claim, latex: bool) -> dict[str, Any]:
    from .forms import forms_of

    return forms_of(claim, latex=latex)._asdict()


def _cross_checks() -> tuple[CrossCheckResult, ...]:
    from ..study import cross_checks

    return tuple(
        CrossCheckResult(result.name, bool(result.agrees), float(result.resolution))
        for result in cross_checks(True, advance)
    )

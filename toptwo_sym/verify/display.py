"""Verdicts as Jupyter shows them."""

from ..checker.claims.files import Claim
from ..checker.claims.verdicts import Verdict, Verification, as_html, describe
from ..display import Html, mathml, table, tag
from ..errors import InputError
from .paper_claims import OURS, copy_mark, printed_label, standing_in_words

MAX_TYPESET = 24
"""A longer run lists its claims without their formulas."""

_COLOURS = {"refuted": "#D55E00", "undecided": "#B07A00"}
_HOLDS = "#00865F"


@as_html.register
def verdict_html(verdict: Verdict) -> Html:
    """The claim, its formulas, the evidence of each route and any erratum."""
    claim, witness, erratum = verdict.claim, verdict.witness, verdict.erratum
    subject, printed, corrected, *definitions = _formulas(claim)
    rows: list[tuple[str, object]] = [
        ("standing", standing_in_words(claim)),
        (
            "subject",
            subject and tag("span", subject, f" ({OURS})" if claim.appearance.is_ours else ""),
        ),
        (claim.spelling, claim.pasted and tag("code", claim.pasted)),
        ("read as" if claim.pasted else printed_label(claim).lower(), printed),
        ("corrected", tag("span", corrected, f" ({erratum.verdict})") if erratum else ""),
        ("where", _folded(definitions)),
        ("domain", verdict.domain_in_words),
        *(("not examined", line) for line in verdict.unexamined),
        ("reason", verdict.reason),
    ]
    if witness:
        compares = claim.kind in ("inequality", "simulation")
        form = "{} is not below {}" if compares else "printed {}, true {}"
        place = f" at {witness.place}" if witness.place else ""
        rows.append(("witness", form.format(witness.printed, witness.true) + place))
    rows += [(route, found.detail) for route, found in verdict.routes.items()]
    if erratum:
        severity = ". ".join(filter(None, (erratum.severity, erratum.note)))
        rows += [("severity", severity), ("affects", erratum.depends)]
        for change in erratum.changes:
            place = f" at {describe(change.parameters)}" if change.parameters else ""
            rows.append(("", f"{change.on}: {change.printed} becomes {change.corrected}{place}"))
    title = ": ".join(filter(None, (claim.location, claim.title)))
    return tag(
        "div",
        tag("p", tag("code", claim.id), " ", _word(verdict), " ", title),
        table((), (row for row in rows if row[1])),
        style=f"border-left:3px solid {_colour(verdict)};padding-left:.8em;margin:1em 0",
    )


@as_html.register
def verification_html(result: Verification) -> Html:
    """The counts and a row for each claim. A short run adds in full the claims that fail."""
    verdicts, short = result.verdicts, len(result.verdicts) <= MAX_TYPESET
    counts = ", ".join(f"{count} {name}" for name, count in result.counts.items() if count)
    parts = [tag("p", f"{len(verdicts)} claim{'' if len(verdicts) == 1 else 's'}: {counts}")]
    parts += [tag("p", caution) for caution in result.cautions]
    holding, failing = (
        [verdict for verdict in verdicts if verdict.holds == side] for side in (True, False)
    )
    if short:
        parts += [_listing(holding, typeset=True)] if holding else []
        parts += map(verdict_html, failing)
    else:
        parts += [_listing(failing, typeset=False)] if failing else []
        summary = tag("summary", f"{len(holding)} that hold")
        parts.append(tag("details", summary, _listing(holding, typeset=False)))
    if result.cross_checks:
        rows = (
            (check.name, "agrees" if check.agrees else "DISAGREES", f"{check.resolution:.2%}")
            for check in result.cross_checks
        )
        parts.append(table(("Monte Carlo cross-check", "outcome", "detects"), rows))
    return tag("div", *parts)


def _listing(verdicts: list[Verdict], typeset: bool) -> Html:
    def statement(verdict: Verdict) -> object:
        claim = verdict.claim
        domain = f" ({verdict.domain_in_words})" if verdict.domain else ""
        skipped = [tag("div", tag("small", f"Not examined: {line}")) for line in verdict.unexamined]
        if not typeset:
            return tag("div", claim.title, domain, *skipped)
        subject, printed, _, *definitions = _formulas(claim)
        sign = mathml("=" if claim.kind == "identity" else r"\approx")
        if claim.kind == "crossing":
            sign = tag("span", f"changes sign at {claim.over} =")
        equation = tag("div", *([subject, " ", sign, " "] if subject else []), printed)
        part = "The left side" if subject else "This comparison"
        remark = tag("small", f"{part} is {OURS}.") if claim.appearance.is_ours else ""
        return tag("div", claim.title, domain, equation, remark, *skipped, _folded(definitions))

    rows = (
        (
            tag("code", verdict.claim.id, style="white-space:nowrap"),
            _word(verdict),
            statement(verdict),
        )
        for verdict in verdicts
    )
    return table(("claim", "verdict", "statement"), rows)


def _formulas(claim: Claim) -> list[Html]:
    """The subject, the printed and the corrected form, then the definitions that they use."""
    from .forms import forms_of

    try:
        forms = forms_of(claim, latex=True, derive=False)
    except (InputError, SyntaxError, ValueError):  # a Python function is named, with no formula
        return [tag("code", claim.subject), tag("code", claim.printed), Html()]
    written = (forms.subject, forms.printed, forms.corrected, *forms.definitions)
    return [mathml(latex) if latex else Html() for latex in written]


def _folded(definitions: list[Html]) -> Html:
    if not definitions:
        return Html()
    return tag(
        "details",
        tag("summary", "definitions"),
        *(tag("div", definition) for definition in definitions),
    )


def _colour(verdict: Verdict) -> str:
    return _COLOURS.get(verdict.verdict, _HOLDS)


def _word(verdict: Verdict) -> Html:
    word = f"{verdict.verdict} (certified)" if verdict.certified else verdict.verdict
    return tag("strong", word + copy_mark(verdict.claim), style=f"color:{_colour(verdict)}")

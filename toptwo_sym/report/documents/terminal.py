"""Verdicts for the terminal. All text is printed literally, never as markup."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ...checker.claims.verdicts import describe, describe_domain
from ...verify import Verdict, Verification
from ...verify.paper_claims import OURS, copy_mark, printed_label, standing_in_words
from .summary import BY_READING, GAPS, Summary, headline, observations

_STYLES = {"proved": "green", "confirmed": "green", "refuted": "bold red", "undecided": "yellow"}


def _console() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    return (
        console
        if console.is_terminal
        else Console(markup=False, highlight=False, emoji=False, width=200)
    )


def _headline(verdict: Verdict) -> Text:
    word = verdict.verdict + " (certified)" * verdict.certified + copy_mark(verdict.claim)
    return Text.assemble((verdict.claim.id, "bold"), "  ", (word, _STYLES[verdict.verdict]))


def witness_line(verdict: Verdict) -> str:
    witness = verdict.witness
    assert witness is not None
    if verdict.claim.kind in ("inequality", "simulation"):
        values = witness.failed_comparison
    else:
        values = f"printed {witness.printed}, true {witness.true}"
    return values + (f" at {witness.place}" if witness.place else "")


def print_verdict(
    verdict: Verdict, derived: str = "", definitions: tuple[str, ...] = (), is_users: bool = False
) -> None:
    """`is_users` says that the formula was given in place of the printed one."""
    claim, erratum, setting = verdict.claim, verdict.erratum, verdict.claim.appearance
    rows = [
        ("claim", ": ".join(filter(None, (claim.location, claim.title)))),
        ("standing", standing_in_words(claim)),
        ("left side", setting.left),
        ("subject", claim.subject and claim.subject + f"  ({OURS})" * setting.is_ours),
        ("input", claim.pasted and f"{claim.pasted}  ({claim.spelling})"),
        ("read as" if is_users else printed_label(claim).lower(), claim.printed),
        *(("where", definition) for definition in definitions),
        ("domain", verdict.domain_in_words),
        *(("not examined", line) for line in verdict.unexamined),
        ("derived", derived),
        ("reason", verdict.reason),
        ("witness", witness_line(verdict) if verdict.witness else ""),
        *((route, found.detail) for route, found in verdict.routes.items()),
    ]
    if erratum:
        rows += [
            ("correction", f"{erratum.formula}  ({erratum.verdict})"),
            ("its domain", describe_domain(claim.erratum.where) if claim.erratum else ""),
            ("severity", ". ".join(filter(None, (erratum.severity, erratum.note)))),
            ("affects", erratum.depends),
            ("same error", claim.erratum.cause if claim.erratum else ""),
        ]
        for change in erratum.changes:
            place = f" at {describe(change.parameters)}" if change.parameters else ""
            rows.append(("", f"{change.on}: {change.printed} becomes {change.corrected}{place}"))
    console = _console()
    console.print(_headline(verdict))
    width = max(len(name) for name, _ in rows)
    for name, text in rows:
        if text:
            console.print(f"  {name:<{width}}  {' '.join(text.split())}", soft_wrap=True)


def print_verification(result: Verification) -> None:
    """Every claim on a line, then each error once, then the counts."""
    console = _console()
    table = Table("claim", "verdict", "routes", "domain", box=None, pad_edge=False)
    table.columns[0].no_wrap = table.columns[1].no_wrap = True
    for verdict in result.verdicts:
        word = Text(verdict.verdict + copy_mark(verdict.claim), _STYLES[verdict.verdict])
        table.add_row(verdict.claim.id, word, ", ".join(verdict.routes), verdict.domain_in_words)
    console.print(table)
    for verdict in (verdict for verdict in result.verdicts if verdict.unexamined):
        lines = [f"  not examined: {line}" for line in verdict.unexamined]
        console.print("", _headline(verdict), *lines, sep="\n", soft_wrap=True)
    undecided = [(it,) for it in result.verdicts if it.verdict == "undecided"]
    for verdict, *others in (*(error.verdicts for error in result.errors), *undecided):
        erratum = verdict.erratum
        console.print()
        console.print(_headline(verdict) + (f", {erratum.severity}" if erratum else ""))
        lines = [verdict.claim.title, verdict.reason or witness_line(verdict)]
        lines += [erratum.note or f"Read {erratum.formula}"] if erratum else []
        lines += [f"The same error: {', '.join(it.claim.id for it in others)}"] * bool(others)
        for line in filter(None, lines):
            console.print(f"  {' '.join(line.split())}", soft_wrap=True)
    if result.cross_checks:
        checks = Table("Monte Carlo cross-check", "outcome", "detects", box=None, pad_edge=False)
        for check in result.cross_checks:
            checks.add_row(
                check.name, "agrees" if check.agrees else "DISAGREES", f"{check.resolution:.2%}"
            )
        console.print("", checks, sep="\n")
    console.print()
    if all(verdict.claim.standing == "ours" for verdict in result.verdicts):
        console.print("These results are ours, and not the paper's.")
    elif result.headline != result.counts or len(result.errors) != result.counts["refuted"]:
        console.print(headline(result), soft_wrap=True)
    counts = ", ".join(f"{count} {name}" for name, count in result.counts.items())
    console.print(f"{len(result.verdicts)} claim{'s' * (len(result.verdicts) != 1)}: {counts}")
    _print_cautions(console, result)


def print_summary(result: Verification, whole_paper: bool = False) -> None:
    """Each error once, the worst first, and then the counts."""
    console, summary = _console(), Summary.of(result, whole_paper)
    if whole_paper:
        console.print(f"\n{GAPS}", style="bold")
        for gap in observations("gap"):
            console.print(f"  {gap.place}: {gap.text}", soft_wrap=True)
        slips = f"The report also lists {len(observations('slip'))} slips."
        console.print(f"  {slips} {BY_READING}", soft_wrap=True)
    for part in summary.parts:
        console.print(f"\n{part.title}", style="bold")
        for item in part.items:
            console.print(" ", *f"{item.place}: {item.instruction}".split(), soft_wrap=True)
    for verdict in (it for it in result.verdicts if it.verdict == "undecided"):
        console.print("", _headline(verdict), f"  {verdict.reason}", sep="\n", soft_wrap=True)
    for paragraph in (*summary.remarks, summary.headline):
        console.print(f"\n{paragraph}", soft_wrap=True)
    for check in (it for it in result.cross_checks if not it.agrees):
        console.print(f"Our own routes disagree on {check.name}.", style="bold red")
    _print_cautions(console, result)


def _print_cautions(console: Console, result: Verification) -> None:
    for caution in result.cautions:
        console.print(caution, style="yellow", soft_wrap=True)

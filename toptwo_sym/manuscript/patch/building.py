"""The patch that mends the errata which a manuscript still has.

Each erratum's edits are made in memory and the manuscript is read again. An edit is kept only if
the claim then reads as its correction; otherwise the typeset correction is tried in the same way.
An edit that gives a statement another form cannot be read back, so it is made only in the very
passage that it was written for. An erratum that no edit mends gets a comment. The manuscript's
files are never written.

The slips found by reading are mended next, and each correction is carried through to the lines that
depend on it. Gaps in proofs, and slips with no single obvious edit, get a comment.
"""

import os
import re
import shlex
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import diff_bytes, unified_diff
from itertools import pairwise
from pathlib import Path

from ...checker.claims.files import Claim
from ...checker.syntax.latex.tokens import Origin
from ...errors import InputError
from ...files import replacing, writing
from ...verify.findings import Finding, load_findings
from ...verify.paper_claims import load_claims
from ..baseline.pins import load_pins
from ..baseline.renamed_symbols import undo_renamings
from ..changes.reviews import review_path
from ..locating.agreement import agreement
from ..locating.reading import Reader, Reading, reader_of, with_correction
from ..source.document import FileName, Manuscript, read_manuscript
from ..source.files import SourceFile
from .edits import Edit, Editor, Edits, load_edits, typeset_edit
from .slips import SlipFinder, load_slips
from .splices import Splice, spliced

MAX_NAMED = 5  # findings in one line of the summary

Changes = dict[str, set[Splice]]  # by the ID of an erratum or a finding
Notes = dict[str, list[tuple[Origin, str]]]  # likewise: what to say, and above which text


@dataclass(frozen=True)
class Patch:
    """A unified diff, and the IDs of the errata and findings that it edits or comments on."""

    diff: bytes
    edited: list[str]
    commented: list[str]
    splices: Changes  # the edits, without the comments
    texts: dict[str, str]  # each changed file after the patch, comments included, by its name
    absent: list[str]  # the findings whose printed text is not there, or cannot be edited


def write_patch(path: FileName | Sequence[FileName], output: FileName) -> list[str]:
    """Write the patch for the paper's root file or files, and say in a few lines what it holds."""
    manuscript, target = read_manuscript(path), Path(output)
    if _is_input(target, manuscript):
        raise InputError(f"the patch would take the place of {target}; name a new .diff file")
    manuscript, _ = undo_renamings(manuscript, load_pins())
    patch = patch_for(manuscript, load_claims(), load_edits(), reader_of)
    with replacing(target) as scratch:
        scratch.write_bytes(patch.diff)
    if not patch.diff:
        return [f"{target} is empty: there is nothing to edit or to comment on.", *_skipped(patch)]
    folder = _way_to(manuscript.folder)
    where = "" if folder == "." else f" -d {shlex.quote(folder)}"
    return [
        f"{target} edits {_counted(patch.edited)}, and comments on {_counted(patch.commented)}. "
        f"Apply it with: patch -p0{where} < {shlex.quote(str(target))}",
        *_skipped(patch),
    ]


def _is_input(target: Path, manuscript: Manuscript) -> bool:
    """Whether the target is, by any name, a file of the manuscript, a review, or other work."""
    real = Path(os.path.realpath(target))
    names = [path.name.lower().rstrip(". ") for path in (target, real)]  # as Windows reads them
    if any(name.endswith((".tex", ".reviewed.toml")) for name in names):
        return True
    inputs = [*map(review_path, manuscript.roots), *(f.path for f in manuscript.files.values())]
    if real in (Path(os.path.realpath(path)) for path in inputs):
        return True
    with writing(target):
        if not real.is_file():
            return False
        if any(path.exists() and real.samefile(path) for path in inputs):
            return True
        with real.open("rb") as file:
            return real.suffix not in (".diff", ".patch") and file.read(6) not in (b"", b"--- ./")


def _way_to(folder: Path) -> str:
    try:
        return os.path.relpath(folder)
    except ValueError:  # on another drive
        return str(folder)


def _skipped(patch: Patch) -> list[str]:
    if not patch.absent:
        return []
    named = ", ".join(patch.absent[:MAX_NAMED]) + (", …" if len(patch.absent) > MAX_NAMED else "")
    return [
        f"Not found as printed, so mended or reworded: {len(patch.absent)} of the "
        f"{len(load_findings())} slips and gaps ({named})."
    ]


def _counted(keys: list[str]) -> str:
    findings = len({finding.id for finding in load_findings()}.intersection(keys))
    counts = {"claim": len(keys) - findings, "finding": findings}
    return " and ".join(f"{n} {noun}{'' if n == 1 else 's'}" for noun, n in counts.items())


def patch_for(
    manuscript: Manuscript,
    claims: Sequence[Claim],
    edits: Edits,
    read: Callable[[Manuscript], Reader],
) -> Patch:
    reader = read(manuscript)
    editor = Editor(manuscript, reader.locator.units)
    errata = {claim.id: claim for claim in claims if claim.erratum}
    readings = {key: reader.read(claim) for key, claim in errata.items()}
    legible = {
        key: reading for key, reading in readings.items() if reading.source in ("read", "unchanged")
    }
    same = [
        key
        for key, reading in legible.items()
        if not reading.differs or _agree(reading.claim, errata[key])
    ]
    others = [reading.claim for key, reading in legible.items() if key not in same]
    corrected = {claim.id for claim in others if _agree(claim, with_correction(errata[claim.id]))}
    others = [claim for claim in others if claim.id not in corrected]
    wrong = [*same, *_judged(others, "refuted")]
    as_pinned = {key for key in same if reader.is_untouched(errata[key])}
    reshaped = {key for key in as_pinned if any(edit.reshapes for edit in edits.get(key, ()))}

    def mends(changes: Changes) -> Changes:
        after = read(read_manuscript(manuscript.roots, _edited(manuscript, changes)))
        good = _corrected([after.read(errata[key]) for key in changes], errata)
        return {key: changes[key] for key in changes if key in good | reshaped}

    changes: Changes = {}
    for edits_of in (lambda key: edits[key], lambda key: [typeset_edit(errata[key])]):
        pending = {key: readings[key] for key in wrong if key in edits and key not in changes}
        proposed = _proposed(editor, reader, pending, edits_of, changes)
        while proposed and (kept := mends(changes | proposed)) != changes | proposed:
            changes, proposed = {}, kept  # the others were read beside an edit that is now dropped
        changes |= proposed

    notes = {
        key: [(readings[key].origin, _note(errata[key]))] for key in same if key not in changes
    }
    finder = SlipFinder(manuscript, editor.splicer)
    findings = [finding.id for finding in load_findings()]
    notes |= _slip_notes(finder, {*changes, *findings})
    changes = _with_slips(changes, finder, {*changes, *corrected, *findings})
    comments = _comments(manuscript, notes, changes)
    absent = [key for key in findings if key not in changes and not notes.get(key)]
    texts = _edited(manuscript, changes, comments)
    return Patch(
        _unified_diff(manuscript, texts), list(changes), list(comments), changes, texts, absent
    )


def _with_slips(made: Changes, finder: SlipFinder, due: Collection[str]) -> Changes:
    """The changes, and the slips under the `due` IDs that overlap none of them."""
    changes = dict(made)
    for key, slips in load_slips().items():
        edits = [slip for slip in slips if key in due and slip.read is not None]
        splices = {splice for slip in edits for splice in finder.splices(slip)}
        if splices and not _overlap(_all(changes) | splices):
            changes[key] = changes.get(key, set()) | splices
    return changes


def _slip_notes(finder: SlipFinder, due: Collection[str]) -> Notes:
    said = {finding.id: _description(finding) for finding in load_findings()}
    return {
        key: [
            (origin, slip.say or said[key])
            for slip in slips
            if slip.read is None
            for origin in finder.origins(slip)
        ]
        for key, slips in load_slips().items()
        if key in due
    }


def _description(finding: Finding) -> str:
    edit = f"For {finding.wrong} read {finding.read}. " if finding.wrong else ""
    return f"{finding.location}. {edit}{finding.note}"


def _proposed(
    editor: Editor,
    reader: Reader,
    readings: dict[str, Reading],
    edits_of: Callable[[str], Sequence[Edit]],
    made: Changes,
) -> Changes:
    """The splices for each claim that has a place of its own, unless they overlap earlier ones."""
    proposed: Changes = {}
    taken = _all(made)
    for key in readings:
        splices = editor.splices(reader.spots[key], edits_of(key)) if key in reader.spots else set()
        if splices and not _overlap(taken | splices):
            proposed[key] = splices
            taken |= splices
    return proposed


def _all(*changes: Changes) -> set[Splice]:
    return {splice for group in changes for splices in group.values() for splice in splices}


def _overlap(splices: Iterable[Splice]) -> bool:
    return any(a.file == b.file and a.end > b.start for a, b in pairwise(sorted(splices)))


def _edited(manuscript: Manuscript, *changes: Changes) -> dict[str, str]:
    splices = _all(*changes)
    return {
        name: spliced(file.text, own)
        for name, file in manuscript.files.items()
        if (own := [splice for splice in splices if splice.file == name])
    }


def _agree(read: Claim, known: Claim) -> bool:
    try:
        agreement(read, known)
    except InputError:
        return False
    return True


def _corrected(readings: list[Reading], errata: dict[str, Claim]) -> set[str]:
    """Those that read as their correction. One whose left side or range was edited must hold."""
    claims = [reading.claim for reading in readings if reading.source in ("read", "unchanged")]
    same = {claim.id for claim in claims if _agree(claim, with_correction(errata[claim.id]))}
    return {
        *same,
        *_judged([claim for claim in claims if claim.id not in same], "proved", "confirmed"),
    }


def _judged(claims: list[Claim], *verdicts: str) -> list[str]:
    from ...checker.running.runner import judge_claims

    judged = judge_claims(claims, simulate=False).verdicts if claims else ()
    return [judgement.claim.id for judgement in judged if judgement.verdict in verdicts]


def _note(claim: Claim) -> str:
    assert claim.erratum is not None
    return claim.erratum.note or f"Read {claim.erratum.correction}."


def _comments(manuscript: Manuscript, notes: Notes, changes: Changes) -> Changes:
    """The notes as comments, unless the manuscript has them already or an edit removes the line."""
    comments: Changes = {}
    edits = _all(changes)
    for key, places in notes.items():
        head = f"% toptwo {key}:"
        if any(head in file.text for file in manuscript.files.values()):
            continue
        for origin, note in places:
            comment = _line_above(manuscript, origin, f"{head} {note}")
            if not _overlap(edits | {comment}):
                comments.setdefault(key, set()).add(comment)
    return comments


def _line_above(manuscript: Manuscript, origin: Origin, text: str) -> Splice:
    file = manuscript.files[origin.file]
    start = max(file.text.rfind(end, 0, origin.start) for end in "\r\n") + 1
    line_end = re.search(r"\r\n?|\n", file.text)
    line = " ".join((text if file.encoding == "utf-8" else _in_ascii(text)).split())
    return Splice(file.name, start, start, line + (line_end[0] if line_end else "\n"))


def _in_ascii(text: str) -> str:
    """Signs by their names and scripts marked, for a file whose encoding lacks them.

    >>> _in_ascii("1 − ρ₀²")
    '1 - rho_0^2'
    """
    return "".join(character if character.isascii() else _named(character) for character in text)


def _named(character: str) -> str:
    mark = {"<sub>": "_", "<super>": "^"}.get(
        unicodedata.decomposition(character).partition(" ")[0], ""
    )
    plain = unicodedata.normalize("NFKD", character)[0]
    signs = {"−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "′": "'", "’": "'"}
    if character in signs or plain in signs or plain.isascii():
        return mark + signs.get(character, signs.get(plain, plain))
    name = unicodedata.name(character, "?").lower()
    return name.split()[-1] if " letter " in name else f"<{name}>"


def _unified_diff(manuscript: Manuscript, edited: Mapping[str, str]) -> bytes:
    """A unified diff of the files as they are on disk, in their encodings and line ends.

    Names start with `./`, so `patch -p0`, `patch -p1` and `git apply` all work in the folder.
    """
    parts = []
    for name, text in edited.items():
        file = manuscript.files[name]
        label = b"./" + os.fsencode(file.path.relative_to(manuscript.folder).as_posix())
        if b" " in label:
            label += b"\t"  # ends a name that has spaces
        old, new = _lines(file, file.text), _lines(file, text)
        for line in diff_bytes(unified_diff, old, new, label, label):
            parts.append(
                line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
            )
    return b"".join(parts)


def _lines(file: SourceFile, text: str) -> list[bytes]:
    if file.encoding.startswith(("utf-16", "utf-32")):
        raise InputError(
            f"{file.name} is in {file.encoding}, which no patch fits; save it as UTF-8"
        )
    return re.findall(rb"[^\n]*\n|[^\n]+", (file.mark + text).encode(file.encoding))

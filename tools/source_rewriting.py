"""Revises the source in harmless ways, and checks that every claim is still read and says the same.

    python -m tools.source_rewriting PAPER.tex [--seed N] [NAME ...]

The seed picks the words and formulas that a revision touches. A claim that is read otherwise is
held against its former reading, so no verdict need be computed. The target is that none changes.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from random import Random

from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.locating.agreement import agreement
from toptwo_sym.manuscript.locating.reading import Reading, reader_of
from toptwo_sym.manuscript.places import load_places
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.memory import collect_rarely
from toptwo_sym.verify import load_claims

Files = dict[str, str]  # texts by name; see `is_root`
Revision = Callable[[str, Random], str | Files]

BEGIN, END = r"\begin{document}", r"\end{document}"
WHOLE = r"(?![a-zA-Z])"  # ends a command's name
WORD = r"(?<=[a-z]{2} )[a-z]{3,}(?= [a-z]{2})"  # in running text
NUMBER = r"(?<=[ +=-])\d+(?= ?[\\+-])"  # a term or a factor
STOP = r"(?<=[a-z]{3}\.) (?=[A-Z][a-z])"
SYNONYMS = {
    "yields": "gives",
    "obtain": "get",
    "Hence": "Thus",
    "Moreover": "Furthermore",
    "implies": "entails",
    "denotes": "stands for",
    "Note that": "Observe that",
    "simplify": "reduce",
    "respectively": "in turn",
    "approximately": "roughly",
    "which": "and this",
    "we have": "one has",
}


def replacing(pattern: str, replacement: str, share: float = 1) -> Revision:
    """Replace this share of the matches in the document's body."""

    def revision(text: str, random: Random) -> str:
        preamble, _, body = text.partition(BEGIN)
        body = re.sub(
            pattern,
            lambda match: match.expand(replacement) if random.random() < share else match[0],
            body,
        )
        return preamble + BEGIN + body

    return revision


def everywhere(pattern: str, replacement: str) -> Revision:
    return lambda text, _: re.sub(pattern, replacement, text)


def defining(definitions: str) -> Revision:
    return lambda text, _: text.replace(BEGIN, f"{definitions}\n{BEGIN}")


def together(*revisions: Revision) -> Revision:
    def revision(text: str, random: Random) -> str | Files:
        for step in revisions:
            text = step(text, random)
        return text

    return revision


def sections_of(text: str) -> tuple[str, list[str]]:
    head, *sections = re.split(r"(?m)^(?=\\section\{)", text.rpartition(END)[0])
    return head, sections


def sections_shuffled(text: str, random: Random) -> str:
    head, sections = sections_of(text)
    return "".join((head, *random.sample(sections, len(sections)), END))


def sections_input(text: str, _: Random) -> Files:
    head, sections = sections_of(text)
    parts = {f"parts/{number}.tex": section for number, section in enumerate(sections)}
    return {"paper.tex": head + "".join(f"\\input{{{name}}}\n" for name in parts) + END, **parts}


def sections_imported(text: str, _: Random) -> Files:
    """Each section is two folders deep, behind one of the commands that keep track of folders."""
    head, sections = sections_of(text)
    subfile = rf"\documentclass[../../paper]{{subfiles}}{BEGIN}\input{{text}}{END}"
    commands = (
        r"\subimport{%d/}{text}",
        r"\import{parts/%d}{text.tex}",
        r"\subfile{%d/main}",
        r"\subfileinclude{%d/main}",
        r"\InputIfFileExists{%d/text}{}{}",
    )
    files = {"paper.tex": head + r"\import{parts/}{all}" + END, "parts/all.tex": ""}
    for number, section in enumerate(sections):
        files["parts/all.tex"] += commands[number % len(commands)] % number + "\n"
        files |= {f"parts/{number}/text.tex": section, f"parts/{number}/main.tex": subfile}
    return files


def redefining(name: str, body: str) -> Revision:
    arity = max(map(int, re.findall(r"#(\d)", body)), default=0)
    return defining(rf"\renewcommand{{\{name}}}[{arity}]{{{body}}}")


def with_supplement(name: str) -> Revision:
    def revision(text: str, _: Random) -> Files:
        paper, appendix = re.split(r"(?m)^\\appendix\b", text)
        front = "\n\\title{Supplement}\\maketitle\nThis supplement has the proofs.\n"
        return {"paper.tex": paper + END, name: text.partition(BEGIN)[0] + BEGIN + front + appendix}

    return revision


def reflowed(text: str, random: Random) -> str:
    width = random.randrange(60, 100)
    return "\n".join(
        textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False)
        if "%" not in line
        else line
        for line in text.split("\n")
    )


def copy_edited(text: str, random: Random) -> str:
    steps = (replacing(rf"(?<= ){old}(?=[ ,])", new, 0.7) for old, new in SYNONYMS.items())
    return together(*steps)(text, random)


def latexdiff(*options: str) -> Revision:
    """The paper, marked as the revision of a draft that had other words, numbers and formulas."""
    drafted = together(
        replacing(WORD, "former", 0.02),
        replacing(NUMBER, "77", 0.05),
        replacing(r"(?m)^(?=\\begin\{lemma)", r"Dropped is \\[ a = b + 1. \\]\n\n", 0.3),
        replacing(r"(?s)\\begin\{align\*\}.*?\\end\{align\*\}", "", 0.05),
    )

    def revision(text: str, random: Random) -> str:
        with tempfile.TemporaryDirectory() as folder:
            paths = written({"draft.tex": drafted(text, random), "paper.tex": text}, Path(folder))
            command = ["latexdiff", *options, *map(str, paths)]
            return subprocess.run(command, capture_output=True, check=True).stdout.decode()

    return revision


RENAMINGS = {
    "varpi renamed": everywhere(rf"\\varpi{WHOLE}", r"\\chi"),
    "rho0 renamed to a letter in use": everywhere(r"\\rho_(0|\{0\})", r"\\theta "),
    "G renamed": everywhere(r"\\mathbb ?\{G\}", r"\\mathbb{H}"),
    "independence renamed": everywhere(r"\\perp \\hspace\{.*?\} \\perp", r"\\mathrm{ind}"),
    "tags renamed": everywhere(r"\\operatorname\{([ds])b\}", r"\\operatorname{\1bm}"),
}
STYLES = {  # of the paper's macros, as journals have them
    "Prob": r"\mathrm{P} \mathbb{P} \operatorname{P} \mathsf{P} \operatorname{pr} \mathbf{Pr} P",
    "P": r"\Prob(#1) \Prob\left[#1\right] \mathbb{P}\{#1\}",
    "Exp": r"\mathbb{E} \mathrm{E} \operatorname{E} \mathsf{E} \operatorname{\mathbb{E}} E",
    "Var": r"\operatorname{var} \mathbb{V} \mathsf{Var} \mathbb{V}\mathrm{ar} \mathrm{Var}",
    "Cov": r"\operatorname{cov} \mathsf{Cov} \mathbb{C}\mathrm{ov} \text{Cov}",
    "indic": r"\mathds{1} \mathbbm{1} \mathbf{1} \mathbb{I} \bm{1} I",
    "e": r"e \mathsf{e} \operatorname{e} {\rm{e}}",
    "diff": r"\,d \mathop{}\!\mathrm{d} \operatorname{d}\! \,\mathsf{d}",
    "eps": r"\epsilon",
    "weak": r"\xrightarrow{d} \Rightarrow \leadsto",
    "indi": r"{\perp\mkern-10mu\perp} \Perp {\perp\!\!\!\perp}",
    "argmax": r"\operatorname*{arg\,max} \mathop{\mathsf{argmax}}",
    "floor": r"{\left\lfloor#1\right\rfloor}",
    "flo": r"{\big\lfloor#1\big\rfloor}",
    "pderiv": r"\frac{\partial#1}{\partial#2}",
    "Frechet": r"\text{Fréchet} \operatorname{Frechet} \textrm{Fr\'echet}",
    "Nc": r"\mathrm{N} \mathscr{N}",
    "Pb": r"\mathds{P} \mathbf{P}",
    **{name: rf"\mathds{{{name[0]}}} \mathbf{{{name[0]}}}" for name in ("R", "Z", "N", "G", "Gb")},
    **{
        name: rf"\mathbf{{{letter}}} \bm{{{letter}}} \mathsf{{{letter}}}"
        for name, letter in {"z": "z", "zz": "Z", "W": "W", "y": "y"}.items()
    },
    **{
        name: rf"{{\mathsf{{{word}}}}} {{\textsc{{{word}}}}} {{\rm{{{word.upper()}}}}} {{{word}}}"
        for name, word in {
            **{f"{tag}l": tag for tag in ("db", "sb", "ab", "mb")},
            **{word: word for word in ("pd", "RL", "Pareto", "Bernoulli", "AR", "ARMAX")},
            "TT": "TopTwo",
        }.items()
    },
}


def restyled(number: int) -> Revision:
    """Every macro in its style of this number, or in an earlier one if it has fewer."""
    choices = {name: styles.split() for name, styles in STYLES.items()}
    return together(*(redefining(name, own[number % len(own)]) for name, own in choices.items()))


CLEVEREF = replacing(r"(Lemma|Theorem|Condition|Section|Remark|Example)[~ ]\\ref", r"\\Cref")
NATBIB = replacing(rf"\\cite{WHOLE}", r"\\citep")
REPLACED = replacing(f"{NUMBER}|{WORD}", r"\\replaced[id=A]{\g<0>}{7}", 0.2)

REVISIONS: dict[str, Revision] = {
    # Layout
    "moved lines": replacing(r"(?m)^(?=\\begin\{(lemma|align))", "% a comment\n% and another\n"),
    "reflowed lines": reflowed,
    "a sentence a line": replacing(STOP, "\n"),
    "Windows line ends": everywhere("\n", "\r\n"),
    "sections shuffled": sections_shuffled,
    "sections in files": sections_input,
    "sections imported": sections_imported,
    "supplement": with_supplement("supplement.tex"),
    "supplement in a folder": with_supplement("supplement/main.tex"),
    "hooks": defining(r"\AtBeginDocument{\begin{sloppypar}}\AtEndDocument{\end{sloppypar}}"),
    "environments in macros": together(
        replacing(r"\\(b|e)(?:egin|nd)\{align\*\}", r"\\\1al "),
        defining(r"\newcommand{\bal}{\begin{align*}}\newcommand{\eal}{\end{align*}}"),
    ),
    "numbered displays": replacing(r"\{align\*\}", "{align}"),
    "bracketed inline formulas": replacing(r"(?<![\\$])\$([^$]+)\$", r"\\(\1\\)"),
    # Names
    "renamed macros": everywhere(rf"\\(dbl|sbl|diff){WHOLE}", r"\\my\1"),
    "a new macro": together(
        replacing(rf"\\varpi{WHOLE}", r"\\ratio"), defining(r"\newcommand{\ratio}{\varpi}")
    ),
    "renamed labels": replacing(r"\b(lem|thm|eq|rem|cond):(?=\w)", r"\1:new-"),
    **RENAMINGS,
    "all these renamed": together(*RENAMINGS.values()),
    **{f"macros in style {number + 1}": restyled(number) for number in range(7)},
    "operators declared": defining(
        r"\let\Pr\relax\DeclareMathOperator{\Pr}{\mathbb{P}}\let\Exp\relax"
        r"\DeclareMathOperator*{\Exp}{E}"
    ),
    "probability renamed and restyled": together(
        redefining("Prob", r"\mathsf{P}"), everywhere(rf"\\Prob{WHOLE}", r"\\PP")
    ),
    # Prose
    "Cref": CLEVEREF,
    "cref for equations": replacing(r"\\eqref", r"\\cref"),
    "citep": NATBIB,
    "citations with pages": replacing(r"\\cite\{", r"\\parencite[see][p.~12]{", 0.5),
    "ties": replacing(r"~(?=\\(ref|eqref|cite))", " "),
    "copy-editing": copy_edited,
    "inserted words": replacing(WORD, r"indeed \g<0>", 0.1),
    "inserted sentences": replacing(STOP, " This is well known. ", 0.3),
    "emphasis": replacing(WORD, r"\\emph{\g<0>}", 0.1),
    "footnotes": replacing(STOP, r"\\footnote{We thank a referee.} ", 0.3),
    # Markup
    "added": replacing(f"{NUMBER}|{WORD}", r"\\added{\g<0>}", 0.2),
    "replaced": REPLACED,
    "struck out": replacing(f"{NUMBER}|{WORD}", r"\\sout{7}\\hl{\g<0>}", 0.2),
    "todo": replacing(STOP, r" \\todo[inline]{Is $x = 1$? Ask.} ", 0.5),
    "colours": replacing(f"{NUMBER}|{WORD}", r"\\textcolor{blue}{\g<0>}", 0.2),
    "coloured sentences": replacing(STOP + r"([A-Za-z ,]+)", r" {\\color{blue}\1}", 0.5),
    "coloured displays": replacing(
        r"(?s)\\begin\{align\*\}.*?\\end\{align\*\}", r"{\\color{blue}\g<0>}", 0.5
    ),
    "own markup": together(
        replacing(f"{NUMBER}|{WORD}", r"\\swap{7}{\g<0>}", 0.2),
        defining(r"\newcommand{\swap}[2]{{\color{red}\sout{#1}}{\color{blue}#2}}"),
    ),
    "latexdiff": latexdiff(),
    "latexdiff of whole formulas": latexdiff("--math-markup=whole", "--type=CFONT"),
    "latexdiff with footnotes": latexdiff("--type=CTRADITIONAL", "--subtype=COLOR"),
    # Mathematics
    "other sizes": replacing(r"\\[bB]igg?(?=[(\[)\]])", ""),
    "braced scripts": replacing(r"(?<=\\rho|\\log)([_^])(\d)", r"\1{\2}"),
    "dfrac": replacing(rf"\\frac{WHOLE}", r"\\dfrac"),
    "ln": replacing(rf"\\log{WHOLE}", r"\\ln"),
    "bracketed arguments": replacing(r"\\log ?([xyzu])(?![_^'a-zA-Z(])", r"\\log(\1)"),
    "exp": replacing(r"(?<![a-zA-Z])e\^\{(-[a-z])\}", r"\\exp(\1)"),
    "left and right": replacing(r"\\Gamma ?\(([^()\\&]*)\)", r"\\Gamma\\left(\1\\right)"),
    "italic differentials": replacing(r"\\diff ?(?=[uzt]\b)", r"\\,d"),
    "swapped terms": replacing(r"\(\\varpi ?\+ ?1\)", r"(1+\\varpi)"),
    "explicit products": replacing(r"(?<=[ +-]\d) ?(?=\\(log|gamma|pi)\b)", r"\\cdot "),
    "quotients": replacing(r"\\pi ?\^2/(\d+)", r"\\frac{\\pi^2}{\1}"),
    "inserted displays": replacing(r"(?m)^(?=\\begin\{align)", r"\\[ a_k = b_k + 1 \\]" + "\n"),
    "a whole revision": together(
        copy_edited,
        CLEVEREF,
        NATBIB,
        RENAMINGS["varpi renamed"],
        REPLACED,
        with_supplement("supplement.tex"),
    ),
}


def is_root(text: str) -> bool:
    return r"\documentclass" in text and "{subfiles}" not in text


def written(files: Files, folder: Path) -> list[Path]:
    """Write the files, and give the paths of the roots."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    return [folder / name for name, text in files.items() if is_root(text)]


def readings(source: str | Files) -> dict[str, Reading]:
    files = {"paper.tex": source} if isinstance(source, str) else source
    with tempfile.TemporaryDirectory() as folder:
        reader = reader_of(read_manuscript(written(files, Path(folder))))
    return {claim.id: reader.read(claim) for claim in load_claims()}


def changes(before: dict[str, Reading], after: dict[str, Reading]) -> dict[str, str]:
    """For each claim that no longer says the same, why."""
    found = {}
    for key, (old, new) in (
        (key, (reading, after[key])) for key, reading in before.items() if not reading.reason
    ):
        try:
            if new.reason:
                raise InputError(f"undecided: {new.reason}")
            if replace(new.claim, line=0) != replace(old.claim, line=0):
                agreement(new.claim, old.claim)
        except InputError as error:
            found[key] = f"line {old.origin.line}, {error}"
    return found


def main(paper: Path, names: list[str], seed: int) -> bool:
    text = paper.read_text(encoding="utf-8")
    before, failures = readings(text), 0
    collect_rarely()
    for name in names or REVISIONS:
        if name.startswith("latexdiff") and not shutil.which("latexdiff"):
            print(f"{name}: not tried, since latexdiff is not installed")
            continue
        if (revised := REVISIONS[name](text, Random(seed))) == text:
            sys.exit(f"{name}: nothing to revise")
        try:
            found = changes(before, readings(revised))
        except InputError as error:
            print(f"{name}: refused, {error}", flush=True)
            failures += 1
            continue
        print(f"{name}: {len(found)} of {len(before)} claims changed")
        print("".join(f"  {key}: {why}\n" for key, why in found.items()), end="", flush=True)
        # A line that is misprinted past parsing has no meaning to keep, and is rightly undecided.
        failures += sum(not load_places()[key].differs for key in found)
    return not failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("names", nargs="*", help="the revisions to try; all by default")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_intermixed_args()
    sys.exit(not main(arguments.paper, arguments.names, arguments.seed))

"""What LaTeX's own commands do, as far as reading formulas needs it."""


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _starred(names: str) -> frozenset[str]:
    return frozenset(name + star for name in names.split() for star in ("", "*"))


_SPELLINGS = {
    r"\le": "leq leqslant",
    r"\ge": "geq geqslant",
    r"\ne": "neq",
    "<": "lt",
    ">": "gt",
    r"\frac": "dfrac tfrac cfrac nicefrac sfrac",
    r"\binom": "dbinom tbinom",
    r"\hat": "widehat Hat",
    r"\tilde": "widetilde Tilde",
    r"\bar": "overline Bar",
    r"\dot": "Dot",
    r"\bm": "boldsymbol pmb",
    r"\mathrm": "operatorname operatornamewithlimits text textrm textup textnormal mbox",
    r"\vee": "lor",
    r"\wedge": "land",
    r"\to": "rightarrow longrightarrow",
    r"\dots": "ldots cdots dotsc dotsb",
    "|": "vert lvert rvert",
    r"\|": "Vert lVert rVert",
    r"\{": "lbrace",
    r"\}": "rbrace",
    "[": "lbrack",
    "]": "rbrack",
    ":": "colon",
    "$": "( )",
    r"\\": "cr",
}
SYNONYMS = {other: usual for usual, others in _SPELLINGS.items() for other in commands(others)}

FONTS = commands("mathrm mathbb mathcal mathfrak mathds mathbf mathsf mathit mathscr bm")
ACCENTS = commands("hat tilde bar dot ddot check vec acute underline")
ARITY = {
    **dict.fromkeys(FONTS | ACCENTS | commands("sqrt substack underbrace overbrace"), 1),
    **dict.fromkeys(commands("frac binom overset underset stackrel"), 2),
}
FONT_SWITCHES = {r"\rm": r"\mathrm", r"\bf": r"\mathbf", r"\cal": r"\mathcal"}
INFIX = {r"\over": r"\frac", r"\choose": r"\binom"}

SPACING = commands(", ; : ! > quad qquad enspace thinspace medspace thickspace negthinspace") | {
    "\\ ",
    "~",
}
SIZES = commands("left right middle mleft mright") | {
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
# Commands that change only the look, with the number of arguments that go with them.
LAYOUT = {
    **dict.fromkeys(
        commands(
            "par displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber "
            "notag ensuremath mathop mathrel mathbin mathord mathopen mathclose mathclap mathllap "
            "mathrlap smash boxed lefteqn shoveleft shoveright allowbreak displaybreak nobreak "
            "relax xspace protect noindent smallskip medskip bigskip newline linebreak newpage "
            "MoveEqLeft "
            "clearpage centering hfill qedhere begingroup endgroup small footnotesize mathstrut - /"
        ),
        0,
    ),
    **dict.fromkeys(
        commands("label tag hspace vspace mspace phantom hphantom vphantom color textcolor"), 1
    ),
}

DISPLAYS = _starred("equation align alignat flalign gather multline eqnarray displaymath dmath")
ALIGNMENTS = frozenset({"aligned", "alignedat", "gathered", "split", "multlined"})
CASES = _starred("cases dcases")
GRIDS = CASES | _starred("matrix pmatrix bmatrix vmatrix smallmatrix psmallmatrix array tabular")
COUNTED = _starred("alignat alignedat array tabular")  # their first argument describes columns

SECTIONS = (r"\part", r"\chapter", r"\section", r"\subsection", r"\subsubsection")
# A style may redefine these, and they still mean what they did.
STRUCTURE = {
    *SECTIONS,
    *commands("begin end label ref eqref input include par item [ ] ( ) \\"),
} | {
    rf"\{side}{{{name}}}" for side in ("begin", "end") for name in ("document", "proof", *DISPLAYS)
}
CONDITIONALS = commands(
    "if ifx ifnum ifdim ifodd ifcase ifcat ifdefined ifcsname ifvmode ifhmode ifinner ifpdf"
)

RELATIONS = {"=", "<", ">"} | commands(
    "le ge ne approx sim simeq equiv to in notin subset subseteq rightsquigarrow ll gg lesssim "
    "gtrsim propto mapsto downarrow uparrow"
)
OPENING = {"(", "["} | commands("{ lfloor lceil langle")
CLOSING = {")", "]"} | commands("} rfloor rceil rangle")


def environment(text: str) -> tuple[str, str]:
    r"""The side and name of a token such as `\begin{align}`; two empty strings for any other."""
    if text[-1] != "}" or len(text) < 6:
        return "", ""
    side, _, name = text[1:-1].partition("{")
    return side, name

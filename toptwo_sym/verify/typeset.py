"""LaTeX for a formula's text, in the arrangement in which it was written.

Only names, numbers and operators of an accepted formula reach the output, so it holds no markup
of a user's own.
"""

import re
from collections.abc import Container

from ..errors import InputError
from ..formula import syntax
from ..formula.plain import read_comparisons, read_formula
from ..formula.spelling import GREEK

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_NAMES = {
    **{name: f"\\{name}" for name in (*GREEK.values(), "varpi")},
    "EulerGamma": r"\gamma",
    "E": r"\mathrm{e}",
    "oo": r"\infty",
    "tau_bar": r"\bar{\tau}",
    "varpi_slope": r"\varpi'",
}
_FUNCTIONS = {
    **dict.fromkeys(("gamma", "Gamma", "uppergamma"), r"\Gamma"),
    **dict.fromkeys(("log", "ln"), r"\log"),
    **{
        name: f"\\{name.lower()}"
        for name in ("exp", "sin", "cos", "tan", "Min", "Max", "min", "max")
    },
    "loggamma": r"\log\Gamma",
    "beta": r"\mathrm{B}",
    "digamma": r"\psi",
    "trigamma": r"\psi'",
    "H1": "H^{(1)}",
    "H2": "H^{(2)}",
    "loglik": r"\ell",
}
# Functions with a notation of their own; $1 is the first argument, and $(1) brackets it if a sum.
_TEMPLATES = {
    ("sqrt", 1): r"\sqrt{$1}",
    ("Abs", 1): r"\left|$1\right|",
    ("abs", 1): r"\left|$1\right|",
    ("S", 1): "$(1)",
    ("Rational", 2): r"\frac{$1}{$2}",
    ("within", 2): r"\left($1 \pm $2\right)",
    ("polygamma", 2): r"\psi^{($1)}\left($2\right)",
    ("rho", 2): r"\rho^{($2)}\left($1\right)",
    ("Upsilon", 2): r"\Upsilon^{($2)}\left($1\right)",
    ("hyp2f1", 4): r"{}_2F_1\left($1, $2; $3; $4\right)",
    ("hyper", 4): r"{}_2F_1\left($1, $2; $3; $4\right)",
    ("hyper", 6): r"{}_3F_2\left($1, $2, $3; $4, $5; $6\right)",
    ("integrate", 4): r"\int_{$3}^{$4} $(1)\, \mathrm{d}$2",
    ("Integral", 4): r"\int_{$3}^{$4} $(1)\, \mathrm{d}$2",
    **{(it, 4): r"\sum_{$2 = $3}^{$4} $(1)" for it in ("Sum", "sum", "summation")},
    ("factorial", 1): r"\left($1\right)!",
    ("binomial", 2): r"\binom{$1}{$2}",
    ("diff", 2): r"\partial_{$2} \left[$1\right]",
    ("diff", 3): r"\partial_{$2}^{$3} \left[$1\right]",
    ("subs", 3): r"\left[$1\right]_{$2 = $3}",
    ("root", 4): r"\mathrm{zero}_{$3 \le $2 \le $4} \left[$1\right]",
    ("minimum", 4): r"\min_{$3 \le $2 \le $4} \left[$1\right]",
    ("f", 2): r"f_{$1}\left($2\right)",
    ("M", 2): "M_{$1$2}",
    ("M_bc", 2): r"M^{\mathrm{bc}}_{$1$2}",
    ("M_max", 2): r"M^{\max}_{$1$2}",
    ("sigma_disjoint", 2): r"\sigma^{(\mathrm{db})}_{$1$2}",
    ("sigma_sliding", 2): r"\sigma^{(\mathrm{sb})}_{$1$2}",
    ("sigma_all", 2): r"\sigma^{(\mathrm{ab})}_{$1$2}",
    ("sliding_part", 3): "s^{[$3]}_{$1$2}",
    ("mori_bias", 1): r"B'\left(f_{$1}\right)",
    ("covariance", 3): r"\Sigma_{$2$3}\left($1\right)",
    **{(f"Lambda{k}", 1): rf"\Lambda_{{{k}}}\left(f_{{$1}}\right)" for k in (1, 2, 3)},
}
_OPEN_ENDED = ("integrate", "Integral", "Sum", "sum", "summation")


def typeset(text: str, declared: Container[str] = ()) -> str:
    """The LaTeX of a formula or comparison that the parser has accepted.

    >>> print(typeset("(4*log(2) - 2)/α^2"))
    \\frac{4 \\log\\left(2\\right) - 2}{\\alpha^{2}}
    """
    try:
        return _write(read_formula(text, declared))
    except InputError:
        return _chains(read_comparisons(text, declared))


def _name(name: str) -> str:
    if name in _NAMES:
        return _NAMES[name]
    if indexed := re.fullmatch(r"([A-Za-z]+)_?(\d+)", name):
        return f"{_name(indexed[1])}_{{{indexed[2]}}}"
    escaped = name.replace("_", r"\_")
    return name if len(name) == 1 and name.isalpha() else rf"\mathrm{{{escaped}}}"


def _chains(links: tuple[syntax.Comparison, ...]) -> str:
    """Links in the direction in which they were written, joined where they share a side."""
    text, last = "", None
    for link in links:
        left, right = link.children if link.rising else link.children[::-1]
        sign = (("<", r"\le") if link.rising else (">", r"\ge"))[not link.strict]
        start = "" if left is last else r",\quad " * bool(text) + _write(left)
        text, last = f"{text}{start} {sign} {_write(right)}", right
    return text


def _write(node: syntax.Node, at_least: int = _SUM) -> str:
    text, binding = _with_binding(node)
    return text if binding >= at_least else rf"\left({text}\right)"


def _with_binding(node: syntax.Node) -> tuple[str, int]:
    match node:
        case syntax.Number(digits):
            mantissa, *exponent = re.split("[eE]", digits)
            if exponent:
                return rf"{mantissa} \cdot 10^{{{exponent[0]}}}", _PRODUCT
            return mantissa, _ATOM
        case syntax.Name(name):
            return _name(name), _ATOM
        case syntax.Negative(operand):
            return "-" + _write(operand, _PRODUCT), _SUM
        case syntax.Sum([(_, first), *rest]):
            terms = (f" {'+' if sign > 0 else '-'} {_write(it, _PRODUCT)}" for sign, it in rest)
            return _write(first) + "".join(terms), _SUM
        case syntax.Product():
            return _product(node)
        case syntax.Power(base, exponent):
            return f"{_write(base, _ATOM)}^{{{_write(exponent)}}}", _POWER
        case syntax.Call(name, arguments):
            return _call(name, arguments)
        case syntax.Cases(branches):
            otherwise = r"\mathrm{otherwise}"
            rows = (f"{_write(value)} & {_chains(when) or otherwise}" for value, when in branches)
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", _POWER
    raise ValueError("not a formula")


def _product(node: syntax.Product) -> tuple[str, int]:
    """A divisor goes under the one factor before it, so that long products can break."""
    (_, first), *rest = node.factors
    sign = ""
    if isinstance(first, syntax.Negative):
        sign, first = "-", first.operand
    groups = [[first]]
    for exponent, factor in rest:
        if exponent < 0:
            groups[-1].append(factor)
        else:
            groups.append([factor])
    text = ""
    for part in map(_fraction, groups):
        needs_dot = re.match(r"\d|\\frac\{\d", part) and text
        gap = r" \, " if part.startswith(r"\mathrm") else " "
        text += (r" \cdot " if needs_dot else gap * bool(text)) + part
    return sign + text, _SUM if sign else _PRODUCT


def _fraction(group: list[syntax.Node]) -> str:
    top, *divisors = group
    if not divisors:
        return _write(top, _POWER)
    binding = _SUM if len(divisors) == 1 else _POWER
    bottom = r" \cdot ".join(_write(it, binding) for it in divisors)
    if len(above := _write(top)) > 200:
        return rf"\frac{{1}}{{{bottom}}} {_write(top, _POWER)}"
    return rf"\frac{{{above}}}{{{bottom}}}"


def _call(name: str, arguments: tuple[syntax.Node, ...]) -> tuple[str, int]:
    template = _TEMPLATES.get((name, len(arguments)))
    if template is None:
        head = _FUNCTIONS.get(name) or _name(name)
        return rf"{head}\left({', '.join(map(_write, arguments))}\right)", _ATOM

    def fill(slot: re.Match) -> str:
        return _write(arguments[int(slot[2]) - 1], _PRODUCT if slot[1] else _SUM)

    text = re.sub(r"\$(\()?(\d)(?(1)\))", fill, template)
    if template.endswith((r"\right)", r"\right|")):
        return text, _ATOM
    return text, _PRODUCT if name in _OPEN_ENDED else _POWER

"""LaTeX for a formula's text, in the arrangement in which it was written.

Only names, numbers and operators of an accepted formula reach the output, so it holds no markup
of a user's own.
"""

import ast
import re

from ..formula.parser import normalise

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_GREEK = (
    "alpha beta delta epsilon zeta eta theta kappa mu nu xi pi varpi rho sigma tau phi omega "
    "Upsilon Pi Psi Lambda Gamma"
)
_NAMES = {
    **{name: f"\\{name}" for name in _GREEK.split()},
    "EulerGamma": r"\gamma",
    "E": r"\mathrm{e}",
    "oo": r"\infty",
    "tau_bar": r"\bar{\tau}",
    "varpi_slope": r"\varpi'",
}
_FUNCTIONS = {
    **dict.fromkeys(("gamma", "uppergamma"), r"\Gamma"),
    **dict.fromkeys(("log", "ln"), r"\log"),
    **{name: f"\\{name.lower()}" for name in ("exp", "sin", "cos", "Min", "Max", "min", "max")},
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
_RELATIONS = {ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge"}


def typeset(text: str) -> str:
    """The LaTeX of a formula or comparison that the parser has accepted.

    >>> print(typeset("(4*log(2) - 2)/α^2"))
    \\frac{4 \\log\\left(2\\right) - 2}{\\alpha^{2}}
    """
    source = normalise(text)
    return _Typesetter(source).write(ast.parse(source, mode="eval").body)


def _name(name: str) -> str:
    if name in _NAMES:
        return _NAMES[name]
    if indexed := re.fullmatch(r"([A-Za-z]+)_?(\d+)", name):
        return f"{_name(indexed[1])}_{{{indexed[2]}}}"
    escaped = name.replace("_", r"\_")
    return name if len(name) == 1 and name.isalpha() else rf"\mathrm{{{escaped}}}"


class _Typesetter:
    def __init__(self, source: str) -> None:
        self.source = source

    def write(self, node: ast.expr, at_least: int = _SUM) -> str:
        text, binding = self._write(node)
        return text if binding >= at_least else rf"\left({text}\right)"

    def _write(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(value=True):
                return r"\mathrm{otherwise}", _ATOM
            case ast.Constant():
                mantissa, *exponent = re.split(
                    "[eE]", self.source[node.col_offset : node.end_col_offset]
                )
                return (
                    (rf"{mantissa} \cdot 10^{{{exponent[0]}}}", _PRODUCT)
                    if exponent
                    else (mantissa, _ATOM)
                )
            case ast.Name(id=name):
                return _name(name), _ATOM
            case ast.UnaryOp(op=op, operand=operand):
                return "-" * isinstance(op, ast.USub) + self.write(operand, _PRODUCT), _SUM
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._sum(node), _SUM
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self._product(node)
            case ast.BinOp(left=base, right=exponent):
                return f"{self.write(base, _ATOM)}^{{{self.write(exponent)}}}", _POWER
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, node.args)
            case ast.BoolOp(values=parts):
                return r",\quad ".join(map(self.write, parts)), _SUM
            case ast.Compare():
                links = zip(node.ops, node.comparators, strict=True)
                rest = (f" {_RELATIONS[type(op)]} {self.write(side)}" for op, side in links)
                return self.write(node.left) + "".join(rest), _SUM
        raise ValueError("not a formula")

    def _sum(self, node: ast.expr) -> str:
        text = ""
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            sign = "+" if isinstance(node.op, ast.Add) else "-"
            text, node = f" {sign} {self.write(node.right, _PRODUCT)}{text}", node.left
        return self.write(node) + text

    def _product(self, node: ast.expr) -> tuple[str, int]:
        """A divisor goes under the one factor before it, so that long products can break."""
        chain: list[tuple[bool, ast.expr]] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
            chain.insert(0, (isinstance(node.op, ast.Div), node.right))
            node = node.left
        sign = ""
        if isinstance(node, ast.UnaryOp):
            sign, node = "-" * isinstance(node.op, ast.USub), node.operand
        groups = [[node]]
        for divides, factor in chain:
            if divides:
                groups[-1].append(factor)
            else:
                groups.append([factor])
        text = ""
        for part in map(self._fraction, groups):
            needs_dot = re.match(r"\d|\\frac\{\d", part) and text
            gap = r" \, " if part.startswith(r"\mathrm") else " "
            text += (r" \cdot " if needs_dot else gap * bool(text)) + part
        return sign + text, _SUM if sign else _PRODUCT

    def _fraction(self, group: list[ast.expr]) -> str:
        top, *divisors = group
        if not divisors:
            return self.write(top, _POWER)
        alone = len(divisors) == 1
        bottom = r" \cdot ".join(self.write(it, _SUM if alone else _POWER) for it in divisors)
        if len(self.write(top)) > 200:
            return rf"\frac{{1}}{{{bottom}}} {self.write(top, _POWER)}"
        return rf"\frac{{{self.write(top)}}}{{{bottom}}}"

    def _call(self, name: str, nodes: list[ast.expr]) -> tuple[str, int]:
        arguments = [part for node in nodes for part in getattr(node, "elts", [node])]
        if name == "Piecewise":
            cells = [self.write(argument) for argument in arguments]
            rows = (f"{a} & {b}" for a, b in zip(cells[::2], cells[1::2], strict=True))
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", _POWER
        template = _TEMPLATES.get((name, len(arguments)))
        if template is None:
            head = _FUNCTIONS.get(name) or _name(name)
            return rf"{head}\left({', '.join(map(self.write, arguments))}\right)", _ATOM

        def fill(slot: re.Match) -> str:
            return self.write(arguments[int(slot[2]) - 1], _PRODUCT if slot[1] else _SUM)

        text = re.sub(r"\$(\()?(\d)(?(1)\))", fill, template)
        closed = template.endswith((r"\right)", r"\right|"))
        return text, _ATOM if closed else _PRODUCT if name.lower().startswith("integra") else _POWER

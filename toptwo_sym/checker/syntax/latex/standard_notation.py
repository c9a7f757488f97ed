"""The LaTeX that means the same in every text: constants, and the functions that have a record."""

import re
from collections.abc import Iterator

from ...functions.record import Function
from ...functions.table import FUNCTIONS

_CONSTANTS = {
    r"\pi": "pi",
    r"\gamma": "EulerGamma",
    r"\mathrm{EulerGamma}": "EulerGamma",  # for a text in which γ is a symbol
    r"\mathrm{Catalan}": "Catalan",
    r"⟨\mathrm{e}|e⟩": "E",
    r"\infty": "oo",
}
_READ_BY_GRAMMAR = ("sqrt", "Abs", "factorial", "binomial")
BESSEL_LETTERS = ("J", "Y", "I", "K")
_SIGNS = {
    r"\left\lfloor #1 \right\rfloor": "floor(#1)",
    r"\left\lceil #1 \right\rceil": "ceiling(#1)",
    **{f"{letter}_{{#1}}(#2)": f"bessel{letter.lower()}(#1, #2)" for letter in BESSEL_LETTERS},
}
_OTHER_FORMS = {
    r"(#1)_+": "Max(#1, 0)",
    r"(#1 \pm #2)": "within(#1, #2)",
    r"{}_2\tilde{F}_1(#1, #2; #3; #4)": "hyp2f1(#1, #2, #3, #4)/gamma(#3)",
    r"{}_3\tilde{F}_2(#1, #2, #3; #4, #5; #6)": (
        "hyper(#1, #2, #3, #4, #5, #6)/(gamma(#4)*gamma(#5))"
    ),
    r"\mathrm{zero}_{#3 \le #2 \le #4}(#1)": "root(#1, #2, #3, #4)",
    r"\min_{#3 \le #2 \le #4}(#1)": "minimum(#1, #2, #3, #4)",
}


def standard_names() -> dict[str, str]:
    r"""The table under every `Notation`, from LaTeX to plain formulas.

    >>> print(standard_names()[r"\Gamma(#1, #2)"], standard_names()[r"\mathrm{erf}(#*)"])
    uppergamma(#1, #2) erf(#*)
    """
    names = _CONSTANTS | _SIGNS
    for function in sorted(FUNCTIONS, key=lambda function: function.arity):
        for key in _keys(function):
            holes = sorted(re.findall("#.", key))
            names[key] = f"{function.name}({', '.join(holes)})"
    return names | _OTHER_FORMS


def _keys(function: Function) -> Iterator[str]:
    """How a function is written. One with no operator and no symbol is set upright by its name."""
    if function.internal or function.name in _READ_BY_GRAMMAR:
        return
    yield from function.latex_forms
    if function.latex:
        arguments = "(#1)" if function.arity == 1 else "(#*)"
        yield f"\\{function.latex}{arguments}"
        if function.name.lower() != function.latex:
            yield rf"\mathrm{{{function.name}}}{arguments}"
    elif not function.latex_forms:
        yield from (rf"\mathrm{{{spelling}}}(#*)" for spelling in function.spellings)

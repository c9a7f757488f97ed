"""The readers and the typesetter know a function from its record alone."""

import subprocess
import sys

import pytest

from toptwo_sym.checker.functions.table import BY_SPELLING
from toptwo_sym.checker.syntax.latex.grammar import read_tex
from toptwo_sym.checker.syntax.latex.notation import Notation
from toptwo_sym.checker.syntax.latex.typesetting import Setter
from toptwo_sym.checker.syntax.tree import Call, Number

WITH_A_NEW_RECORD = r"""
import sys
from toptwo_sym.checker.functions import record, table

new = record.Function("gd", mathematica="Gudermannian", latex="gud", bracketless=True)
table.FUNCTIONS += (new,)
table.BY_SPELLING["gd"] = new

from toptwo_sym.checker.syntax import mathematica, pdf_text, plain, token_parser
from toptwo_sym.checker.syntax.latex import grammar, notation, typesetting

names, tree = token_parser.Names(set(), set(table.BY_SPELLING)), plain.read_formula("gd(2)")
assert mathematica.read_mathematica("Gudermannian[2]", names) == tree
assert pdf_text.read_pdf_text("gd 2", names) == tree
assert grammar.read_tex(r"\gud 2", notation.Notation()) == tree
assert typesetting.Setter(notation.Notation()).formula(tree) == r"\gud\left(2\right)"
assert not {"sympy", "flint"} & set(sys.modules)
"""


@pytest.mark.parametrize("spelling", BY_SPELLING)
def test_each_function_is_typeset_and_read_back_without_a_theory(spelling):
    function = BY_SPELLING[spelling]
    arguments = tuple(Number(str(k + 2)) for k in range(function.max_arity or function.arity))
    latex = Setter(Notation()).formula(Call(spelling, arguments))
    assert read_tex(latex, Notation()) == Call(function.name, arguments)


def test_a_new_record_needs_no_edit_of_a_reader():
    subprocess.run([sys.executable, "-c", WITH_A_NEW_RECORD], check=True)

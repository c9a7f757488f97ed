"""The terms in which two formulas differ."""

import re

from toptwo_sym.report.documents.mathml import mathml


def test_only_the_changed_terms_are_marked():
    marked = re.findall('class="differs">(.*?)</mrow><mrow>', mathml("a + b - c", "a + d - c"))
    assert [re.sub("<.*?>", "", it) for it in marked] == ["+b"]

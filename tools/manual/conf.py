"""Sphinx's settings. Nothing in the site may come from the network."""

from docutils import nodes

from toptwo_sym import __version__
from toptwo_sym.mathml import to_mathml

project, release = "toptwo-sym", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_enable_extensions = ["dollarmath", "html_image", "strikethrough"]
myst_dmath_allow_space = myst_dmath_allow_digits = False  # as on GitHub
myst_fence_as_directive = ["math"]
myst_heading_anchors = 6
suppress_warnings = ["myst.strikethrough", "misc.highlighting_failure"]
smartquotes_action = "D"  # dashes alone: an apostrophe may be a derivative
highlight_language = "none"

default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = html_show_sphinx = False
html_show_search_summary = False  # it fetches each page, which a browser refuses under file://


def write_inline_math(writer, node):
    writer.body.append(f'<span class="math">{to_mathml(node.astext(), display=False)}</span>')
    raise nodes.SkipNode


def write_block_math(writer, node):
    writer.body.append(f'<div class="math block">{to_mathml(node.astext())}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (write_inline_math, None), (write_block_math, None))

"""Sphinx configuration, with the directive that computes the table of singular moduli."""

from docutils import nodes
from docutils.parsers.rst import Directive

import sage_legendre
from sage_legendre._sage import latex

project = "sage_legendre"
author = "The sage_legendre developers"
copyright = author
release = sage_legendre.__version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
default_role = "math"
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme_options = {"page_width": "1100px"}
mathjax3_config = {"tex": {"macros": {c * 2: rf"\mathbb{{{c}}}" for c in "CQZ"}}}
mathjax4_config = mathjax3_config

LONGEST_TYPESET = 130  # characters; a longer expression does not fit a line, and stays text


class SingularModuli(Directive):
    """``.. singular-moduli:: N`` lists k_r for r up to N."""

    required_arguments = 1

    def run(self):
        body = nodes.tbody()
        for r in range(1, int(self.arguments[0]) + 1):
            k = sage_legendre.singular_modulus(r)
            expression = k.radical_expression()
            if len(str(expression)) <= LONGEST_TYPESET:
                exact = nodes.math(text=str(latex(expression)))
            else:
                exact = nodes.Text(str(expression))
            body += row(*(nodes.Text(str(x)) for x in (r, k.degree(), k.n(digits=12))), exact)
        head = row(*map(nodes.Text, ("r", "degree", "value", "in radicals")))
        group = nodes.tgroup(cols=4)
        group.extend(
            [*(nodes.colspec(colwidth=w) for w in (1, 1, 3, 15)), nodes.thead("", head), body]
        )
        return [nodes.table("", group)]


def row(*entries):
    return nodes.row("", *(nodes.entry("", nodes.paragraph("", "", entry)) for entry in entries))


def setup(app):
    app.add_directive("singular-moduli", SingularModuli)

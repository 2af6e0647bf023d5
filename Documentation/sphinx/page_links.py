# SPDX-License-Identifier: GPL-2.0-only
"""Links between the pages, which name each other by their files so as to be readable as text."""

from typing import Any

from docutils import nodes
from sphinx import addnodes


def link_pages(app: Any, page: Any) -> None:
    for literal in list(page.findall(nodes.literal)):
        name = literal.astext()
        if name.endswith(".rst"):
            link = addnodes.pending_xref(refdomain="std", reftype="doc", refwarn=True,
                                         reftarget=name.removesuffix(".rst"), refexplicit=False)
            literal.replace_self(link)
            link += literal


def setup(app: Any) -> None:
    app.connect("doctree-read", link_pages)

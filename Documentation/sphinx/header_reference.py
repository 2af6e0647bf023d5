# SPDX-License-Identifier: GPL-2.0-only
"""The directive "header-reference", which makes a C header's comments into a reference.

Each paragraph of the header is a comment, and then the declarations that it describes.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from textwrap import indent
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.util.docutils import SphinxDirective

COMMENT = r"/\*((?:[^*]|\*(?!/))*)\*/"
DECLARATIONS = r"(?:(?:struct|enum) \w+ \{[^}]*\};\n|#define OPTO.*\n|\w.*\);\n)+"
PARAGRAPH = re.compile(rf"^(?:{COMMENT}\n)?({DECLARATIONS})", re.MULTILINE)


def prose(comment: str) -> str:
    text = re.sub(r"^ ?\* ?", "", comment, flags=re.MULTILINE).strip()
    text = re.sub(r"\b(opto_\w+)\(\)", r":c:func:`\1`", text)
    text = re.sub(r"&struct (\w+)", r":c:struct:`~types.\1`", text)

    return re.sub(r"@(\w+)", r"``\1``", text)


def entry(kind: str, signatures: list[str], text: str) -> str:
    head = f".. c:{kind}:: "

    return head + f"\n{' ' * len(head)}".join(signatures) + f"\n\n{indent(text, '   ')}\n\n"


def structure(name: str, comment: str, code: str) -> str:
    """A kernel-doc comment has a summary, and then a line that starts with @ for each member."""
    summary, *members = re.split(r"\n \* @", comment.replace("\n *\t", " "))
    texts = dict(member.split(": ", 1) for member in members)
    text = prose(summary.split(" - ", 1)[1]) + "\n\n"

    for declaration, member in re.findall(r"\t(.*?(\w+));", code):
        text += entry("member", [declaration], prose(texts[member]))

    return entry("struct", [name], text)


def enumeration(name: str, code: str) -> str:
    values = re.findall(rf"(?:{COMMENT}\s*)?(\w+) = ", code)

    return entry("enum", [name], "".join(entry("enumerator", [value], prose(comment))
                                         for comment, value in values))


def entries(header: str) -> Iterator[str]:
    for comment, code in PARAGRAPH.findall(header):
        kind, name = code.split()[:2]
        if code.endswith("};\n"):
            # C lets a structure have a function's name, which Sphinx allows only in another scope.
            yield ".. c:namespace:: types\n\n"
            yield structure(name, comment, code) if kind == "struct" else enumeration(name, code)
            yield ".. c:namespace:: NULL\n\n"
        elif kind == "#define":
            yield entry("macro", re.findall(r"#define (\w+)", code), prose(comment))
        else:
            yield entry("function", re.findall(r"(.*);", code), prose(comment))


class HeaderReference(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        path = self.env.relfn2path(self.arguments[0])[1]
        self.env.note_dependency(path)

        lines = "".join(entries(Path(path).read_text())).splitlines()
        holder = nodes.container()
        self.state.nested_parse(StringList(lines, path), 0, holder)

        return list(holder.children)


def setup(app: Any) -> None:
    app.add_directive("header-reference", HeaderReference)

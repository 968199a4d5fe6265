"""The manual's Markdown files as HTML. They keep their paths, so their links hold as written."""

import functools
import itertools
import re
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt

CONTENTS = "README.md"

# Without `html`, any tag in a file stays text.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_SCROLLING = '<div class="scrolling" tabindex="0">'


class Chapter(NamedTuple):
    title: str
    html: SafeString
    anchors: frozenset[str]


@functools.cache
def files() -> dict[str, Path]:
    """Every file that may be served, by its path in the manual."""
    folder = settings.ASSETS / "docs"
    return {
        path.relative_to(folder).as_posix(): path
        for path in folder.rglob("*")
        if path.suffix in (".md", ".json", ".png", ".svg")
    }


@functools.cache
def chapter(name: str) -> Chapter:
    """A Markdown file of `files`, with its first heading as the title."""
    tokens = _MARKDOWN.parse(files()[name].read_text(encoding="utf-8"))
    anchors = set()
    for token, following in itertools.pairwise(tokens):
        if token.type == "heading_open" and (anchor := _anchor(following.content)) not in anchors:
            token.attrSet("id", anchor)
            anchors.add(anchor)
    title, body = (tokens[1].content, tokens[3:]) if tokens[0].tag == "h1" else (name, tokens)
    html = _MARKDOWN.renderer.render(body, _MARKDOWN.options, {})
    # What may scroll sideways must be within the keyboard's reach.
    html = html.replace("<table>", f"{_SCROLLING}<table>").replace("</table>", "</table></div>")
    html = html.replace("<pre>", '<pre tabindex="0">')
    return Chapter(title.replace("`", ""), mark_safe(html), frozenset(anchors))


def _anchor(heading: str) -> str:
    """A heading's anchor, as hosts of git repositories make it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")

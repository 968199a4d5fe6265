"""A piece of the roster page that can be replaced on its own."""

import hashlib
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString


def digest(value: object) -> str:
    return hashlib.blake2b(repr(value).encode(), digest_size=6).hexdigest()


def on_one_line(template: str, context: dict[str, Any]) -> SafeString:
    """Render a template without its indentation, which would be sent with every row and cell."""
    lines = render_to_string(f"roster/{template}.html", context).split("\n")
    return SafeString(" ".join(filter(None, map(str.strip, lines))))


class Fragment:
    """A replaceable piece of the page. It shows only `context`, whose `repr` must be faithful."""

    def __init__(self, element_id: str, template: str, **context: Any) -> None:
        self.id, self.template, self.context = element_id, template, context

    @cached_property
    def digest(self) -> str:
        return digest((self.id, self.context))

    @cached_property
    def html(self) -> SafeString:
        attributes = format_html(
            'id="{}" data-digest="{}" hx-swap-oob="true"', self.id, self.digest
        )
        return on_one_line(self.template, {"attributes": attributes, **self.context})

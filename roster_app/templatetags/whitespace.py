"""Tags that keep a template's indentation out of what it makes."""

import re

from django.template import Library
from django.utils.safestring import SafeString

register = Library()


@register.simple_block_tag
def capture(content: SafeString) -> SafeString:
    """The content without the space around it, usually `as` a variable."""
    return SafeString(content.strip())


@register.simple_block_tag
def paragraphs(content: SafeString) -> SafeString:
    """Plain text with no line indented, and one empty line between paragraphs."""
    text = "\n".join(line.strip() for line in content.strip().splitlines())
    return SafeString(re.sub(r"\n{3,}", "\n\n", text))


@register.simple_block_tag
def lines(content: SafeString) -> SafeString:
    """Plain text without its empty lines, for a list that a loop makes."""
    return SafeString("\n".join(filter(str.strip, content.splitlines())))

"""The components that pages are built from.

A further keyword argument becomes an HTML attribute: `data_command="undo"` gives
`data-command="undo"`, True gives the bare name, and False or None gives nothing.
"""

import json
from collections.abc import Iterable
from typing import Any

from django.core.paginator import Page
from django.forms import BoundField
from django.forms.utils import flatatt
from django.template import Context, Library
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

register = Library()

# The Content-Security-Policy allows no evaluated code and no inline script.
HTMX_CONFIG = {
    "allowEval": False,
    "allowScriptTags": False,
    "historyEnabled": False,
    "includeIndicatorStyles": False,
    "attributesToSettle": [],
    "defaultSettleDelay": 0,
    "timeout": 20_000,
}


def _attributes(**given: object) -> SafeString:
    return flatatt({name.replace("_", "-"): value for name, value in given.items()})


def _classes(*names: str) -> str | None:
    return " ".join(filter(None, names)) or None


def _render(component: str, **context: object) -> SafeString:
    return render_to_string(f"components/{component}.html", context)


def _icon(name: str) -> SafeString:
    if not name:
        return SafeString()
    sprite = static("wardroster/icons.svg")
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name
    )


register.simple_tag(_icon, name="icon")


@register.simple_tag
def button(
    label: str, kind: str = "", href: str = "", icon: str = "", **attributes: object
) -> SafeString:
    """A button, or with `href` a link that looks like one.

    `kind`: primary, subtle or danger; with `icon-only` the label is only read out.
    """
    content: str = label
    if "icon-only" in kind:
        attributes |= {"aria_label": label, "title": label}
        content = _icon(icon)
    elif icon:
        content = format_html("{}<span>{}</span>", _icon(icon), label)
    if href:
        attributes |= {"href": href, "class": _classes("button", kind)}
        return format_html("<a{}>{}</a>", _attributes(**attributes), content)
    attributes["class"] = kind or None
    return format_html("<button{}>{}</button>", _attributes(**attributes), content)


@register.simple_tag
def stat(value: object, label: object, tone: str = "", href: str = "") -> SafeString:
    """A key figure over what it counts, for a `.stats` line. `tone`: good, warn or bad."""
    content = format_html("<strong>{}</strong> <span>{}</span>", value, label)
    if href:
        return format_html('<a class="{}" href="{}">{}</a>', _classes("stat", tone), href, content)
    return format_html('<div class="{}">{}</div>', _classes("stat", tone), content)


@register.simple_tag
def tag(label: object, tone: str = "") -> SafeString:
    """A short status. `tone`: good, warn, bad or accent."""
    return format_html('<span class="{}">{}</span>', _classes("tag", tone), label)


@register.simple_tag
def hidden(**values: object) -> SafeString:
    """A hidden input for each keyword. Values are never localised, and dates are ISO."""
    return format_html_join("", '<input type="hidden" name="{}" value="{}">', values.items())


@register.simple_block_tag
def message(content: SafeString, tone: str = "", **attributes: object) -> SafeString:
    """A sentence that stands out. `tone`: success, error or info; without one, a warning."""
    attributes["class"] = _classes("message", tone)
    return format_html("<div{}>{}</div>", _attributes(**attributes), SafeString(content.strip()))


@register.simple_block_tag
def card(content: SafeString, title: object = "", note: str = "") -> SafeString:
    """A box for one subject. `note` is a few words beside the title."""
    return _render("card", content=content, title=title, note=note)


@register.simple_block_tag
def table(
    content: SafeString, *headings: str, columns: Iterable[object] = (), kind: str = ""
) -> SafeString:
    """A table of the rows in `content`, under `headings` and then `columns`.

    On a phone it scrolls sideways, or with `kind="stacked"` wraps each row and hides the headings.
    """
    return _render("table", content=content, headings=[*headings, *columns], kind=kind)


@register.simple_block_tag
def blank_slate(content: SafeString, title: str) -> SafeString:
    """The empty state of a list. `content` says what to do next."""
    return _render("blank_slate", content=content, title=title)


@register.simple_block_tag
def menu(content: SafeString, label: object, kind: str = "", icon: str = "") -> SafeString:
    """A button that drops down the links and buttons in `content`."""
    return _render("menu", content=content, label=label, kind=kind, icon=icon)


@register.simple_block_tag
def dialog(content: SafeString, name: str, title: str) -> SafeString:
    """A modal dialog, which any button with `data_dialog=name` opens."""
    return _render("dialog", content=content, name=name, title=title)


@register.simple_block_tag(takes_context=True)
def post_form(
    context: Context, content: SafeString, action: str = "", **attributes: object
) -> SafeString:
    """A form with its CSRF token. Without `action` it posts to the page's own address."""
    return format_html(
        '<form method="post"{}>{}{}</form>',
        _attributes(action=action or None, **attributes),
        hidden(csrfmiddlewaretoken=context["csrf_token"]),
        content,
    )


@register.inclusion_tag("components/field.html")
def field(bound: BoundField) -> dict[str, Any]:
    """A field of a form, with its label, help and errors."""
    return {"field": bound}


@register.inclusion_tag("components/confirm.html")
def confirm(label: str, action: str, name: str = "confirm") -> dict[str, Any]:
    """A button that asks before it posts to `action`. A second one on a page needs a `name`."""
    return {"label": label, "action": action, "name": name}


@register.inclusion_tag("components/pagination.html", takes_context=True)
def pagination(context: Context, page: Page[Any]) -> dict[str, Any]:
    return {"page": page, "query": context["request"].GET}


@register.inclusion_tag("components/back_link.html")
def back_link(label: str, href: str) -> dict[str, Any]:
    return {"label": label, "href": href}


@register.simple_tag
def htmx_config() -> str:
    return json.dumps(HTMX_CONFIG)

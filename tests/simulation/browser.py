"""A person at a browser: reads pages, fills in their forms and presses their buttons."""

import csv
import io
from urllib.parse import urlencode, urljoin

from django.contrib import messages
from django.test import Client
from selectolax.lexbor import LexborHTMLParser

from tests.simulation.failures import Broken

REFUSALS = ".field-error, .errorlist, form .message.error, .message.error[role], #notice"
"""Where a page says that what was sent has not been done."""


def words(node):
    """The text of an element, with single spaces."""
    return " ".join(node.text(separator=" ").split())


class Browser:
    """Any answer that is a server error breaks the invariant "No server error"."""

    def __init__(self, name, trail, watch=None, **headers):
        """`watch` is shown every answer."""
        self.watch = watch
        self.name, self.trail, self.client = name, trail, Client(headers=headers)

    def get(self, address, **query):
        return self._send("get", address + (f"?{urlencode(query, True)}" if query else ""), None)

    def post(self, address, values):
        self.trail.append(f"{self.name} posts to {address}: {_in_brief(values)}")
        answer = self._send("post", address, values)
        if answer.refusal:
            self.trail.append(f"refused: {answer.refusal}")
        return answer

    def _send(self, method, address, values):
        try:
            response = getattr(self.client, method)(address, values)
        except Exception as error:
            detail = f"{self.name}, {method.upper()} {address}: {error!r}"
            raise Broken("No server error", type(error).__name__, detail) from error
        if response.status_code >= 500:
            raise Broken("No server error", "status", f"{self.name}, {method.upper()} {address}")
        if self.watch:
            self.watch(self, address, response.content)
        return Page(self, address, response)


def _in_brief(values):
    shown = (
        f"{name}={str(value)[:160]}"
        for name, given in values.items()
        for value in (given if isinstance(given, list) else [given])
        if value != "" and name != "csrfmiddlewaretoken"
    )
    return " ".join(shown)[:400]


class Page:
    def __init__(self, browser, address, response):
        self.browser, self.address, self.response = browser, address, response
        self.status, self.content = response.status_code, response.content
        self._tree = None
        self.flashes = list(messages.get_messages(response.wsgi_request)) * (self.status == 302)
        """What the next page would say at its top. Reading it here saves opening that page."""
        browser.client.cookies.pop("messages", None)

    def all(self, selector):
        self._tree = self._tree or LexborHTMLParser(self.content.decode())
        return self._tree.css(selector)

    def texts(self, selector):
        return [words(node) for node in self.all(selector)]

    def links(self, part):
        """The addresses of the links that have `part` in them, each once."""
        found = (link.attributes["href"] for link in self.all(f'main a[href*="{part}"]'))
        return [urljoin(self.address, address) for address in dict.fromkeys(found)]

    def rows(self):
        """The rows of a CSV file, as dictionaries."""
        return list(csv.DictReader(io.StringIO(self.content.decode("utf-8-sig"))))

    def follow(self):
        """The page on which the redirects end."""
        if self.status != 302:
            return self
        return self.browser.get(urljoin(self.address, self.response["Location"])).follow()

    def form(self, selector):
        """The form around the first element that matches, or None."""
        nodes = self.all(f"main {selector}")
        return Form(self, nodes[0]) if nodes else None

    def form_of(self, node):
        return Form(self, node)

    def form_with(self, field):
        return self.form(f'form [name="{field}"]')

    def press(self, button, **changes):
        """Send a button's form, and return the answer."""
        form = Form(self, button)
        if name := button.attributes.get("name"):
            changes[name] = button.attributes.get("value") or ""
        form.action = urljoin(self.address, button.attributes.get("formaction") or form.action)
        return form.submit(**changes)

    @property
    def refusal(self):
        """Why the page says that something was not done; empty if it does not."""
        errors = [str(flash) for flash in self.flashes if flash.level == messages.ERROR]
        said = " ".join(errors if self.status == 302 else self.texts(REFUSALS))
        return said or f"status {self.status}" * (self.status >= 400)


class Form:
    """A form with the values that a browser would send if nobody touched it."""

    def __init__(self, page, node):
        if owner := node.attributes.get("form"):
            (node,) = page.all(f"form#{owner}")
        while node.tag != "form":
            node = node.parent
        self.page, self.node, self.values, self.fields = page, node, {}, set()
        self.action = urljoin(page.address, node.attributes.get("action") or "")
        for field in node.css("input[name], select[name], textarea[name]"):
            if "disabled" not in field.attributes:
                self.fields.add(name := field.attributes["name"])
                self.values.setdefault(name, []).extend(_sent_by(field))

    def choices(self, name):
        """The values that a list or a group of boxes offers, by their labels."""
        options = self.node.css(f'select[name="{name}"] option')
        boxes = self.node.css(f'label input[name="{name}"]')
        labelled = [*((o, o) for o in options), *((box.parent, box) for box in boxes)]
        return {words(label): v for label, node in labelled if (v := node.attributes.get("value"))}

    def value(self, name):
        return next(iter(self.values[name]), "")

    def submit(self, **changes):
        """Send it with these fields changed. An empty list unticks a box."""
        offered = self.fields | {b.attributes["name"] for b in self.page.all("button[name]")}
        assert changes.keys() <= offered, f"{self.page.address} lacks {changes.keys() - offered}"
        values = self.values | changes
        if (self.node.attributes.get("method") or "get").lower() == "get":
            return self.page.browser.get(self.action.partition("?")[0], **values)
        return self.page.browser.post(self.action, values)

    def save(self, **changes):
        """Send it, and say whether it was accepted."""
        answer = self.submit(**changes)
        return answer.status == 302 and not answer.refusal


def _sent_by(field):
    attributes = field.attributes
    if field.tag == "textarea":
        return [field.text()]
    if field.tag == "select":
        chosen = field.css("option[selected]")
        if not chosen and "multiple" not in attributes:
            chosen = field.css("option")[:1]
        return [option.attributes.get("value") or "" for option in chosen]
    if attributes.get("type") in ("checkbox", "radio"):
        return [attributes.get("value") or "on"] if "checked" in attributes else []
    return [] if attributes.get("type") == "file" else [attributes.get("value") or ""]

"""A strict view of an XML file: whatever a reader has not asked for is refused by name."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from solver.errors import InputError
from solver.i18n import _, format_list, weekday_name
from solver.ward.spec import WEEKDAYS, Weekday

Choice = TypeVar("Choice")

WEEKDAY_BY_NAME: dict[str, Weekday] = {weekday_name(day): day for day in WEEKDAYS}
_FLAGS = {"true": True, "1": True, "false": False, "0": False}


class Value:
    """The text of an element or attribute, and where it stands."""

    def __init__(self, text: str, place: str) -> None:
        self.text, self.place = text.strip(), place

    def refuse(self, cause: str) -> InputError:
        return InputError(cause).at(self.place)

    def integer(self) -> int:
        if not (self.text.isascii() and self.text.isdigit() and len(self.text) < 10):
            raise self.refuse(_("%(text)s is not a whole number", text=repr(self.text)))
        return int(self.text)

    def decimal(self) -> float:
        try:
            number = float(self.text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise self.refuse(_("%(text)s is not a number", text=repr(self.text)))
        return number

    def date(self) -> dt.date:
        try:
            return dt.date.fromisoformat(self.text)
        except ValueError:
            raise self.refuse(
                _("%(text)s is not a date such as 2027-01-04", text=repr(self.text))
            ) from None

    def flag(self) -> bool:
        return self.one_of(_FLAGS)

    def one_of(self, choices: Mapping[str, Choice]) -> Choice:
        if self.text not in choices:
            if not 0 < len(choices) <= 16:
                raise self.refuse(_("%(text)s is unknown", text=repr(self.text)))
            expected = format_list(choices, "or")
            raise self.refuse(
                _(
                    "%(text)s is unknown; expected %(expected)s",
                    text=repr(self.text),
                    expected=expected,
                )
            )
        return choices[self.text]


class Node(Value):
    def __init__(self, element: Element, place: str, seen: set[Element]) -> None:
        super().__init__(element.text or "", place)
        self.element, self.seen = element, seen
        seen.add(element)

    def all(self, path: str) -> list["Node"]:
        """The descendants at a path such as "Contracts/Contract"."""
        tag, _, rest = path.partition("/")
        found = self.element.findall(tag)
        nodes = [
            Node(child, f"{self.place}/{tag}{f'[{n}]' * (len(found) > 1)}".lstrip("/"), self.seen)
            for n, child in enumerate(found, start=1)
        ]
        return [below for node in nodes for below in node.all(rest)] if rest else nodes

    def by_id(self, path: str) -> dict[str, "Node"]:
        nodes: dict[str, Node] = {}
        for node in self.all(path):
            if nodes.setdefault(name := node.attribute("ID").text, node) is not node:
                raise node.refuse(_("duplicate ID %(name)s", name=repr(name)))
        return nodes

    def find(self, tag: str) -> "Node | None":
        nodes = self.all(tag)
        if len(nodes) > 1:
            raise nodes[1].refuse(_("this element is given more than once"))
        return nodes[0] if nodes else None

    def __getitem__(self, tag: str) -> "Node":
        if (node := self.find(tag)) is None:
            raise InputError(
                _("%(place)s: %(tag)s is missing", place=self.place or self.element.tag, tag=tag)
            )
        return node

    def get(self, tag: str, default: str) -> Value:
        return self.find(tag) or Value(default, f"{self.place}/{tag}")

    def attribute(self, name: str, default: str | None = None) -> Value:
        text = self.element.get(name, default)
        if text is None:
            raise InputError(
                _(
                    "%(place)s: attribute %(name)s is missing",
                    place=self.place or self.element.tag,
                    name=name,
                )
            )
        return Value(text, f"{self.place}@{name}")

    def ignore(self, *paths: str) -> None:
        """Accept elements that are known to have no bearing on the score."""
        for path in paths:
            for node in self.all(path):
                self.seen.update(node.element.iter())

    def refuse_unread(self) -> None:
        for place in self._unread(self.element, ""):
            raise InputError(_("%(place)s: this element is not supported", place=place))

    def _unread(self, element: Element, place: str) -> Iterator[str]:
        for child in element:
            if child in self.seen:
                yield from self._unread(child, f"{place}{child.tag}/")
            else:
                yield place + child.tag


def parse_xml(text: str) -> Node:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ParseError as error:
        raise InputError(_("the file is not well-formed XML: %(reason)s", reason=error)) from None
    except DefusedXmlException:
        raise InputError(_("the file declares XML entities, which are not accepted")) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "SchedulingPeriod":
        raise InputError(_("the root element is %(tag)s, not SchedulingPeriod", tag=root.tag))
    return Node(root, "", set())

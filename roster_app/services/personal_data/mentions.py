"""Finding one person in stored text: in notes, and in the values of messages."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.db.models import JSONField, QuerySet, TextField
from django.db.models.functions import Cast

from roster_app.models import Nurse, Person, Version

_NOT_TEXT = {"$", "$date", "$time", "key", "plural", "context", "style", "joint"}
"""The parts of a stored message that the product wrote, and that hold nobody's words."""
_SHORTEST_NUMBER = 5
"""A staff number or a username that is shorter would be found in too much that is not it."""


class Mentions:
    def __init__(self, person: Person) -> None:
        """Gather what the person has been called, also in versions from before a new name."""
        posts, user = {post.pk: post for post in person.posts.all()}, person.user
        rows = [
            row
            for snapshot in versions_of(person).values_list("snapshot", flat=True)
            for row in snapshot["nurses"]
            if row["id"] in posts
        ]
        holders: list[Person | Nurse] = [person, *posts.values()]
        names = {*(own.name for own in holders), *(row["name"] for row in rows)}
        numbers = {*(own.staff_number for own in holders), *(row["staff_number"] for row in rows)}
        contacts, self._username = {person.email, person.phone}, user.username if user else ""
        if user:
            names.add(user.get_full_name())
            contacts |= {user.email, f"“{user.username}”"}
        long = {text for text in (*numbers, self._username) if len(text) >= _SHORTEST_NUMBER}
        words = set(filter(None, names | contacts | long))
        own = _pattern(words)
        others = Person.objects.exclude(pk=person.pk).values_list("name", flat=True)
        # "Ann" is not meant by "Ann Lee", who is someone else.
        longer = {name for name in others if name not in words and re.search(own, name)}
        self._found = re.compile(f"{_pattern(longer)}|(?P<own>{own})")

    def replace(self, value: Any, by: str) -> Any:
        """Text, or JSON data as it is stored, with each mention replaced."""
        if isinstance(value, dict):
            return {k: own if k in _NOT_TEXT else self.replace(own, by) for k, own in value.items()}
        if isinstance(value, list):
            return [self.replace(item, by) for item in value]
        if not (isinstance(value, str) and value):
            return value
        if value == self._username:
            return by
        return self._found.sub(lambda found: by if found["own"] else found[0], value)

    def search(self, rows: QuerySet[Any], field: str, by: str = "") -> Iterator[tuple[int, Any]]:
        """The id of each row whose field mentions the person, with the field's value replaced."""
        is_json = isinstance(rows.model._meta.get_field(field), JSONField)
        texts = rows.order_by().annotate(raw=Cast(field, TextField())).exclude(raw="")
        for pk, text in list(texts.values_list("pk", "raw")):
            value = json.loads(text) if is_json else text
            if (new := self.replace(value, by)) != value:
                yield pk, new

    def ids(self, rows: QuerySet[Any], *fields: str) -> set[int]:
        return {pk for field in fields for pk, _value in self.search(rows, field)}


def versions_of(person: Person) -> QuerySet[Version]:
    """Every version of the wards on which the person has had a post."""
    return Version.objects.filter(roster__ward__in=person.posts.values("ward"))


def _pattern(texts: set[str]) -> str:
    """Whole words, the longest first. A single word keeps its case, or "May" would be a verb."""
    ordered = sorted(texts, key=len, reverse=True)
    parts = (re.escape(text) if text.isalpha() else f"(?i:{re.escape(text)})" for text in ordered)
    return rf"(?<!\w)(?:{'|'.join(parts) or '(?!)'})(?!\w)"

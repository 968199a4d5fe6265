"""Reading a long query a part at a time, without a cursor, which a connection pool would lose."""

from collections.abc import Iterator
from typing import Any, TypeVar

from django.db.models import QuerySet

Row = TypeVar("Row")


def in_batches(rows: QuerySet[Any, Row], size: int) -> Iterator[Row]:
    """The rows in their query's order, which must be total. Only the ids are read at once."""
    ids = list(rows.values_list("pk", flat=True))
    for start in range(0, len(ids), size):
        yield from rows.filter(pk__in=ids[start : start + size])

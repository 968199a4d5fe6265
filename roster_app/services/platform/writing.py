"""The one context in which wards are changed: a transaction that locks them and renews caches.

It watches its own statements, so no caller has to say that a cache has gone stale.
"""

import functools
import re
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.apps import apps
from django.db import connection, transaction
from django.db.models import Q

from roster_app.models import Grade, Person, Roster, Terms, Version, Ward
from roster_app.models.wards import OfWard


class _Write:
    def __init__(self) -> None:
        self.wards: list[Ward] = []
        self.keys: dict[int, uuid.UUID] = {}
        """The stored `cache_key` of each locked ward, by its id."""
        self.new_key: uuid.UUID | None = None
        """Replaces those keys, once something that caches depend on has been written."""

    def watch(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if outdates_caches(sql) or (self.new_key and sql.startswith("ROLLBACK")):
            self.new_key = uuid.uuid4()
        return execute(sql, *arguments)


_current: ContextVar[_Write | None] = ContextVar("write", default=None)


@contextmanager
def writing(*wards: Ward) -> Iterator[None]:
    """Run a transaction that locks these wards, and renews the caches of all that it has locked.

    It may be nested. As a decorator it takes no wards, and the function calls `lock`.
    """
    with transaction.atomic():
        if is_writing():
            lock(*wards)
            yield
            return
        token = _current.set(write := _Write())
        try:
            with connection.execute_wrapper(write.watch):
                lock(*wards)
                yield
        finally:
            _current.reset(token)
        if write.new_key:
            # The write may have given these wards a person in common with others.
            linked = Ward.objects.linked_to(*(ward.pk for ward in write.wards)).values("pk")
            Ward.objects.filter(Q(pk__in=write.keys) | Q(pk__in=linked)).update(
                cache_key=write.new_key
            )
    for ward in write.wards:
        ward.cache_key = write.new_key or write.keys.get(ward.pk, ward.cache_key)


def lock(*wards: Ward, person: Person | None = None) -> None:
    """Make other writers to these wards, or to any of their people, wait until the write ends.

    Name the `person` who is to get a post or a shift there, so that their wards are locked too.
    """
    write = _current.get()
    assert write, "lock() is for use inside writing()"
    wards += tuple(Ward.objects.filter(nurses__person=person)) if person else ()
    if {ward.pk for ward in wards} - {ward.pk for ward in write.wards}:
        # In the order of their ids, so that writers never deadlock.
        linked = Ward.objects.linked_to(*(ward.pk for ward in wards)).order_by("pk")
        write.keys |= linked.select_for_update(no_key=True).values_list("pk", "cache_key")
    write.wards += wards
    if person:
        Person.objects.select_for_update(no_key=True).get(pk=person.pk)


def renew_caches() -> None:
    """Renew the locked wards' caches, for a change that `outdates_caches` cannot recognise."""
    write = _current.get()
    assert write, "renew_caches() is for use inside writing()"
    write.new_key = uuid.uuid4()


def is_writing() -> bool:
    return _current.get() is not None


def cache_key_of(ward: Ward) -> uuid.UUID:
    """The key for what is cached of a ward. Outside a write, the ward must be freshly read."""
    if write := _current.get():
        return write.new_key or write.keys.get(ward.pk, ward.cache_key)
    return ward.cache_key


def outdates_caches(sql: str) -> bool:
    """Whether a statement changes a ward's set-up, its people, or what it has published."""
    return bool(_outdating_statements().match(sql))


@functools.cache
def _outdating_statements() -> re.Pattern[str]:
    cached = (OfWard, Ward, Grade, Terms, Version)
    tables = "|".join(
        model._meta.db_table
        for model in apps.get_models(include_auto_created=True)
        if issubclass(model._meta.auto_created or model, cached)  # type: ignore[arg-type]
    )
    return re.compile(
        rf'(INSERT (OR IGNORE )?INTO|UPDATE|DELETE FROM) "({tables})"'
        rf'|UPDATE "{Roster._meta.db_table}" SET .*"published_id" ='
    )

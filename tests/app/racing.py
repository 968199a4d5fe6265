"""Two writes that meet at the worst moment, every time.

The first has read all that it will, and is held just before it first writes. The second then runs
until it has finished or waits for a lock. Only then does the first go on.
"""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import connection
from django.db.models import QuerySet

from roster_app.services.errors import Refused
from tests.support.backing import PATIENCE, eventually


class Race:
    def __init__(self, folder, monkeypatch, *, with_lock):
        self.file, self.monkeypatch, self.with_lock = (
            folder / "race.sqlite3",
            monkeypatch,
            with_lock,
        )
        self.has_read, self.may_write, self.has_begun = (threading.Event() for _ in range(3))

    def run(self, first, second, look):
        """Returns what each returned or was refused with, and what `look` finds afterwards."""
        if connection.vendor == "sqlite":
            # The tests' database is in memory, where locks work otherwise than in a file.
            with closing(sqlite3.connect(self.file)) as copy:
                connection.connection.backup(copy)
        if not self.with_lock:
            self.monkeypatch.setattr(QuerySet, "select_for_update", lambda rows, **_: rows)
        with ThreadPoolExecutor(2) as pool:
            try:
                one = pool.submit(self._connected, first, self._hold_first_write)
                eventually(lambda: self.has_read.is_set() or one.done())
                assert not one.done(), one.result()
                other = pool.submit(self._connected, second, self._note_begin)
                eventually(lambda: other.done() or self._is_waiting())
            finally:
                self.may_write.set()
            return one.result(), other.result(), pool.submit(self._connected, look).result()

    def _connected(self, action, *wrappers):
        """Runs in a thread, which has a connection of its own."""
        if connection.vendor == "sqlite":
            connection.settings_dict = connection.settings_dict | {"NAME": self.file}
            connection.connect()
            if not self.with_lock:
                # SQLite's lock is the transaction itself.
                connection._start_transaction_under_autocommit = lambda: None
                connection.features.uses_savepoints = False
        connection.execute_wrappers += wrappers
        try:
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    def _hold_first_write(self, execute, sql, *more):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            self.has_read.set()
            assert self.may_write.wait(PATIENCE)
        return execute(sql, *more)

    def _note_begin(self, execute, sql, *more):
        if sql == "BEGIN IMMEDIATE":
            self.has_begun.set()
        return execute(sql, *more)

    def _is_waiting(self):
        if connection.vendor == "sqlite":
            return self.has_begun.is_set()
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_stat_activity "
                "WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            return cursor.fetchone()

"""A database and a broker for one installation alone: on one machine, or as in a hospital."""

import atexit
import functools
import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import redis

from tests.support import pool

POSTGRESQL = os.environ.get("TEST_DATABASE_URL", "")
PATIENCE = 240


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def _is_stopped(thread):
    return psutil.Process(thread.id).status() == psutil.STATUS_STOPPED


class OneMachine:
    """SQLite, and a folder for a queue."""

    def __init__(self, data):
        self.data, self.queue = data, data / "queue"
        self.environment = {"WARDROSTER_DATA": str(data), "DATABASE_URL": "", "REDIS_URL": ""}

    def connect(self):
        return sqlite3.connect(
            self.data / "wardroster.sqlite3", timeout=PATIENCE, isolation_level=None
        )

    def query(self, sql):
        with closing(self.connect()) as connection:
            cursor = connection.execute(sql)
            return cursor.fetchall() if cursor.description else None

    def suspend(self, process):
        """Stop a process at a moment when it cannot be holding SQLite's one write lock."""
        with closing(self.connect()) as connection:
            connection.execute("BEGIN IMMEDIATE")
            process.suspend()
            eventually(lambda: all(map(_is_stopped, process.threads())))

    def stop_broker(self):
        def break_folder():
            shutil.rmtree(self.queue, ignore_errors=True)
            try:
                self.queue.write_text("in the way")
            except IsADirectoryError:  # The scheduler has just made it again.
                return False
            return True

        eventually(break_folder)

    def start_broker(self):
        self.queue.unlink()

    def copy_database(self, template):
        self.data.mkdir(0o700, parents=True, exist_ok=True)
        with closing(template.connect()) as source, closing(self.connect()) as target:
            source.backup(target)

    def close(self):
        pass


class Hospital(OneMachine):
    """A new database in the PostgreSQL of TEST_DATABASE_URL, and a Redis that may be killed.

    The product reaches the database through PgBouncer, where that is installed.
    """

    def __init__(self, data, postgresql=POSTGRESQL, *, pooled=True):
        super().__init__(data)
        self.name, self.port = f"wardroster_{uuid.uuid4().hex}", free_port()
        self.url, self._admin_url = (
            urlsplit(postgresql)._replace(path=f"/{name}").geturl()
            for name in (self.name, "postgres")
        )
        self._administer(f"CREATE DATABASE {self.name}")
        self.pool = None
        if pooled and (pool.COMMAND or os.environ.get("CI")):
            self.pool = pool.Pool(self.url, free_port())
            eventually(self.pool.listens)
        self.environment |= {
            "DATABASE_URL": self.pool.url if self.pool else self.url,
            "REDIS_URL": f"redis://127.0.0.1:{self.port}/0",
        }
        self.redis = redis.Redis("127.0.0.1", self.port, retry=None)
        self.start_broker()

    def _administer(self, sql):
        with psycopg.connect(self._admin_url, autocommit=True) as connection:
            connection.execute(sql)

    def connect(self):
        return psycopg.connect(self.url, autocommit=True)

    def copy_database(self, template):
        self._administer(f"DROP DATABASE {self.name}")
        self._administer(f"CREATE DATABASE {self.name} TEMPLATE {template.name}")

    def start_broker(self, command=("redis-server", "--save", "")):
        self._redis = subprocess.Popen(
            [*command, "--bind", "127.0.0.1", "--port", str(self.port)], stdout=subprocess.DEVNULL
        )

        def answers():
            try:
                return self.redis.ping()
            except redis.ConnectionError:
                return False

        eventually(answers)

    def suspend(self, process):
        """PostgreSQL locks only rows, and an idle worker writes only its own."""
        process.suspend()

    def stop_broker(self):
        self._redis.kill()
        self._redis.wait()

    def close(self):
        self.stop_broker()
        if self.pool:
            self.pool.close()
        self._administer(f"DROP DATABASE {self.name} WITH (FORCE)")


def backing(data, *, migrated=True):
    """Whichever the suite is running on. Its database has tables and no rows, or else nothing."""
    made = (Hospital if POSTGRESQL else OneMachine)(data)
    if migrated:
        made.copy_database(_template())
    return closing(made)


@functools.cache
def _template():
    """Migrating takes seconds, and copying does not."""
    folder = tempfile.mkdtemp(prefix="wardroster-template-")
    atexit.register(shutil.rmtree, folder)
    # A pool's open connections would keep it from being copied.
    template = Hospital(Path(folder), pooled=False) if POSTGRESQL else OneMachine(Path(folder))
    atexit.register(template.close)
    migrate = [sys.executable, "-m", "django", "migrate", "-v0", "--settings=roster_app.settings"]
    subprocess.run(migrate, env=os.environ | template.environment, check=True)
    return template

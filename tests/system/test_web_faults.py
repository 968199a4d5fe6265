"""Many people at once, and a web server that is killed in the middle of a write."""

import contextlib
import re
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.support.backing import POSTGRESQL, eventually
from tests.support.server import WARDROSTER, hidden_fields, run
from tests.support.sheets import saved
from tests.system.conftest import QUICK

STALL = {
    "sqlite": [
        """CREATE TRIGGER stall BEFORE INSERT ON roster_app_{table} WHEN {when} BEGIN
           SELECT count(*) FROM roster_app_nurse a, roster_app_nurse b, roster_app_nurse c,
           roster_app_nurse d, roster_app_nurse e WHERE a.id + b.id + c.id + d.id + e.id > 0; END"""
    ],
    "postgresql": [
        """CREATE OR REPLACE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
           'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END'""",
        """CREATE TRIGGER stall AFTER INSERT ON roster_app_{table}
           FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION stall()""",
    ],
}


@contextlib.contextmanager
def stalling(site, table, when):
    """A write to the table hangs, inside its transaction. Yields a test for whether one does."""
    with contextlib.closing(site.backing.connect()) as connection:
        if POSTGRESQL:
            connection.execute("SELECT pg_advisory_lock(1)")
        for statement in STALL["postgresql" if POSTGRESQL else "sqlite"]:
            connection.execute(statement.format(table=table, when=when))

        def is_stalled():
            if POSTGRESQL:
                return waiting(site) > 0
            connection.execute("PRAGMA busy_timeout = 3000")
            try:
                connection.executescript("BEGIN IMMEDIATE; ROLLBACK")
            except sqlite3.OperationalError:
                return True
            return False

        yield is_stalled
    site.query(f"DROP TRIGGER stall{f' ON roster_app_{table}' * bool(POSTGRESQL)}")


def waiting(site):
    sql = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
    return site.query(f"{sql} AND wait_event_type = 'Lock'")[0][0]


def stored(site):
    tables = ("version", "change", "nurse", "leave", "cell", "undoentry", "logentry", "sheetanswer")
    counts = {table: site.count(table, "1 = 1") for table in tables}
    return counts, site.query("SELECT revision, published_id FROM roster_app_roster ORDER BY id")


def killed_at_its_last_write(site, table, when, send, meanwhile=lambda: None):
    before = stored(site)
    with ThreadPoolExecutor() as pool, stalling(site, table, when) as is_stalled:
        answer = pool.submit(send)
        eventually(is_stalled)
        meanwhile()
        site.server.kill("gunicorn")
        with pytest.raises(requests.ConnectionError):
            answer.result()
    assert stored(site) == before


def publisher(site, draft):
    site.edit(draft, 0, 0, duty="M")
    values, visitor = {"revision": site.revision(draft), "reason": "A test"}, site.admin.twin()
    return lambda **more: visitor.twin().post(
        f"{draft.path}publish/", values | more, allow_redirects=False
    )


def test_a_publish_that_is_killed_stores_nothing_and_can_be_repeated(site, draft):
    publish = publisher(site, draft)
    killed_at_its_last_write(site, "change", "NEW.kind = 'published'", publish)
    assert publish().status_code == 302
    assert site.api.get(f"/api/v1/rosters/{draft.id}/").json()["version"] == 1


def test_an_import_that_is_killed_stores_nothing_and_can_be_repeated(site, draft):
    path = f"/wards/{draft.ward}/import/"
    content = saved([["Name", *draft.dates], ["N0", "AL", *"M" * 13], ["Di Fern", *"E" * 14]])
    page = site.admin.twin().post(path, files={"file": ("a.csv", content)}).text
    values = hidden_fields(page) | {
        re.search(r'for="(q-\w+)">\s*Di Fern', page)[1]: "new",
        "confirm": "",
    }

    def confirm():
        return site.admin.twin().post(path, values, allow_redirects=False)

    killed_at_its_last_write(site, "logentry", "CAST(NEW.what AS TEXT) LIKE '%Imported%'", confirm)
    assert confirm().status_code == 302
    assert site.count("cell", f"roster_id = {draft.id}") == 27


def test_a_backup_does_not_wait_for_a_write_and_holds_no_part_of_it(site, draft, tmp_path):
    publish, versions = publisher(site, draft), site.count("version", "1 = 1")

    def back_up():
        assert (
            run(site.backing.environment, *WARDROSTER, "backup", tmp_path / "a.zip").returncode == 0
        )

    killed_at_its_last_write(site, "change", "NEW.kind = 'published'", publish, meanwhile=back_up)
    assert len(zipfile.ZipFile(tmp_path / "a.zip").read("version.jsonl").splitlines()) == versions


def test_two_people_who_publish_at_once_make_one_version(site, draft):
    publish = publisher(site, draft)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: publish().status_code, range(4))) == {302}
    versions = site.api.get(f"/api/v1/rosters/{draft.id}/versions/").json()["results"]
    assert [version["version"] for version in versions] == [1]


@pytest.mark.skipif(not POSTGRESQL, reason="SQLite has one writer at a time")
def test_the_feed_shows_no_later_change_while_an_earlier_one_is_uncommitted(site, draft):
    other = next(site.drafts)
    first, second = publisher(site, draft), publisher(site, other)
    cursor = site.api.get("/api/v1/changes/").json()["cursor"]

    def since():
        return [
            c["roster"] for c in site.api.get(f"/api/v1/changes/?cursor={cursor}").json()["results"]
        ]

    with ThreadPoolExecutor() as pool, stalling(site, "change", "NEW.note = ''") as is_stalled:
        pool.submit(first)
        eventually(is_stalled)
        later = pool.submit(second, note="Not stalled")
        eventually(lambda: later.done() or waiting(site) == 2)
        assert since() == []
    assert since() == [draft.id, other.id]


def test_twenty_people_edit_while_jobs_run_and_every_acknowledged_edit_is_there(site, draft):
    site.run_endlessly(draft)
    others = [next(site.drafts) for _ in range(3)]
    keys = [f"{other.ward}:{other.dates[0]}:0" for other in others]
    site.admin.post("/wards/optimise/", {"ward": keys, "seconds": 60})

    def edit_her_row(nurse):
        visitor, made = site.admin.twin(), {}
        for day in range(6, 12):
            if (nurse, day) == (0, 9):
                visitor.post(f"{draft.path}stop/")
            made[nurse, day] = "MEN"[(nurse + day) % 3]
            assert (
                site.edit(
                    draft, nurse, day, visitor, duty=made[nurse, day], locked=True
                ).status_code
                == 200
            )
        return made

    with ThreadPoolExecutor(20) as pool:
        acknowledged = {k: v for made in pool.map(edit_her_row, range(20)) for k, v in made.items()}
    eventually(lambda: all(site.jobs(each) == [("done", 1)] for each in (draft, *others)))
    assert acknowledged.items() <= site.cells(draft).items()


def test_her_job_does_not_wait_behind_a_batch_and_a_double_click_makes_one(site, draft):
    busy = next(site.drafts)
    batch = {"ward": [f"{each.ward}:{each.dates[0]}:0" for each in (draft, busy)], "seconds": 60}
    (worker,) = site.server.children("--queues=batch")
    site.backing.suspend(worker)
    try:
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda _: site.admin.twin().post("/wards/optimise/", batch), range(2)))
        assert "2 wards to go" in site.admin.get("/wards/optimise/").text
        assert "Press Optimise to have this one done now" in site.admin.get(draft.path).text
        site.admin.post(f"{draft.path}optimise/", QUICK)
        eventually(lambda: site.jobs(draft) == [("cancelled", 0), ("done", 1)])
        assert site.jobs(busy) == [("queued", 0)]
    finally:
        worker.resume()
    eventually(lambda: site.jobs(busy) == [("done", 1)])

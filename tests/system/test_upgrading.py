"""Starting on a database of an earlier release, beside another server, and day after day."""

import json
import sys
import zipfile
from contextlib import closing

import pytest

from tests.support.backing import POSTGRESQL, backing, eventually
from tests.support.server import WARDROSTER, Process, Server, Visitor, in_django, run
from tests.system.conftest import LOGIN
from wardroster import installation

RELEASED = "0008_study_leave_and_holiday_years"


def manifest(path):
    return json.loads(zipfile.ZipFile(path).read("manifest.json"))


def test_serve_backs_up_before_it_migrates_and_then_daily(tmp_path):
    with backing(tmp_path / "data", migrated=False) as backed:
        django = (sys.executable, "-m", "django", "migrate", "--settings=roster_app.settings")
        run(backed.environment, *django, "roster_app", RELEASED)
        backed.query("INSERT INTO roster_app_grade (name, rank, is_senior) VALUES ('A', 0, false)")
        (folder := backed.data / "backups").write_text("in the way")
        refused = run(backed.environment, *WARDROSTER, "serve", "--port", "0")
        assert (refused.returncode, "nothing was upgraded" in refused.stderr) == (2, True)
        folder.unlink()
        folder.mkdir()
        old = [f"daily-2020010{day}T000000Z" for day in (1, 2, 3)]
        for name in (*old, "upgrade-20200101T000000Z", "daily-mine"):
            (folder / f"{name}.zip").touch()

        with Server(backed, WARDROSTER_BACKUPS="2") as server:
            eventually(lambda: len(list(folder.iterdir())) == 4)
            kept, daily, mine, upgrade = sorted(folder.iterdir())
            assert (kept.stem, mine.stem) == (old[-1], "daily-mine")
            before = manifest(upgrade)
            assert (before["migration"], before["tables"]["grade"]["rows"]) == (RELEASED, 1)
            assert manifest(daily)["migration"] > RELEASED
            in_django(
                backed,
                f"from roster_app.models import User\nUser.objects.create_superuser(**{LOGIN})",
            )
            page = Visitor(server.url).sign_in(LOGIN).get("/backups/").text
            assert ("Before an upgrade" in page, "No backup was made" in page) == (True, False)
        with Server(backed, WARDROSTER_BACKUPS="2") as server:
            eventually(lambda: Visitor(server.url).get("/healthz").json()["scheduler"])
        assert sorted(folder.iterdir()) == [kept, daily, mine, upgrade]


@pytest.mark.skipif(not POSTGRESQL, reason="TEST_DATABASE_URL is not set")
def test_a_start_leaves_no_lock_and_one_that_waits_for_another_can_be_stopped(tmp_path):
    locks = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND database = "
    locks += "(SELECT oid FROM pg_database WHERE datname = current_database())"
    with backing(tmp_path / "data") as backed:
        with Server(backed):
            assert backed.query(locks) == [(0,)]
        with closing(backed.connect()) as other:
            other.execute("SELECT pg_advisory_lock(%s)", [installation._MIGRATION_LOCK])
            (since,) = other.execute("SELECT now()").fetchone()
            waiting = Process(backed, [*WARDROSTER, "serve", "--port", "0"], "")
            tried = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database()"
            tried += f" AND query = 'ROLLBACK' AND query_start > '{since}'"
            eventually(lambda: backed.query(tried))
            waiting.process.terminate()
            assert (waiting.process.wait(60), waiting.output) == (0, "")


def test_an_erased_name_is_not_left_in_the_databases_file(tmp_path):
    erase = """
from roster_app.models import Person, User
from roster_app.services.personal_data import erasure
from tests.app.conftest import pool_member
person = pool_member("Quillfeather")
Person.objects.update(in_pool=False)
erasure.erase(person, User.objects.create_superuser("admin"))
print(Person.objects.get())
"""
    with backing(tmp_path / "data") as backed:
        assert in_django(backed, erase) == "Erased person 1\n"
        files = backed.data.glob("wardroster.sqlite3*")
        assert not any(b"Quillfeather" in path.read_bytes() for path in files)

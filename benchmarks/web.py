"""How long the roster page and an edit take on the server, and Optimise from press to result."""

import importlib
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from benchmarks.behaviour import load, multiplied
from benchmarks.report import percentile, table, write_page

if TYPE_CHECKING:
    from roster_app.models import Roster

SAMPLES = 40


def _timed(request: Callable[[], Any]) -> tuple[float, int, int]:
    """Time a request: the 95th percentile in milliseconds, and the median queries and bytes."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    samples = []
    for _ in range(SAMPLES):
        with CaptureQueriesContext(connection) as queries:
            began = time.perf_counter()
            response = request()
            samples.append(
                (1000 * (time.perf_counter() - began), len(queries), len(response.content))
            )
        assert response.status_code == 200
    times, counts, sizes = zip(*samples, strict=True)
    return (
        percentile(times),
        int(statistics.median(counts)),
        int(statistics.median(sizes)),
    )


def _papers_ward(times: int) -> "Roster":
    from roster_app.services.drafts import periods
    from roster_app.services.wards import ward_files

    problem = multiplied(load("GCIU-busy"), times)
    ward = ward_files.create_ward(problem, None, name=f"GCIU × {times}")
    return _optimised(periods.create_roster(ward, problem.start, None), include_past=True)


def _ward_with_hours(fortnights_stored: int) -> "Roster":
    """The draft that follows so many published rosters, each a copy of one that was optimised."""
    from benchmarks.hospital import copy_back
    from benchmarks.year.play import make_ward
    from roster_app.services.drafts import periods
    from roster_app.services.publishing import versions

    ward = make_ward("three-shifts", random.Random(0))
    ward.name = f"`three-shifts`, {fortnights_stored} published"
    ward.save()
    first = _optimised(periods.create_roster(ward, ward.first_start, None))
    versions.publish(first, None, first.revision, reason="A benchmark")
    first.refresh_from_db()
    copy_back(first, fortnights_stored - 1)
    return _optimised(periods.create_roster(ward, periods.next_period(ward).start, None))


def _optimised(roster: "Roster", *, include_past: bool = False) -> "Roster":
    from roster_app.services.drafts import jobs

    options = jobs.Options(look_ahead=False, include_past=include_past, seconds=10)
    job = jobs.request_job(roster, None, options)
    # In a process of its own, as the web process never loads the optimiser.
    work = f"from roster_app.tasks import optimise; optimise({job.pk!r})"
    subprocess.run([sys.executable, "manage.py", "shell", "--command", work], check=True)
    roster.refresh_from_db()
    return roster


def _server_times(roster: "Roster") -> list[object]:
    from django.test import Client

    from roster_app.models import User
    from roster_app.services.platform.writing import renew_caches, writing

    ward = roster.ward
    client = Client(SERVER_NAME="localhost")
    client.force_login(
        User.objects.create(username=ward.name, is_superuser=True),
        "django.contrib.auth.backends.ModelBackend",
    )
    client.get(roster.get_absolute_url())
    with writing(ward):
        renew_caches()
    began = time.perf_counter()
    shown = client.get(roster.get_absolute_url()).content.decode()
    cold = 1000 * (time.perf_counter() - began)
    digests = dict(re.findall(r'id="([\w-]+)" data-digest="(\w+)"', shown))
    generator, nurses = (
        random.Random(0),
        list(ward.nurses.during(roster.start, roster.end).values_list("pk", flat=True)),
    )

    letters = [*ward.shifts.values_list("letter", flat=True), "-"]

    def edit() -> Any:
        change = {
            "nurse": generator.choice(nurses),
            "day": generator.randrange(14),
            "duty": generator.choice(letters),
        }
        values = {"edits": json.dumps([change]), "seen": " ".join(digests.values())}
        values["once"] = uuid.uuid4().hex
        response = client.post(f"{roster.get_absolute_url()}edit/", values)
        digests.update(re.findall(r'id="([\w-]+)" data-digest="(\w+)"', response.content.decode()))
        return response

    page, changed = _timed(lambda: client.get(roster.get_absolute_url())), _timed(edit)
    return [
        ward.name,
        len(nurses),
        f"{cold:.0f}",
        f"{page[0]:.0f}",
        page[1],
        page[2] // 1000,
        f"{changed[0]:.0f}",
        changed[1],
        changed[2] // 1000,
    ]


def _press_to_roster(folder: Path) -> list[float]:
    from playwright.sync_api import sync_playwright

    from tests.support.backing import OneMachine, eventually
    from tests.support.server import Server

    seconds = []
    with Server(OneMachine(folder / "demo"), "--demo") as server, sync_playwright() as playwright:
        eventually(lambda: len(server.published()) == 12)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            base_url=server.url
        )
        page.goto("/accounts/login/")
        for name, value in server.logins["head_nurse"].items():
            page.fill(f"[name={name}]", value)
        page.get_by_role("button", name="Sign in").click()
        page.goto("/")
        page.locator(".card", has_text="MD1").get_by_role("link", name="Draft").click()
        for _ in range(5):
            began = time.perf_counter()
            page.get_by_role("button", name="Optimise").click()
            page.get_by_text("Finished after").wait_for()
            seconds.append(time.perf_counter() - began)
            page.get_by_role("button", name="Undo these changes").click()
            page.get_by_text("Nothing is filled in yet").wait_for()
    return seconds


@contextmanager
def scratch_installation() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            WARDROSTER_DATA=folder,
            DJANGO_SETTINGS_MODULE="roster_app.settings",
            DATABASE_URL="",
            REDIS_URL="",
        )
        from django.core.management import call_command

        importlib.import_module("roster_app.wsgi")
        call_command("migrate", verbosity=0)
        yield Path(folder)


def main() -> None:
    with scratch_installation() as folder:
        rows = [_server_times(_papers_ward(times)) for times in (1, 10)]
        rows += [_server_times(_ward_with_hours(stored)) for stored in (1, 3 * 26)]
        seconds = _press_to_roster(folder)
    header = [
        "Ward",
        "Nurses",
        "First page after a change to the ward, ms",
        "Page, ms",
        "Queries",
        "kB",
        "Edit, ms",
        "Queries",
        "kB",
    ]
    write_page(
        "web",
        "The roster page",
        "web",
        f"Server time on SQLite, as the 95th percentile of {SAMPLES} "
        "requests. The edits are random, so breaches pile up as they go.",
        table(header, rows),
        "From pressing Optimise to the finished 19-nurse roster "
        "in Chromium, with the real worker and look-ahead: "
        f"median {statistics.median(seconds):.1f} s, "
        f"slowest of {len(seconds)} {max(seconds):.1f} s.",
    )


if __name__ == "__main__":
    main()

"""A hospital under load during an all-wards run, on both set-ups; and its API, backup and restore.

TEST_DATABASE_URL names a PostgreSQL in which it may make a database.
"""

import json
import random
import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import repeat
from pathlib import Path
from typing import Any

import psutil
import requests

from benchmarks import api
from benchmarks.day_to_day import Clicking, Step
from benchmarks.hospital import PASSWORD, SWAPPERS, SWAPPING_WARD
from benchmarks.report import percentile, table, write_page
from tests.support.backing import POSTGRESQL, Hospital, OneMachine, eventually
from tests.support.server import WARDROSTER, Server, Visitor, run

SECONDS, MEAN_PAUSE = 120, 2
HEAD_NURSES, NURSES, API_CLIENTS, ADMINS = 20, 15, 15, 2
PARTS = {"Web": "gunicorn", "Worker": "--queues=personal", "Batch worker": "--queues=batch"}

Ward = dict[str, Any]
Steps = Iterator[Callable[[], requests.Response]]


def _signed_in(server: Server, username: str) -> Visitor:
    visitor: Visitor = Visitor(server.url).sign_in({"username": username, "password": PASSWORD})
    return visitor


def _head_nurse(visitor: Visitor, ward: Ward, generator: random.Random) -> Steps:
    """The requests of a head nurse working on the present roster, as the page would send them."""
    path = f"/rosters/{ward['roster']}/"
    digests: dict[str, str] = {}
    layout: dict[str, str] = {}

    def noting(answer: requests.Response) -> requests.Response:
        digests.update(re.findall(r'id="([\w-]+)" data-digest="(\w+)"', answer.text))
        layout.update(re.findall(r'data-(layout)="(\w+)"', answer.text))
        return answer

    def send(action: str, **values: str) -> requests.Response:
        return noting(visitor.post(path + action, values | {"seen": " ".join(digests.values())}))

    def edit() -> requests.Response:
        place = {"nurse": generator.choice(ward["nurses"]), "day": generator.randrange(14)}
        return send("edit/", edits=json.dumps([place | {"duty": generator.choice("MEN-")}]))

    while True:
        yield lambda: visitor.get("/")
        yield lambda: noting(visitor.get(path))
        for _ in range(6):
            yield edit
            yield lambda: send("refresh/", **layout)


def _reader(visitor: Visitor, paths: list[str], generator: random.Random) -> Steps:
    while True:
        yield lambda: visitor.get(generator.choice(paths))


def _people(server: Server, facts: dict[str, Any]) -> Iterator[tuple[str, Steps]]:
    wards, now = facts["wards"], time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    for n, ward in enumerate(wards[:HEAD_NURSES]):
        yield "Head nurses", _head_nurse(_signed_in(server, f"head-{n}"), ward, random.Random(n))
    for n, ward in enumerate(wards[:NURSES]):
        paths = ["/me/", "/me/", f"/rosters/{ward['roster']}/published/", ward["calendar"]]
        yield "Nurses", _reader(_signed_in(server, f"nurse-{n}"), paths, random.Random(n))
    for n in range(ADMINS):
        yield "Today, 40 wards", _reader(_signed_in(server, "admin"), ["/today/"], random.Random(n))
    for n, ward in enumerate(wards[-API_CLIENTS:]):
        paths = [
            f"rosters/{ward['roster']}/",
            f"rosters/?ward={ward['id']}",
            f"changes/?ward={ward['id']}",
        ]
        paths += [f"assignments/?ward={ward['id']}&at={now}"]
        client = Visitor(server.url, facts["token"])
        yield "API clients", _reader(client, [f"/api/v1/{p}" for p in paths], random.Random(n))


def _changing(server: Server, ward: Ward) -> Iterator[tuple[Clicking, Iterator[Step]]]:
    """The head nurse and some nurses of a large ward, each with their endless requests."""
    head = Clicking(_signed_in(server, f"head-{SWAPPING_WARD}"), 0)
    yield head, head.head_nurse(ward)
    for post in (posts := ward["nurses"][-SWAPPERS:]):
        nurse = Clicking(_signed_in(server, f"post-{post}"), post)
        yield nurse, nurse.nurse(posts)


def _use(steps: Iterator[Step], seed: int, until: float) -> list[tuple[str, float, bool]]:
    """Send requests until the time is up. Returns each one's kind, milliseconds and success."""
    generator, samples = random.Random(seed), []
    for kind, step in steps:
        time.sleep(generator.uniform(0, 2 * MEAN_PAUSE))
        if (began := time.perf_counter()) > until:
            break
        try:
            is_good = step().status_code == 200
        except requests.RequestException:
            is_good = False
        samples.append((kind, 1000 * (time.perf_counter() - began), is_good))
    return samples


def _megabytes(server: Server, word: str) -> int:
    """The megabytes of matching processes, as proportional set size so shared pages count once."""
    total = 0
    for process in server.children(word):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss
    return total // 10**6


def _own_job(server: Server, ward: Ward, number: int) -> float:
    """The seconds from a head nurse's Optimise to its result, while the batch runs."""
    head, path = _signed_in(server, f"head-{number}"), f"/rosters/{ward['roster']}/"
    options = {"scope": "all", "approach": "afresh", "seconds": 30, "method": "auto"}
    began = time.perf_counter()
    head.post(f"{path}optimise/", options)
    while "Finished after" not in head.post(f"{path}refresh/").text:
        time.sleep(0.3)
    return time.perf_counter() - began


def _under_load(server: Server, facts: dict[str, Any]) -> dict[str, object]:
    admin = _signed_in(server, "admin")
    changing = dict(_changing(server, facts["wards"][SWAPPING_WARD]))
    people = [
        *(zip(repeat(kind), steps) for kind, steps in _people(server, facts)),
        *changing.values(),
    ]
    keys = re.findall(r'name="ward" value="([^"]+)" checked', admin.get("/wards/optimise/").text)
    assert len(keys) == len(facts["wards"])
    memory: dict[str, int] = defaultdict(int)
    began, batch_seconds, page = time.perf_counter(), 0.0, ""
    with ThreadPoolExecutor(len(people) + 1) as pool:
        using = [pool.submit(_use, steps, n, began + SECONDS) for n, steps in enumerate(people)]
        admin.post("/wards/optimise/", {"ward": keys, "seconds": 10})
        own = pool.submit(_own_job, server, facts["wards"][22], 22)
        while not batch_seconds or time.perf_counter() < began + SECONDS:
            time.sleep(2)
            for part, word in PARTS.items():
                memory[part] = max(memory[part], _megabytes(server, word))
            if not batch_seconds and " to go" not in (page := admin.get("/wards/optimise/").text):
                batch_seconds = time.perf_counter() - began
    times: dict[str, list[float]] = defaultdict(list)
    samples = [sample for user in using for sample in user.result()]
    for kind, milliseconds, _is_good in samples:
        for who in ("All", kind):
            times[who].append(milliseconds)
    outcomes: Counter[str] = Counter()
    for person in changing:
        outcomes.update(person.outcomes)
    return {
        "Requests": len(times["All"]),
        "Errors": sum(not is_good for _kind, _ms, is_good in samples),
        **outcomes,
        **{f"{who}: 95th percentile, ms": round(percentile(ms)) for who, ms in times.items()},
        "Slowest request, ms": round(max(times["All"])),
        "All 40 rosters, s": round(batch_seconds),
        "Of them legal": page.count("No rule broken"),
        "Of them proved best": page.count("Best possible"),
        "A head nurse's own job meanwhile (19 nurses), s": own.result(),
        **{f"{part}: most memory, MB": megabytes for part, megabytes in memory.items()},
    }


def _timed(backing: OneMachine, *command: object) -> int:
    began, done = time.perf_counter(), run(backing.environment, *command)
    assert done.returncode == 0, done.stderr
    return round(time.perf_counter() - began)


def main() -> None:
    if not POSTGRESQL:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name, closing(Hospital(Path(name, "b"))) as hospital:
        folder = Path(name)
        one, file = OneMachine(folder / "a"), folder / "backup.zip"
        settings = one.environment | {"DJANGO_SETTINGS_MODULE": "roster_app.settings"}
        filled = run(settings, sys.executable, "-m", "benchmarks.hospital")
        assert filled.returncode == 0, filled.stderr
        facts = json.loads(filled.stdout)
        backing_up = _timed(one, *WARDROSTER, "backup", file)
        restoring = _timed(hospital, *WARDROSTER, "restore", file)
        ((cells,),) = one.query("SELECT count(*) FROM roster_app_cell")
        with Server(OneMachine(folder / "demo"), "--demo") as demo, Server(one) as server:
            eventually(lambda: len(demo.published()) == 12)
            api.measure(demo, server, facts)
        results = []
        for backing in (one, hospital):
            with Server(backing) as server:
                eventually(lambda: Visitor(server.url).get("/healthz").json()["ok"])
                results.append(_under_load(server, facts))
        megabytes = file.stat().st_size / 10**6
    nurses = sum(len(ward["nurses"]) for ward in facts["wards"])
    write_page(
        "load",
        "A hospital under load",
        "load",
        f"Eight copies of the demo's five wards: {nurses:,} nurses, with three years of rosters "
        f"({cells:,} cells). For {SECONDS} s, {HEAD_NURSES} head nurses edit, {NURSES} nurses read "
        f"their shifts and calendars, and {API_CLIENTS} API clients fetch, each pausing "
        f"{MEAN_PAUSE} s on average between requests. So do {ADMINS} admins on Today, and on a "
        f"ward of 73 a head nurse and {SWAPPERS} nurses who swap, call in sick and claim. "
        "At the start the admin optimises all wards, "
        "with look-ahead and at most 10 s each. The clients share the cores.",
        table(
            ["", "SQLite and a folder", "PostgreSQL and Redis"],
            ([what, *(result[what] for result in results)] for what in results[0]),
        ),
        f"Backing it up from SQLite takes {backing_up} s and {megabytes:.0f} MB. Restoring that "
        f"into PostgreSQL takes {restoring} s.",
    )


if __name__ == "__main__":
    main()

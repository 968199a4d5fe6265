"""The 73-nurse roster over HTTP: in the demo, and among three years of a hospital's rosters."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from typing import Any

from benchmarks.report import percentile, table, write_page
from tests.support.server import Server

RATE, SECONDS, ROUNDS, CONNECTIONS = 200, 10, 3, 8

Target = tuple[Server, str, str]
"""A server, a token and the path to fetch."""


def _fetch(target: Target, count: int, rate: float, connections: int = CONNECTIONS) -> list[float]:
    """Time each request in ms from when it was due, so that a stall counts for all it delays."""
    server, token, path = target
    began = time.perf_counter() + 0.05

    def one_connection(first: int) -> list[float]:
        connection, times = HTTPConnection(server.url.removeprefix("http://")), []
        for number in range(first, count, connections):
            due = began + number / rate
            time.sleep(max(due - time.perf_counter(), 0))
            connection.request("GET", path, headers={"Authorization": f"Bearer {token}"})
            answer = connection.getresponse()
            assert (answer.status, bool(answer.read())) == (200, True)
            times.append(1000 * (time.perf_counter() - due))
        return times

    with ThreadPoolExecutor(connections) as pool:
        return [ms for times in pool.map(one_connection, range(connections)) for ms in times]


def measure(demo: Server, hospital: Server, facts: dict[str, Any]) -> None:
    (small,) = [r["id"] for r in demo.published() if "GCIU" in r["ward_name"]][:1]
    large = next(ward for ward in facts["wards"] if len(ward["nurses"]) == 73)
    targets = {
        "6 wards, 12 rosters": (demo, demo.logins["api_token"], f"/api/v1/rosters/{small}/"),
        "40 wards, 3,120 rosters": (
            hospital,
            facts["token"],
            f"/api/v1/rosters/{large['roster']}/",
        ),
    }
    paced: dict[str, list[float]] = {name: [] for name in targets}
    most: dict[str, list[float]] = {name: [] for name in targets}
    for _ in range(ROUNDS):
        for name, target in targets.items():
            paced[name] += _fetch(target, RATE * SECONDS, RATE)
            most[name].append(1000 * 1500 / max(_fetch(target, 1500, float("inf"))))
    rows = [
        [name, statistics.median(times), percentile(times), round(statistics.median(most[name]))]
        for name, times in paced.items()
    ]
    now = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    others = {
        "Who is on duty now, on all 40 wards": f"assignments/?at={now}&limit=1000",
        "Who is on duty now, on the largest": f"assignments/?at={now}&ward={large['id']}",
        "A page of one nurse's shifts": f"assignments/?nurse={large['nurses'][0]}",
        "A page of rosters": "rosters/",
        "A page of the change feed": "changes/?limit=100",
        "A skill that nobody has, in all three years": "assignments/?skill=none",
    }
    slow = [
        [what, statistics.median(_fetch((hospital, facts["token"], f"/api/v1/{path}"), 10, 1, 1))]
        for what, path in others.items()
    ]
    write_page(
        "api",
        "The API",
        "load",
        f"The 73-nurse roster from `wardroster serve` on SQLite, at {RATE} requests a second on "
        f"{CONNECTIONS} connections, without If-None-Match. The two servers take turns, in "
        f"{ROUNDS} rounds of {SECONDS} s. Times count from when a request was due. The client "
        "shares the cores.",
        table(["Stored", "Median, ms", "95th percentile, ms", "Most requests a second"], rows),
        "Other requests to the hospital, one at a time:",
        table(["Request", "Median of 10, ms"], slow),
    )

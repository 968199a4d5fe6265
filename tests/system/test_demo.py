"""The demo: starting and stopping it, its API from outside, and its backup."""

import datetime as dt
import json
import re
import socket
import stat
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from tests.support.backing import PATIENCE, OneMachine, backing, eventually
from tests.support.server import WARDROSTER, Server, Visitor, run

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with (
        backing(tmp_path_factory.mktemp("demo") / "data") as backed,
        Server(backed, "--demo") as server,
    ):
        eventually(lambda: len(server.published()) == 12)
        yield server


def test_the_demo_prints_its_logins_and_keeps_them_private(demo):
    logins = demo.logins
    assert all(logins[who]["password"] in demo.output for who in ("admin", "head_nurse", "nurse"))
    assert stat.S_IMODE((demo.backing.data / "demo.json").stat().st_mode) == 0o600
    assert Visitor(demo.url, "wrong").get("/api/v1/rosters/").status_code == 401
    health = Visitor(demo.url).get("/healthz").json()
    assert health == dict.fromkeys(("ok", "database", "broker", "worker", "scheduler"), True)


def test_the_manuals_curl_examples_work(demo):
    examples = [
        example
        for page in ROOT.glob("docs/*.md")
        for example in re.findall(r"^curl (?:.*\\\n)*.*", page.read_text(), re.MULTILINE)
    ]
    assert len(examples) >= 6
    settings = {"TOKEN": demo.logins["api_token"], "API": f"{demo.url}/api/v1", "no_proxy": "*"}
    for example in examples:
        # The shell's own `date` would read the machine's clock, and not that of the tests.
        date = f"date() {{ echo {dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%SZ}; }}"
        done = run(settings, "sh", "-c", f"{date}; {example} --fail --silent --show-error")
        assert done.returncode == 0, (example, done.stderr)
        answer = json.loads(done.stdout)
        assert answer.get("results", answer), example


def test_schemathesis_finds_no_fault(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run(
        {"no_proxy": "*"},
        *(Path(sys.executable).with_name("schemathesis"), "run", f"{demo.url}/api/v1/schema/"),
        *("--header", f"Authorization: Bearer {demo.logins['api_token']}", "--checks", "all"),
        *("--seed", "1", "--max-examples", "12", "--phases", "coverage,fuzzing", "--no-color"),
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 17" in done.stdout


def tables(path):
    with zipfile.ZipFile(path) as archive:
        names = (name for name in archive.namelist() if name != "manifest.json")
        return {name: [json.loads(line) for line in archive.open(name)] for name in names}


def test_a_backup_of_the_running_server_restores_everything(demo, tmp_path):
    """On a hospital's set-up it goes from PostgreSQL to SQLite and back."""
    first = tmp_path / "0.zip"
    assert run(demo.backing.environment, *WARDROSTER, "backup", first).returncode == 0
    assert stat.S_IMODE(first.stat().st_mode) == 0o600
    with (
        closing(OneMachine(tmp_path / "a")) as between,
        backing(tmp_path / "b", migrated=False) as target,
    ):
        for number, into in enumerate((between, target)):
            restored = run(into.environment, *WARDROSTER, "restore", tmp_path / f"{number}.zip")
            assert restored.stdout == "Restored 6 wards, 199 nurses, 17 rosters and 3 users.\n", (
                restored.stderr
            )
            run(into.environment, *WARDROSTER, "backup", tmp_path / f"{number + 1}.zip")
            assert tables(tmp_path / f"{number + 1}.zip") == tables(first)
        refused = run(target.environment, *WARDROSTER, "restore", first)
        assert (refused.returncode, "in use" in refused.stderr) == (2, True)

        with Server(target) as server:
            clients = [Visitor(each.url, demo.logins["api_token"]) for each in (demo, server)]
            before, after = (client.get("/api/v1/rosters/1/").json() for client in clients)
            assert before == after
            admin = Visitor(server.url).sign_in(demo.logins["admin"])
            assert (
                "wr_" in admin.post("/tokens/", {"name": "New rows get new ids", "wards": 1}).text
            )


def test_it_stops_cleanly_and_starts_again_with_its_data(demo):
    logins, rosters, children = demo.logins, demo.published(), demo.children()
    demo.__exit__()
    assert (demo.process.returncode, psutil.wait_procs(children, PATIENCE)[1]) == (0, [])
    assert ("Traceback" in demo.output, demo.errors) == (False, "")
    with Server(demo.backing, "--demo", port=demo.url.rpartition(":")[2]) as again:
        assert (again.logins, again.published()) == (logins, rosters)


def test_a_taken_port_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        server = Server(OneMachine(tmp_path / "data"), port=port)
        assert server.process.wait(PATIENCE) == 2
    assert server.errors.startswith(f"wardroster: port {port} is already in use")
    assert (server.errors.count("\n"), (tmp_path / "data").exists()) == (1, False)

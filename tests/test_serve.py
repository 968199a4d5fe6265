"""Starting and stopping the whole product."""

import os
import signal
import socket
import stat
import subprocess

from tests.support.server import PATIENCE, Server, eventually


def children(pid):
    listing = subprocess.run(
        ["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], capture_output=True, text=True, check=True
    )
    rows = (line.split(maxsplit=2) for line in listing.stdout.splitlines())
    return {int(child): command for child, parent, command in rows if int(parent) == pid}


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_the_demo_starts_heals_stops_and_starts_again_with_its_data(tmp_path):
    with Server(tmp_path / "data", "--demo") as server:
        logins = server.logins
        assert all(
            logins[who]["password"] in server.output for who in ("admin", "head_nurse", "nurse")
        )
        assert stat.S_IMODE((server.data / "demo.json").stat().st_mode) == 0o600
        assert server.fetch("/healthz")[0] == 200
        assert server.fetch("/api/v1/rosters/", "wrong")[0] == 401
        eventually(server.published)
        (worker,) = (
            pid for pid, command in children(server.process.pid).items() if "celery" in command
        )
        os.kill(worker, signal.SIGKILL)
        eventually(lambda: len(server.published()) == 10)
        rosters, started = server.published(), children(server.process.pid)
    assert (server.process.returncode, len(started), all(map(is_gone, started))) == (0, 2, True)
    assert "Traceback" not in server.output

    with Server(tmp_path / "data", "--demo", port=server.url.rpartition(":")[2]) as again:
        assert (again.logins, again.published()) == (logins, rosters)


def test_a_taken_port_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        server = Server(tmp_path / "data", port=port)
        assert server.process.wait(PATIENCE) == 2
    assert server.output.startswith(f"wardroster: port {port} is already in use")
    assert (server.output.count("\n"), server.data.exists()) == (1, False)

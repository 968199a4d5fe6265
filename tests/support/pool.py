"""A PgBouncer of the tests' own, in transaction mode, in front of one database."""

import os
import shutil
import socket
import subprocess
import tempfile
from urllib.parse import urlsplit

COMMAND = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")


class Pool:
    def __init__(self, url, port):
        parts = urlsplit(url)
        self.port, self.url = port, f"postgres://{parts.username}@127.0.0.1:{port}{parts.path}"
        server = f"host={parts.hostname} port={parts.port or 5432} user={parts.username}"
        server += f" password={parts.password}" if parts.password else ""
        lines = ["[databases]", f"{parts.path[1:]} = {server}", "[pgbouncer]"]
        lines += ["listen_addr = 127.0.0.1", f"listen_port = {port}", "unix_socket_dir ="]
        # Each transaction gets another connection than the last, as under a real load.
        lines += ["auth_type = any", "pool_mode = transaction", "server_round_robin = 1"]
        lines += ["user = nobody"] * (os.getuid() == 0)
        self._settings = tempfile.NamedTemporaryFile("w", suffix=".ini")  # noqa: SIM115
        print(*lines, sep="\n", file=self._settings, flush=True)
        self._process = subprocess.Popen([COMMAND, "--quiet", self._settings.name])

    def listens(self):
        assert self._process.poll() is None, "PgBouncer has stopped"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def close(self):
        self._process.kill()
        self._process.wait()
        self._settings.close()

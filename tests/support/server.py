"""`wardroster serve` as a person starts it, with its real web server and worker."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request

PATIENCE = 180


class Server:
    def __init__(self, data, *flags, port=0):
        self.data, self.log = data, data.parent / f"{data.name}-{time.monotonic_ns()}.log"
        environment = os.environ | {
            "WARDROSTER_DATA": str(data),
            "PORT": str(port),
            "DATABASE_URL": "",
        }
        with self.log.open("w") as log:
            command = [sys.executable, "-m", "wardroster", "serve", *flags]
            self.process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)

    def __enter__(self):
        eventually(lambda: "Ctrl-C stops it" in self.output or self.process.poll() is not None)
        assert self.process.poll() is None, self.output
        self.url = re.search(r"is at (\S+)/", self.output)[1]
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(PATIENCE)

    @property
    def output(self):
        return self.log.read_text()

    @property
    def logins(self):
        return json.loads((self.data / "demo.json").read_text())

    def fetch(self, path, token=None):
        """The status and the JSON of an answer."""
        request = urllib.request.Request(
            self.url + path, headers={"Authorization": f"Bearer {token}"} if token else {}
        )
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=PATIENCE
            ) as answer:
                return answer.status, json.load(answer)
        except urllib.error.HTTPError as refusal:
            return refusal.code, json.load(refusal)

    def published(self):
        return self.fetch("/api/v1/rosters/", self.logins["api_token"])[1]["results"]


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return found

"""Wardroster as a person starts it, with its real web server and workers, and people who use it."""

import contextlib
import html
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import requests

from tests.support import clock
from tests.support.backing import PATIENCE, eventually

WARDROSTER = (sys.executable, "-m", "wardroster")


def run(environment, *command):
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def in_django(backing, code):
    """Runs code against an installation, and returns what it prints."""
    environment = backing.environment | {
        "DJANGO_SETTINGS_MODULE": "roster_app.settings",
        "PYTHONPATH": clock.python_path(Path(__file__).parents[2]),
    }
    done = run(environment, sys.executable, "-c", f"import django; django.setup()\n{code}")
    assert done.returncode == 0, done.stderr
    return done.stdout


class Process:
    def __init__(self, backing, command, ready, **environment):
        self.backing, self.ready = backing, ready
        self.log = backing.data.parent / f"{time.monotonic_ns()}.log"
        with self.log.open("w") as log, self.log.with_suffix(".err").open("w") as errors:
            self.process = subprocess.Popen(
                command,
                env=os.environ | backing.environment | environment,
                stdout=log,
                stderr=errors,
                cwd=backing.data.parent,
            )

    def __enter__(self):
        eventually(lambda: self.ready in self.output or self.process.poll() is not None)
        assert self.process.poll() is None, self.output + self.errors
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(PATIENCE)

    @property
    def output(self):
        return self.log.read_text()

    @property
    def errors(self):
        return self.log.with_suffix(".err").read_text()

    def children(self, word=""):
        """Its own descendants, with this word in their command."""
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                found += [child] * (word in " ".join(child.cmdline()))
        return found

    def kill(self, word):
        victims = self.children(word)
        assert victims
        for victim in victims:
            with contextlib.suppress(psutil.NoSuchProcess):
                victim.kill()


class Server(Process):
    def __init__(self, backing, *flags, port=0, command=WARDROSTER, **environment):
        serve = [*command, "serve", *flags]
        super().__init__(backing, serve, "Ctrl-C stops it", PORT=str(port), **environment)

    def __enter__(self):
        self.url = re.search(r"is at (\S+)/", super().__enter__().output)[1]
        return self

    @property
    def logins(self):
        return json.loads((self.backing.data / "demo.json").read_text())

    def published(self):
        return Visitor(self.url, self.logins["api_token"]).get("/api/v1/rosters/").json()["results"]


class Visitor(requests.Session):
    """A browser without scripts or, with a token, a REST client."""

    def __init__(self, url, token=None):
        super().__init__()
        self.url, self.trust_env = url, False
        # A server that has been killed leaves no stale connection behind.
        self.headers["Connection"] = "close"
        if token:
            self.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, path, **options):
        """Secure cookies are sent too, as a TLS proxy would pass them on."""
        cookies = self.cookies.get_dict()
        headers = {
            "X-CSRFToken": cookies.get("csrftoken", ""),
            "Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items()),
        }
        return super().request(
            method, self.url + path, headers=headers, timeout=PATIENCE, **options
        )

    def sign_in(self, login):
        self.get("/accounts/login/")
        assert self.post("/accounts/login/", login, allow_redirects=False).status_code == 302
        return self

    def twin(self):
        """The same person in another tab."""
        twin = Visitor(self.url)
        twin.cookies.update(self.cookies)
        return twin


def hidden_fields(page):
    fields = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page)
    return {name: html.unescape(value) for name, value in fields}

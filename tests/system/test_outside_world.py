"""Settings as the environment gives them, against real mail and Redis servers with TLS."""

import re
import runpy
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from celery import Celery
from kombu import pools

from roster_app.models import Job
from roster_app.services.platform import broker
from solver.problem import InputError
from tests.support.backing import OneMachine, eventually, free_port
from tests.support.certificates import Authority
from tests.support.mail_server import MailServer
from tests.support.server import WARDROSTER, Process, in_django, run
from tests.system.test_deployment import DOT_ENV, ROOT, SERVICES
from wardroster import cli, gunicorn_settings, installation, supported

PASSWORD = "£5 für's Café"
SEED = """
from django.core.management import call_command
from roster_app.models import Mail

call_command("migrate", verbosity=0)
for name in ("slow", "slow", "ann"):
    Mail.objects.create(address=f"{name}@example.org", subject=name, text="Hello")
"""


def test_a_slow_mail_holds_up_neither_other_mail_nor_the_scheduler(tmp_path):
    authority, backing = Authority(tmp_path), OneMachine(tmp_path / "data")
    in_django(backing, SEED)
    with MailServer(PASSWORD, ssl_context=authority.server_context()) as server:
        settings = DOT_ENV | {
            "SMTP_HOST": "127.0.0.1",
            "SMTP_PORT": str(server.port),
            "SMTP_TLS": "implicit",
            "SMTP_USER": "roster",
            "SMTP_PASSWORD": PASSWORD,
            "SMTP_FROM": "Rosters, St Mary's <roster@example.org>",
            "SSL_CERT_FILE": authority.file,
        }
        with Process(backing, [*WARDROSTER, "run", "scheduler"], "is running", **settings):

            def beat():
                return backing.query("SELECT seen_at FROM roster_app_heartbeat")

            eventually(lambda: len(server.received) == 2)
            before = beat()
            eventually(lambda: beat() != before)
            assert [mail["Subject"] for mail in server.received] == ["slow", "ann"]
            server.released.set()
            eventually(lambda: backing.query("SELECT id FROM roster_app_mail") == [])
    assert [mail["Subject"] for mail in server.received] == ["slow", "ann", "slow"]


@pytest.mark.parametrize(
    ("given", "from_the_start", "starttls"),
    [
        ({}, False, True),
        ({"SMTP_TLS": "0"}, False, False),
        ({"SMTP_PORT": "465"}, True, False),
        ({"SMTP_PORT": "465", "SMTP_TLS": "0"}, True, False),
    ],
)
def test_port_465_has_tls_from_the_start(monkeypatch, given, from_the_start, starttls):
    for name in ("SMTP_PORT", "SMTP_TLS"):
        monkeypatch.setenv(name, given.get(name, ""))
    read = runpy.run_path(ROOT / "roster_app/settings.py")
    assert (read["EMAIL_USE_SSL"], read["EMAIL_USE_TLS"]) == (from_the_start, starttls)


@pytest.mark.parametrize(
    ("wrong", "line"),
    [
        ({"SMTP_FROM": "Rosters"}, "SMTP_FROM must be"),
        ({"SMTP_FROM": "a@example.org, b@example.org"}, "SMTP_FROM must be"),
        ({"SMTP_FROM": "Two\nlines <a@example.org>"}, "SMTP_FROM must be"),
        ({"SMTP_FROM": "Nobody <>"}, "SMTP_FROM must be"),
        ({"SMTP_HOST": "mail.example:25"}, "the port goes in SMTP_PORT"),
        ({"SMTP_PORT": "70000"}, "SMTP_PORT must be from"),
        ({"SSL_CERT_FILE": __file__}, "SSL_CERT_FILE must be"),
        ({"REDIS_URL": "rediss://localhost?ssl_cert_reqs=please"}, "REDIS_URL has"),
        ({"REDIS_URL": "rediss://localhost?ssl_ca_certs=/missing.pem"}, "is not a file"),
        ({"OIDC_ISSUER": "https://id.example"}, "set both"),
        ({"OIDC_ISSUER": "http://id.example", "OIDC_CLIENT_ID": "a"}, "must begin with https"),
        ({"WARDROSTER_PASSWORDS": "0"}, "nobody can sign in"),
        ({"WARDROSTER_PASSWORDS": "off"}, "must be 0 or 1"),
    ],
)
def test_a_setting_that_cannot_work_is_refused_at_the_start(monkeypatch, wrong, line):
    for name, value in wrong.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=line):
        installation.check_environment()


@contextmanager
def redis_with_tls(authority):
    port, certificate = free_port(), authority.server_file()
    command = ["redis-server", "--save", "", "--bind", "127.0.0.1", "--port", "0"]
    command += ["--tls-port", str(port), "--tls-auth-clients", "no"]
    command += ["--tls-cert-file", certificate, "--tls-key-file", certificate]

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=authority.folder) as server:
        try:
            eventually(listens)
            yield port
        finally:
            server.kill()


@pytest.mark.skipif(not shutil.which("redis-server"), reason="there is no redis-server on PATH")
@pytest.mark.django_db
def test_sending_and_the_health_check_read_rediss_alike_and_verify(tmp_path, settings, monkeypatch):
    authority = Authority(tmp_path)
    trusting = f"ssl_ca_certs={authority.file}"

    def outcome(address):
        settings.REDIS_URL = address
        monkeypatch.setenv("REDIS_URL", address)
        read = runpy.run_path(ROOT / "roster_app/settings.py")
        pools.reset()  # kombu shares them between addresses that differ only in their options.
        options = read["CELERY_BROKER_TRANSPORT_OPTIONS"]
        with Celery(set_as_current=False, fixups=[]) as app:
            app.conf.update(broker_url=read["CELERY_BROKER_URL"], broker_transport_options=options)
            monkeypatch.setattr(broker, "app", app)
            return {broker.is_reachable(), broker.send(Job(pk=1, queue="personal"))}

    with redis_with_tls(authority) as port:
        assert outcome(f"rediss://127.0.0.1:{port}/0") == {False}
        assert outcome(f"rediss://127.0.0.1:{port}/0?{trusting}") == {True}
        assert outcome(f"rediss://127.0.0.1:{port}?ssl_cert_reqs=CERT_REQUIRED&{trusting}") == {
            True
        }
        assert outcome(f"rediss://localhost:{port}/0?{trusting}") == {False}, "another's name"
        assert outcome(f"rediss://127.0.0.1:{port}/0?ssl_cert_reqs=none") == {True}
        monkeypatch.setenv("SSL_CERT_FILE", authority.file)
        assert outcome(f"rediss://127.0.0.1:{port}/1") == {True}


def test_compose_passes_on_every_setting_and_pins_the_databases_base():
    read = set(re.findall(r'environ.get\("(\w+)"', (ROOT / "roster_app/settings.py").read_text()))
    assert read - set(SERVICES["web"]["environment"]) == {"WARDROSTER_HOST"}
    for name in ("web", "worker", "scheduler"):
        inside = re.search(r":\+(.*)}", SERVICES[name]["environment"]["SSL_CERT_FILE"])[1]
        assert f"${{SSL_CERT_FILE:-/dev/null}}:{inside}:ro" in SERVICES[name]["volumes"]
    assert re.fullmatch(r"postgres:15-[a-z]+", SERVICES["postgres"]["image"])


def test_an_idle_connection_is_kept_for_longer_than_caddy_keeps_it():
    assert gunicorn_settings.keepalive > 120


@pytest.mark.parametrize(
    ("system", "machine", "version", "said"),
    [
        ("linux", "x86_64", (3, 11), ""),
        ("darwin", "arm64", (3, 14), ""),
        ("linux", "x86_64", (3, 10), "needs Python 3.11, 3.12, 3.13 or 3.14"),
        ("linux", "x86_64", (3, 15), "needs Python 3.11, 3.12, 3.13 or 3.14"),
        ("darwin", "x86_64", (3, 13), "Intel Macs"),
        ("win32", "AMD64", (3, 13), "WSL or Docker"),
    ],
)
def test_which_pythons_are_supported(monkeypatch, system, machine, version, said):
    monkeypatch.setattr(supported, "sys", SimpleNamespace(platform=system, version_info=version))
    monkeypatch.setattr(supported, "platform", SimpleNamespace(machine=lambda: machine))
    assert said in supported.obstacle()
    assert bool(said) == bool(supported.obstacle())


@pytest.mark.parametrize("arguments", [["serve"], ["solve", "ward.json"]])
def test_windows_gets_one_line(monkeypatch, capsys, arguments):
    monkeypatch.setattr(cli, "sys", SimpleNamespace(platform="win32", stderr=sys.stderr))
    assert cli.main(arguments) == 2
    assert capsys.readouterr().err == f"wardroster: {supported.WINDOWS}\n"


def test_make_finds_a_supported_python_and_replaces_an_unusable_environment(tmp_path):
    def script(path, text):
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / path).chmod(0o755)

    def make():
        command = [shutil.which("make"), "--no-print-directory", "-C", tmp_path, ".venv/bin/pip"]
        return run({"PATH": str(tmp_path / "bin"), "MAKEFLAGS": "", "PYTHON": ""}, *command)

    (tmp_path / "wardroster").mkdir()
    for name in ("Makefile", "wardroster/supported.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    later = "import sys; sys.version_info = (3, 15); exec(open(sys.argv[-1]).read())"
    for path in ("bin/python3", ".venv/bin/python", ".venv/bin/pip"):
        script(path, f'exec {sys.executable} -c "{later}" "$@"')
    refused = make()
    assert (refused.returncode, "needs Python 3.11, 3.12" in refused.stderr) == (2, True)

    # The real one, but without the seconds that it takes to install pip.
    script(
        "bin/python3.12",
        f'[ "$2" = venv ] && set -- "$@" --without-pip\nexec {sys.executable} "$@"',
    )
    assert make().returncode == 0
    assert (tmp_path / ".venv/bin/python").resolve() == Path(sys.executable).resolve()

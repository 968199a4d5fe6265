"""Settings as the environment gives them, against real mail and Redis servers with TLS."""

import re
import runpy
import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest
from celery import Celery
from kombu import pools

from roster_app.models import Job
from roster_app.services.platform import broker
from solver.problem import InputError
from tests.support.backing import backing, eventually, free_port
from tests.support.certificates import Authority
from tests.support.mail_server import MailServer
from tests.support.server import WARDROSTER, Process, in_django
from tests.system.test_deployment import DOT_ENV, ROOT, SERVICES
from wardroster import gunicorn_settings, installation

PASSWORD = "£5 für's Café"
SEED = """
from roster_app.models import Mail

for name in ("slow", "slow", "ann"):
    Mail.objects.create(address=f"{name}@example.org", subject=name, text="Hello")
"""


@pytest.fixture
def backed(tmp_path):
    with backing(tmp_path / "data") as backed:
        yield backed


def test_a_slow_mail_holds_up_neither_other_mail_nor_the_scheduler(backed, tmp_path):
    authority = Authority(tmp_path)
    in_django(backed, SEED)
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
        with Process(backed, [*WARDROSTER, "run", "scheduler"], "is running", **settings):

            def beat():
                return backed.query("SELECT seen_at FROM roster_app_heartbeat")

            eventually(lambda: len(server.received) == 2)
            before = beat()
            eventually(lambda: beat() != before)
            assert [mail["Subject"] for mail in server.received] == ["slow", "ann"]
            server.released.set()
            eventually(lambda: backed.query("SELECT id FROM roster_app_mail") == [])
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
        ({"SMTP_CONNECTIONS": "0"}, "at least 1"),
        ({"SMTP_HELO": "two words"}, "must be a host name"),
        ({"OIDC_AUTH_METHOD": "basic"}, "client_secret_basic or client_secret_post"),
        ({"WARDROSTER_BACKUPS": "no"}, "whole number"),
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
    assert all(service["logging"]["options"]["max-size"] for service in SERVICES.values())
    assert re.fullmatch(r"postgres:15-[a-z]+", SERVICES["postgres"]["image"])


def test_an_idle_connection_is_kept_for_longer_than_caddy_keeps_it():
    assert gunicorn_settings.keepalive > 120

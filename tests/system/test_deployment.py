"""docker-compose.yml: its very commands and settings, as plain processes behind a TLS proxy."""

import json
import re
import secrets
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import yaml

from tests.support.backing import POSTGRESQL, Hospital, eventually, free_port
from tests.support.server import WARDROSTER, Process, Visitor, in_django, run
from tests.system.conftest import LOGIN, SEED

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOT_ENV = {
    "WARDROSTER_URL": "https://roster.example",
    "WARDROSTER_SECRET_KEY": secrets.token_hex(32),
    "POSTGRES_PASSWORD": secrets.token_hex(32),
}
FROM_THE_PROXY = {
    "Host": "roster.example",
    "X-Forwarded-Proto": "https",
    "Origin": DOT_ENV["WARDROSTER_URL"],
}


def installed(command):
    return [str(Path(sys.executable).with_name(command[0])), *command[1:]]


def environment_of(service):
    """As Compose fills it in: `:?` must be set, `:-` has a default, and `:+` is for when it is."""

    def value(found):
        if found[2] == "+":
            return found[3] * (found[1] in DOT_ENV)
        return DOT_ENV[found[1]] if found[2] == "?" else DOT_ENV.get(found[1], found[3])

    given = SERVICES[service]["environment"]
    return {name: re.sub(r"\$\{(\w+):([?+-])(.*?)\}", value, text) for name, text in given.items()}


def test_the_file_follows_the_compose_specification():
    schema = ("--builtin-schema", "vendor.compose-spec")
    done = run({}, *installed(["check-jsonschema", *schema, ROOT / "docker-compose.yml"]))
    assert done.returncode == 0, done.stdout
    assert all("healthcheck" in service for service in SERVICES.values())


def test_behind_tls_the_deployment_check_is_clean():
    settings = DOT_ENV | {
        "DJANGO_SETTINGS_MODULE": "roster_app.settings",
        "DJANGO_ALLOW_ASYNC_UNSAFE": "",
    }
    done = run(
        settings, sys.executable, "-m", "django", "check", "--deploy", "--fail-level", "WARNING"
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("wrong", "line"),
    [
        ({"WARDROSTER_SECRET_KEY": ""}, "set WARDROSTER_SECRET_KEY"),
        ({"WARDROSTER_SECRET_KEY": "changeme"}, "set WARDROSTER_SECRET_KEY"),
        ({"WARDROSTER_URL": ""}, "set WARDROSTER_URL"),
        ({"WARDROSTER_URL": "roster.example"}, "WARDROSTER_URL must begin with https://"),
        ({"WARDROSTER_URL": "https://"}, "WARDROSTER_URL must have a host name"),
        (
            {"DATABASE_URL": "mysql://me:secret@host/name"},
            "DATABASE_URL must begin with postgres://",
        ),
        ({"SMTP_PORT": "smtp"}, "SMTP_PORT must be a whole number"),
    ],
)
def test_a_missing_or_wrong_setting_stops_the_start_with_one_line(wrong, line):
    done = run(DOT_ENV | wrong, *WARDROSTER, "run", "web", "--port", "0")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert done.stderr.startswith(f"wardroster: {line}")


@pytest.mark.skipif(not POSTGRESQL, reason="TEST_DATABASE_URL is not set")
def test_the_services_optimise_all_wards_on_two_workers_and_log_no_secret(tmp_path):
    port = str(free_port())
    with ExitStack() as stack:
        hospital = stack.enter_context(closing(Hospital(tmp_path / "data")))
        hospital.stop_broker()
        hospital.start_broker(SERVICES["redis"]["command"])

        def settings(service):
            """Only the addresses are not the file's."""
            return environment_of(service) | hospital.environment | {"PORT": port}

        def is_healthy(service):
            check = installed(SERVICES[service]["healthcheck"]["test"][1:])
            return run(settings(service), *check).returncode == 0

        def start(service):
            command = installed(
                [{"0.0.0.0": "127.0.0.1"}.get(word, word) for word in SERVICES[service]["command"]]
            )
            return stack.enter_context(
                Process(hospital, command, "is running", **settings(service))
            )

        web = start("web")
        assert "https://roster.example/accounts/first/" in web.output
        assert (is_healthy("web"), is_healthy("worker"), is_healthy("scheduler")) == (
            True,
            False,
            False,
        )
        token, _ = json.loads(in_django(hospital, SEED))
        workers, scheduler = [start("worker"), start("worker")], start("scheduler")
        eventually(lambda: hospital.query("SELECT count(*) FROM roster_app_heartbeat") == [(5,)])
        assert (is_healthy("worker"), is_healthy("scheduler")) == (True, True)

        admin = Visitor(f"http://127.0.0.1:{port}", token)
        assert (
            admin.get("/", allow_redirects=False).headers["Location"] == "https://roster.example/"
        )
        admin.headers.update(FROM_THE_PROXY)
        admin.headers["X-Forwarded-For"] = "192.0.2.1"
        admin.get("/accounts/login/")
        guesses = [admin.post("/accounts/login/", LOGIN | {"password": "x"}) for _ in range(5)]
        assert guesses[-1].status_code == 429
        admin.headers["X-Forwarded-For"] = "192.0.2.1, 192.0.2.2"
        admin.sign_in(LOGIN)
        keys = re.findall(
            r'name="ward" value="([^"]+)" checked', admin.get("/wards/optimise/").text
        )
        admin.post("/wards/optimise/", {"ward": keys[:6], "seconds": 120}, allow_redirects=False)
        eventually(lambda: admin.get("/wards/optimise/").text.count("No rule broken") == 6)

        address = re.search(
            r"https://roster.example(/calendars/(\S+)\.ics)<", admin.get("/wards/1/feed/").text
        )
        assert [admin.get(path).status_code for path in (address[1], "/api/v1/wards/")] == [
            200,
            200,
        ]
        admin.get(f"/api/v1/{token}/?token={token}")
        eventually(lambda: "GET /api/v1/[hidden]/ 404" in web.output)
        assert "GET /calendars/[hidden] 200" in web.output
        for process in (web, *workers, scheduler):
            assert not any(secret in process.output for secret in (token, address[2], "Traceback"))
            assert process.errors == ""

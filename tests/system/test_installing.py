"""Installed into a new environment outside the checkout, the demo runs and optimises.

This takes minutes and needs the package index, so it runs only when asked for:
TEST_INSTALLING=wheel, or git for what has been committed.
"""

import os
import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.support import clock
from tests.support.backing import OneMachine, eventually
from tests.support.server import Server, Visitor
from tests.system.conftest import QUICK

ROOT = Path(__file__).parents[2]
SOURCE = os.environ.get("TEST_INSTALLING")


def pip(python, *arguments):
    """On the machine's clock, by which its cache goes."""
    command = [python, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": ""}, check=True)


@pytest.mark.skipif(not SOURCE, reason="TEST_INSTALLING is not set")
@pytest.mark.timeout(800)
def test_a_new_installation_serves_the_demo_and_optimises(tmp_path):
    package = f"git+{ROOT.as_uri()}"
    if SOURCE == "wheel":
        pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    commands = tmp_path / "env" / "bin"
    pip(
        commands / "python",
        "install",
        "--no-compile",
        "--constraint",
        ROOT / "requirements.txt",
        "--constraint",
        ROOT / "requirements-dev.txt",
        package,
        "time-machine",
    )

    settings = {"PYTHONPATH": clock.STARTUP, "PYTHONDONTWRITEBYTECODE": ""}
    with Server(
        OneMachine(tmp_path / "data"), "--demo", command=[commands / "wardroster"], **settings
    ) as server:
        head = Visitor(server.url).sign_in(server.logins["head_nurse"])
        draft = re.search(r'href="(/rosters/\d+/)"', head.get("/").text)[1]
        pages = head.get(draft).text + head.get("/api/v1/docs/").text
        for part in ("", "tutorial.md", "images/tutorial-roster.png"):
            assert head.get(f"/help/{part}").status_code == 200, part
        assets = set(re.findall(r'"(/static/[^"]+)"', pages))
        assert len(assets) > 5
        assert {head.get(asset).status_code for asset in assets} == {200}
        eventually(lambda: len(server.published()) == 12)
        head.post(f"{draft}optimise/", QUICK)
        eventually(lambda: "No rule broken" in head.get(draft).text)
        assert head.get(f"{draft}export/roster.xlsx?version=draft").content.startswith(b"PK")
    assert "Traceback" not in server.output

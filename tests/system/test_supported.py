"""Which Pythons and systems Wardroster runs on, and what the others are told."""

import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.server import run
from tests.system.test_deployment import ROOT
from wardroster import cli, supported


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

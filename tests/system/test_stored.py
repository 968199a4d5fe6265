"""What was stored with a release opens in this one. `stored` has a backup of each format.

Their nurses are fictional, and their token and calendar address open nothing else.
"""

import json
import zipfile
from pathlib import Path

import pytest

from tests.support.backing import OneMachine, backing
from tests.support.server import WARDROSTER, in_django, run

STORED = Path(__file__).with_name("stored")

READ_IT_ALL = """
import json
from django.test import Client
from roster_app.models import CalendarLink, Roster, User

client = Client(SERVER_NAME="localhost", headers={"Authorization": "Bearer stored"})
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
pages = [f"/rosters/{r.pk}/{page}" for r in Roster.objects.all() for page in ("", "versions/")]
pages += [link.get_absolute_url() for link in CalendarLink.objects.all()]
assert {client.get(page).status_code for page in pages} == {200}
version = client.get("/api/v1/rosters/1/versions/2/").json()
print(json.dumps([[a["date"], a["shift_letter"], a["end"]] for a in version["assignments"]]))
"""


@pytest.mark.parametrize("backup", sorted(STORED.glob("*.zip")), ids=lambda path: path.stem)
def test_a_released_backup_is_restored_and_its_rosters_open(backup, tmp_path):
    with backing(tmp_path / "data") as target:
        assert run(target.environment, *WARDROSTER, "restore", backup).stderr == ""
        assert json.loads(in_django(target, READ_IT_ALL)) == [
            ["2027-03-22", "M", "2027-03-22T14:00:00+01:00"],
            ["2027-03-27", "N", "2027-03-28T07:00:00+02:00"],
        ]


def altered(path, name, change):
    with zipfile.ZipFile(STORED / "format-1.zip") as old, zipfile.ZipFile(path, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("cell.jsonl", lambda content: content[:-9], "is damaged"),
        ("manifest.json", lambda content: content.replace(b'"0002_', b'"0999_'), "upgrade first"),
    ],
    ids=["damaged", "later"],
)
def test_a_backup_that_cannot_be_restored_touches_nothing(tmp_path, name, change, message):
    altered(tmp_path / "bad.zip", name, change)
    target = OneMachine(tmp_path / "data")
    refused = run(target.environment, *WARDROSTER, "restore", tmp_path / "bad.zip")
    assert (refused.returncode, message in refused.stderr) == (2, True)
    assert target.query("SELECT name FROM sqlite_master") == []

"""What was stored with a release opens in this one. `stored` has a backup of each.

Their nurses are fictional, and their token and calendar address open nothing else.
"""

import json
import zipfile
from pathlib import Path

import pytest

from tests.support.backing import OneMachine, backing
from tests.support.server import WARDROSTER, in_django, run

STORED = Path(__file__).with_name("stored")

COUNTED_TABLES = {"cell", "version", "leave", "request", "swap", "offer", "claim", "amendment"}
COUNTED_TABLES |= {"notice", "identity", "arrangement", "latefinish", "recordedtime", "awaylimit"}

READ_IT_ALL = """
import json
from django.test import Client
from roster_app.models import CalendarLink, Roster, User

client = Client(SERVER_NAME="localhost", headers={"Authorization": "Bearer stored"})
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
pages = [f"/rosters/{r.pk}/{page}" for r in Roster.objects.all() for page in ("", "versions/")]
pages += ["/today/", "/reports/"]
pages += [link.get_absolute_url() for link in CalendarLink.objects.all()]
assert {client.get(page).status_code for page in pages} == {200}
version = client.get("/api/v1/rosters/1/versions/2/").json()
print(json.dumps([[a["date"], a["shift_letter"], a["end"]] for a in version["assignments"]]))
"""


@pytest.mark.parametrize("backup", sorted(STORED.glob("*.zip")), ids=lambda path: path.stem)
def test_a_released_backup_is_restored_and_its_rosters_open(backup, tmp_path):
    with backing(tmp_path / "data", migrated=False) as target:
        assert run(target.environment, *WARDROSTER, "restore", backup).stderr == ""
        tables = json.loads(zipfile.ZipFile(backup).read("manifest.json"))["tables"]
        for name in tables.keys() & COUNTED_TABLES:
            found = target.query(f"SELECT count(*) FROM roster_app_{name}")
            assert found == [(tables[name]["rows"],)], name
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


AFTER_THE_UPGRADE = """
import datetime as dt, json, re
from django.test import Client
from roster_app.models import Adjustment, Person, Roster, User
from roster_app.services.hours.ledger import ledger_of

answers = json.load(open(%r))
client = Client(SERVER_NAME="localhost", headers={"Authorization": "Bearer stored"})
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
pages = [f"/rosters/{roster.pk}/" for roster in Roster.objects.all()]
assert {client.get(page).status_code for page in pages} == {200}
people, listed = Person.objects.all(), Adjustment.objects.filter(to_review=True)
ledger = ledger_of(person.pk for person in people)
print(json.dumps({
    "api": {url: client.get(url).json() for url in answers["api"]},
    "calendars": {
        url: sorted(re.findall(r"UID:(\\S+)", client.get(url).content.decode()))
        for url in answers["calendars"]
    },
    "people": [
        [p.name.split()[0], [post.pk for post in p.posts.order_by("pk")],
         ledger.account(p.pk).balance_after(dt.date.max)]
        for p in people
    ],
    "adjusted": sorted([a.nurse.name.split()[0], a.hours] for a in listed),
    "listed": client.get("/wards/1/hours/").content.decode().count('value="keep"'),
}))
"""


def without_people(answer):
    """An answer without the one field that the API has gained."""
    if isinstance(answer, dict):
        return {key: without_people(value) for key, value in answer.items() if key != "person"}
    return list(map(without_people, answer)) if isinstance(answer, list) else answer


def test_posts_become_people_and_no_answer_or_balance_changes(tmp_path):
    """`answers.json` holds what the release answered, and the balances that it carried on."""
    path = STORED / "two-wards" / "answers.json"
    with backing(tmp_path / "data", migrated=False) as target:
        assert (
            run(target.environment, *WARDROSTER, "restore", path.with_name("backup.zip")).stderr
            == ""
        )
        found = json.loads(in_django(target, AFTER_THE_UPGRADE % str(path)))
    released = json.loads(path.read_text())
    assert without_people(found["api"]) == released["api"]
    assert found["calendars"] == released["calendars"]
    # Ann shares an account, and Cy a number and a name. Eli is only a name; Flo and Gus a number.
    assert [(name, len(posts)) for name, posts, _balance in found["people"]] == [
        *(("Ann", 2), ("Bo", 1), ("Cy", 2), ("Di", 1), ("Eli", 1), ("Eli", 1)),
        *(("Flo", 1), ("Gus", 1), ("Hal", 1), ("Kit", 1)),
    ]
    for _name, posts, balance in found["people"]:
        carried = sum(released["balances"].get(str(post), 0) for post in posts)
        assert balance == pytest.approx(carried, abs=0.01)
    assert found["adjusted"] == [["Di", -11.43], ["Flo", -2.29]]
    assert found["listed"] == 2


COVER_AFTER_THE_UPGRADE = """
import json
from django.test import Client
from roster_app.models import Roster, Skill, User, Version

client = Client(SERVER_NAME="localhost")
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
report = client.get("/reports/cover.csv?first=2026-11-01&last=2026-12-31").content.decode()
print(json.dumps({
    "in_charge": sorted(skill.name for skill in Skill.objects.filter(takes_charge=True)),
    "cover": [line.split(",")[:4] for line in report.splitlines()[1:]],
    "warnings": {r.ward.name: str(r.history_warning) for r in Roster.objects.all()},
    "versions": Version.objects.count(),
}))
"""


def test_the_upgrade_marks_who_is_in_charge_recounts_cover_and_publishes_nothing(tmp_path):
    """Each ward needed three on two nights, and Hazel's demand has risen to five since.

    On Rowan nobody was in charge of the first night, and Cy had left before the second.
    """
    with backing(tmp_path / "data", migrated=False) as target:
        backup = STORED / "cover-at-0008" / "backup.zip"
        assert run(target.environment, *WARDROSTER, "restore", backup).stderr == ""
        found = json.loads(in_django(target, COVER_AFTER_THE_UPGRADE))
    assert found["in_charge"] == ["Coordinator", "Shift lead"]
    assert found["cover"] == [["Hazel", "6", "6", "0"], ["Rowan", "6", "5", "1"]]
    assert found["warnings"]["Rowan"].startswith("Cy can no longer work the published shift on")
    assert (found["warnings"]["Hazel"], found["versions"]) == ("", 2)

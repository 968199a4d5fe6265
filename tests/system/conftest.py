"""An installation of real processes, with small wards, that tests may break."""

import json
import re
from typing import NamedTuple

import pytest

from tests.support.backing import backing, eventually
from tests.support.server import Server, Visitor, in_django

LOGIN = {"username": "admin", "password": "seven green herons"}
QUICK = {"scope": "all", "approach": "afresh", "seconds": 120, "method": "auto"}
ENDLESS = QUICK | {"method": "annealing", "seconds": 3600}
"""Annealing never claims a proof, so it runs until it is stopped."""

SEED = f"""
import json
from django.core.management import call_command
from roster_app.models import User, Ward
from roster_app.services.platform import accounts
from roster_app.services.drafts import periods
from tests.app.conftest import make_ward

call_command("migrate", verbosity=0)
User.objects.create_superuser(**{LOGIN})
drafts = []
for number in range(20):
    ward = make_ward(f"Ward {{number:02}}", 20)
    roster = periods.create_roster(ward, ward.first_start, None)
    nurses = list(ward.nurses.values_list("pk", flat=True))
    drafts.append([roster.pk, ward.pk, nurses, [date.isoformat() for date in roster.dates]])
print(json.dumps([accounts.create_token("Test", Ward.objects.all(), None), drafts]))
"""


class Draft(NamedTuple):
    id: int
    ward: int
    nurses: list[int]
    dates: list[str]

    @property
    def path(self):
        return f"/rosters/{self.id}/"


class Site:
    def __init__(self, server, token, drafts):
        self.server, self.backing, self.query = server, server.backing, server.backing.query
        self.admin, self.api = Visitor(server.url).sign_in(LOGIN), Visitor(server.url, token)
        self.drafts = (Draft(*draft) for draft in drafts)

    def health(self):
        return self.api.get("/healthz").json()

    def edit(self, draft, nurse, day, visitor=None, **what):
        edits = json.dumps([{"nurse": draft.nurses[nurse], "day": day, **what}])
        return (visitor or self.admin).post(f"{draft.path}edit/", {"edits": edits})

    def cells(self, draft):
        rows = self.query(
            f"SELECT nurse_id, date, duty FROM roster_app_cell WHERE roster_id = {draft.id}"
        )
        return {
            (draft.nurses.index(n), draft.dates.index(str(date))): duty for n, date, duty in rows
        }

    def jobs(self, draft):
        return self.query(
            f"SELECT state, attempts FROM roster_app_job WHERE roster_id = {draft.id} ORDER BY id"
        )

    def count(self, table, condition):
        return self.query(f"SELECT count(*) FROM roster_app_{table} WHERE {condition}")[0][0]

    def run_endlessly(self, draft):
        """The lone morning costs points, so that no roster is perfect."""
        self.edit(draft, 0, 3, duty="M", locked=True)
        self.edit(draft, 0, 4, duty="E", locked=True)
        self.admin.post(f"{draft.path}optimise/", ENDLESS)
        self.await_progress(draft)

    def await_progress(self, draft):
        eventually(lambda: "Stop keeps the best" in self.admin.get(draft.path).text)

    def finish(self, draft):
        self.admin.post(f"{draft.path}stop/")
        eventually(lambda: self.jobs(draft)[-1][0] == "done")

    def revision(self, draft):
        return re.search(
            r'name="revision" value="(\d+)"', self.admin.get(f"{draft.path}publish/").text
        )[1]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    with backing(tmp_path_factory.mktemp("site") / "data") as backed:
        token, drafts = json.loads(in_django(backed, SEED))
        with Server(backed, WARDROSTER_THREADS="1") as server:
            site = Site(server, token, drafts)
            eventually(lambda: site.health()["ok"])
            yield site
        assert "database is locked" not in server.output
        assert "Internal Server Error" not in server.output


@pytest.fixture
def draft(site):
    return next(site.drafts)

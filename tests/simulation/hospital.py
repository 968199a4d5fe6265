"""One simulated hospital: its clock, its people at their browsers, and what has been done."""

import datetime as dt
import json
import random
from importlib.resources import files

from django.core.management import call_command

from roster_app.models import LeaveKind, PayCalendar, Person, Role, Safeguards, User
from roster_app.services.leave import open_ended
from roster_app.services.platform import caching
from roster_app.services.wards.ward_files import create_ward
from solver.formats.ward_file import parse_ward
from tests.simulation import wards
from tests.simulation.browser import Browser
from tests.simulation.invariants import leaks
from tests.simulation.oracle import DAY, Facts
from tests.support import clock

BANK = {"Bank Bo": "Sister", "Bank Kim": "Nurse", "Bank Lu": "Assistant"}
SESSION = dt.timedelta(days=7)
"""People sign in again after this long, well before the product would ask them to."""


def _preset_shifts(preset):
    return json.loads((files("solver.problem") / "presets" / f"{preset}.json").read_text())[
        "shifts"
    ]


class Hospital:
    """It replaces whatever the database holds. The seed decides its wards and its first day."""

    def __init__(self, seed):
        call_command("flush", interactive=False, verbosity=0, inhibit_post_migrate=True)
        caching.clear_all()
        chance = random.Random(f"hospital {seed}")
        monday = chance.choice(wards.FIRST_MONDAYS)
        self.trail = []
        """What people have done in the present step, in words."""
        self.touched = None
        """The id of the roster that the present step is about, if it is about one."""
        self.reason_given_for = None
        """The id of the roster for which the present step was asked for a reason, and gave one."""
        self.memory = {}
        """What invariants keep from step to step, each under a name of its own."""
        self._browsers, self._signed_in = {}, {}
        # Steps begin just after a whole minute, so no shift starts or ends while one is played.
        self.now = dt.datetime.combine(monday, dt.time(9, 0, 1), dt.UTC)
        self.wait(chance.randint(0, 4) * DAY)
        User.objects.create(username="admin", is_superuser=True)
        Safeguards.objects.create(pk=1, idle_minutes=2 * SESSION.days * 24 * 60, pay_record_years=0)
        matron = User.objects.create(username="matron")
        User.objects.create(username="payroll")
        for content in wards.ward_files(chance, monday, _preset_shifts):
            self._open_ward(content, matron)
        PayCalendar.objects.create(pk=1, weeks=2, start=monday + chance.randint(3, 7) * DAY)
        LeaveKind.objects.filter(code="AL").update(yearly_hours=200)
        self.facts = self.before = Facts(self.now)
        """The facts as they were last read, and as they were before the present step."""
        self._fill_the_bank()
        self.api = self._make_token()
        self.look()

    def _open_ward(self, content, matron):
        """Everyone gets an account, except the fifth nurse."""
        ward = create_ward(parse_ward(json.dumps(content)), None)
        for user in (matron, User.objects.create(username=f"head of {ward.name}")):
            user.memberships.create(ward=ward, role=Role.HEAD_NURSE)
        lead = User.objects.create(username=f"lead of {ward.name}")
        lead.memberships.create(ward=ward, role=Role.SHIFT_LEAD)
        User.objects.get(username="payroll").memberships.create(ward=ward, role=Role.PAYROLL)
        for number, nurse in enumerate(content["nurses"]):
            if number != 4:
                _give_account(nurse["id"])

    def _fill_the_bank(self):
        for name, grade in BANK.items():
            form = self.admin.get(f"/wards/{min(self.facts.wards)}/pool/new/").form_with("name")
            skills = list(form.choices("skills").values()) if grade == "Sister" else []
            assert form.save(name=name, grade=form.choices("grade")[grade], skills=skills)
            _give_account(name)

    def _make_token(self):
        form = self.admin.get("/tokens/").form_with("per_minute")
        page = form.submit(name="Payroll", wards=list(self.facts.wards)).follow()
        secret = page.texts("code.secret")[0]
        return Browser("an API client", self.trail, self._watch, Authorization=f"Bearer {secret}")

    def _watch(self, browser, address, content):
        leaks.watch(self, browser, address, content)

    def wait(self, time):
        self.now += time
        clock.set_to(self.now)
        if time >= dt.timedelta(hours=1):
            open_ended.carry_on()  # As the scheduler does.

    def look(self):
        """Read the facts afresh."""
        self.facts = Facts(self.now, self.facts)
        return self.facts

    # People

    def browser(self, username):
        if username not in self._browsers:
            self._browsers[username] = Browser(username, self.trail, self._watch)
        browser, since = self._browsers[username], self._signed_in.get(username)
        if since is None or self.now - since > SESSION:
            browser.client.cookies.clear()
            user = User.objects.get(username=username)
            browser.client.force_login(user, "django.contrib.auth.backends.ModelBackend")
            self._signed_in[username] = self.now
        return browser

    @property
    def admin(self):
        return self.browser("admin")

    @property
    def matron(self):
        """A head nurse of every ward, who may therefore borrow."""
        return self.browser("matron")

    @property
    def stranger(self):
        """Someone who is not signed in, such as a calendar service."""
        return Browser("a stranger", self.trail, self._watch)

    def head(self, ward):
        return self.browser(f"head of {self.facts.wards[ward].name}")

    def lead(self, ward):
        return self.browser(f"lead of {self.facts.wards[ward].name}")

    @property
    def payroll(self):
        return self.browser("payroll")

    def nurse(self, person):
        return self.browser(self.facts.people[person].name)

    def has_account(self, person):
        return self.facts.people[person].user_id is not None

    # What an event may be done to

    def current_rosters(self, *, live=False):
        """Those that ended no more than a week ago."""
        rosters = (self.facts.live if live else self.facts.rosters).values()
        return [r for r in rosters if r.end >= self.facts.today(r.ward_id) - 7 * DAY]

    def duties(self, earliest, latest):
        """The published duties between so many days after their ward's today."""
        today = {ward: self.facts.today(ward) for ward in self.facts.wards}
        return [d for d in self.facts.duties if earliest <= (d.date - today[d.ward]).days <= latest]

    def staff(self):
        """The wards' own posts that have not ended."""
        return [
            post
            for post in self.facts.posts.values()
            if not post.is_guest
            and (post.last_day or dt.date.max) >= self.facts.today(post.ward_id)
        ]

    def roster_page(self, roster, page="", **query):
        """One of a roster's pages, as its head nurse sees it."""
        self.touched = roster.id
        return self.head(roster.ward_id).get(f"/rosters/{roster.id}/{page}", **query)

    def ward_page(self, ward, page, **query):
        """One of a ward's pages, as its head nurse sees it."""
        return self.head(ward).get(f"/wards/{ward}/{page}", **query)


def _give_account(name):
    Person.objects.filter(name=name).update(user=User.objects.create(username=name))

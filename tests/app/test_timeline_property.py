"""Random months on two wards, against a ledger that is kept by hand, one day at a time."""

import contextlib
import datetime as dt
from collections import defaultdict

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from roster_app.models import Leave, Nurse, Person, Roster, Status, User, Ward
from roster_app.models.live import Amendment
from roster_app.services.drafts import editing
from roster_app.services.errors import Refused
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.leave import leave_and_requests, sick_calls
from roster_app.services.open_shifts import filling, offers
from roster_app.services.problems.live_roster import LiveRoster, live_roster_on
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from roster_app.services.swaps import swaps
from roster_app.services.swaps.exchanges import Exchanges
from roster_app.services.timesheets import late_finishes
from solver.explain import OpenShift
from tests.app.conftest import fresh, give_account, signed_in
from tests.app.live_scenes import needs
from tests.app.scenes import change, day, move, roster_of, submit, three_shifts
from tests.support import clock

DAYS, TODAY, SHIFT_HOURS = 56, 21, 8
NAMES = {"Ann": 0, "Bo": 0, "Cy": 1, "Di": 1}
names, wards = st.sampled_from(list(NAMES)), st.integers(0, 1)
days, fortnights = st.integers(0, DAYS - 1), st.integers(0, DAYS // 14 - 1)
coming, picks = st.integers(TODAY, 41), st.integers(0, 50)
rows = st.lists(st.text("EEL..", min_size=14, max_size=14), min_size=4, max_size=4)


class TwoWards(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.rollback = transaction.atomic()
        self.rollback.__enter__()
        self.admin = signed_in("admin", is_superuser=True)
        self.wards = [
            three_shifts(ward, [name for name in NAMES if NAMES[name] == n], weeks_ahead=-3)
            for n, ward in enumerate(("Rowan", "Hazel"))
        ]
        posts = {post.name: post for post in Nurse.objects.all()}
        self.people = {name: post.person_id for name, post in posts.items()}
        # What the ledger knows: for each person and day, and for each ward and day.
        self.home = {name: [post] * DAYS for name, post in posts.items()}
        self.share = {name: [1.0] * DAYS for name in NAMES}
        self.weekly_hours = {ward.pk: [40] * DAYS for ward in self.wards}
        self.absent = {name: {} for name in NAMES}
        self.adjusted = defaultdict(float)
        self.counted = {}
        self.late = {}
        self.touched, self.pages_opened = roster_of(self.wards[0]), 0
        for name, post in posts.items():
            give_account(post, User.objects.create(username=name))

    def teardown(self):
        transaction.set_rollback(True)
        self.rollback.__exit__(None, None, None)

    @initialize(grids=st.lists(rows, min_size=4, max_size=4))
    def begin(self, grids):
        for n, letters in enumerate(grids):
            self.publish(n % 2, n // 2 + 1, letters)

    @rule(ward=wards, number=fortnights, letters=rows)
    def publish(self, ward, number, letters):
        """Or correct. Guests keep the shifts that they were lent for."""
        roster = self.touched = roster_of(self.wards[ward], number)
        own = [post for post in ScoredRoster(roster).compiled.nurses if not post.is_guest]
        edits = [
            editing.Edit(
                nurse=post.pk, day=n, duty=letter.strip(".") * post.holds_on(roster.dates[n])
            )
            for post, row in zip(own, letters, strict=False)
            for n, letter in enumerate(row)
        ]
        editing.edit(roster, None, edits)
        roster = fresh(roster)
        try:
            version = versions.publish(roster, None, roster.revision)
        except Refused:
            version = versions.publish(roster, None, roster.revision, reason="It has to be")
        listed = {row["id"]: any(row["cells"]) for row in version.snapshot["nurses"]}
        before = self.counted.get(roster.pk, listed)
        self.counted[roster.pk] = {post for post in listed if post in before or listed[post]}

    @rule(ward=wards, number=fortnights)
    def withdraw(self, ward, number):
        roster = self.touched = roster_of(self.wards[ward], number)
        if roster.published:
            versions.withdraw(roster, None, roster.published.number, "A mistake")

    @rule(
        name=names,
        first=days,
        length=st.integers(1, 5),
        code=st.sampled_from(["AL", "SL", "UP", "UN"]),
    )
    def be_absent(self, name, first, length, code):
        """From Monday to Friday, so that each day is worth a day."""
        span = [n for n in range(first, first + length) if n // 7 == first // 7 and n % 7 < 5]
        recorded = {n for who, _post, n, _cell in self.late if who == name}
        if not span or any(n in self.absent[name] or n in recorded for n in span):
            return
        post, published = self.home[name][first], self.published(name)
        kind = post.ward.leave_kinds.get(code=code)
        leave = Leave(nurse=post, kind=kind, first=self.date(span[0]), last=self.date(span[-1]))
        roster = live_roster_on(post.ward_id, leave.first)
        if code == "SL" and roster:
            sick_calls.mark_absent(roster, self.admin.user, leave)
        elif first >= TODAY:
            leave_and_requests.ask(leave, None)
            leave_and_requests.decide(leave, Status.APPROVED, None)
        else:
            url = reverse("section_new", args=[post.ward_id, "leave"])
            submit(self.admin, url, nurse=post.pk, kind=kind.pk, first=leave.first, last=leave.last)
        assert not any(self.hours(name, n) for n in span)
        for n in span:
            self.absent[name][n] = code, published[n] if code == "SL" else {}

    @rule(name=names)
    def cancel_an_absence(self, name):
        if leave := Leave.objects.filter(nurse__person=self.people[name]).first():
            self.admin.post(
                reverse("section_delete", args=[leave.nurse.ward_id, "leave", leave.pk])
            )
            self.absent[name] = {
                n: why for n, why in self.absent[name].items() if not leave.covers(self.date(n))
            }

    @rule(name=st.sampled_from(["Ann", "Cy"]), first=st.integers(1, DAYS - 1))
    def move(self, name, first):
        old = self.home[name][-1]
        if old == self.home[name][first - 1]:
            (other,) = (ward for ward in self.wards if ward.pk != old.ward_id)
            move(self.admin, old, other, first)
            new = other.nurses.own().filter(person=old.person_id).latest("pk")
            self.home[name][first:] = [new] * (DAYS - first)

    @rule(name=names, number=days, letters=rows)
    def lend(self, name, number, letters):
        ward = int(self.home[name][number].ward_id == self.wards[0].pk)
        roster, person = (
            roster_of(self.wards[ward], number // 14),
            Person.objects.get(pk=self.people[name]),
        )
        with contextlib.suppress(Refused):
            filling.book_in_draft(
                roster, self.admin.user, person, [OpenShift(number % 14, "E", None, None, 1)]
            )
            self.publish(ward, number // 14, letters)

    @rule(name=names, pick=picks, needs_approval=st.booleans())
    def swap(self, name, pick, needs_approval):
        Ward.objects.update(swaps_need_approval=needs_approval)
        duties = swaps.swappable(User.objects.get(username=name))
        turned = duties[pick % len(duties) :] + duties if duties else []
        options = ((post, Exchanges(post, duty[0].date).with_anyone()) for post, duty in turned[:4])
        post, found = next((option for option in options if option[1]), (None, None))
        if not found:
            return
        exchange = found[pick % len(found)]
        other, numbers = (
            exchange.colleague,
            {self.number(a.date) for a in (*exchange.gives, *exchange.takes)},
        )
        before = [[self.published(p.name)[n].get(p.pk, 0) for n in numbers] for p in (post, other)]
        swap = swaps.ask(post, exchange.gives[0].date, exchange.key)
        if swaps.answer(swap, User.objects.get(username=other.name), accept=True).is_pending:
            swaps.decide(swap, self.admin.user, approve=True)
        assert [
            [self.published(p.name)[n].get(p.pk, 0) for n in numbers] for p in (other, post)
        ] == before
        self.count_new_shifts()

    @rule(name=names, ward=wards, number=coming)
    def claim(self, name, ward, number):
        """On the person's own ward or the other."""
        if shift := self.open_a_shift(self.wards[ward], number):
            before = self.hours(name, number)
            with contextlib.suppress(Refused):
                offers.offer_shift(self.touched, None, shift, to_other_wards=True)
                offers.claim(self.touched.offers.latest("pk"), User.objects.get(username=name))
                assert (before, self.hours(name, number)) == (0, SHIFT_HOURS)
                self.count_new_shifts()

    @rule(name=names, number=coming)
    def move_for_a_shift(self, name, number):
        """A loan, in place of the shift on the person's own ward."""
        home, person = self.home[name][number], Person.objects.get(pk=self.people[name])
        (ward,) = (ward for ward in self.wards if ward.pk != home.ward_id)
        if shift := self.open_a_shift(ward, number):
            with contextlib.suppress(Refused):
                filling.lend(self.touched, self.admin.user, person, shift, [home.ward_id])
                assert (self.published(name)[number][home.pk], self.hours(name, number)) == (0, 8)
                self.count_new_shifts()

    @rule(name=names, number=st.integers(14, TODAY - 1))
    def finish_late(self, name, number):
        post, date = self.home[name][number], self.date(number)
        roster = live_roster_on(post.ward_id, date)
        for worked in (
            PublishedRoster(roster.published.snapshot).assignments({post.pk}, date, date)
            if roster
            else ()
        ):
            key = name, post.pk, number, worked.shift["letter"]
            if number not in self.absent[name] and key not in self.late:
                end = (worked.end + dt.timedelta(minutes=30)).time()
                report = late_finishes.report(post, date, worked.shift["id"], end, "", None)
                late_finishes.decide(report, Status.APPROVED, None)
                self.late[key] = 0.5

    def open_a_shift(self, ward, number):
        """An early, by asking for more nurses than the ward has."""
        if roster := live_roster_on(ward.pk, self.date(number)):
            needs(ward, "E", number, minimum=5)
            self.touched = fresh(roster)
            return LiveRoster(self.touched).open_shift(self.date(number), ["E", None, None, None])
        return None

    def count_new_shifts(self):
        """Hours fall due for whoever has been given a shift."""
        for roster in Roster.objects.live():
            rows = roster.published.snapshot["nurses"]
            self.counted[roster.pk] |= {row["id"] for row in rows if any(row["cells"])}

    @rule(name=names, since=st.integers(0, 20), percent=st.sampled_from([50, 80, 100]))
    def change_share(self, name, since, percent):
        """Up to today, so that no later change is planned, and only for those who have stayed."""
        if len(set(self.home[name])) == 1:
            change(self.admin, self.home[name][0], "nurses", share=percent, since=self.date(since))
            self.share[name][since:] = [percent / 100] * (DAYS - since)

    @rule(ward=wards, since=days, hours=st.sampled_from([40, 42, 45]))
    def change_contract_hours(self, ward, since, hours):
        ward = self.wards[ward]
        latest = next(
            r
            for r in ward.rules.filter(definition__rule="target_hours")
            if "to" not in r.definition
        )
        if self.date(since).isoformat() >= latest.definition.get("from", ""):
            submit(
                self.admin,
                reverse("edit_rule", args=[ward.pk, latest.pk]),
                hours=hours,
                since=self.date(since),
            )
            self.weekly_hours[ward.pk][since:] = [hours] * (DAYS - since)

    @rule(name=names, number=days, hours=st.integers(-40, 40).filter(bool))
    def adjust(self, name, number, hours):
        post = self.home[name][number]
        url = reverse("adjust_hours", args=[post.ward_id, post.pk])
        submit(
            self.admin,
            url,
            hours=hours,
            date=self.date(number),
            reason=f"No. {post.adjustments.count()}",
        )
        self.adjusted[name] += hours

    def date(self, number):
        return day(self.wards[0], number)

    def number(self, date):
        return (date - self.date(0)).days

    def hours(self, name, number):
        return sum(self.published(name)[number].values())

    def published(self, name):
        """For each day, the hours of each of the person's posts that a live roster lists."""
        posts = set(Nurse.objects.filter(person=self.people[name]).values_list("pk", flat=True))
        found = [{} for _day in range(DAYS)]
        for roster in Roster.objects.live():
            first = (roster.start - self.date(0)).days
            for row in (row for row in roster.published.snapshot["nurses"] if row["id"] in posts):
                for n, cell in enumerate(row["cells"], first):
                    late = self.late.get((name, row["id"], n, cell), 0)
                    found[n][row["id"]] = SHIFT_HOURS * bool(cell) + late
        return found

    def by_hand(self, name):
        balance, published = self.adjusted[name], self.published(name)
        lent = set(
            Nurse.objects.filter(person=self.people[name], is_guest=True).values_list(
                "pk", flat=True
            )
        )
        live = {
            (r.ward_id, (r.start - self.date(0)).days // 14): r.pk for r in Roster.objects.live()
        }
        for n in range(DAYS):
            home, share = self.home[name][n], self.share[name][n]
            code, displaced = self.absent[name].get(n, (None, {}))
            balance += sum((displaced if code else published[n]).get(post, 0) for post in lent)
            if home.pk in self.counted.get(live.get((home.ward_id, n // 14)), ()):
                balance -= self.weekly_hours[home.ward_id][n] * share / 7
                if code is None:
                    balance += published[n][home.pk]
                elif code != "UN":
                    balance += displaced.get(home.pk, SHIFT_HOURS * share)
        return balance

    @invariant()
    def balances_are_those_of_the_ledger(self):
        ledger = ledger_of(self.people.values())
        found = {
            name: ledger.account(pk).balance_after(dt.date.max) for name, pk in self.people.items()
        }
        assert found == pytest.approx({name: self.by_hand(name) for name in NAMES}, abs=0.011)

    @invariant()
    def nobody_is_in_two_places_without_a_reason(self):
        person_of, reasons = dict(Nurse.objects.values_list("pk", "person")), defaultdict(list)
        for roster in Roster.objects.live():
            for row in roster.published.snapshot["nurses"]:
                for date, cell in zip(roster.dates, row["cells"], strict=True):
                    reasons[person_of[row["id"]], date, cell].append(roster.published.reason)
        assert [
            place for place, given in reasons.items() if place[2] and given[1:] and not any(given)
        ] == []

    @invariant()
    def no_page_fails(self):
        """One after each step, in turn."""
        roster, post = self.touched, self.home["Ann"][-1]
        urls = (
            roster.get_absolute_url(),
            reverse("publish", args=[roster.pk]),
            reverse("export_roster", args=[roster.pk, "hours.csv"]) + "?version=draft",
            reverse("ward_hours", args=[roster.ward_id]),
            reverse("nurse_hours", args=[post.ward_id, post.pk]),
            reverse("today"),
            reverse("open_shifts", args=[roster.pk]),
        )
        self.pages_opened += 1
        assert self.admin.get(url := urls[self.pages_opened % len(urls)]).status_code == 200, url


@pytest.fixture(autouse=True)
def _monday_morning():
    """So that the same steps are possible on whichever day it runs."""
    today = timezone.localdate()
    clock.set_to(dt.datetime.combine(today - dt.timedelta(today.weekday()), dt.time(5), dt.UTC))


def test_balances_hold_through_each_change_to_a_live_roster():
    """A random history may leave out any kind of step, or find it refused."""
    machine = TwoWards()
    try:
        machine.begin([["EE..EE.EE..EE.", "..EE...L.EE..."]] * 4)
        for step, *arguments in (
            (machine.swap, "Ann", 0, True),
            (machine.claim, "Bo", 1, 33),
            (machine.move_for_a_shift, "Cy", 35),
            (machine.be_absent, "Bo", 30, 2, "SL"),
            (machine.be_absent, "Di", 37, 2, "AL"),
            (machine.finish_late, "Cy", 14),
        ):
            step(*arguments)
            machine.balances_are_those_of_the_ledger()
        causes = Amendment.objects.order_by("pk").values_list("cause", flat=True)
        assert [*dict.fromkeys(causes)] == ["swap", "claim", "loan", "sick_call", "absence"]
        assert machine.late
    finally:
        machine.teardown()


@pytest.mark.parametrize(
    ("histories", "steps"),
    [(5, 20), pytest.param(25, 20, marks=[pytest.mark.slow, pytest.mark.timeout(1200)])],
)
def test_balances_hold_through_random_months(histories, steps):
    run_state_machine_as_test(
        TwoWards,
        settings=settings(
            max_examples=histories,
            stateful_step_count=steps,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )

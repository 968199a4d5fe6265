"""Random months on two wards, against a ledger that is kept by hand, one day at a time."""

import contextlib
import datetime as dt
from collections import defaultdict

import pytest
from django.db import transaction
from django.urls import reverse
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from roster_app.models import Leave, Nurse, Person, Roster
from roster_app.services.errors import Refused
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.publishing import versions
from roster_app.services.rosters import editing
from roster_app.services.rosters.scored_roster import ScoredRoster
from roster_app.services.staffing import guests
from solver.explain import OpenShift
from tests.app.conftest import fresh, signed_in
from tests.app.scenes import change, day, move, roster_of, submit, three_shifts

DAYS, SHIFT_HOURS = 56, 8
NAMES = {"Ann": 0, "Bo": 0, "Cy": 1, "Di": 1}
names, wards = st.sampled_from(list(NAMES)), st.integers(0, 1)
days, fortnights = st.integers(0, DAYS - 1), st.integers(0, DAYS // 14 - 1)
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
        self.touched = roster_of(self.wards[0])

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
        if not span or any(n in self.absent[name] for n in span):
            return
        post, published = self.home[name][first], self.published(name)
        submit(
            self.admin,
            reverse("section_new", args=[post.ward_id, "leave"]),
            nurse=post.pk,
            kind=post.ward.leave_kinds.get(code=code).pk,
            first=self.date(span[0]),
            last=self.date(span[-1]),
        )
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
            guests.book(
                roster, self.admin.user, person, [OpenShift(number % 14, "E", None, None, 1)]
            )
            self.publish(ward, number // 14, letters)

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

    def published(self, name):
        """For each day, the hours of each of the person's posts that a live roster lists."""
        posts = set(Nurse.objects.filter(person=self.people[name]).values_list("pk", flat=True))
        found = [{} for _day in range(DAYS)]
        for roster in Roster.objects.live():
            first = (roster.start - self.date(0)).days
            for row in (row for row in roster.published.snapshot["nurses"] if row["id"] in posts):
                for n, cell in enumerate(row["cells"], first):
                    found[n][row["id"]] = SHIFT_HOURS * bool(cell)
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
        roster, post = self.touched, self.home["Ann"][-1]
        for url in (
            roster.get_absolute_url(),
            reverse("publish", args=[roster.pk]),
            reverse("export_roster", args=[roster.pk, "hours.csv"]) + "?version=draft",
            reverse("ward_hours", args=[roster.ward_id]),
            reverse("nurse_hours", args=[post.ward_id, post.pk]),
        ):
            assert self.admin.get(url).status_code == 200, url


def test_balances_hold_through_random_months():
    run_state_machine_as_test(
        TwoWards,
        settings=settings(
            max_examples=5,
            stateful_step_count=20,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )

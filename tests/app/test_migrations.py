"""A database of the last release is migrated, and then opens, undoes and runs."""

import datetime as dt
import json

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from roster_app.models import Demand, Job, Roster, Rule
from roster_app.services import demo
from roster_app.services.optimisation import runner
from roster_app.services.optimisation.results import result_stored
from roster_app.services.platform import mail
from tests.app.conftest import rows, signed_in, text

RELEASED = "0002_rosters_cannot_overlap"
START = dt.date.today() + dt.timedelta(28)
OPTIONS = {"method": "mip", "seconds": 20.0, "stay_close": False, "look_ahead": False}
OPTIONS |= {"only": [], "why": None, "trial": False, "for_demo": False}
RULE = {"rule": "shift_count", "hard": True, "pro_rata": False, "most": 7}


@pytest.fixture
def released():
    """Makes rows of the release's models, by the model's name."""
    call_command("migrate", "roster_app", RELEASED, verbosity=0)
    apps = MigrationLoader(connection).project_state(("roster_app", RELEASED)).apps
    yield lambda model, **fields: apps.get_model("roster_app", model).objects.create(**fields)
    call_command("migrate", verbosity=0)


def small_roster(make, name):
    ward = make("Ward", name=name, first_start=START, roster_days=7)
    shift = make(
        "ShiftType",
        ward=ward,
        key="M",
        letter="M",
        name="Morning",
        colour="yellow",
        start="07:00",
        end="14:00",
    )
    nurse = make(
        "Nurse", ward=ward, name="Ari", contract=make("Contract", ward=ward, name="Standard")
    )
    make("Demand", ward=ward, shift=shift, date=START + dt.timedelta(1), minimum=1, maximum=1)
    return make("Roster", ward=ward, start=START, end=START + dt.timedelta(6)), nurse, shift


def outcome_with_conflict(nurse):
    fix = {"kind": "unlock", "text": "Release the lock on Ari", "nurse": str(nurse.pk)}
    fix |= {"date": str(START), "gaps": [], "rule": None}
    conflict = {"sentence": "These cannot all hold.", "members": [], "fixes": [fix]}
    return {
        "seconds": 0.2,
        "stopped": False,
        "revision": 1,
        "penalty": 0,
        "proved": False,
        "spared": 0,
        "illegal": True,
        "impossible": True,
        "warnings": [],
        "conflicts": [conflict | {"nurses": [str(nurse.pk)], "days": [0]}],
        "details": {"Patterns": 12},
        "rules": [{"title": "Unfilled shifts", "hard": True, "before": 12, "after": 1}],
    }


def fill(make):
    user = make("User", username="earlier")
    roster, nurse, shift = small_roster(make, "Rowan")
    roster.knock_on = "The roster before was withdrawn"
    roster.save()
    roster.ward.country = "NL"
    roster.ward.save()
    make("Holiday", ward=roster.ward, date=dt.date(START.year + 2, 1, 1), name="Nieuwjaarsdag")
    make("CalendarLink", ward=roster.ward, secret="shared")
    make("Mail", address="ari@example.org", subject="Waiting", text="Hello")
    make("LogEntry", who="Ari", ward=roster.ward, what='Set "100%" {of} it')
    make("Cell", roster=roster, nurse=nurse, date=START, duty="M", revision=1)
    changes = [[nurse.pk, 0, ["", False, ""], ["M", False, ""]]]
    step = make("Step", roster=roster, user=user, changes=changes)
    outcome = outcome_with_conflict(nurse)
    make(
        "Job", roster=roster, options=OPTIONS, revision=0, state="done", step=step, outcome=outcome
    )
    additions = {
        "rule": {"nurse": nurse.pk, "roster": roster.pk},
        "demand": {"shift": shift.pk},
    }
    values = {"rule": {"definition": RULE}, "demand": {"date": str(START), "minimum": 0}}
    for model, keys in additions.items():
        keys["ward"] = roster.ward_id
        row = make(model, **{f"{key}_id": pk for key, pk in keys.items()}, **values[model])
        stored = [{"model": f"roster_app.{model}", "pk": row.pk, "fields": keys | values[model]}]
        make("Step", roster=roster, user=user, changes=[], addition=json.dumps(stored))
    demo_roster = small_roster(make, "Hazel")[0]
    make("Job", roster=demo_roster, options=OPTIONS | {"for_demo": True}, revision=0, lane="batch")


@pytest.mark.django_db(transaction=True)
def test_a_released_database_opens_undoes_and_runs(released):
    fill(released)
    call_command("migrate", verbosity=0)
    roster, demo_roster = Roster.objects.order_by("pk")
    admin = signed_in("admin", is_superuser=True)
    roster.undo_entries.update(user=admin.user)

    assert roster.ward.log.get().what == 'Set "100%" {of} it'
    assert roster.ward.holidays_until == START.year + 2
    assert admin.get(reverse("feed", args=["shared"])).status_code == 200
    assert mail.due().get().subject == "Waiting"
    page = text(admin.get(roster.get_absolute_url()))
    for stored in ("before was withdrawn", "cannot all hold", "Release the lock", "Patterns"):
        assert stored in page

    for action, expected in (("undo", (0, 0, ["......."])), ("redo", (1, 1, ["M......"]))):
        for _ in range(3):
            admin.post(reverse(action, args=[roster.pk]))
        assert (
            Rule.objects.count(),
            Demand.objects.filter(date=START).count(),
            rows(roster),
        ) == expected

    result_stored.connect(demo.publish_first_roster)  # As the worker does.
    runner.run_job(Job.objects.get(state="queued", queue="batch").pk)
    assert Roster.objects.live().get() == demo_roster
    assert rows(demo_roster)[0][1] == "M"


def test_the_migrations_hold_the_models():
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)

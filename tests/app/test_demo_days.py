"""The demo makes sense on whichever day it is started."""

import datetime as dt

import pytest
from django.urls import reverse

from roster_app.models import Job, LateFinish, Leave, LeaveKind, Roster, Status, User, Ward
from roster_app.models.live import Offer, Swap
from roster_app.services import demo
from roster_app.services.demo import medical_ward
from roster_app.services.optimisation import runner
from roster_app.services.optimisation.results import result_stored
from tests.app.live_scenes import openings
from tests.support import clock

# When it is loaded, and when the worker gets to its first roster, if that is later.
MOMENTS = {
    "early on a Monday": ["2027-06-14 00:01"],
    "late on a Sunday": ["2027-06-13 23:45"],
    "as Sunday turns into Monday": ["2027-06-13 23:59", "2027-06-14 00:00"],
    "as the clocks go forward": ["2027-03-28 00:58"],
    "late on 31 December": ["2027-12-31 23:45"],
    "as the year turns": ["2028-12-31 23:59", "2029-01-01 00:00"],
}


@pytest.mark.slow
@pytest.mark.parametrize("moments", MOMENTS.values(), ids=MOMENTS)
def test_the_demo_has_a_roster_for_today_and_things_that_wait(client, moments):
    """Only the medical ward is optimised, since nothing waits on the others."""
    moments = [dt.datetime.fromisoformat(f"{moment}Z") for moment in moments]
    result_stored.connect(demo.publish_first_roster)  # As the worker does.
    clock.set_to(moments[0])
    demo.load_demo()
    clock.set_to(moments[-1])
    today, ward = moments[-1].date(), Ward.objects.get(name=medical_ward.NAME)
    covering = Job.objects.filter(roster__start__lte=today, roster__end__gte=today)
    assert {job.roster.ward for job in covering} == set(Ward.objects.all())

    job = covering.get(roster__ward=ward)
    for own in Job.objects.filter(roster__ward=ward).order_by("pk"):
        runner.run_job(own.pk)
    job.refresh_from_db()
    assert (job.state, Roster.objects.live().last()) == (Job.State.DONE, job.roster)

    absences, offer = Leave.objects.filter(nurse__ward=ward), Offer.objects.get()
    sick = absences.filter(kind__treatment=LeaveKind.Treatment.SICKNESS)
    assert {absence.first for absence in sick} == {offer.date}
    assert offer.date > today
    assert [swap.date > today for swap in Swap.objects.all()] == [True, True]
    assert today < absences.get(status=Status.WAITING).first <= job.roster.end
    assert job.roster.start <= LateFinish.objects.get().date < today

    nurse = User.objects.get(username="demo-nurse")
    client.force_login(nurse, "django.contrib.auth.backends.ModelBackend")
    assert openings(client) == [offer]
    assert absences.filter(nurse__person__user=nurse, status=Status.APPROVED, first__gt=today)
    client.force_login(
        User.objects.get(username="demo-head-nurse"), "django.contrib.auth.backends.ModelBackend"
    )
    things = client.get(reverse("today"), {"ward": ward.pk}).context["things_to_try"]
    pages = [client.get(thing.href, follow=True) for thing in things]
    assert [page.status_code for page in pages] == [200] * 6
    assert not pages[-1].context["is_blocked"]

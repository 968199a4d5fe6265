import datetime as dt

from django.urls import reverse
from django.utils import translation

from roster_app.models import Job
from roster_app.services.drafts import periods
from roster_app.services.optimisation import runner
from roster_app.services.publishing import versions
from tests.app.conftest import (
    edit,
    fresh,
    make_ward,
    optimised,
)
from tests.app.previews import LearningPage, Preview
from tests.app.walks.walk import FILE_NAME, own_words
from tests.support.past_rosters import past_roster
from tests.support.pseudo_language import LANGUAGE, texts_of, untranslated


def walk_a_changed_roster(walk, ward, roster, head, nurse):
    first, second = ward.nurses.all()[:2]
    edit(head, roster, (0, 0, {"duty": "N", "locked": True, "note": "Agreed"}))
    first.requests.create(date=roster.dates[0])
    second.leave.create(kind=ward.leave_kinds.first(), first=roster.start, last=roster.dates[2])
    walk.page(head, "roster", roster.pk, by="nurse")
    for post in (first, second):
        walk.page(head, "picker", roster.pk, post.pk, 0)
    walk.page(head, "publish", roster.pk)
    walk.page(head, "compare", roster.pk, old=1, new="draft")
    walk.page(head, "print", roster.pk, version="draft", nurse=first.pk)
    walk.page(head, "calendar", ward.pk, **{"from": roster.start})
    versions.withdraw(roster, head.user, fresh(roster).published.number, "Mistaken")
    walk.page(nurse, "my_shifts")
    walk.page(head, "versions", roster.pk)
    walk.page(head, "ward_log", ward.pk)


def walk_optimisation(walk, admin):
    """Two nurses may work six shifts each, and one is locked out of two days; 12 are needed."""
    contract = {"id": "Standard", "rules": [{"rule": "shift_count", "most": 6, "hard": True}]}
    weekdays = ["mon", "tue", "wed", "thu", "fri"]
    demand = [{"shift": "M", "min": 1}, {"shift": "E", "min": 1, "weekdays": weekdays}]
    ward = make_ward("Alder", nurses=2, days=7, contracts=[contract], demand=demand)
    roster = periods.create_roster(ward, ward.first_start, None)
    edit(admin, roster, (0, 5, {"locked": True}), (0, 6, {"locked": True}))

    def look():
        walk.page(admin, "roster", roster.pk)
        walk.page(admin, "all_wards")

    def run(action, **values):
        admin.post(reverse(action, args=[roster.pk]), values)
        job = Job.objects.get(state=Job.State.QUEUED)
        look()
        runner.run_job(job.pk)
        look()
        return job

    assert optimised(roster, admin.user, look_ahead=False).outcome["conflicts"]
    look()
    walk.page(admin, "open_shifts", roster.pk)
    run("why", nurse_id=ward.nurses.last().pk, day=6, duty="E")
    job = run("trial")
    Job.objects.filter(pk=job.pk).update(state="running", trace=[[1, 0, 2000, 1], [2, 0, 1500, 9]])
    look()


def walk_imports(walk, ward, head):
    dates = [ward.first_start + dt.timedelta(day) for day in range(3)]
    sheets = (
        [["Name", "Grade", "Hours"], ["Bo Kay", "Band 6", 30], ["N0", "Senior", ""]],
        [["Name", *dates], ["N0", "M", "Q", ""], ["Bo Kay", "E", "E", "N"]],
        [["Name", "From", "To", "Kind"], ["N0", dates[0], dates[1], "Annual leave"]],
    )
    head.defaults["HTTP_ACCEPT_LANGUAGE"] = LANGUAGE
    own = own_words() | {f"{column}{row}" for column in "ABCD" for row in ("", 1, 2, 3)}
    for rows in sheets:
        own |= {cell for row in rows for cell in row if isinstance(cell, str)}
        with translation.override(None):
            preview = Preview(head, ward, rows, FILE_NAME)
            for response in (preview.response, preview.send(confirm="").response):
                walk.keep("an import", untranslated(texts_of(response.content.decode()), own))
    del head.defaults["HTTP_ACCEPT_LANGUAGE"]


def walk_learning(walk, ward, admin):
    rows = past_roster(ward.first_start - dt.timedelta(28), 0)
    own = own_words() | {cell for row in rows for cell in row if isinstance(cell, str)}
    earlier = past_roster(ward.first_start - dt.timedelta(56), 0)
    own |= {f"1{FILE_NAME}"} | {cell for row in earlier for cell in row if isinstance(cell, str)}
    own |= {f"A{row}" for row in ("", *range(len(rows) + 1))}
    admin.defaults["HTTP_ACCEPT_LANGUAGE"] = LANGUAGE
    with translation.override(None):
        shown = LearningPage(
            admin, {FILE_NAME: rows, f"1{FILE_NAME}": earlier}
        ).response.content.decode()
        walk.keep("a learnt ward", untranslated(texts_of(shown), own))
    del admin.defaults["HTTP_ACCEPT_LANGUAGE"]


def steps(walk, ward, roster, head, nurse, admin):
    walk_imports(walk, ward, head)
    walk_learning(walk, ward, admin)
    walk_a_changed_roster(walk, ward, roster, head, nurse)
    walk_optimisation(walk, admin)

import datetime as dt

from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import Job, Leave, Request, Status
from roster_app.services.leave import leave_and_requests, limits, trial
from roster_app.services.open_shifts import filling
from solver.explain import OpenShift
from tests.app.conftest import (
    fresh,
    pool_member,
    publish_rows,
)
from tests.app.scenes import post_of, roster_of, three_shifts


def walk_hours(walk, admin):
    ward = three_shifts("Elm", weeks_ahead=-1)
    kind, post, roster = ward.leave_kinds.first(), post_of(ward), roster_of(ward)
    ward.leave_kinds.filter(pk=kind.pk).update(yearly_hours=20)
    ward.rules.filter(definition__rule="fair_requests").delete()
    filling.book_in_draft(
        fresh(roster), admin.user, pool_member("Lou"), [OpenShift(0, "N", None, None, 1)]
    )
    publish_rows(fresh(roster), "E" * 14)
    post.adjustments.create(date=roster.start, hours=1, reason="Paid out", leave_kind=kind)
    for own in ward.leave_kinds.all()[:2]:
        sickness = post_of(ward, "Bo").leave.create(kind=own, first=roster.end, last=roster.end)
    walk.page(admin, "give_back_leave", ward.pk, sickness.pk)
    post.own_entitlements.create(leave_kind=kind, start=roster.start, yearly_hours=30)
    walk.page(admin, "own_entitlement", ward.pk, post.pk)
    walk.page(admin, "publish", roster.pk)
    walk.page(admin, "contract", ward.pk, ward.contracts.get().pk)
    for row in (post, post_of(ward, "Lou")):
        walk.page(admin, "nurse_hours", ward.pk, row.pk)
    admin.defaults["HTTP_HX_REQUEST"] = "true"
    for more in ({}, {"kind": kind.pk, "first": roster.end, "last": roster.end + dt.timedelta(9)}):
        walk.open(
            admin, reverse("section_new", args=[ward.pk, "leave"]), "post", nurse=post.pk, **more
        )
    del admin.defaults["HTTP_HX_REQUEST"]


def walk_leave(walk, ward, roster, head, nurse):
    post, kind = nurse.post_held, ward.leave_kinds.first()
    limits.set_limits(ward, {None: 0}, head.user)
    ward.most_requests = 3
    ward.save()
    leave = Leave(nurse=post, kind=kind, first=roster.start, last=roster.end + dt.timedelta(60))
    request = Request(nurse=post, date=roster.end + dt.timedelta(70))
    for row in (leave, request):
        leave_and_requests.ask(row, nurse.user)
    leave_and_requests.decide(request, Status.DECLINED, head.user)
    trial.ask(ward, leave, head.user)
    walk.page(head, "review_leave", ward.pk, leave.pk)
    verdict = {"period": roster.period, "sentence": _("Day off"), "details": [_("Day off")]}
    verdicts = [verdict | {"is_covered": True}, verdict | {"more": 2}]
    Job.objects.update(state=Job.State.DONE, outcome={"verdicts": verdicts})
    walk.page(head, "review_leave", ward.pk, leave.pk)
    walk.page(head, "calendar", ward.pk)
    walk.page(head, "planner", ward.pk, year=roster.start.year)
    walk.page(head, "reports", first=roster.start, last=roster.end)
    walk.page(nurse, "my_shifts", month=f"{roster.start:%Y-%m}")
    walk.page(nurse, "my_requests")
    for client in (head, nurse):
        walk.page(client, "notices")
    nurse.defaults["HTTP_HX_REQUEST"] = "true"
    for date in (roster.start, request.date):
        walk.page(nurse, "my_day", date)
    days = {"first": roster.start, "last": roster.end}
    walk.open(nurse, reverse("ask", args=["leave"]), "post", kind=kind.pk, **days)
    del nurse.defaults["HTTP_HX_REQUEST"]


def steps(walk, ward, roster, head, nurse, admin):
    walk_leave(walk, ward, roster, head, nurse)
    walk_hours(walk, admin)

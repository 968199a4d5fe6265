import datetime as dt

from django.urls import reverse

from roster_app.services.staffing import guests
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
    guests.book(fresh(roster), admin.user, pool_member("Lou"), [OpenShift(0, "N", None, None, 1)])
    publish_rows(fresh(roster), "E" * 14)
    post.adjustments.create(date=roster.start, hours=1, reason="Paid out", leave_kind=kind)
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


def steps(walk, ward, roster, head, nurse, admin):
    walk_hours(walk, admin)

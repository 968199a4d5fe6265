"""Two wards in their second roster. Ann has moved from Rowan to Hazel, and Rowan borrows Gus."""

from types import SimpleNamespace

from django.urls import reverse

from roster_app.models import Leave, Role
from tests.app.conftest import initial_values, signed_in, text
from tests.app.live_scenes import needs, set_clock
from tests.app.scenes import FULL_TIME, day, lend, move, post_of, publish, roster_of, three_shifts

MOVE, TODAY, LOAN = 14, 16, 19
"""The days of Ann's move, of today, and of Gus's shift on Rowan."""


def two_wards():
    rowan = three_shifts("Rowan", ["Ann", "Bo", "Cy"], 2)
    hazel = three_shifts("Hazel", ["Gus", "Hal"], 2)
    for ward in (rowan, hazel):
        ward.leave_kinds.filter(code="AL").update(yearly_hours=217)
    publish(rowan, 0, Ann=FULL_TIME, Bo=FULL_TIME)
    publish(hazel, 0, Gus=FULL_TIME)
    move(signed_in("mover", is_superuser=True), post_of(rowan), hazel, MOVE)
    set_clock(None, rowan, TODAY, 9)
    publish(rowan, 1, Bo=FULL_TIME)
    publish(hazel, 1, Ann=FULL_TIME, Gus="EEE....EEEEE..")
    admin = signed_in("admin", is_superuser=True)
    needs(rowan, "E", LOAN)
    lend(admin, roster_of(rowan, 1), post_of(hazel, "Gus").person, [LOAN - MOVE])
    return SimpleNamespace(
        rowan=rowan,
        hazel=hazel,
        admin=admin,
        old=signed_in("old", rowan, Role.HEAD_NURSE),
        new=signed_in("new", hazel, Role.HEAD_NURSE),
        lead=signed_in("lead", rowan, Role.SHIFT_LEAD),
        payroll=signed_in("payroll", rowan, Role.PAYROLL),
    )


def attempt(client, url, **changes):
    """Sends a page's form with changes. Returns the text of what follows, or else the status."""
    shown = client.get(url)
    form = shown.context and shown.context.get("form")
    values = (initial_values(form) if form else {}) | changes
    answer = client.post(
        url, {name: v for name, v in values.items() if v is not False}, follow=True
    )
    return text(answer) if answer.status_code == 200 else answer.status_code


def absence(ward, name, code, first, last, **more):
    """The fields of a form for leave or a sick call."""
    kind = ward.leave_kinds.get(code=code)
    dates = {"first": day(ward, first), "last": day(ward, last)}
    return {"nurse": post_of(ward, name).pk, "kind": kind.pk, **dates, **more}


def ward_pages(client, ward, name):
    """The text of every page on which a ward could learn of a person's absences and hours."""
    post, w = post_of(ward, name), ward.pk
    urls = [reverse(page, args=[w]) for page in ("ward_log", "ward_hours", "calendar", "planner")]
    urls += [reverse("section", args=[w, "leave"]), reverse("reports"), reverse("notices")]
    urls += [f"{reverse('calendar', args=[w])}?from={day(ward, 0)}", reverse("today")]
    for roster in ward.rosters.all():
        urls += [f"{reverse('nurse_hours', args=[w, post.pk])}?day={roster.end}"]
        urls += [reverse(page, args=[roster.pk]) for page in ("roster", "open_shifts", "versions")]
        urls += [reverse("export_roster", args=[roster.pk, "roster.csv"]) + "?version=draft"]
    for leave in Leave.objects.filter(nurse__person=post.person):
        urls += [reverse("section_edit", args=[w, "leave", leave.pk])]
        urls += [reverse("review_leave", args=[w, leave.pk])]
    return " ".join(text(client.get(url, follow=True)) for url in urls)

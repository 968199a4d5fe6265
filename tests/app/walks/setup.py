import json

from django.urls import reverse

from roster_app.services.staff.arrangements import Choice, replace_arrangements
from solver.problem import RULES
from tests.app.conftest import make_ward

ARRANGEMENTS = [
    Choice(kind="never_on", weekdays=["wed"], first_day="2030-01-01", last_day="2030-12-31"),
    Choice(kind="office_hours", weekdays=["mon"], pattern=["office-hours"], first_day="2031-01-01"),
]


def walk_rules(walk, ward, admin):
    for kind in RULES:
        walk.page(admin, "new_rule", ward.pk, contract=ward.contracts.first().pk, kind=kind)


def walk_the_staff_table(walk, ward, admin):
    post, address = ward.nurses.first(), reverse("section", args=[ward.pk, "nurses"])
    walk.open(admin, address, "post", pasted=f"Ґанна, 80%, щось\n{post}, 60%\n, 1234\nГрупа:")
    seen = json.dumps({"share": "70"})
    walk.open(admin, address, "post", **{f"{post.pk}-seen": seen, f"{post.pk}-share": "50"})
    replace_arrangements(ward, {post: ARRANGEMENTS})
    walk.page(admin, "nurse", ward.pk, post.pk)


def walk_the_guide(walk, admin):
    ward = make_ward("Elm")
    for name in ("nurses", "shifts"):
        walk.page(admin, "section", ward.pk, name)
    walk.page(admin, "demand", ward.pk)


def steps(walk, ward, roster, head, nurse, admin):
    walk_rules(walk, ward, admin)
    walk_the_staff_table(walk, ward, admin)
    walk_the_guide(walk, admin)

"""Each post gets a person with its terms. `services.upgrade` then joins them and keeps balances."""

import re
from typing import Any

from django.db import migrations
from django.db.models import F

_UNNAMED = re.compile(r"Bank nurse( \d+)?")


def add_people(apps: Any, _editor: Any) -> None:
    nurse, person, terms, grade, pending = (
        apps.get_model("roster_app", name)
        for name in ("Nurse", "Person", "Terms", "Grade", "PendingUpgrade")
    )
    posts = list(nurse.objects.order_by("pk").prefetch_related("skills", "secondary_skills"))
    if not posts:
        return
    grades = {
        "junior": grade.objects.create(name="Junior", rank=1),
        "senior": grade.objects.create(name="Senior", rank=2, is_senior=True),
    }
    # A bank nurse had a row for each roster. The pool offers the latest of each name.
    pool = {
        post.name.casefold(): post
        for post in posts
        if post.is_guest and not _UNNAMED.fullmatch(post.name)
    }
    accounts = set()
    for post in posts:
        post.person = person.objects.create(
            name=post.name,
            staff_number=post.staff_number,
            user_id=None if post.user_id in accounts else post.user_id,
            in_pool=pool.get(post.name.casefold()) is post,
        )
        if post.user_id:
            accounts.add(post.user_id)
            post.opening["account"] = post.user_id
        first = terms.objects.create(
            person=post.person,
            contract_id=post.contract_id,
            share=post.share,
            grade=grades[post.seniority],
        )
        first.skills.set(post.skills.all())
        first.secondary_skills.set(post.secondary_skills.all())
    nurse.objects.bulk_update(posts, ["person", "opening"], batch_size=200)
    pending.objects.create(name="people")


def add_treatments(apps: Any, _editor: Any) -> None:
    kinds = apps.get_model("roster_app", "LeaveKind").objects
    for kind in kinds.all():
        if kind.paid:
            is_sickness = kind.code == "SL" or "sick" in kind.name.casefold()
            kind.treatment = "sickness" if is_sickness else "paid"
        else:
            is_unavailable = kind.code == "UN" and "unpaid" not in kind.name.casefold()
            kind.treatment = "unavailable" if is_unavailable else "unpaid"
        kind.save()
    for ward in apps.get_model("roster_app", "Ward").objects.all():
        own = kinds.filter(ward=ward)
        if not (own.filter(treatment="unpaid") | own.filter(code="UP")).exists():
            kinds.create(ward=ward, code="UP", name="Unpaid leave", paid=False, treatment="unpaid")


def add_skill_keys(apps: Any, _editor: Any) -> None:
    """Stored cells name their roles by what the skill is called now."""
    apps.get_model("roster_app", "Skill").objects.update(key=F("name"))


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0004_people_hours_and_dated_rules")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (add_people, add_treatments, add_skill_keys)
    ]

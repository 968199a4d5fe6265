"""Everything that is stored about one person, as JSON that they can be given."""

import json
from collections.abc import Iterable
from typing import Any

from django.db.models import Model, Q

from roster_app import models
from roster_app.models import Person, User
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.pay.closing import rows_of
from roster_app.services.personal_data.mentions import Mentions, versions_of

OF_POSTS: dict[str, type[Model]] = {
    "absences": models.Leave,
    "requests": models.Request,
    "arrangements": models.Arrangement,
    "rules": models.Rule,
    "recorded_times": models.RecordedTime,
    "late_finishes": models.LateFinish,
    "adjustments": models.Adjustment,
    "extra_shifts": models.ExtraShift,
    "own_entitlements": models.OwnEntitlement,
    "choices": models.Choice,
    "draft_cells": models.Cell,
}
_SECRETS = {"password", "access_key", "endpoint", "p256dh", "auth"}


def dossier_of(person: Person) -> str:
    posts, user, mentions = person.posts.all(), person.user, Mentions(person)
    parts: dict[str, Iterable[Model]] = {
        "posts": posts,
        "terms": person.terms.all(),
        **{
            name: model._default_manager.filter(nurse__in=posts) for name, model in OF_POSTS.items()
        },
        "pairs": models.Pairing.objects.filter(
            Q(nurse__in=posts) | Q(other__in=posts) | Q(others__in=posts)
        ).distinct(),
        "swaps": models.Swap.objects.filter(Q(asker__in=posts) | Q(colleague__in=posts)),
        "own_rates": person.own_rates.all(),
        "claims": person.claims.all(),
        "log": _log_of(person, mentions),
        "access": models.AccessEntry.objects.filter(
            Q(about=person) | Q(who__in=[user.username] if user else [])
        ),
        **(_of_account(user) if user else {}),
    }
    content = {name: list(map(_fields, rows)) for name, rows in parts.items()}
    whole = {"person": _fields(person), **content, "published_shifts": list(_shifts(person))}
    whole["sent_to_payroll"] = list(_payroll_rows(person))
    return json.dumps(whole, default=str, ensure_ascii=False, indent=1)


def _of_account(user: User) -> dict[str, Iterable[Model]]:
    return {
        "account": [user],
        "roles": user.memberships.all(),
        "hospital_sign_ins": user.identities.all(),
        "devices": user.devices.all(),
        "notices": user.notices.all(),
    }


def _log_of(person: Person, mentions: Mentions) -> Iterable[Model]:
    """The entries about the person. Those that they wrote about others are the others' data."""
    entries = models.LogEntry.objects
    unmarked = mentions.ids(entries.filter(about=None), "what")
    return entries.filter(Q(about=person) | Q(pk__in=unmarked)).select_related("ward", "about")


def _payroll_rows(person: Person) -> Iterable[dict[str, Any]]:
    posts = set(person.posts.values_list("pk", flat=True))
    closed = models.Closing.objects.filter(ward__in=person.posts.values("ward")).defer("days")
    own = ((closing, row) for closing, row in rows_of(closed) if row.post_id in posts)
    return ({"from": closing.first, "to": closing.last, **row._asdict()} for closing, row in own)


def _fields(row: Model) -> dict[str, Any]:
    """A row's values. Another row that it refers to is given by its name."""
    names = (field.name for field in row._meta.concrete_fields if field.name not in _SECRETS)
    values = {name: getattr(row, name) for name in names}
    return values | {f.name: list(getattr(row, f.name).all()) for f in row._meta.many_to_many}


def _shifts(person: Person) -> Iterable[dict[str, Any]]:
    """The person's shifts in every version, also in those that were replaced."""
    posts = set(person.posts.values_list("pk", flat=True))
    versions = versions_of(person).filter(nurses__in=posts).distinct().select_related("roster")
    for version in versions.order_by("roster__start", "number"):
        shifts = PublishedRoster(version.snapshot).assignments(posts)
        rows = (row for row in version.snapshot["nurses"] if row["id"] in posts)
        yield {
            "ward": version.snapshot["ward"],
            "version": version.number,
            "is_live": version.roster.published_id == version.pk,
            "listed_as": [[row["name"], row["staff_number"]] for row in rows],
            "shifts": [{"shift": own.label, "start": own.start, "end": own.end} for own in shifts],
        }

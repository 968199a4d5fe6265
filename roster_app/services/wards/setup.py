"""Changing what a ward is set up with, without ever leaving it unusable."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import contextmanager

import holidays
from django.db import models, transaction
from django.db.models import Q

from roster_app.models import (
    Cell,
    Contract,
    Holiday,
    Nurse,
    Roster,
    Rule,
    ShiftType,
    Skill,
    User,
    Ward,
)
from roster_app.models.wards import SENIOR, OfWard
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.publishing.differences import differences
from roster_app.services.publishing.snapshots import freeze
from roster_app.services.rosters import periods
from roster_app.services.rosters.problems import build_problem, nurses_of
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.formats import to_rule
from solver.i18n import listed
from solver.problem import InputError
from solver.scoring import Model

HOLIDAY_YEARS = 5


@contextmanager
def audited_change(ward: Ward, user: User | None) -> Iterator[list[str]]:
    """One change, logged with the lines added to the list, or undone if the ward would not hold."""
    with transaction.atomic():
        ward.lock()
        done: list[str] = []
        yield done
        ward.invalidate_cache()
        _check(ward)
        for what in done:
            log.record(user, ward, what)


def _check(ward: Ward) -> None:
    """Its rules must expand, and its rosters must still open."""
    try:
        if ward.nurses.filter(is_bank=False).exists() and ward.shifts.exists():
            Model(build_problem(periods.next_period(ward), everything=True).problem)
        recent = ward.today - dt.timedelta(60)
        for roster in ward.rosters.filter(Q(end__gte=recent) | Q(is_draft=True)):
            if not nurses_of(roster):
                raise Refused(f"That would leave the roster for {roster.period} without any nurse.")
            scored = ScoredRoster(roster)
            # New times for a shift reach nurses only with the next version.
            if not roster.is_draft and roster.end >= ward.today and _has_new_times(scored):
                Roster.objects.filter(pk=roster.pk).update(is_draft=True)
    except InputError as error:
        cause = re.sub(r"^[\w.\[\]]+: ", "", str(error))
        raise Refused(f"That does not fit the ward's rules, demand or rosters: {cause}.") from None


def _has_new_times(scored: ScoredRoster) -> bool:
    return bool(differences(scored.roster.live_version.snapshot, freeze(scored)))


def delete(thing: OfWard, user: User) -> None:
    name = thing._meta.verbose_name
    if uses := _uses(thing):
        raise Refused(f"“{thing}” cannot be deleted. It is used by {_some(uses)}.")
    with audited_change(thing.owner(), user) as done:
        done.append(f"Deleted the {name} “{thing}”")
        try:
            thing.delete()
        except (models.ProtectedError, models.RestrictedError) as error:
            users = [f"the {row._meta.verbose_name} “{row}”" for row in error.args[1]]
            raise Refused(f"“{thing}” cannot be deleted. It is used by {_some(users)}.") from None


def _some(uses: list[str]) -> str:
    return listed(uses if len(uses) <= 5 else [*uses[:4], f"{len(uses) - 4} more"])


def _uses(thing: OfWard) -> list[str]:
    """Those that no foreign key protects."""
    cells = Cell.objects.filter(roster__ward=thing.owner())
    if isinstance(thing, ShiftType):
        key = re.escape(thing.key)
        rules = [
            str(rule)
            for rule in thing.ward.rules.all()
            if thing.key in to_rule(rule.definition).shift_names
        ]
        holding = cells.filter(duty__regex=rf"(^|\+){key}(/|\+|$)")
        published = [r for r in thing.ward.rosters.live() if _has(r, thing.key)]
        return [
            *dict.fromkeys(
                [*rules, *_rosters(holding), *(f"the roster for {r.period}" for r in published)]
            )
        ]
    if isinstance(thing, Skill):
        if thing.name == SENIOR:
            return ["the nurses' seniority"]
        return [
            str(row)
            for row in (*thing.nurses.all(), *thing.secondary_nurses.all(), *thing.shifts.all())
        ]
    if isinstance(thing, Nurse):
        return [
            f"{use}; give her a last day instead" for use in _rosters(cells.filter(nurse=thing))[:1]
        ]
    return []


def _has(roster: Roster, key: str) -> bool:
    nurses = roster.live_version.snapshot["nurses"]
    cells = {cell for nurse in nurses for cell in nurse["cells"]}
    return any(part.partition("/")[0] == key for cell in cells for part in cell.split("+"))


def _rosters(cells: models.QuerySet[Cell]) -> list[str]:
    return [
        f"the roster for {roster.period}"
        for roster in Roster.objects.filter(pk__in=cells.values("roster"))
    ]


def replace_public_holidays(ward: Ward, before: Ward | None = None) -> None:
    """Give it those of its country and region, in place of `before`'s. Those typed in stay."""
    ward.holidays.filter(
        date__in=_public_holidays(before) if before else (), date__gte=ward.today
    ).delete()
    known = set(ward.holidays.values_list("date", flat=True))
    found = _public_holidays(ward).items()
    Holiday.objects.bulk_create(
        Holiday(ward=ward, date=d, name=name[:100]) for d, name in found if d not in known
    )


def _public_holidays(ward: Ward) -> dict[dt.date, str]:
    years = range(ward.today.year, ward.today.year + HOLIDAY_YEARS)
    return (
        dict(holidays.country_holidays(ward.country, ward.region or None, years, language="en_US"))
        if ward.country
        else {}
    )


def copy_contract(contract: Contract, user: User) -> Contract:
    ward = contract.ward
    names = set(ward.contracts.values_list("name", flat=True))
    name = next(
        n for i in range(2, len(names) + 3) if (n := f"{contract.name[:90]} {i}") not in names
    )
    with audited_change(ward, user) as done:
        copy = ward.contracts.create(name=name)
        Rule.objects.bulk_create(
            Rule(ward=ward, contract=copy, definition=r.definition) for r in contract.rules.all()
        )
        done.append(f"Copied the contract “{contract}” as “{copy}”")
    return copy


@transaction.atomic
def move_nurse(nurse: Nurse, contract: Contract, first_day: dt.date, user: User) -> Nurse:
    """Her post here ends, and one begins on the contract's ward. Leave from then on goes along."""
    if nurse.first_day and first_day <= nurse.first_day:
        raise Refused(f"She starts here only on {nurse.first_day:%-d %b %Y}; choose a later day.")
    ward = contract.ward
    # In a fixed order, or two moves in opposite directions could deadlock.
    for either in sorted((ward, nurse.ward), key=lambda either: either.pk):
        either.lock()
    kept = ("user", "name", "staff_number", "seniority", "share", "supernumerary")
    with audited_change(ward, user) as done:
        post = ward.nurses.create(
            contract=contract, first_day=first_day, **{f: getattr(nurse, f) for f in kept}
        )
        for field in ("skills", "secondary_skills"):
            getattr(post, field).set(
                ward.skills.filter(name__in=getattr(nurse, field).values("name"))
            )
        for leave in nurse.leave.filter(last__gte=first_day).select_related("kind"):
            like = {"name": leave.kind.name, "paid": leave.kind.paid}
            kind, _ = ward.leave_kinds.get_or_create(code=leave.kind.code, defaults=like)
            post.leave.create(
                kind=kind,
                first=max(leave.first, first_day),
                last=leave.last,
                status=leave.status,
                note=leave.note,
            )
        done.append(f"{nurse} joins from {nurse.ward} on {first_day:%-d %b %Y}")
    with audited_change(nurse.ward, user) as done:
        nurse.last_day = min(first_day - periods.ONE_DAY, nurse.last_day or dt.date.max)
        nurse.save()
        done.append(f"{nurse} moves to {ward} on {first_day:%-d %b %Y}")
    return post

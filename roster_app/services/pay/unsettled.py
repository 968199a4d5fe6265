"""What a head nurse should look at before a pay period is signed off."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import LateFinish, Leave, Nurse, Status, Ward, WardPay
from roster_app.services.facts.employment import dates_from
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.leave import giving_back, leave_and_requests, open_ended
from roster_app.services.pay.wages import source_of
from roster_app.services.timesheets import late_finishes
from solver.i18n import format_date_range, format_list
from solver.pay import Line


class Unsettled(NamedTuple):
    text: str
    path: str = ""
    """The page on which it is settled."""
    blocks: bool = False
    """Whether it must be settled first. Anything else can still be corrected in a later period."""


def unsettled(
    pay: WardPay, first: dt.date, last: dt.date, post_ids: Collection[int], lines: Iterable[Line]
) -> Iterator[Unsettled]:
    """`post_ids` are the posts that have rows in the period's file, and `lines` made those."""
    ward = pay.ward
    yield from _staff_numbers(ward, post_ids)
    yield from _rates(pay, lines)
    yield from _unpublished(ward, first, last)
    late = LateFinish.objects.filter(nurse__ward=ward, status=Status.WAITING, date__lte=last)
    for finish in late.select_related("nurse", "shift"):
        yield Unsettled(late_finishes.question(finish), late_finishes.answer_page(finish))
    for ward_id, sickness in open_ended.on_wards([ward]):
        if sickness.first <= last:
            yield Unsettled(
                open_ended.question(sickness), open_ended.answer_page(ward_id, sickness)
            )
    touching = Q(nurse__ward=ward, nurse__is_guest=False, first__lte=last, last__gte=first)
    for leave in Leave.objects.filter(touching, status=Status.WAITING).select_related("nurse"):
        yield Unsettled(leave_and_requests.question(leave), leave_and_requests.answer_page(leave))
    for sickness in giving_back.undecided().filter(touching, is_taken_over=False):
        yield Unsettled(giving_back.question(sickness), giving_back.answer_page(sickness))


def _staff_numbers(ward: Ward, post_ids: Collection[int]) -> Iterator[Unsettled]:
    """Payroll cannot place a row without a number. Only who can be given one holds it up."""
    by_number: dict[str, dict[int, Nurse]] = defaultdict(dict)
    for post in Nurse.objects.filter(pk__in=post_ids).select_related("person"):
        if not post.person.is_agency:
            by_number[post.staff_number][post.person_id] = post
    for person_id, post in by_number.pop("", {}).items():
        own = ward.nurses.own().filter(person=person_id).last()
        path = reverse("pool_member", args=[ward.pk, person_id]) * post.person.in_pool
        path = reverse("section_edit", args=[ward.pk, "nurses", own.pk]) if own else path
        text = _("%(nurse)s has no staff number, which payroll needs.", nurse=post)
        yield Unsettled(text, path, blocks=bool(path) or post.person.posts.own().exists())
    for number, posts in by_number.items():
        if len(posts) > 1:
            names = format_list(posts.values())
            text = _(
                "%(names)s have the same staff number, %(number)s.", names=names, number=number
            )
            yield Unsettled(text, reverse("section", args=[ward.pk, "nurses"]), blocks=True)


def _rates(pay: WardPay, lines: Iterable[Line]) -> Iterator[Unsettled]:
    assert pay.scheme
    has_rates = pay.scheme.rates.exclude(hourly=None).exists()
    used = {(source_of(own).grade, own.work.rate.grade, own.work.rules) for own in lines}
    unpriced = {grade.name for grade, rate, _rules in used if has_rates and not rate.hourly}
    unbanded = {g.name for g, rate, rules in used if rules.scheme.has_bands and not rate.band}
    if unpriced:
        text = _(
            "An admin has yet to enter the hourly rate for %(grades)s, so costs are incomplete.",
            grades=format_list(sorted(unpriced)),
        )
        yield Unsettled(text)
    if unbanded:
        text = _(
            "An admin has yet to enter the band of %(grades)s. Until then, overtime is counted.",
            grades=format_list(sorted(unbanded)),
        )
        yield Unsettled(text)


def _unpublished(ward: Ward, first: dt.date, last: dt.date) -> Iterator[Unsettled]:
    known: set[dt.date] = set()
    for roster in ward.rosters.live().touching(first, last):
        published = PublishedRoster(roster.live_version.snapshot)
        known.update(d for day, d in enumerate(roster.dates) if day not in published.unknown_days)
        if roster.is_draft:
            text = _(
                "The roster for %(period)s has changes that are not published.",
                period=roster.period,
            )
            yield Unsettled(text, roster.get_absolute_url())
    for is_known, days in groupby(
        dates_from(max(first, ward.first_start), last), known.__contains__
    ):
        if not is_known and (dates := list(days)):
            stretch = format_date_range(dates[0], dates[-1])
            text = _(
                "Nothing is published for %(dates)s, so those days have no hours.", dates=stretch
            )
            yield Unsettled(text, reverse("rosters", args=[ward.pk]))

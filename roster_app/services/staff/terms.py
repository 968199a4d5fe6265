"""Changing people's terms from a day, which may lie in the past."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from roster_app.models import Skill, Terms, Version, Ward
from roster_app.models.people import ALWAYS
from roster_app.services.cover import past
from roster_app.services.facts.employment import employment_of

SKILL_FIELDS = ("skills", "secondary_skills")


class TermValues(NamedTuple):
    grade_id: int
    contract_id: int | None = None
    share: float = 1
    skills: frozenset[int] = frozenset()
    secondary_skills: frozenset[int] = frozenset()


TermHistory = dict[dt.date, TermValues]
"""One person's terms by the day on which they start, earliest first."""


def histories_of(person_ids: Iterable[int]) -> dict[int, TermHistory]:
    rows = Terms.objects.filter(person__in=list(person_ids))
    held: dict[tuple[int, str], set[int]] = defaultdict(set)
    for field in SKILL_FIELDS:
        for pk, skill in rows.exclude(**{field: None}).values_list("pk", field):
            held[pk, field].add(skill)
    found: dict[int, TermHistory] = defaultdict(dict)
    for row in rows:
        skills = (frozenset(held[row.pk, field]) for field in SKILL_FIELDS)
        found[row.person_id][row.start] = TermValues(
            row.grade_id, row.contract_id, row.share, *skills
        )
    return found


def values_on(history: TermHistory, date: dt.date) -> TermValues:
    return history[max((start for start in history if start <= date), default=min(history))]


def store_histories(histories: Mapping[int, TermHistory]) -> None:
    """Replace each person's terms. Terms that repeat the ones before them are left out."""
    Terms.objects.filter(person__in=histories).delete()
    rows: list[tuple[Terms, TermValues]] = []
    for person, history in histories.items():
        previous = None
        for start, values in sorted(history.items()):
            if values != previous:
                plain = {
                    name: v for name, v in values._asdict().items() if name not in SKILL_FIELDS
                }
                rows.append(
                    (Terms(person_id=person, start=start if previous else ALWAYS, **plain), values)
                )
            previous = values
    Terms.objects.bulk_create(row for row, _values in rows)
    for field in SKILL_FIELDS:
        link = getattr(Terms, field).through
        link.objects.bulk_create(
            link(terms_id=row.pk, skill_id=skill)
            for row, values in rows
            for skill in getattr(values, field)
        )


def change_terms(
    changes: Mapping[int, Mapping[str, Any]], since: dt.date, seen_on: dt.date
) -> None:
    """Give people these values of `TermValues` from a day on.

    They replace whatever held up to `seen_on`, the day whose terms were being looked at. After it,
    a change that is already planned stands.
    """
    histories = histories_of(person for person, changed in changes.items() if changed)
    for person, history in histories.items():
        history[since] = values_on(history, since)
        seen = values_on(history, max(since, seen_on))
        for name, value in changes[person].items():
            for start in sorted(day for day in history if day >= since):
                old, was = getattr(history[start], name), getattr(seen, name)
                if name in SKILL_FIELDS:
                    history[start] = history[start]._replace(
                        **{name: (old - (was - value)) | (value - was)}
                    )
                elif start <= seen_on or old == was:
                    history[start] = history[start]._replace(**{name: value})
                else:
                    break
    store_histories(histories)
    counting = [p for p in histories if {"grade_id", *SKILL_FIELDS} & set(changes[p])]
    for ward in Ward.objects.filter(nurses__person__in=counting).distinct():
        past.recount_since(ward, since)


def follow_home_posts(person_id: int) -> bool:
    """Give each day a contract of the ward that is home then, as after a move is put off.

    It is the last one that the person had there, or else the next. Returns whether any changed.
    """
    person, history = employment_of(person_id), histories_of([person_id])[person_id]
    wards = {terms.contract_id: terms.contract.ward_id for terms in person.terms if terms.contract}
    starts = {post.first_day for post in person.posts if post.first_day and not post.is_guest}
    mended = {}
    for day in sorted({*history, *starts}):
        mended[day] = values = values_on(history, day)
        home = next((post for post in person.own_posts_on(day) if post.part is None), None)
        if home and values.contract_id and wards[values.contract_id] != home.ward_id:
            nearest = sorted(history, key=lambda start: (start > day, abs(start - day)))
            had = (history[start].contract_id for start in nearest)
            contract = next((pk for pk in had if wards.get(pk) == home.ward_id), values.contract_id)
            mended[day] = values._replace(contract_id=contract)
    if is_changed := any(values != values_on(history, day) for day, values in mended.items()):
        store_histories({person_id: mended})
    return is_changed


def usual_first_day(ward: Ward) -> dt.date:
    """The day from which a change holds: today, or the beginning while nothing is published."""
    return ward.today if Version.objects.filter(roster__ward=ward).exists() else ALWAYS


def with_chosen_skills(held: frozenset[int], ward: Ward, chosen: Iterable[Skill]) -> frozenset[int]:
    """The skills held, after a choice among this ward's. Those that it does not know stay."""
    chosen = list(chosen)
    unticked = {s.name.casefold() for s in ward.skills.all()} - {s.name.casefold() for s in chosen}
    others = Skill.objects.filter(pk__in=held).exclude(ward=ward)
    return frozenset(s.pk for s in (*chosen, *others) if s.name.casefold() not in unticked)

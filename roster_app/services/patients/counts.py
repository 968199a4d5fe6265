"""Storing counts of patients, and finding the one that is in force at a moment."""

import bisect
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import PatientCount, Standard, Ward
from roster_app.models.patients import MOST_PATIENTS
from roster_app.services.errors import Refused
from roster_app.services.platform.writing import writing
from solver.i18n import format_list

END_OF_DAY = dt.time(23, 59)
_FAST_CLOCK = dt.timedelta(minutes=5)
_EARLIEST = dt.datetime(2000, 1, 1, tzinfo=dt.UTC)


def make_count(
    standard: Standard,
    at: dt.datetime,
    patients: int | None,
    levels: Mapping[str, int],
    one_to_one: int,
) -> PatientCount:
    """An unsaved count, or `Refused`. `levels` go by their keys, and one that is left out is 0."""
    if patients is None and not levels:
        raise Refused(_("Give the number of patients."))
    total = sum(levels.values()) if patients is None else patients
    if levels and total != sum(levels.values()):
        raise Refused(_("The levels do not add up to the number of patients."))
    if total > MOST_PATIENTS:
        raise Refused(_("A ward can have %(most)s patients at most.", most=MOST_PATIENTS))
    if one_to_one > total:
        raise Refused(_("More patients need someone to themselves than there are patients."))
    if not _EARLIEST <= at <= timezone.now() + _FAST_CLOCK:
        raise Refused(_("A count cannot be for a time that is still to come, or before 2000."))
    given = {key: number for key, number in levels.items() if number}
    at = at.astimezone(dt.UTC).replace(second=0, microsecond=0)
    return PatientCount(
        ward=standard.ward, at=at, patients=total, levels=given, one_to_one=one_to_one
    )


def level_key(standard: Standard, name: str) -> str:
    for key, level in standard.levels.items():
        if level["name"].casefold() == name.casefold():
            return str(key)
    names = format_list(level["name"] for level in standard.levels.values()) or _("none")
    raise Refused(
        _("There is no level “%(name)s”. The ward has: %(names)s.", name=name, names=names)
    )


def store(ward: Ward, counts: Sequence[PatientCount]) -> int:
    """Each replaces any count of its minute. Returns how many were new or different."""
    fields, times = ("patients", "levels", "one_to_one"), [count.at for count in counts]
    with writing(ward):
        earlier = ward.patient_counts.filter(at__range=(min(times), max(times)))
        stored = {at: values for at, *values in earlier.values_list("at", *fields)}
        news = [c for c in counts if stored.get(c.at) != [getattr(c, name) for name in fields]]
        PatientCount.objects.bulk_create(
            news, update_conflicts=True, unique_fields=("ward", "at"), update_fields=fields
        )
    return len(news)


class Counts:
    """The counts of some wards that are in force at any moment between two."""

    def __init__(self, ward_ids: Iterable[int], since: dt.datetime, until: dt.datetime) -> None:
        self._counts: dict[int, list[PatientCount]] = defaultdict(list)
        times = since - PatientCount.LASTS, until
        for count in PatientCount.objects.filter(ward__in=ward_ids, at__range=times):
            self._counts[count.ward_id].append(count)

    def at(self, ward: Ward, moment: dt.datetime) -> PatientCount | None:
        own, moment = self._counts[ward.pk], moment.astimezone(dt.UTC)
        earlier = bisect.bisect_right(own, moment, key=lambda count: count.at)
        if not earlier:
            return None
        # By the ward's clock, so that a day is a day also when the clocks change.
        latest = own[earlier - 1]
        age = moment.astimezone(ward.zone) - latest.at.astimezone(ward.zone)
        return latest if age < PatientCount.LASTS else None

    def on(self, ward: Ward, date: dt.date, time: dt.time = END_OF_DAY) -> PatientCount | None:
        """The count at a time of a day. One that is still to come has none."""
        moment = dt.datetime.combine(date, time, ward.zone)
        return self.at(ward, moment) if moment <= timezone.now() else None


def counts_on(wards: Iterable[int], first: dt.date, last: dt.date) -> Counts:
    """The counts for these days and the night after them, in any time zone."""
    first, last = max(first, _EARLIEST.date()), min(last, timezone.now().date())
    since, until = (dt.datetime.combine(day, dt.time(), dt.UTC) for day in (first, last))
    return Counts(wards, since - dt.timedelta(1), until + dt.timedelta(3))

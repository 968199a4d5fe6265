"""Acting on today's patients: opening the missing places, and offering a spare nurse."""

from django.urls import reverse

from roster_app.i18n import _, ngettext
from roster_app.models import Demand, Grade, NoticeKind, Role, User, Ward
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.patients.levels import Level, levels_of
from roster_app.services.patients.proposal import set_minimum
from roster_app.services.patients.standard import lowest_registered_grade
from roster_app.services.platform.notices import notify


def key_of(level: Level) -> str:
    """A form's value for a level's shift."""
    return f"{level.team.date}/{level.team.key}"


def wards_short_beside(ward: Ward, level: Level) -> list[tuple[Ward, Level]]:
    """The other wards that are short for most of this level's shift, the worst first."""
    others = list(Ward.objects.exclude(pk=ward.pk).filter(standard__isnull=False))
    return [
        (own.ward, short)
        for own in levels_of(others)
        for short in own.levels
        if short.missing and level.team.lasts_for_most_of(short.team.start, short.team.end)
    ]


def open_places(ward: Ward, key: str, user: User) -> Level:
    """Raise the shift's demand on its date to what the patients need. Twice changes nothing."""
    with audited_change(ward, user) as log_entries:
        level = _level(ward, key)
        if not level.missing:
            raise Refused(_("This shift is no longer short for its patients."))
        if not level.is_open:
            for grade in {None, lowest_registered_grade()}:
                _set_demand(ward, level, grade, level.missing)
            entry = ngettext(
                "Opened %(count)s place on %(shift)s on %(date)s, for the patients",
                "Opened %(count)s places on %(shift)s on %(date)s, for the patients",
                level.missing,
                shift=level.team.name,
                date=level.team.date,
            )
            log_entries.append(entry)
    return level


def offer_spare(ward: Ward, key: str, to_id: int, user: User) -> Ward:
    """Tell a short ward's leaders, and lower this ward's demand so that it can lend."""
    with audited_change(ward, user) as log_entries:
        level = _level(ward, key)
        short = (own for own, _level in wards_short_beside(ward, level) if own.pk == to_id)
        if not (level.can_spare and (other := next(short, None))):
            raise Refused(_("That offer is out of date. Please look again."))
        for grade in {None, lowest_registered_grade()}:
            _set_demand(ward, level, grade, -1)
        facts = {"ward": ward, "other": other, "shift": level.team.name, "date": level.team.date}
        log_entries.append(_("Offered %(other)s a nurse from %(shift)s on %(date)s", **facts))
        roles = Role.HEAD_NURSE, Role.SHIFT_LEAD
        leaders = User.objects.filter(memberships__ward=other, memberships__role__in=roles)
        text = _("%(ward)s can spare a nurse for %(other)s, from %(shift)s on %(date)s.", **facts)
        notify(leaders, NoticeKind.WARD, text, f"{reverse('today')}?ward={other.pk}")
    return other


def _level(ward: Ward, key: str) -> Level:
    for level in (level for own in levels_of([ward]) for level in own.levels):
        if key_of(level) == key:
            return level
    raise Refused(_("That choice is out of date. Please look again."))


def _set_demand(ward: Ward, level: Level, grade: Grade | None, change: int) -> None:
    """Move the date's minimum to those on the shift plus `change`, but never the other way."""
    model, team, name = level.staffing.model, level.team, grade.name if grade else None
    counted = (member for member in team.members if not member.is_supernumerary)
    wanted = sum(model.problem.is_at_least(member.grade, name) for member in counted) + change
    slots = (slot for slot in model.slots if (slot.day, slot.demand.shift) == (level.day, team.key))
    usual = next((s.demand for s in slots if s.demand.qualifier == (None, None, name)), None)
    if (wanted - ((usual and usual.min) or 0)) * change <= 0:
        return
    place = {"shift": ward.shifts.get(key=team.key), "date": team.date, "grade": grade}
    row = ward.demand.filter(**place, skill=None).last() or Demand(ward=ward, **place)
    if usual:
        row.preferred, row.maximum = usual.preferred, usual.max
        row.pricing = usual.model_dump(include=set(Demand.PRICING), exclude_defaults=True)
    set_minimum(row, max(wanted, 0))
    row.save()

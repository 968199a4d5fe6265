"""What an account may see of a person."""

import datetime as dt
from collections.abc import Iterable

from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Nurse, Person, Role
from roster_app.services.platform import access_log
from roster_app.services.policy.standing import Standing


class Reader(Standing):
    def read(self, absences: Iterable[Leave]) -> list[Leave]:
        """The absences as the user may see them. The reading of a sickness is logged."""
        stored = list(absences)
        self.load(leave.nurse.person_id for leave in stored)
        shown = list(map(self.shown, stored))
        if self.user:
            access_log.note_sickness_read(
                self.user,
                (
                    leave.nurse
                    for leave in shown
                    if leave.kind.treatment == LeaveKind.Treatment.SICKNESS
                    and not self._is_own(leave.nurse.person_id)
                ),
            )
        return shown

    def shown(self, leave: Leave) -> Leave:
        """The absence itself, or a copy without what the user may not know."""
        post, first, last = leave.nurse, leave.first, leave.last
        if self._is_unlimited or self._is_own(post.person_id):
            return leave
        for role in (Role.HEAD_NURSE, Role.PAYROLL):
            stays = self._stays(post.person_id, role)
            known = [
                s for s in stays if s.overlaps(first, last) or (s.is_present and last < s.first)
            ]
            if not known:
                continue
            is_current = not all(stay.is_over for stay in known)
            until = last if is_current else max(stay.last for stay in known)
            if leave.is_taken_over and not is_current:
                return leave.masked(until)
            if role == Role.PAYROLL:
                return leave.masked(until, _for_payroll(leave.kind))
            is_theirs = is_current or any(stay.post == post for stay in known)
            return leave if is_theirs and last <= until else leave.masked(until, leave.kind)
        is_own_entry = post.is_guest and self._has(Role.HEAD_NURSE, post)
        is_known = is_own_entry and self._is_of_the_bank(post, first, last)
        return leave if is_known else leave.masked(last)

    def known_until(self, person_id: int) -> dt.date:
        """The last day of the person's hours and terms that the user may see."""
        if self._is_unlimited or self._is_own(person_id):
            return dt.date.max
        return max((s.last for s in self._stays(person_id, Role.PAYROLL)), default=dt.date.min)

    def may_know_leave_left(self, person_id: int) -> bool:
        if self._is_unlimited or self._is_own(person_id):
            return True
        posts = (stay.post for stay in self._stays(person_id, Role.PAYROLL))
        return any(post.overlaps(post.ward.today, None) for post in posts)

    def may_read_notes_of(self, post: Nurse) -> bool:
        """Whether the user may read what was written beside a post's hours."""
        if self._is_unlimited or self._is_own(post.person_id) or self._has(Role.HEAD_NURSE, post):
            return True
        return any(stay.is_present for stay in self._stays(post.person_id, Role.HEAD_NURSE))

    def sees_own_rates(self, ward_ids: Iterable[int]) -> bool:
        """Whether the user may know people's own rates on all these wards. A head nurse may not."""
        return self._is_unlimited or all(self._roles.get(pk) == Role.PAYROLL for pk in ward_ids)

    def phones(self, person_ids: Iterable[int]) -> dict[int, str]:
        """The numbers that the user may ring: those of the bank, and of their wards' own staff."""
        people = list(Person.objects.filter(pk__in=list(person_ids)).exclude(phone=""))
        self.load(person.pk for person in people)
        return {
            person.pk: person.phone
            for person in people
            if self._is_unlimited
            or person.in_pool
            or not all(stay.is_over for stay in self._stays(person.pk, Role.SHIFT_LEAD))
        }


def shows_kind_in_row(post: Nurse, leave: Leave) -> bool:
    """Whether a post's row in a roster says why its holder is away. A guest's never does."""
    is_lost = leave.is_taken_over and leave.nurse_id == post.pk
    return not (post.is_guest or is_lost) and post.overlaps(leave.first, leave.last)


def _for_payroll(kind: LeaveKind) -> LeaveKind:
    is_sickness = kind.treatment == LeaveKind.Treatment.SICKNESS
    return LeaveKind(name=_("Off sick"), treatment=kind.treatment) if is_sickness else kind

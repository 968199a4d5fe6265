"""What an account may change of a person. It depends on the action and on the dates."""

import datetime as dt
from enum import Enum, auto

from django.db.models import Q

from roster_app.i18n import _, ngettext
from roster_app.models import Leave, LeaveKind, Nurse, Person, Role, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.facts.timeline import Timeline
from roster_app.services.platform import log
from roster_app.services.policy.reading import Reader
from roster_app.services.policy.stays import home_post, stays_of
from solver.i18n import format_date

LONGEST_SICK_CALL = 14
"""The most days that a shift lead, or a ward that has borrowed the person, can record."""


class Action(Enum):
    CHANGE_DETAILS = auto()
    """A name, number, phone, skills or personal rules, or a post's own fields."""
    CHANGE_TERMS = auto()
    """A grade, contract or share, from the first of the dates."""
    CHANGE_LEAVE = auto()
    CHANGE_REQUESTS = auto()
    RECORD_SICK_CALL = auto()
    ADJUST_HOURS = auto()
    RECORD_TIMES = auto()
    """The real times of a shift on the post's ward."""


_NOT_FOR_ONESELF = {
    Action.CHANGE_TERMS,
    Action.CHANGE_LEAVE,
    Action.ADJUST_HOURS,
    Action.RECORD_TIMES,
}


class Policy(Reader):
    """Decides what one account may see and change, and logs its changes where they belong."""

    def require(
        self, action: Action, post: Nurse, first: dt.date | None = None, last: dt.date | None = None
    ) -> None:
        """Raise `Refused` unless it is allowed. The log says when someone acts for themselves."""
        if refusal := self.refusal(action, post, first, last):
            raise Refused(refusal)
        if action in _NOT_FOR_ONESELF:
            self.note_if_own(post)

    def note_if_own(self, post: Nurse) -> None:
        if self._is_own(post.person_id):
            entry = _(
                "%(nurse)s changed their own leave, hours or terms, since nobody else can",
                nurse=post,
            )
            self.record(post, entry)

    def refusal(
        self, action: Action, post: Nurse, first: dt.date | None = None, last: dt.date | None = None
    ) -> str:
        """Why an action on the post's holder is not allowed, or nothing. Undated, it is today's."""
        first = first or post.nearest_day(post.ward.today)
        last = last or first
        if any(own.person.is_erased for own in self.posts_of(post.person_id)):
            return _("This person has been erased, so nothing of theirs can be changed.")
        if not (self._is_unlimited or self._has_right(action, post, first, last)):
            return self._whose_business(post)
        if action in _NOT_FOR_ONESELF and self._is_own(post.person_id) and self._others(post):
            return _(
                "Your own leave, hours and terms are for another head nurse or an admin to "
                "enter or approve. You can ask for leave on your own pages."
            )
        return ""

    def require_leave_change(self, *states: Leave) -> None:
        """Require the right to an absence in each of its states, such as before and after."""
        for leave in states:
            if refusal := self.refusal_for(leave):
                raise Refused(refusal)
        self.require(Action.CHANGE_LEAVE, states[-1].nurse, states[-1].first, states[-1].last)

    def refusal_for(self, leave: Leave) -> str:
        """Why the user may not change an absence, or nothing."""
        if self.shown(leave).is_masked:
            return self._whose_business(leave.nurse)
        return self.refusal(Action.CHANGE_LEAVE, leave.nurse, leave.first, leave.last)

    def takes_over(self, leave: Leave) -> bool:
        """Whether the user changes an absence for another ward than the one that entered it."""
        posts, ward = self.posts_of(leave.nurse.person_id), leave.nurse.ward_id
        current = [stay.post for stay in stays_of(posts) if not stay.is_over]
        is_elsewhere = all(post.ward_id != ward for post in current)
        return is_elsewhere and any(self._has(Role.HEAD_NURSE, post) for post in current)

    def require_sick_call(self, leave: Leave) -> None:
        """Allow a plain, short sickness also to a shift lead, a borrowing ward and the person."""
        post, days = leave.nurse, (leave.first, leave.last)
        is_plain = (
            leave.kind.treatment == LeaveKind.Treatment.SICKNESS
            and leave.hours is None
            and (leave.last - leave.first).days < LONGEST_SICK_CALL
        )
        if is_plain:
            self.require(Action.RECORD_SICK_CALL, post, *days)
            return
        may_call = not self.refusal(Action.RECORD_SICK_CALL, post, *days)
        if may_call and self.refusal(Action.CHANGE_LEAVE, post, *days):
            raise Refused(
                ngettext(
                    "You can record only a sickness of up to %(count)s day for %(nurse)s. "
                    "Anything else is for their head nurse.",
                    "You can record only a sickness of up to %(count)s days for %(nurse)s. "
                    "Anything else is for their head nurse.",
                    LONGEST_SICK_CALL,
                    nurse=post,
                )
            )
        self.require(Action.CHANGE_LEAVE, post, *days)

    def may_take_back(self, leave: Leave) -> bool:
        """Whether a borrowing ward may delete a guest's sick call, which nobody has changed."""
        is_own_entry = leave.nurse.is_guest and not leave.is_taken_over
        return is_own_entry and leave.sudden and self._has(Role.HEAD_NURSE, leave.nurse)

    def earliest_change(self, post: Nurse, since: dt.date) -> dt.date:
        """The day from which a ward's change of terms holds: not before the person came to it."""
        stays = (s for s in stays_of(self.posts_of(post.person_id)) if s.post == post)
        return since if self._is_unlimited else max([since, *(stay.first for stay in stays)])

    def require_pool_change(self, person: Person) -> None:
        """Any head nurse keeps the pool, but for those in it whom a ward employs."""
        home = home_post(self.posts_of(person.pk))
        if home and home.overlaps(home.ward.today, None):
            self.require(Action.CHANGE_TERMS, home)

    def _has_right(self, action: Action, post: Nurse, first: dt.date, last: dt.date) -> bool:
        is_call = action == Action.RECORD_SICK_CALL
        role = Role.SHIFT_LEAD if is_call else Role.HEAD_NURSE
        stays = self._stays(post.person_id, role)
        current = [stay for stay in stays if not stay.is_over]
        match action:
            case Action.RECORD_TIMES | Action.CHANGE_REQUESTS:
                return self._has(role, post)
            case Action.CHANGE_DETAILS:
                return any(stay.post.ward_id == post.ward_id for stay in current)
            case Action.CHANGE_TERMS:
                return any(s.post.part is None and first <= s.last for s in current)
            case Action.ADJUST_HOURS:
                return any(first <= s.last and (s.has_begun or s.first <= first) for s in current)
        # The ward that has someone today may give an absence that runs on past a move.
        if any(s.holds(first, last) or (s.is_present and s.overlaps(first, last)) for s in stays):
            return True
        if not (post.is_guest and self._has(role, post)):
            return False
        return self._is_of_the_bank(post, first, last) or (is_call and _works(post, first, last))

    def _whose_business(self, post: Nurse) -> str:
        stays = stays_of(self.posts_of(post.person_id))
        own = next((stay for stay in stays if stay.post == post), None)
        if own and own.last < dt.date.max:
            return _(
                "%(nurse)s is with %(ward)s only until %(date)s, so this is for their next ward.",
                nurse=post,
                ward=post.ward,
                date=format_date(own.last, "yMMMd"),
            )
        return _("This is for the ward to which %(nurse)s belongs on those days.", nurse=post)

    def _others(self, post: Nurse) -> bool:
        """Whether anyone but the user could act on the post's ward."""
        heads = Q(memberships__ward=post.ward_id, memberships__role=Role.HEAD_NURSE)
        able = User.objects.filter(heads | Q(is_superuser=True), is_active=True)
        return able.exclude(pk=self.user.pk if self.user else 0).exists()

    # The log

    def record(self, post: Nurse, what: str) -> None:
        """Log a change to a person on the post's ward, and on their home ward."""
        for ward in self._wards_concerned(post):
            log.record(self.user, ward, what, post.person_id)

    def record_absence(self, leave: Leave, what: str) -> None:
        """Log a change to an absence on those of the same wards that may know all of it."""
        wards, post = self._wards_concerned(leave.nurse), leave.nurse
        knowing: list[Ward | None] = [
            ward for ward in wards if self._as(ward).shown(leave) is leave
        ]
        for ward in knowing or [None]:
            log.record(self.user, ward, what, post.person_id)

    def _wards_concerned(self, post: Nurse) -> list[Ward]:
        home = home_post(self.posts_of(post.person_id)) or post
        return list(dict.fromkeys([post.ward, home.ward]))

    def _as(self, ward: Ward) -> "Policy":
        policy = Policy(None, ward)
        policy._posts = self._posts
        return policy


def _works(guest: Nurse, first: dt.date, last: dt.date) -> bool:
    """Whether a guest has a shift on the borrowing ward on these days, or the night before."""
    first -= ONE_DAY
    published = Timeline(employments([guest.person_id]), first, last).shifts(guest, first, last)
    return any(published) or guest.cells.filter(date__range=(first, last)).exclude(duty="").exists()

"""Leave and requests, from a list or from the cells of a roster. None is ever added twice."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from roster_app.i18n import _, ngettext
from roster_app.models import Leave, LeaveKind, Nurse, Request, Status, User
from roster_app.models.nurses import WEIGHTS
from roster_app.services.drafts.periods import ONE_DAY
from roster_app.services.errors import Refused
from roster_app.services.importing.base import ImportContext, Importer
from roster_app.services.importing.codes import Codes, Meaning
from roster_app.services.importing.prompts import Topic
from roster_app.services.leave.giving_back import Stretch, cut_out, uncovered
from roster_app.services.policy.people import Action
from roster_app.services.publishing.displaced import take_off
from roster_app.spreadsheets.parsed import LeaveRow
from solver.i18n import format_date_range
from solver.problem import MAX_WEIGHT

_MOST_REQUESTS = 20_000
_LONGEST = dt.timedelta(days=5 * 366)


class NewLeaveAndRequests:
    def __init__(self, importer: Importer, first: dt.date, last: dt.date) -> None:
        """Loads what the importer's ward already has between those days."""
        ward, self._policy, self._left_out = importer.ward, importer.policy, importer.left_out
        self.leave: list[Leave] = []
        self.requests: list[Request] = []
        self.ward = ward
        self.not_away: dict[int, list[dt.date]] = defaultdict(list)
        """Days to take out of a nurse's leave."""
        self._away: dict[object, list[Stretch]] = defaultdict(list)
        whole_days = Leave.objects.filter(status=Status.APPROVED, start=None)
        stored = whole_days.filter(nurse__person__in=ward.nurses.own().values("person"))
        self._stored: dict[int | None, list[Leave]] = defaultdict(list)
        self._of_another_kind = 0
        posts: dict[int, list[int]] = defaultdict(list)
        for person_id, post_id in ward.nurses.values_list("person", "pk"):
            posts[person_id].append(post_id)
        for leave in stored.filter(first__lte=last, last__gte=first).select_related(
            "nurse", "kind"
        ):
            for post_id in posts[leave.nurse.person_id]:
                self._away[post_id].append((leave.first, leave.last))
                self._stored[post_id].append(leave)
        asked = Request.objects.filter(nurse__ward=ward, date__range=(first, last))
        self._asked: set[tuple[object, ...]] = set(
            asked.values_list("nurse_id", "date", "want", "shift_id")
        )

    @staticmethod
    def _key(nurse: Nurse) -> object:
        return nurse.pk or ("new", id(nurse))

    def is_away(self, nurse: Nurse, date: dt.date) -> bool:
        return any(first <= date <= last for first, last in self._away[self._key(nurse)])

    def add_leave(self, nurse: Nurse, kind: LeaveKind, days: Stretch, note: str = "") -> None:
        """Adds only the days on which the nurse has no leave yet."""
        stretches = list(uncovered(days, self._away[self._key(nurse)]))
        for first, last in (own for own in stretches if self._is_allowed(nurse, own)):
            self._away[self._key(nurse)].append((first, last))
            self._append(Leave(nurse=nurse, kind=kind, first=first, last=last, note=note))

    def set_leave(self, nurse: Nurse, kind: LeaveKind, date: dt.date) -> None:
        """Adds a day of leave, also in place of leave of another kind."""
        kinds = {row.kind.code for row in self._stored[nurse.pk] if row.covers(date)}
        if not kinds or kind.code in kinds:
            self.add_leave(nurse, kind, (date, date))
        elif self.remove_leave(nurse, date):
            self._of_another_kind += 1
            self._append(Leave(nurse=nurse, kind=kind, first=date, last=date))

    def remove_leave(self, nurse: Nurse, date: dt.date) -> bool:
        """Takes a day out of the nurse's leave, if that is allowed."""
        if is_allowed := self._is_allowed(nurse, (date, date)):
            self.not_away[nurse.pk].append(date)
        return is_allowed

    def _is_allowed(self, nurse: Nurse, days: Stretch) -> bool:
        if refusal := nurse.pk and self._policy.refusal(Action.CHANGE_LEAVE, nurse, *days):
            self._left_out[nurse] = refusal
        return not refusal

    def _append(self, new: Leave) -> None:
        before = self.leave[-1] if self.leave else None
        if (
            before
            and before.nurse is new.nurse
            and (before.kind, before.note, before.last + ONE_DAY) == (new.kind, new.note, new.first)
        ):
            before.last = new.last
        else:
            self.leave.append(new)

    def add_request(self, nurse: Nurse, meaning: Meaning, date: dt.date, **more: object) -> None:
        for shift, _role in meaning.parts or [(None, "")]:
            if (
                key := (self._key(nurse), date, meaning.want, shift and shift.pk)
            ) not in self._asked:
                self._asked.add(key)
                self.requests.append(
                    Request(nurse=nurse, date=date, want=meaning.want, shift=shift, **more)
                )
        if len(self.requests) > _MOST_REQUESTS:
            raise Refused(
                _("This would add more than the limit of %(limit)s requests.", limit=_MOST_REQUESTS)
            )

    def sentences(self) -> Iterator[str]:
        """Describe what storing will do."""
        days = sum((leave.last - leave.first).days + 1 for leave in self.leave)
        removed, changed = sum(map(len, self.not_away.values())), self._of_another_kind
        if count := days - changed:
            yield ngettext("Adds %(count)s day of leave", "Adds %(count)s days of leave", count)
        if changed:
            yield ngettext(
                "Changes the kind of %(count)s day of leave",
                "Changes the kind of %(count)s days of leave",
                changed,
            )
        if count := removed - changed:
            yield ngettext(
                "Removes %(count)s day of leave", "Removes %(count)s days of leave", count
            )
        if count := len(self.requests):
            yield ngettext("Adds %(count)s request", "Adds %(count)s requests", count)

    def store(self) -> None:
        for post_id, dates in self.not_away.items():
            for leave in self._stored[post_id]:
                if leave.pk:
                    cut_out(leave, [(date, date) for date in dates])
        for nurse in {leave.nurse for leave in self.leave}:
            self._policy.note_if_own(nurse)
        published = list(self.ward.rosters.live().values_list("start", "end"))
        for leave in self.leave:
            leave.sudden = any(
                start <= leave.last and leave.first <= end for start, end in published
            )
        Leave.objects.bulk_create(self.leave)
        Request.objects.bulk_create(self.requests)

    def take_off(self, user: User) -> None:
        """Take the new leave off published rosters, once the import has written its own cells."""
        if self.leave:
            first, last = min(a.first for a in self.leave), max(a.last for a in self.leave)
            take_off({leave.nurse.person_id for leave in self.leave}, first, last, user)


class LeaveListImporter(Importer):
    def __init__(self, context: ImportContext) -> None:
        rows = context.parsed.leave
        people = {row.person[:2]: row.person for row in reversed(rows)}
        people = dict(reversed(people.items()))
        super().__init__(context, list(people.values()))
        self.matches.check_numbers()
        nurses = dict(zip(people, self.matches.nurses, strict=True))
        codes = Codes(self.ward, self.prompts, self.parsed.first_cells)
        self.leave_and_requests = NewLeaveAndRequests(
            self, min(r.first for r in rows), max(r.last for r in rows)
        )
        self.headings, self.rows = [_("Days"), _("What"), _("Note")], []
        for row in rows:
            nurse, meaning = nurses[row.person[:2]], codes.in_list(row.code)
            if nurse:
                self._add(row, nurse, meaning)
            texts = (
                format_date_range(row.first, row.last, "yMMMd"),
                _describe(meaning),
                row.note,
            )
            self.rows.append((row.person, nurse, [(text, "") for text in texts]))
        self.changes += self.leave_and_requests.sentences()

    def _add(self, row: LeaveRow, nurse: Nurse, meaning: Meaning) -> None:
        if len(row.note) > 200:
            raise Refused(
                _(
                    "The note in the row of %(cell)s has more than 200 letters.",
                    cell=row.person.cell,
                )
            )
        if row.last - row.first > _LONGEST:
            raise Refused(
                _(
                    "The days in the row of %(cell)s span more than five years.",
                    cell=row.person.cell,
                )
            )
        if meaning.leave:
            self.leave_and_requests.add_leave(nurse, meaning.leave, (row.first, row.last), row.note)
        elif meaning.want:
            weight = self._weight(row.weight.casefold())
            for day in range((row.last - row.first).days + 1):
                date = row.first + day * ONE_DAY
                self.leave_and_requests.add_request(nurse, meaning, date, note=row.note, **weight)

    def _weight(self, text: str) -> dict[str, object]:
        """Read a weight. A small number may be a rank, with 1 the highest, so it is asked about."""
        if text.isdecimal() and WEIGHTS["low"] <= int(text) <= MAX_WEIGHT:
            return {"weight": int(text)}
        known = {"low": _("Low"), "medium": _("Medium"), "high": _("High"), "must": _("Must")}
        if text and text not in known:
            text = self.prompts.ask(Topic.WEIGHTS, text, text, list(known.items()))
        return {"hard": text == "must", "weight": WEIGHTS.get(text, WEIGHTS["medium"])}

    def store(self, user: User) -> None:
        self.leave_and_requests.store()
        self.leave_and_requests.take_off(user)


def _describe(meaning: Meaning) -> str:
    if meaning.leave or not meaning.want:
        return str(meaning.leave or "?")
    shift = meaning.parts[0][0] if meaning.parts else None
    return _("Request: %(what)s", what=Request(want=meaning.want, shift=shift).what)

"""Leave and requests, from a list or from the cells of a roster. None is ever added twice."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from roster_app.models import Leave, LeaveKind, Nurse, Request, Status, User, Ward
from roster_app.models.nurses import WEIGHTS
from roster_app.services.errors import Refused
from roster_app.services.importing.base import Importer, Setting
from roster_app.services.importing.codes import Codes, Meaning
from roster_app.services.rosters.periods import ONE_DAY
from roster_app.spreadsheets.reading import LeaveRow
from solver.i18n import format_date_range
from solver.problem import MAX_WEIGHT

_MOST_REQUESTS = 20_000
_LONGEST = dt.timedelta(days=5 * 366)

Stretch = tuple[dt.date, dt.date]


class NewLeaveAndRequests:
    def __init__(self, ward: Ward, first: dt.date, last: dt.date) -> None:
        """For those days."""
        self.leave: list[Leave] = []
        self.requests: list[Request] = []
        self.ward = ward
        self.not_away: dict[int, list[dt.date]] = defaultdict(list)
        """Days to take out of a nurse's leave."""
        self._away: dict[object, list[Stretch]] = defaultdict(list)
        stored = Leave.objects.filter(nurse__ward=ward, status=Status.APPROVED)
        self._stored: dict[int | None, list[Leave]] = defaultdict(list)
        self._of_another_kind = 0
        for leave in stored.filter(first__lte=last, last__gte=first):
            self._away[leave.nurse_id].append((leave.first, leave.last))
            self._stored[leave.nurse_id].append(leave)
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
        """Only the days on which she has no leave yet."""
        for first, last in list(_uncovered(days, self._away[self._key(nurse)])):
            self._away[self._key(nurse)].append((first, last))
            self._append(Leave(nurse=nurse, kind=kind, first=first, last=last, note=note))

    def set_leave(self, nurse: Nurse, kind: LeaveKind, date: dt.date) -> None:
        """Also in place of leave of another kind."""
        kinds = {row.kind_id for row in self._stored[nurse.pk] if row.first <= date <= row.last}
        if kinds and kind.pk not in kinds:
            self._of_another_kind += 1
            self.not_away[nurse.pk].append(date)
            self._append(Leave(nurse=nurse, kind=kind, first=date, last=date))
        else:
            self.add_leave(nurse, kind, (date, date))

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
        for shift, _ in meaning.parts or [(None, "")]:
            if (
                key := (self._key(nurse), date, meaning.want, shift and shift.pk)
            ) not in self._asked:
                self._asked.add(key)
                self.requests.append(
                    Request(nurse=nurse, date=date, want=meaning.want, shift=shift, **more)
                )
        if len(self.requests) > _MOST_REQUESTS:
            raise Refused(f"This would add more than the limit of {_MOST_REQUESTS:,} requests.")

    def tell(self, importer: Importer) -> None:
        days = sum((leave.last - leave.first).days + 1 for leave in self.leave)
        removed, changed = sum(map(len, self.not_away.values())), self._of_another_kind
        importer.tell(days - changed, "Adds {} of leave", "day")
        importer.tell(changed, "Changes the kind of {} of leave", "day")
        importer.tell(removed - changed, "Removes {} of leave", "day")
        importer.tell(len(self.requests), "Adds {}", "request")

    def store(self) -> None:
        for leave in Leave.objects.filter(nurse__in=self.not_away, status=Status.APPROVED):
            whole, gaps = (leave.first, leave.last), [(d, d) for d in self.not_away[leave.nurse_id]]
            if (rest := list(_uncovered(whole, gaps))) != [whole]:
                leave.delete()
                for first, last in rest:
                    leave.pk, leave.first, leave.last = None, first, last
                    leave.save()
        published = list(self.ward.rosters.live().values_list("start", "end"))
        for leave in self.leave:
            leave.sudden = any(
                start <= leave.last and leave.first <= end for start, end in published
            )
        Leave.objects.bulk_create(self.leave)
        Request.objects.bulk_create(self.requests)


def _uncovered(days: Stretch, covered: list[Stretch]) -> Iterator[Stretch]:
    first, last = days
    for start, end in sorted(covered):
        if first < start and first <= last:
            yield first, min(last, start - ONE_DAY)
        first = max(first, end + ONE_DAY)
    if first <= last:
        yield first, last


class LeaveListImporter(Importer):
    headings = ["Days", "What", "Note"]

    def __init__(self, setting: Setting) -> None:
        rows = setting.reading.leave
        people = {row.person[:2]: row.person for row in reversed(rows)}
        people = dict(reversed(people.items()))
        super().__init__(setting, list(people.values()))
        self.matches.check_numbers()
        nurses = dict(zip(people, self.matches.nurses, strict=True))
        codes = Codes(self.ward, self.prompts, self.reading.first_cells)
        self.wishes = NewLeaveAndRequests(
            self.ward, min(r.first for r in rows), max(r.last for r in rows)
        )
        self.rows = []
        for row in rows:
            nurse, meaning = nurses[row.person[:2]], codes.in_list(row.code)
            if nurse:
                self._add(row, nurse, meaning)
            texts = (
                f"{format_date_range(row.first, row.last)} {row.last.year}",
                _say(meaning),
                row.note,
            )
            self.rows.append((row.person, nurse, [(text, "") for text in texts]))
        self.wishes.tell(self)

    def _add(self, row: LeaveRow, nurse: Nurse, meaning: Meaning) -> None:
        if len(row.note) > 200:
            raise Refused(f"The note in the row of {row.person.cell} has more than 200 letters.")
        if row.last - row.first > _LONGEST:
            raise Refused(f"The days in the row of {row.person.cell} span more than five years.")
        if meaning.leave:
            self.wishes.add_leave(nurse, meaning.leave, (row.first, row.last), row.note)
        elif meaning.want:
            firmness = self._firmness(row.weight.casefold())
            for day in range((row.last - row.first).days + 1):
                date = row.first + day * ONE_DAY
                self.wishes.add_request(nurse, meaning, date, note=row.note, **firmness)

    def _firmness(self, text: str) -> dict[str, object]:
        """A small number may be a rank, with 1 the highest, so it is asked about."""
        if text.isdecimal() and WEIGHTS["low"] <= int(text) <= MAX_WEIGHT:
            return {"weight": int(text)}
        known = [*WEIGHTS, "must"]
        if text and text not in known:
            text = self.prompts.ask("Weights", text, text, [(k, k.capitalize()) for k in known])
        return {"hard": text == "must", "weight": WEIGHTS.get(text, WEIGHTS["medium"])}

    def store(self, user: User) -> None:
        self.wishes.store()


def _say(meaning: Meaning) -> str:
    if meaning.leave or not meaning.want:
        return str(meaning.leave or "?")
    shift = meaning.parts[0][0] if meaning.parts else None
    return f"Request: {Request(want=meaning.want, shift=shift).what}"

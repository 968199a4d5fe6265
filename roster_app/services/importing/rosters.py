"""A roster: as a draft, as locked cells, as history, or as leave and requests."""

import datetime as dt
from collections.abc import Iterator

from roster_app.models import Nurse, Roster, User
from roster_app.services.errors import Refused
from roster_app.services.importing.base import Importer, Setting
from roster_app.services.importing.codes import Codes, Meaning
from roster_app.services.importing.leave_and_requests import NewLeaveAndRequests
from roster_app.services.publishing import versions
from roster_app.services.publishing.differences import differences
from roster_app.services.publishing.snapshots import assignments, take_snapshot
from roster_app.services.rosters import editing, periods
from roster_app.services.rosters.editing import Contents
from roster_app.services.rosters.problems import without_roles
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.i18n import counted

USES = {
    "draft": "A draft, to check and improve",
    "history": "History: what was worked, for the next roster to follow",
    "locks": "Locked cells: blank ones stay free for the optimiser",
    "wishes": "Leave and requests",
}

Written = list[tuple[Nurse, int, Contents]]


class RosterImporter(Importer):
    def __init__(self, setting: Setting) -> None:
        people = [row.person for row in setting.reading.rows]
        super().__init__(setting, people)
        self.matches.check_distinct(people)
        self.matches.check_numbers()
        dates = self.reading.dates
        self.use = self.prompts.ask(
            "Import as",
            "",
            "Import it as",
            list(USES.items()),
            default=self._usual_use(),
            remember=False,
        )
        self.codes = Codes(self.ward, self.prompts, self.reading.first_cells)
        self.headings = [f"{date:%a %-d}" for date in dates]
        self.wishes = NewLeaveAndRequests(self.ward, dates[0], dates[-1])
        self._gather_wishes()
        self.wishes.tell(self)
        self.rosters = (
            []
            if self.use == "wishes"
            else periods.covering(self.ward, dates[0], dates[-1], as_worked=self.use == "history")
        )
        self.overwritten: set[tuple[int, dt.date]] = set()
        """Cells whose shifts change, in rosters that she has already worked on."""
        self.written = [self._changes_to(roster) for roster in self.rosters]
        self.rows = [
            (row.person, nurse, self._shown_row(nurse, row.codes) if nurse else [])
            for row, nurse in zip(self.reading.rows, self.matches.nurses, strict=True)
        ]

    def _usual_use(self) -> str:
        first, last = self.reading.dates[0], self.reading.dates[-1]
        is_over = first <= self.ward.today and last < max(self.ward.today, self.ward.first_start)
        return "history" if is_over and not self.ward.rosters.touching(first, last) else "draft"

    def _shown_row(self, nurse: Nurse, codes: list[str]) -> list[tuple[str, str]]:
        shown = map(self._shown, codes)
        return [
            (text, classes + " differs" * ((nurse.pk, date) in self.overwritten))
            for date, (text, classes) in zip(self.reading.dates, shown, strict=True)
        ]

    def _shown(self, code: str) -> tuple[str, str]:
        meaning = self.codes.in_roster(code)
        if meaning.parts:
            return "+".join(shift.letter for shift, _ in meaning.parts), meaning.parts[0][0].colour
        if meaning.leave:
            return meaning.leave.code, "leave"
        return ("", "") if meaning.want else (code[:6], "broken")

    def _cells(self) -> Iterator[tuple[Nurse, dt.date, str, Meaning]]:
        for row, nurse in zip(self.reading.rows, self.matches.nurses, strict=True):
            for date, code in zip(self.reading.dates, row.codes, strict=True) if nurse else ():
                assert nurse
                yield nurse, date, code, self.codes.in_roster(code)

    def _gather_wishes(self) -> None:
        not_shown = []
        for nurse, date, code, meaning in self._cells():
            if meaning.leave:
                self.wishes.set_leave(nurse, meaning.leave, date)
            elif self.use == "wishes" and code and meaning.want:
                self.wishes.add_request(nurse, meaning, date)
            elif self.use == "draft" and meaning.want and self.wishes.is_away(nurse, date):
                not_shown.append((nurse.pk, date))
        label = f"Leave that this sheet does not show ({counted(len(not_shown), 'day')})"
        options = [("", "Keep it"), ("remove", "Remove it")]
        if not_shown and self.prompts.ask("Leave", "", label, options, remember=False):
            for nurse_id, date in not_shown:
                self.wishes.not_away[nurse_id].append(date)

    def _changes_to(self, roster: Roster) -> Written:
        current = editing.contents_of(roster) if roster.pk else {}
        written, given = [], set()
        for nurse, date, code, meaning in self._cells():
            is_given = meaning != Meaning() and (
                self.use != "locks" or (code and not meaning.leave)
            )
            if is_given and roster.start <= date <= roster.end:
                day = (date - roster.start).days
                before = current.get((nurse.pk, day), Contents())
                after = Contents(
                    _duty(meaning, before.duty), before.locked or self.use == "locks", before.note
                )
                given.add((nurse.pk, date))
                if after != before:
                    written.append((nurse, day, after))
                if current and after.duty != before.duty:
                    self.overwritten.add((nurse.pk, date))
        if roster.pk and self._will_publish(roster, written) and _unpublished(roster) - given:
            raise Refused(
                f"The roster for {roster.period} has unpublished shifts that are not in this "
                "sheet, and history would publish them too. Publish it first, or import the "
                "sheet as a draft."
            )
        cells = counted(len(written), "cell")
        if not roster.pk:
            made = "Keeps {} as history" if self.use == "history" else "Starts a draft for {}"
            self.changes.append(f"{made.format(roster.period)}, and fills {cells}")
        elif written or self._will_publish(roster, written):
            verb = "Locks" if self.use == "locks" else "Changes"
            publishes = ", and publishes it" * self._will_publish(roster, written)
            self.changes.append(f"{verb} {cells} in the roster for {roster.period}{publishes}")
        return written

    def _will_publish(self, roster: Roster, written: Written) -> bool:
        return self.use == "history" and bool(written or roster.published_id is None)

    def store(self, user: User) -> Roster | None:
        self.wishes.store()
        for roster, written in zip(self.rosters, self.written, strict=True):
            if not roster.pk:
                roster.save()
            roster.ward = self.ward
            self.ward.invalidate_cache()
            wanted = {(nurse.pk, day): contents for nurse, day, contents in written}
            editing.record_changes(roster, user, editing.contents_of(roster), wanted)
            # Whoever has a shift is in the roster, even if she is not employed then.
            self.ward.invalidate_cache()
            if self._will_publish(roster, written):
                why, is_news = "Imported as it was worked.", roster.published_id is not None
                versions.publish(roster, user, roster.revision, why, why, tell_nurses=is_news)
        if not self.rosters:
            return None
        return self.rosters[-1] if self.use == "history" else self.rosters[0]


def _unpublished(roster: Roster) -> set[tuple[int, dt.date]]:
    """The nurses and days on which publishing the draft would change something."""
    draft = take_snapshot(ScoredRoster(roster))
    live = roster.published.snapshot if roster.published else None
    changes = differences(live, draft) if live else assignments(draft)
    return {(change.nurse["id"], change.date) for change in changes}


def _duty(meaning: Meaning, stored: str) -> str:
    """A sheet that names the same shifts without their roles leaves the roles as they are."""
    duty = "+".join(shift.key + f"/{role}" * bool(role) for shift, role in meaning.parts)
    return stored if duty == without_roles(stored, 4) else duty

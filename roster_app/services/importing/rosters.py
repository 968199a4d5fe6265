"""Importing a roster: as a draft, as locked cells, as history, or as leave and requests."""

import contextlib
import datetime as dt
from collections.abc import Iterator

from roster_app.i18n import _, ngettext
from roster_app.models import Nurse, Roster, User
from roster_app.services.drafts import editing, periods
from roster_app.services.drafts.editing import Contents
from roster_app.services.errors import Refused
from roster_app.services.facts.differences import differences
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.snapshots import Key
from roster_app.services.importing.base import ImportContext, Importer
from roster_app.services.importing.codes import Codes, Meaning
from roster_app.services.importing.leave_and_requests import NewLeaveAndRequests
from roster_app.services.importing.prompts import Topic
from roster_app.services.problems.compiled_rules import CompiledRules, compiled_rules_for
from roster_app.services.problems.draft_snapshots import take_snapshot
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster, StoredCell
from roster_app.services.publishing import versions
from solver.i18n import N_, format_date
from solver.problem import Duty, InputError

AS_REQUESTS = "wishes"
"""The form's value for importing as leave and requests, which it has always sent."""
USES = {
    "draft": N_("A draft, to check and improve"),
    "history": N_("History: what was worked, for the next roster to follow"),
    "locks": N_("Locked cells: blank ones stay free for the optimiser"),
    AS_REQUESTS: N_("Leave and requests"),
}

Written = list[tuple[Nurse, int, Contents]]


class _Imported(ScoredRoster):
    """Some people's rows of a roster as an import would leave them."""

    def __init__(self, roster: Roster, posts: list[Nurse], cells: dict[Key, Contents]) -> None:
        self._cells = (editing.contents_of(roster) if roster.pk else {}) | cells
        super().__init__(roster, CompiledRules(roster, posts))

    def _stored_cells(self) -> Iterator[StoredCell]:
        dates = self.roster.dates
        return ((post, dates[day], *own, 0) for (post, day), own in self._cells.items())


class RosterImporter(Importer):
    def __init__(self, context: ImportContext) -> None:
        people = [row.person for row in context.parsed.rows]
        super().__init__(context, people)
        self.matches.check_distinct(people)
        self.matches.check_numbers()
        dates = self.parsed.dates
        self.use = self.prompts.ask(
            Topic.USE,
            "",
            _("Import it as"),
            [(use, _(name)) for use, name in USES.items()],
            default=self._usual_use(),
            remember=False,
        )
        self.codes = Codes(self.ward, self.prompts, self.parsed.first_cells)
        self.role_keys = dict(self.ward.skills.values_list("name", "key"))
        self.headings = [format_date(date, "Ed") for date in dates]
        self.leave_and_requests = NewLeaveAndRequests(self, dates[0], dates[-1])
        self._gather_leave_and_requests()
        self.changes += self.leave_and_requests.sentences()
        self.rosters = (
            []
            if self.use == AS_REQUESTS
            else periods.covering(self.ward, dates[0], dates[-1], as_worked=self.use == "history")
        )
        self.overwritten: set[tuple[int, dt.date]] = set()
        """Cells whose shifts change, in rosters that already have cells."""
        self.written = [self._changes_to(roster) for roster in self.rosters]
        self.rows = [
            (row.person, nurse, self._shown_row(nurse, row.codes) if nurse else [])
            for row, nurse in zip(self.parsed.rows, self.matches.nurses, strict=True)
        ]

    def objections(self) -> list[str]:
        """Describe the sheet's shifts that the ward's known people cannot work, or have worked."""
        found: list[str] = []
        for roster, written in zip(self.rosters, self.written, strict=True):
            cells = {(nurse.pk, day): own for nurse, day, own in written if nurse.pk}
            posts = list(
                dict.fromkeys(nurse for nurse, _day, own in written if nurse.pk and own.duty)
            )
            # A sheet that does not fit the ward is refused, with its cause, when it is stored.
            with contextlib.suppress(InputError):
                if posts and not self.leave_and_requests.not_away:
                    found += Eligibility(_Imported(roster, posts, cells)).impossible_shifts()
        return found

    def _usual_use(self) -> str:
        first, last = self.parsed.dates[0], self.parsed.dates[-1]
        is_over = first <= self.ward.today and last < max(self.ward.today, self.ward.first_start)
        return "history" if is_over and not self.ward.rosters.touching(first, last) else "draft"

    def _shown_row(self, nurse: Nurse, codes: list[str]) -> list[tuple[str, str]]:
        shown = map(self._shown, codes)
        return [
            (text, classes + " differs" * ((nurse.pk, date) in self.overwritten))
            for date, (text, classes) in zip(self.parsed.dates, shown, strict=True)
        ]

    def _shown(self, code: str) -> tuple[str, str]:
        meaning = self.codes.in_roster(code)
        if meaning.parts:
            letters = Duty.of((shift.letter, None) for shift, _role in meaning.parts)
            return str(letters), meaning.parts[0][0].colour
        if meaning.leave:
            return meaning.leave.code, "leave"
        return ("", "") if meaning.want else (code[:6], "broken")

    def _cells(self) -> Iterator[tuple[Nurse, dt.date, str, Meaning]]:
        for row, nurse in zip(self.parsed.rows, self.matches.nurses, strict=True):
            for date, code in zip(self.parsed.dates, row.codes, strict=True) if nurse else ():
                assert nurse
                yield nurse, date, code, self.codes.in_roster(code)

    def _gather_leave_and_requests(self) -> None:
        not_shown = []
        for nurse, date, code, meaning in self._cells():
            if meaning.leave:
                self.leave_and_requests.set_leave(nurse, meaning.leave, date)
            elif self.use == AS_REQUESTS and code and meaning.want:
                self.leave_and_requests.add_request(nurse, meaning, date)
            elif (
                self.use == "draft"
                and meaning.want
                and self.leave_and_requests.is_away(nurse, date)
            ):
                not_shown.append((nurse, date))
        label = ngettext(
            "Leave that this sheet does not show (%(count)s day)",
            "Leave that this sheet does not show (%(count)s days)",
            len(not_shown),
        )
        options = [("", _("Keep it")), ("remove", _("Remove it"))]
        if not_shown and self.prompts.ask(Topic.LEAVE, "", label, options, remember=False):
            for nurse, date in not_shown:
                self.leave_and_requests.remove_leave(nurse, date)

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
                    self._duty(meaning, before.duty),
                    before.locked or self.use == "locks",
                    before.note,
                )
                given.add((nurse.pk, date))
                if after != before:
                    written.append((nurse, day, after))
                if current and after.duty != before.duty:
                    self.overwritten.add((nurse.pk, date))
        if roster.pk and self._will_publish(roster, written) and _unpublished(roster) - given:
            raise Refused(
                _(
                    "The roster for %(period)s has unpublished shifts that are not in this "
                    "sheet, and history would publish them too. Publish it first, or import the "
                    "sheet as a draft.",
                    period=roster.period,
                )
            )
        if not roster.pk or written or self._will_publish(roster, written):
            self.changes.append(self._sentence(roster, len(written)))
        return written

    def _duty(self, meaning: Meaning, stored: str) -> str:
        """The cell to store. The same shifts without their roles leave the stored roles alone."""
        duty = Duty.of((shift.key, role) for shift, role in meaning.parts).with_roles(
            self.role_keys
        )
        return stored if duty == Duty.parse(stored).without_roles() else str(duty)

    def _sentence(self, roster: Roster, count: int) -> str:
        period = roster.period
        if not roster.pk and self.use == "history":
            return ngettext(
                "Keeps %(period)s as history, and fills %(count)s cell",
                "Keeps %(period)s as history, and fills %(count)s cells",
                count,
                period=period,
            )
        if not roster.pk:
            return ngettext(
                "Starts a draft for %(period)s, and fills %(count)s cell",
                "Starts a draft for %(period)s, and fills %(count)s cells",
                count,
                period=period,
            )
        if self.use == "locks":
            return ngettext(
                "Locks %(count)s cell in the roster for %(period)s",
                "Locks %(count)s cells in the roster for %(period)s",
                count,
                period=period,
            )
        if self.use == "history":
            return ngettext(
                "Changes %(count)s cell in the roster for %(period)s, and publishes it",
                "Changes %(count)s cells in the roster for %(period)s, and publishes it",
                count,
                period=period,
            )
        return ngettext(
            "Changes %(count)s cell in the roster for %(period)s",
            "Changes %(count)s cells in the roster for %(period)s",
            count,
            period=period,
        )

    def _will_publish(self, roster: Roster, written: Written) -> bool:
        return self.use == "history" and bool(written or roster.published_id is None)

    def store(self, user: User) -> Roster | None:
        self.leave_and_requests.store()
        for roster, written in zip(self.rosters, self.written, strict=True):
            if not roster.pk:
                roster.save()
            roster.ward = self.ward
            wanted = {(nurse.pk, day): contents for nurse, day, contents in written}
            editing.record_changes(roster, user, editing.contents_of(roster), wanted)
            compiled = compiled_rules_for(roster)
            for nurse, _day, contents in (cell for cell in written if cell[2].duty):
                # Only a stored cell may be one that the ward's shifts no longer allow.
                compiled.stored_duty(compiled.position[nurse.pk], contents.duty)
            if self._will_publish(roster, written):
                why = _("Imported as it was worked.")
                versions.publish(roster, user, roster.revision, why, why, as_worked=True)
        self.leave_and_requests.take_off(user)
        if not self.rosters:
            return None
        return self.rosters[-1] if self.use == "history" else self.rosters[0]


def _unpublished(roster: Roster) -> set[tuple[int, dt.date]]:
    """The nurses and days on which publishing the draft would change something."""
    draft = take_snapshot(ScoredRoster(roster))
    live = roster.published.snapshot if roster.published else None
    changes = differences(live, draft) if live else PublishedRoster(draft).assignments()
    return {(change.nurse["id"], change.date) for change in changes}

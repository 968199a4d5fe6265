"""A new ward from its past rosters: what is proposed, and making it of what is accepted."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.models import Roster, User, Ward
from roster_app.services.drafts import jobs, periods
from roster_app.services.errors import Refused
from roster_app.services.importing.past_rosters import store_past_rosters
from roster_app.services.importing.prompts import Prompts, Topic
from roster_app.services.importing.sheet_reading import SheetFile, SheetReading
from roster_app.services.platform.writing import writing
from roster_app.services.problems.compiled_rules import fingerprint
from roster_app.services.wards import ward_files
from roster_app.services.wards.better_rules import overtime_limit
from roster_app.spreadsheets.learning.codes import Code, propose_codes
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.past import Past, join_rosters
from roster_app.spreadsheets.learning.proposals import Proposal
from roster_app.spreadsheets.learning.sources import OtherRosters, other_rosters
from roster_app.spreadsheets.learning.ward import LearntWard, learn, to_problem
from solver.problem import InputError

_A_MONTH = 28
"""The period of the ward file, for a ward whose rosters are calendar months."""


class Ticks(NamedTuple):
    """The proposals offered and ticked, by `tick_of`. One not offered yet follows the advice."""

    offered: frozenset[str] = frozenset()
    ticked: frozenset[str] = frozenset()

    def accepts(self, proposal: Proposal) -> bool:
        tick = tick_of(proposal)
        return tick in self.ticked if tick in self.offered else proposal.is_advised


def tick_of(proposal: Proposal) -> str:
    """A proposal's checkbox value. It changes with the advice, so an untouched tick follows it."""
    return fingerprint(f"{proposal.key}:{proposal.is_advised}")[:12]


class NewWard(NamedTuple):
    last_roster: Roster
    next_roster: Roster


class WardLearning:
    """A ward learnt from its files and the answers, anew for each preview. Only `store` writes."""

    def __init__(
        self,
        files: Sequence[SheetFile],
        answers: Mapping[str, str],
        ticks: Ticks,
        answered_codes: Callable[[list[Code]], list[Code]],
        today: dt.date,
    ) -> None:
        """`answered_codes` puts what the user has said in place of what is proposed."""
        as_a_roster = Prompts.field(Topic.KIND, "")
        self.ticks, self.prompts = ticks, Prompts(None, {**answers, as_a_roster: "roster"})
        self.reading = SheetReading(files[0], self.prompts, today, "roster")
        self.prompts.questions.pop(as_a_roster, None)
        self.problem = self.reading.problem
        self.others = OtherRosters([], [])
        self.codes: list[Code] = []
        self.past: Past | None = None
        self.learnt: LearntWard | None = None
        if not self.problem:
            try:
                self._learn(files, answered_codes)
            except InputError as error:
                self.problem = str(error)

    def _learn(
        self, files: Sequence[SheetFile], answered_codes: Callable[[list[Code]], list[Code]]
    ) -> None:
        reading = self.reading
        self.others = other_rosters(
            [(file.name, file.content, file.corrections.month) for file in files],
            reading.parsed,
            reading.marks,
            reading.options,
        )
        chosen = (sheet for proposal, sheet in self.others.found if self.ticks.accepts(proposal))
        self.past = join_rosters([reading.parsed, *chosen])
        self.codes = answered_codes(propose_codes(self.past))
        self.learnt = learn(History(self.past, self.codes), overtime_limit(self.past.roster_days))

    @property
    def open_count(self) -> int:
        """How many questions and codes are still to be answered."""
        return len(self.prompts.open_questions) + sum(not code.is_settled for code in self.codes)

    @property
    def digest(self) -> str:
        """A digest of what is proposed, so that only what was shown can be accepted."""
        proposals = self.learnt.proposals if self.learnt else []
        return fingerprint(
            f"{self.reading.digest, [(p.key, p.entry) for p in proposals if p.subject != 'people']}"
        )

    @writing()
    def store(self, user: User, seen: str, settings: Mapping[str, Any]) -> NewWard:
        """Make the ward with these `settings`, and queue a trial of its last roster's days."""
        if self.learnt is None or self.past is None:
            raise Refused(self.problem)
        if count := self.open_count:
            raise Refused(
                ngettext(
                    "Please answer %(count)s more question first.",
                    "Please answer %(count)s more questions first.",
                    count,
                )
            )
        if seen != self.digest:
            raise Refused(_("Your answers have changed what is proposed. Please look again."))
        accepted = [proposal for proposal in self.learnt.proposals if self.ticks.accepts(proposal)]
        people = {proposal.person for proposal in accepted if proposal.subject == "people"}
        try:
            problem = to_problem(
                self.learnt, accepted, settings["name"], settings["roster_days"] or _A_MONTH
            )
            ward = ward_files.create_ward(problem, user, **settings)
            self.prompts.ward = ward
            last = store_past_rosters(self.past, self.learnt.history, people, self.prompts, user)
        except InputError as error:
            raise Refused(_("The ward cannot be made: %(cause)s", cause=error)) from None
        self.reading.remember_layout()
        self.prompts.remember()
        ward = Ward.objects.get(pk=ward.pk)
        following = periods.create_roster(ward, periods.next_period(ward).start, user)
        if ward.demand.exists():
            jobs.request_job(last, user, jobs.TRIAL)
        return NewWard(last, following)

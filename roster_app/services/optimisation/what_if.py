"""Asking what an alternative would cost, and taking the answer."""

from roster_app.i18n import _
from roster_app.models import Roster, User
from roster_app.services.drafts import editing, jobs
from roster_app.services.errors import Refused
from roster_app.services.platform.writing import writing
from roster_app.services.problems.builder import request_entry
from roster_app.services.problems.compiled_rules import Place, compiled_rules_for
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import LASTING, WHAT_IF_SECONDS, Alternative
from solver.problem import InputError, Lock, Request


def ask_why(
    roster: Roster, user: User, nurse_id: int, day: int, duty: str, request_id: int | None
) -> None:
    """Queue a job that prices a duty in the nurse's cell, or granting a request of that day."""
    scored = ScoredRoster(roster)
    compiled = scored.compiled
    if (nurse := compiled.position.get(nurse_id)) is None or not max(
        scored.today, 0
    ) <= day < roster.days:
        raise Refused(_("That day is past, or is not in this roster."))
    asked = [own for own in compiled.requests.get((nurse, day), ()) if own[0].pk == request_id]
    alternative: Alternative
    if asked:
        (request, term), row = asked[0], scored.grid[nurse]
        duties = range(len(scored.model.duties))
        meeting = [
            duty for duty in duties if not term.value_in([*row[:day], duty, *row[day + 1 :]])
        ]
        _refuse_the_impossible(scored, (nurse, day), meeting)
        alternative = Request(
            **request_entry(request) | {"date": roster.dates[day], "weekdays": ()}
        )
    else:
        try:
            number = compiled.typed_duty(nurse, duty)
        except InputError as error:
            raise Refused(_("%(cause)s.", cause=error)) from None
        _refuse_the_impossible(scored, (nurse, day), [number])
        cell = scored.model.duties.codes[number]
        alternative = Lock(nurse=str(nurse_id), date=roster.dates[day], shift=cell)
    options = jobs.Options(why=alternative, stay_close=True, seconds=WHAT_IF_SECONDS)
    if jobs.Options(**jobs.request_job(roster, user, options).options) != options:
        raise Refused(
            _("The optimiser is still working on this roster. Ask again when it has finished.")
        )


def _refuse_the_impossible(scored: ScoredRoster, cell: Place, duties: list[int]) -> None:
    """Answer at once if each of the duties meets an objection that no other change could remove."""
    check = Eligibility(scored)
    lasting = [
        next((found for found in check.objections({cell: duty}) if found.ground in LASTING), None)
        for duty in duties
    ]
    if lasting and lasting[0] and all(lasting):
        raise Refused(_("No roster can have that: %(reason)s.", reason=lasting[0].sentence))


@writing()
def apply_answer(roster: Roster, user: User) -> str:
    roster = editing.locked_roster(roster)
    job = jobs.latest_job(roster)
    if not job or job.reviewed or not job.outcome.get("changes"):
        return ""
    if (
        job.revision != roster.revision
        or job.outcome["problem"] != compiled_rules_for(roster).fingerprint
    ):
        raise Refused(_("The roster has changed since you asked. Please ask again."))
    current, compiled = editing.contents_of(roster), compiled_rules_for(roster)
    wanted = {
        (int(nurse), day): current.get((int(nurse), day), editing.Contents())._replace(
            duty=compiled.stored_cell(compiled.model.duties.number(duty))
        )
        for nurse, day, duty in job.outcome["changes"]
    }
    editing.record_changes(roster, user, current, wanted)
    roster.jobs.update(reviewed=True)
    return ""

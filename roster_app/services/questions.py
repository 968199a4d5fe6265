"""Asking what an alternative would cost, and taking the answer."""

from django.db import transaction

from roster_app.models import Roster, User
from roster_app.services import editing, jobs
from roster_app.services.errors import Refused
from roster_app.services.plans import plan_for
from roster_app.services.problems import request_entry
from roster_app.services.sheets import Sheet
from solver.errors import InputError
from solver.explain.why import SECONDS, Alternative
from solver.problem import Lock, Request


def ask_why(
    roster: Roster, user: User, nurse_id: int, day: int, duty: str, request_id: int | None
) -> None:
    """About a duty for her cell, or else about one of her requests for that day."""
    sheet = Sheet(roster)
    plan = sheet.plan
    if (nurse := plan.position.get(nurse_id)) is None or not max(
        sheet.today, 0
    ) <= day < roster.days:
        raise Refused("That day is past, or is not in this roster.")
    asked = [row for row, _ in plan.requests.get((nurse, day), ()) if row.pk == request_id]
    alternative: Alternative
    if asked:
        alternative = Request(
            **request_entry(asked[0]) | {"date": roster.dates[day], "weekdays": ()}
        )
    else:
        try:
            cell = sheet.model.duties.codes[plan.typed_duty(nurse, duty)]
        except InputError as error:
            raise Refused(f"{error}.") from None
        alternative = Lock(nurse=str(nurse_id), date=roster.dates[day], shift=cell)
    options = jobs.Options(why=alternative, stay_close=True, seconds=SECONDS)
    if jobs.Options(**jobs.request_job(roster, user, options).options) != options:
        raise Refused(
            "The optimiser is still working on this roster. Ask again when it has finished."
        )


@transaction.atomic
def apply_answer(roster: Roster, user: User) -> str:
    roster = editing.locked_roster(roster)
    job = jobs.latest_job(roster)
    if not job or job.reviewed or not job.outcome.get("changes"):
        return ""
    if job.revision != roster.revision or job.outcome["problem"] != plan_for(roster).fingerprint:
        raise Refused("The roster has changed since you asked. Please ask again.")
    current = editing.contents_of(roster)
    wanted = {
        (int(nurse), day): current.get((int(nurse), day), editing.Contents())._replace(duty=duty)
        for nurse, day, duty in job.outcome["changes"]
    }
    editing.record_step(roster, user, current, wanted)
    roster.jobs.update(reviewed=True)
    return ""

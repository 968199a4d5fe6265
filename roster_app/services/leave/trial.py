"""Asking the optimiser whether the days of some leave can be covered. It changes no roster."""

from roster_app.i18n import _
from roster_app.models import Job, Leave, User, Ward
from roster_app.services.drafts import jobs
from roster_app.services.errors import Refused
from roster_app.services.leave import impact
from solver.explain import WHAT_IF_SECONDS


def ask(ward: Ward, leave: Leave, user: User) -> None:
    """Queue a job to try the leave. It needs a roster, so the ward's last stands in for none."""
    made = (roster for roster in impact.periods_of(ward, leave) if roster.pk)
    if (roster := next(made, None) or ward.rosters.last()) is None:
        raise Refused(_("Create the ward's first roster, and then ask again."))
    options = jobs.Options(leave=leave.pk, seconds=WHAT_IF_SECONDS)
    if jobs.Options(**jobs.request_job(roster, user, options).options) != options:
        raise Refused(
            _("The optimiser is still working on this roster. Ask again when it has finished.")
        )


def latest(ward: Ward, leave: Leave) -> Job | None:
    asked = Job.objects.filter(roster__ward=ward, options__leave=leave.pk)
    return asked.exclude(state=Job.State.CANCELLED).select_related("roster").order_by("pk").last()


def is_current(job: Job, ward: Ward) -> bool:
    """Whether the rules, the absences and the cells are still those that the job was given."""
    return (job.outcome.get("ward"), job.revision) == (str(ward.cache_key), job.roster.revision)

"""Shortening a draft that was made after its first day."""

from roster_app.i18n import _
from roster_app.models import Job, Roster, User
from roster_app.services.drafts.editing import locked_roster
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from roster_app.services.problems.compiled_rules import acknowledge_problem


@writing()
def start_today(roster: Roster, user: User) -> None:
    """Drop the empty past days of a draft that has begun. It still ends when it did."""
    roster = locked_roster(roster)
    today = roster.ward.today
    if not roster.start < today <= roster.end:
        return
    past = roster.cells.filter(date__lt=today)
    if roster.versions.exists() or past.exclude(duty="").exists():
        raise Refused(_("Only a draft whose past days are all empty can start today instead."))
    if roster.jobs.filter(state__in=Job.ACTIVE).exists():
        raise Refused(_("The optimiser is still working on this roster. Wait for it, or stop it."))
    past.delete()
    # These name cells by the numbers of their days, which now change.
    roster.jobs.all().delete()
    roster.undo_entries.all().delete()
    roster.start, roster.revision = today, roster.revision + 1
    roster.save(update_fields=["start", "revision"])
    acknowledge_problem(roster)
    log.record(user, roster.ward, _("Shortened the draft to %(period)s", period=roster.period))

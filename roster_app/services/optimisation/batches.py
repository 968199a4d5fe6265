"""Optimising the next period of many wards at once."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Max, QuerySet

from roster_app.i18n import _
from roster_app.models import Job, Queue, Roster, User, Ward
from roster_app.services.drafts import jobs, periods
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing


class Candidate(NamedTuple):
    roster: Roster
    """The roster, which is unsaved where it is still to be made."""
    job: Job | None

    @property
    def key(self) -> str:
        """A form's name for the roster as it was seen, so nothing done since is overwritten."""
        return f"{self.roster.ward_id}:{self.roster.start}:{self.roster.revision}"


def candidates(wards: QuerySet[Ward]) -> list[Candidate]:
    """Each ward's first draft that has not ended and was never published, or its next period."""
    drafts = Roster.objects.filter(ward__in=wards, versions=None)
    last_jobs = Job.objects.filter(roster__in=drafts).values("roster").annotate(last=Max("pk"))
    latest = Job.objects.filter(pk__in=last_jobs.values("last")).defer("preview")
    job_of = {job.roster_id: job for job in latest}
    found = []
    for ward in wards.annotate(last_end=Max("rosters__end")).order_by(*Ward._meta.ordering or ()):
        if draft := next((d for d in drafts if d.ward_id == ward.pk and d.end >= ward.today), None):
            draft.ward = ward
            found.append(Candidate(draft, job_of.get(draft.pk)))
        else:
            found.append(Candidate(periods.period_after(ward, ward.last_end), None))
    return found


def start(keys: Iterable[str], user: User, seconds: float) -> list[str]:
    """Queue a job for each ward, singly so none holds up the rest. Returns why any was left out."""
    chosen = set(keys)
    left_out: list[str] = []
    ward_ids = {key.partition(":")[0] for key in chosen}
    for ward in (ward for ward in Ward.objects.all() if str(ward.pk) in ward_ids):
        try:
            _start_one(ward, chosen, user, jobs.Options(seconds=seconds))
        except Refused as refusal:
            left_out.append(_("%(ward)s: %(reason)s", ward=ward, reason=refusal))
    return left_out


@writing()
def _start_one(ward: Ward, keys: set[str], user: User, options: jobs.Options) -> None:
    lock(ward)
    (found,) = candidates(Ward.objects.filter(pk=ward.pk))
    if found.job and found.job.is_active:
        return
    if found.key not in keys:
        raise Refused(_("Its roster has changed since you looked, so it was left as it is."))
    roster = periods.create_roster(ward, found.roster.start, user)
    jobs.request_job(roster, user, options, Queue.BATCH)
    log.record(user, ward, _("Optimised %(period)s along with other wards", period=roster.period))


def stop() -> None:
    for job in Job.objects.filter(queue=Queue.BATCH, state__in=Job.ACTIVE).select_related("roster"):
        jobs.stop_job(job.roster)

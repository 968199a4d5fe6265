"""Asking for an optimisation, stopping it, and keeping or undoing its result."""

import itertools
from typing import Annotated

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from roster_app.models import Job, Queue, Roster, User
from roster_app.services.drafts import editing
from roster_app.services.drafts.closing_rounds import close_rounds
from roster_app.services.facts.snapshots import Key
from roster_app.services.platform import broker
from roster_app.services.platform.writing import writing
from solver.explain import Alternative
from solver.problem import Spec


class Options(Spec):
    method: str = "auto"
    seconds: Annotated[float, Field(gt=0, le=3600)] = 30
    stay_close: bool = False
    look_ahead: bool = True
    only: tuple[Key, ...] = ()
    """The cells that may change; all when empty."""
    why: Alternative | None = None
    """An alternative that the job only prices, leaving the roster as it is."""
    trial: bool = False
    """Whether only to show a result for the same days, past ones too, and change nothing."""
    leave: int | None = None
    """The id of leave, if the job only answers whether the ward could do without that person."""
    include_past: bool = False
    """Whether days that are past may change too."""
    until_settled: bool = True
    """Whether to end before `seconds` are over, once the search has stopped gaining."""

    @property
    def changes_draft(self) -> bool:
        """Whether the job stores its result, and does not only answer a question."""
        return not (self.why or self.trial or self.leave)


TRIAL = Options(trial=True, look_ahead=False, seconds=15)


@writing()
def request_job(
    roster: Roster, user: User | None, options: Options, queue: Queue = Queue.PERSONAL
) -> Job:
    """Queue a job for the roster, or return the one that is already queued or running."""
    roster = editing.locked_roster(roster)
    if queue == Queue.PERSONAL:
        leave_batch(roster)
    if active := roster.jobs.filter(state__in=Job.ACTIVE).first():
        return active
    if options.changes_draft:
        close_rounds(roster)
    job = roster.jobs.create(
        user=user, options=options.model_dump(mode="json"), revision=roster.revision, queue=queue
    )
    # The scheduler sends a batch, so that nobody waits forty times for a broker that hangs.
    if queue == Queue.PERSONAL:
        transaction.on_commit(lambda: broker.send(job))
    return job


def search_longer(roster: Roster, user: User | None) -> Job:
    """Go on from the draft as it stands, with the latest options and for their full time."""
    latest = latest_job(roster)
    earlier = Options(**latest.options) if latest else Options()
    options = earlier if earlier.changes_draft else Options()
    return request_job(roster, user, options.model_copy(update={"until_settled": False}))


def leave_batch(roster: Roster) -> None:
    """Cancel the roster's batch job if it has not started, as a head nurse's work comes first."""
    waiting = roster.jobs.filter(state=Job.State.QUEUED, queue=Queue.BATCH)
    waiting.update(state=Job.State.CANCELLED, reviewed=True)


def stop_job(roster: Roster) -> None:
    """Stop the roster's job. A running one keeps its best so far; a queued one is dropped."""
    roster.jobs.filter(state=Job.State.QUEUED).update(state=Job.State.CANCELLED, reviewed=True)
    roster.jobs.filter(state=Job.State.RUNNING).update(stop_requested=True)
    # With no roster yet there is nothing to keep, and compiling cannot be interrupted.
    roster.jobs.filter(state=Job.State.RUNNING, trace=[]).update(
        state=Job.State.CANCELLED, reviewed=True
    )


@writing()
def review_job(roster: Roster, *, keep: bool) -> str:
    roster = editing.locked_roster(roster)
    job = latest_job(roster)
    if job is None or job.is_active or job.reviewed:
        return ""
    roster.jobs.filter(pk=job.pk).update(reviewed=True)
    return (
        ""
        if keep or not job.undo_entry or job.undo_entry.undone
        else editing.undo_or_redo(roster, job.undo_entry)
    )


def claimed(job: Job) -> QuerySet[Job]:
    """The job's row while this attempt owns it; empty once it is cancelled or retried."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)


def latest_job(roster: Roster) -> Job | None:
    return roster.jobs.select_related("undo_entry").order_by("pk").last()


def places_in_queues() -> dict[int, int]:
    """How many jobs are ahead of each active job in its queue, by the job's id."""
    active = Job.objects.filter(state__in=Job.ACTIVE).order_by("pk").values_list("pk", "queue")
    places = {queue: itertools.count() for queue in Queue.values}
    return {pk: next(places[queue]) for pk, queue in active}

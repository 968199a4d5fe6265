"""Running a job, in the worker."""

import logging
import os
import time
from itertools import product

from django.conf import settings
from django.db.models import F
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, Queue
from roster_app.services.drafts.jobs import Options, claimed
from roster_app.services.optimisation import leave_trial, previews, results
from roster_app.services.platform import heartbeats
from roster_app.services.problems.compiled_rules import Place
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import with_alternative
from solver.problem import InputError, Problem
from solver.solving import Progress, Result, solve

logger = logging.getLogger(__name__)

_REPORT_SECONDS = 0.2
_PREVIEW_SECONDS = 0.8
_OVERRUN_SECONDS = 900
"""How long a job may overrun, which leaves room for the first compilation on a slow machine."""


def run_job(job_id: int) -> None:
    is_ours = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, heartbeat=timezone.now(), attempts=F("attempts") + 1
    )
    if not is_ours:
        return
    job = Job.objects.select_related("roster__ward", "user").get(pk=job_id)
    deadline = time.monotonic() + Options(**job.options).seconds + _OVERRUN_SECONDS
    ended = heartbeats.repeat(lambda: _beat(job, deadline), after=heartbeats.BEAT_SECONDS)
    try:
        _optimise(job)
    except InputError as error:
        message = _("This could not be optimised: %(cause)s.", cause=error)
        claimed(job).update(state=Job.State.FAILED, error=message)
    except Exception:
        logger.exception("Job %s failed", job_id)
        message = _(
            "The optimiser met a fault, which is in the server's log. The roster is as it was."
        )
        claimed(job).update(state=Job.State.FAILED, error=message)
    finally:
        ended.set()


def _beat(job: Job, deadline: float) -> None:
    """Renew the job's heartbeat, or end the worker if the job is far past its time limit.

    Celery's solo pool has no time limits, and a stuck kernel ends only with its process.
    """
    if time.monotonic() > deadline:
        logger.error("Job %s is far past its time limit, so its worker is ended", job.pk)
        os._exit(1)
    claimed(job).update(heartbeat=timezone.now())


class _Reporter:
    """Writes progress to the job's row a few times a second, and learns there of a stop."""

    def __init__(self, job: Job, previewed: ScoredRoster | None) -> None:
        self.job, self.stopped, self.written = job, False, 0.0
        self.previewed, self.preview_seconds = previewed, 0.0
        self.preview_cost: tuple[int, int] | None = None
        self.trace: list[list[float | None]] = []

    def progress(self, progress: Progress) -> None:
        if progress.compiling:
            return
        point: list[float | None] = [
            round(progress.seconds, 2),
            progress.hard,
            progress.penalty,
            progress.bound,
        ]
        # The last point only keeps the chart's clock running, unless something has changed.
        if len(self.trace) > 1 and self.trace[-2][1:] == self.trace[-1][1:]:
            self.trace.pop()
        self.trace.append(point)
        if time.monotonic() - self.written > _REPORT_SECONDS:
            self.written = time.monotonic()
            running = claimed(self.job).filter(stop_requested=False)
            self.stopped = not running.update(trace=self.trace, **self._preview(progress))

    def _preview(self, progress: Progress) -> dict[str, object]:
        """The job's new preview, if one is due: a better roster, and not too often to read."""
        cost = progress.hard, progress.penalty
        self.preview_cost = self.preview_cost or cost
        is_due = progress.seconds > self.preview_seconds + _PREVIEW_SECONDS
        is_new = cost != self.preview_cost or not (self.preview_seconds or progress.hard)
        if not (self.previewed and progress.roster and is_due and is_new):
            return {}
        self.preview_seconds, self.preview_cost = progress.seconds, cost
        return {"preview": previews.as_preview(self.previewed, progress.roster())}


def _optimise(job: Job) -> None:
    options = Options(**job.options)
    if options.leave:
        leave_trial.run(job, options.leave, options.seconds)
        return
    # A comparison or a first filling treats no day as past.
    has_past = not (options.include_past or options.trial)
    scored = ScoredRoster(job.roster, has_past=has_past)
    today = min(scored.today, job.roster.days) if has_past else 0
    fixed = _fixed_cells(job, options, scored, today)
    reporter = _Reporter(job, scored if options.changes_draft else None)
    result = _solve(job, options, scored, scored.with_locks(fixed), today, reporter)
    if options.why:
        outcome = results.what_if_outcome(scored, options.why, result)
        claimed(job).update(state=Job.State.DONE, outcome=outcome)
    elif options.trial:
        claimed(job).update(state=Job.State.DONE, outcome=results.trial_outcome(scored, result))
    else:
        # A bound that was proved with further cells held says nothing about the whole roster.
        proof_key = scored.proof_key() if fixed == scored.fixed(today) else ""
        results.store(job, scored, result, proof_key, reporter.trace)


def _fixed_cells(job: Job, options: Options, scored: ScoredRoster, today: int) -> set[Place]:
    """The cells that a job must keep: fixed ones, those edited since, and those not selected."""
    fixed = scored.fixed(today)
    fixed |= {place for place, revision in scored.revisions.items() if revision > job.revision}
    if options.only:
        selected = {(scored.compiled.position.get(nurse), day) for nurse, day in options.only}
        every_cell = product(range(len(scored.grid)), scored.model.period.days)
        fixed |= {place for place in every_cell if place not in selected}
    return fixed


def _solve(
    job: Job,
    options: Options,
    scored: ScoredRoster,
    problem: Problem,
    today: int,
    reporter: _Reporter,
) -> Result:
    period, stays_close = scored.model.period, options.stay_close and not scored.is_empty
    return solve(
        with_alternative(problem, options.why) if options.why else problem,
        method=options.method,
        time_limit=options.seconds,
        threads=settings.OPTIMISER_THREADS,
        low_priority=job.queue == Queue.BATCH,
        until_settled=options.until_settled,
        seed=job.pk,
        start=scored.model.to_roster(scored.grid),
        stay_close=stays_close and ("in_ties" if options.why else "but_for_starters"),
        look_ahead=options.look_ahead,
        today=period.date(today),
        absences={
            problem.nurses[nurse].id: list(map(period.date, days))
            for nurse, days in scored.compiled.absences.items()
        },
        progress=reporter.progress,
        stop=lambda: reporter.stopped,
    )

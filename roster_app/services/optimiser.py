"""Running a job, in the worker."""

import logging
import os
import time
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from roster_app.models import Job
from roster_app.services import editing, heartbeats, publishing
from roster_app.services.jobs import Options
from roster_app.services.sheets import Sheet
from solver import InputError, Progress, Result, Score
from solver.explain import why
from solver.model import Model
from solver.problem import Lock
from solver.running import Options as SolverOptions
from solver.running import Supervisor
from solver.scoring.scorer import score_grid
from solver.solving import default_threads
from solver.variants.hindsight import with_hindsight

logger = logging.getLogger(__name__)

_REPORT_SECONDS = 0.2
_OVERRUN_SECONDS = 900
"""Room for the first compilation on a slow machine."""
FAULT = "The optimiser met a fault, which is in the server's log. The roster is as it was."


def run_job(job_id: int) -> None:
    claimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, heartbeat=timezone.now(), attempts=F("attempts") + 1
    )
    if not claimed:
        return
    job = Job.objects.select_related("roster__ward", "user").get(pk=job_id)
    deadline = time.monotonic() + Options(**job.options).seconds + _OVERRUN_SECONDS
    ended = heartbeats.repeat(lambda: _beat(job, deadline), after=heartbeats.BEAT_SECONDS)
    try:
        _solve(job)
    except InputError as error:
        _ours(job).update(state=Job.State.FAILED, error=f"This could not be optimised: {error}.")
    except Exception:
        logger.exception("Job %s failed", job_id)
        _ours(job).update(state=Job.State.FAILED, error=FAULT)
    finally:
        ended.set()


def _beat(job: Job, deadline: float) -> None:
    """Celery's solo pool has no time limits, and a stuck kernel ends only with its process."""
    if time.monotonic() > deadline:
        logger.error("Job %s is far past its time limit, so its worker is ended", job.pk)
        os._exit(1)
    _ours(job).update(heartbeat=timezone.now())


def _ours(job: Job) -> QuerySet[Job]:
    """Empty once the job has been cancelled, or taken for dead and given to another worker."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)


class _Reporter:
    """Writes progress to the job's row a few times a second, and learns there of a stop."""

    def __init__(self, job: Job) -> None:
        self.job, self.stopped, self.written = job, False, 0.0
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
            self.stopped = not _ours(self.job).filter(stop_requested=False).update(trace=self.trace)


def _solve(job: Job) -> None:
    options, sheet = Options(**job.options), Sheet(job.roster)
    model = sheet.model
    today = 0 if options.for_demo or options.trial else min(sheet.today, job.roster.days)
    usually_fixed = sheet.fixed(today)
    fixed = usually_fixed | {
        place for place, revision in sheet.revisions.items() if revision > job.revision
    }
    if options.only:
        chosen = {(sheet.plan.position.get(nurse), day) for nurse, day in options.only}
        fixed |= {
            (n, day)
            for n in range(len(sheet.grid))
            for day in model.period.days
            if (n, day) not in chosen
        }
    start = model.to_roster(sheet.grid)
    locks = tuple(
        Lock(
            nurse=(name := model.problem.nurses[nurse].id),
            date=model.period.date(day),
            shift=start[name][day],
        )
        for nurse, day in sorted(fixed)
    )
    problem = model.problem.model_copy(update={"locks": locks})
    locked = Model(why.forcing(problem, options.why) if options.why else problem)
    reporter = _Reporter(job)
    supervisor = Supervisor(
        SolverOptions(
            method=options.method,
            time_limit=options.seconds,
            threads=settings.OPTIMISER_THREADS or default_threads(),
            seed=job.pk,
            stay_close=options.stay_close and not sheet.is_empty,
            look_ahead=options.look_ahead,
            penalty_first=bool(options.why),
            today=today,
        ),
        reporter.progress,
        lambda: reporter.stopped,
    )
    result = supervisor.solve(
        locked, start, lambda m: with_hindsight(m, sheet.grid, today, sheet.plan.absences)
    )
    if options.why:
        answer = why.answer(model, options.why, start, sheet.score, result)
        outcome = {
            "answer": answer.sentence,
            "changes": answer.changes,
            "problem": sheet.plan.fingerprint,
        }
        _ours(job).update(state=Job.State.DONE, outcome=outcome | {"warnings": result.warnings})
        return
    if options.trial:
        _ours(job).update(state=Job.State.DONE, outcome=_side_by_side(sheet, start, result))
        return
    proof_key = sheet.proof_key() if fixed == usually_fixed else ""
    _store(job, options, sheet, result, proof_key, reporter.trace)


@transaction.atomic
def _store(
    job: Job, options: Options, before: Sheet, result: Result, proof_key: str, trace: list[Any]
) -> None:
    job.roster.ward.lock()
    stopped = _ours(job).filter(stop_requested=True).exists()
    if not _ours(job).update(state=Job.State.DONE, trace=trace):
        return
    roster = editing.locked_roster(job.roster)
    now, current = Sheet(roster), editing.contents_of(roster)
    wanted, spared = {}, 0
    for name, row in result.roster.items():
        nurse = now.plan.position.get(int(name))
        for day, duty in enumerate(row if nurse is not None else ()):
            now.plan.stored_duty(nurse or 0, duty)  # Refuses the result if the shift is gone.
            contents = current.get((int(name), day), editing.Contents())
            if contents.locked or now.revisions.get((nurse or 0, day), 0) > job.revision:
                spared += contents.duty != duty
            else:
                wanted[int(name), day] = contents._replace(duty=duty)
    step = editing.record_step(roster, job.user, current, wanted)
    roster.seen = before.plan.fingerprint
    roster.bound, roster.bound_holds_for = result.bound, proof_key
    roster.save(update_fields=["seen", "bound", "bound_holds_for"])
    after = Sheet(roster)
    outcome = {
        "seconds": round(result.seconds, 1),
        "stopped": stopped,
        "revision": roster.revision,
        "penalty": after.score.penalty,
        "proved": after.distance_from_best == 0,
        "spared": spared,
        "illegal": result.score.hard > 0,
        "impossible": result.impossible,
        "conflicts": [
            c.as_json() | {"days": list(map(now.model.period.day, c.dates))}
            for c in result.conflicts
        ],
        "warnings": result.warnings,
        "details": result.said_details,
        "rules": _before_and_after(now.score, after.score),
    }
    Job.objects.filter(pk=job.pk).update(step=step, outcome=outcome, reviewed=options.for_demo)
    if options.for_demo:
        publishing.publish(roster, None, roster.revision, reason="The demo's first rosters.")


def _side_by_side(sheet: Sheet, start: dict[str, list[str]], result: Result) -> dict[str, Any]:
    """Both are held to every rule. The result is on offer if it changes no past day."""
    theirs = score_grid(sheet.model, sheet.model.to_grid(result.roster))
    changes = why.changed_cells(start, result.roster)
    return {
        "trial": [
            {"hard": score.hard, "penalty": score.penalty} for score in (sheet.strict, theirs)
        ],
        "rules": _before_and_after(sheet.strict, theirs),
        "differing": len(changes),
        "changes": changes if all(day >= sheet.today for _, day, _ in changes) else [],
        "problem": sheet.plan.fingerprint,
    }


def _before_and_after(before: Score, after: Score) -> list[dict[str, Any]]:
    rules: dict[tuple[bool, str], dict[str, Any]] = {}
    for when, score in (("before", before), ("after", after)):
        for violation in score.violations:
            line = {"title": violation.title, "hard": violation.hard > 0, "before": 0, "after": 0}
            rules.setdefault((not violation.hard, violation.title), line)[when] += (
                violation.hard or violation.cost
            )
    return [rules[key] for key in sorted(rules)]

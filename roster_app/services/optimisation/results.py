"""What becomes of the optimiser's result: cells in the draft, and an outcome on the job."""

from typing import Any

from django.db import transaction
from django.dispatch import Signal

from roster_app.models import Job
from roster_app.services.optimisation.jobs import claimed
from roster_app.services.rosters import editing
from roster_app.services.rosters.editing import Contents, Key
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.explain import Alternative, answer_what_if, changed_cells
from solver.scoring import Score, score_grid
from solver.solving import Result

Outcome = dict[str, Any]

result_stored = Signal()
"""Sent with `job`, inside the transaction that has stored its cells."""


@transaction.atomic
def store(job: Job, solved: ScoredRoster, result: Result, proof_key: str, trace: list[Any]) -> None:
    """Write the result as one undo entry. `solved` is the roster as the optimiser was given it."""
    job.roster.ward.lock()
    stopped = claimed(job).filter(stop_requested=True).exists()
    if not claimed(job).update(state=Job.State.DONE, trace=trace):
        return
    roster = editing.locked_roster(job.roster)
    before, current = ScoredRoster(roster), editing.contents_of(roster)
    wanted, spared = _cells_to_write(job, before, current, result)
    undo_entry = editing.record_changes(roster, job.user, current, wanted)
    roster.seen = solved.compiled.fingerprint
    roster.bound, roster.bound_holds_for = result.bound, proof_key
    roster.save(update_fields=["seen", "bound", "bound_holds_for"])
    outcome = _outcome(result, before, ScoredRoster(roster)) | {
        "stopped": stopped,
        "spared": spared,
    }
    Job.objects.filter(pk=job.pk).update(undo_entry=undo_entry, outcome=outcome)
    result_stored.send(Job, job=job)


def _cells_to_write(
    job: Job, now: ScoredRoster, current: dict[Key, Contents], result: Result
) -> tuple[dict[Key, Contents], int]:
    """The result's cells, and how many are spared because they were edited or locked meanwhile."""
    wanted, spared = {}, 0
    for name, row in result.roster.items():
        if (nurse := now.compiled.position.get(int(name))) is None:
            continue
        for day, duty in enumerate(row):
            now.compiled.stored_duty(nurse, duty)  # Refuses the result if the shift is gone.
            contents = current.get((int(name), day), Contents())
            if contents.locked or now.revisions.get((nurse, day), 0) > job.revision:
                spared += contents.duty != duty
            else:
                wanted[int(name), day] = contents._replace(duty=duty)
    return wanted, spared


def _outcome(result: Result, before: ScoredRoster, after: ScoredRoster) -> Outcome:
    return {
        "seconds": round(result.seconds, 1),
        "revision": after.roster.revision,
        "penalty": after.score.penalty,
        "proved": after.distance_from_best == 0,
        "illegal": result.score.hard > 0,
        "impossible": result.impossible,
        "conflicts": [
            conflict.as_json() | {"days": list(map(after.model.period.day, conflict.dates))}
            for conflict in result.conflicts
        ],
        "warnings": result.warnings,
        "details": list(result.described_details.items()),
        "rules": _before_and_after(before.score, after.score),
    }


def what_if_outcome(scored: ScoredRoster, alternative: Alternative, result: Result) -> Outcome:
    """What an alternative would cost, and the cells that it would change."""
    roster = scored.model.to_roster(scored.grid)
    answer = answer_what_if(scored.model, alternative, roster, scored.score, result)
    return {
        "answer": answer.sentence,
        "changes": answer.changes,
        "problem": scored.compiled.fingerprint,
        "warnings": result.warnings,
    }


def trial_outcome(scored: ScoredRoster, result: Result) -> Outcome:
    """The draft beside the result, both held to every rule.

    The result is on offer if it changes no past day.
    """
    optimised = score_grid(scored.model, scored.model.to_grid(result.roster))
    changes = changed_cells(scored.model.to_roster(scored.grid), result.roster)
    return {
        "trial": [
            {"hard": score.hard, "penalty": score.penalty} for score in (scored.strict, optimised)
        ],
        "rules": _before_and_after(scored.strict, optimised),
        "differing": len(changes),
        "changes": changes if all(day >= scored.today for _, day, _ in changes) else [],
        "problem": scored.compiled.fingerprint,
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

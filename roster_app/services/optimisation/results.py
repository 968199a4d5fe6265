"""What becomes of the optimiser's result: cells in the draft, and an outcome on the job."""

from collections import defaultdict
from typing import Any

from django.dispatch import Signal

from roster_app.models import Job
from roster_app.services.drafts import editing
from roster_app.services.drafts.editing import Contents
from roster_app.services.drafts.jobs import Options, claimed
from roster_app.services.facts.snapshots import Key
from roster_app.services.platform.writing import lock, writing
from roster_app.services.problems.scored_roster import ScoredRoster, hard_count
from roster_app.services.problems.summary import summarise
from solver.explain import Alternative, OpenShift, Places, answer_what_if, changed_cells
from solver.scoring import Score, Violation, score_grid
from solver.solving import Result

Outcome = dict[str, Any]

_NEAR_POINTS, _NEAR_SHARE = 10, 0.05

result_stored = Signal()
"""A signal that is sent with `job`, inside the transaction that has stored its cells."""


@writing()
def store(job: Job, solved: ScoredRoster, result: Result, proof_key: str, trace: list[Any]) -> None:
    """Write the result as one undo entry. `solved` is the roster as the optimiser was given it."""
    lock(job.roster.ward)
    stopped = claimed(job).filter(stop_requested=True).exists()
    if not claimed(job).update(state=Job.State.DONE, trace=trace, preview={}):
        return
    roster = editing.locked_roster(job.roster)
    before, current = ScoredRoster(roster), editing.contents_of(roster)
    wanted, spared = _cells_to_write(job, solved, before, current, result)
    undo_entry = editing.record_changes(roster, job.user, current, wanted)
    roster.seen = solved.compiled.fingerprint
    roster.bound, roster.bound_holds_for = result.bound, proof_key
    roster.save(update_fields=["seen", "bound", "bound_holds_for"])
    after = ScoredRoster(roster)
    is_final = result.optimal or result.impossible or after.distance_from_best == 0
    # After staying close, the draft would itself be what a longer search stays close to.
    may_improve = not is_final and (after.score.hard > 0 or not Options(**job.options).stay_close)
    outcome = _outcome(result, before, after) | {
        "stopped": stopped,
        "spared": spared,
        "may_improve": may_improve,
        "is_far": may_improve and result.settled and not _is_near_the_best(after),
    }
    Job.objects.filter(pk=job.pk).update(undo_entry=undo_entry, outcome=outcome)
    result_stored.send(Job, job=job)


def _is_near_the_best(scored: ScoredRoster) -> bool:
    distance = scored.distance_from_best
    return distance is not None and distance <= max(
        _NEAR_POINTS, _NEAR_SHARE * scored.score.penalty
    )


def _cells_to_write(
    job: Job, solved: ScoredRoster, now: ScoredRoster, current: dict[Key, Contents], result: Result
) -> tuple[dict[Key, Contents], int]:
    """The result's cells, and how many are spared because they were edited or locked meanwhile."""
    wanted, spared = {}, 0
    for name, row in result.roster.items():
        if (nurse := now.compiled.position.get(int(name))) is None:
            continue
        for day, code in enumerate(row):
            duty = solved.compiled.stored_cell(solved.model.duties.number(code))
            # This refuses the result if the shift is gone.
            if now.compiled.stored_duty(nurse, duty) == now.grid[nurse][day]:
                continue
            contents = current.get((int(name), day), Contents())
            if contents.locked or now.revisions.get((nurse, day), 0) > job.revision:
                spared += 1
            else:
                wanted[int(name), day] = contents._replace(duty=duty)
    return wanted, spared


def _outcome(result: Result, before: ScoredRoster, after: ScoredRoster) -> Outcome:
    return {
        "seconds": round(result.seconds, 1),
        "revision": after.roster.revision,
        "penalty": after.score.penalty,
        "proved": after.distance_from_best == 0,
        "settled": result.settled,
        "summaries": [summarise(scored)._asdict() for scored in (before, after)],
        "illegal": result.score.hard > 0,
        "impossible": result.impossible,
        "conflicts": [
            conflict.as_json() | {"days": list(map(after.model.period.day, conflict.dates))}
            for conflict in result.conflicts
        ],
        "warnings": result.warnings,
        "details": list(result.described_details.items()),
        "rules": _before_and_after((before.score, before.unmet), (after.score, after.unmet)),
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
    model, grid = scored.model, scored.model.to_grid(result.roster)
    optimised = score_grid(model, grid)
    both = (
        (scored.strict, Places(model, scored.grid).unmet()),
        (optimised, Places(model, grid).unmet()),
    )
    changes = changed_cells(scored.model.to_roster(scored.grid), result.roster)
    return {
        "trial": [
            {"hard": hard_count(score.violations, unmet), "penalty": score.penalty}
            for score, unmet in both
        ],
        "rules": _before_and_after(*both),
        "differing": len(changes),
        "changes": changes if all(day >= scored.today for _, day, _ in changes) else [],
        "problem": scored.compiled.fingerprint,
    }


def _before_and_after(*scores: tuple[Score, list[OpenShift]]) -> list[dict[str, Any]]:
    """Compare two scores rule by rule. Each comes with what its roster leaves unmet."""
    rules: dict[tuple[bool, str], dict[str, Any]] = {}
    for when, (score, unmet) in zip(("before", "after"), scores, strict=True):
        groups: dict[tuple[bool, str], list[Violation]] = defaultdict(list)
        for violation in score.violations:
            groups[not violation.hard, violation.title].append(violation)
        for (is_soft, title), own in groups.items():
            line = {"title": title, "hard": not is_soft, "before": 0, "after": 0}
            amount = sum(v.cost for v in own) if is_soft else hard_count(own, unmet)
            rules.setdefault((is_soft, title), line)[when] = amount
    return [rules[key] for key in sorted(rules)]

"""The best roster so far, shown on the page while a job runs. The draft changes only at its end."""

import contextlib

from roster_app.models import Job, Roster
from roster_app.services.problems.scored_roster import ScoredRoster
from solver import problem


def as_preview(solved: ScoredRoster, rows: problem.Roster) -> dict[str, list[str]]:
    stored = {
        code: solved.compiled.stored_cell(duty)
        for duty, code in enumerate(solved.model.duties.codes)
    }
    return {name: [stored[code] for code in row] for name, row in rows.items()}


def is_showing(job: Job | None) -> bool:
    return bool(job and job.state == Job.State.RUNNING and job.preview)


def scored_with_preview(roster: Roster, job: Job | None) -> ScoredRoster:
    """The roster as it would stand if its running job ended now."""
    scored = ScoredRoster(roster)
    if not job or not is_showing(job):
        return scored
    for name, row in job.preview.items():
        if (nurse := scored.compiled.position.get(int(name))) is None:
            continue
        for day, cell in enumerate(row[: roster.days]):
            is_edited = scored.revisions.get((nurse, day), 0) > job.revision
            if not is_edited and (nurse, day) not in scored.locked:
                with contextlib.suppress(problem.InputError):  # the shift has gone meanwhile
                    scored.grid[nurse][day] = scored.compiled.stored_duty(nurse, cell)
    return scored

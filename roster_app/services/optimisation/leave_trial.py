"""Solving each roster that some leave touches, in the worker, to see if it can be covered."""

import datetime as dt
from typing import Any

from django.conf import settings

from roster_app.i18n import _, ngettext
from roster_app.models import Job, Leave, Roster
from roster_app.services.drafts import jobs
from roster_app.services.leave import impact
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.live_roster import LiveRoster
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import changed_cells
from solver.i18n import format_date, join_parts
from solver.problem import Problem
from solver.solving import Progress, Result, solve

_MOST_LISTED = 12


def run(job: Job, leave_id: int, seconds: float) -> None:
    """Try the leave in each roster that it touches, and store the verdicts as the job's outcome."""
    ward, verdicts = job.roster.ward, []
    if leave := Leave.objects.filter(pk=leave_id).select_related("nurse", "kind").first():
        verdicts = [
            _Trial(job, roster, leave, seconds).verdict()
            for roster in impact.periods_of(ward, leave)
            if jobs.claimed(job).exists()
        ]
    outcome = {"verdicts": verdicts, "ward": str(ward.cache_key)}
    # It is read on the leave's page, and leaves nothing to keep or undo on the roster's.
    jobs.claimed(job).update(state=Job.State.DONE, outcome=outcome, reviewed=True)


class _Trial:
    """Solves a roster with and without the leave. A published one changes as little as it can."""

    def __init__(self, job: Job, roster: Roster, leave: Leave, seconds: float) -> None:
        self.job, self.roster, self.leave, self.seconds = job, roster, leave, seconds
        self.scored: ScoredRoster | None = None
        if roster.pk:
            self.scored = LiveRoster(roster) if roster.published_id else ScoredRoster(roster)

    def verdict(self) -> dict[str, Any]:
        problem = (
            self.scored.with_locks(self.scored.fixed())
            if self.scored
            else build_problem(self.roster).problem
        )
        days = [] if self.leave.is_part_of_day else impact.days_within(self.leave, self.roster)
        away = dict.fromkeys(impact.posts_in(problem, self.leave), days)
        result = self._solve(impact.with_leave(problem, self.leave), away)
        without = self._solve(problem, {}) if result.score.hard else result
        is_covered = result.score.hard <= without.score.hard
        sentence, details = (
            self._covered(result) if is_covered else self._not_covered(result, without)
        )
        return {
            "period": self.roster.period,
            "is_covered": is_covered,
            "sentence": sentence,
            "details": details[:_MOST_LISTED],
            "more": max(len(details) - _MOST_LISTED, 0),
        }

    def _solve(self, problem: Problem, away: dict[str, list[dt.date]]) -> Result:
        is_published, is_legal = bool(self.roster.published_id), False

        def note(progress: Progress) -> None:
            nonlocal is_legal
            is_legal = not (progress.compiling or progress.hard)

        under_way: dict[str, Any] = {}
        if scored := self.scored:
            absences = {
                problem.nurses[nurse].id: list(map(scored.model.period.date, days))
                for nurse, days in scored.compiled.absences.items()
            }
            for post, dates in away.items() if is_published else ():
                absences[post] = [*absences.get(post, ()), *dates]
            under_way = {
                "start": scored.model.to_roster(scored.grid),
                "today": self.roster.ward.today,
                "absences": absences,
                "stay_close": is_published,
            }
        return solve(
            problem,
            time_limit=self.seconds,
            threads=settings.OPTIMISER_THREADS,
            seed=self.job.pk,
            progress=note,
            # Where nothing is published, any legal roster answers the question.
            stop=lambda: is_legal and not is_published,
            **under_way,
        )

    def _covered(self, result: Result) -> tuple[str, list[str]]:
        if result.score.hard:
            return _(
                "The best roster found breaks rules even without this leave, and no more with it."
            ), []
        if not (self.scored and self.roster.published_id):
            return _("The days can be covered: a roster with this leave breaks no rule."), []
        if not (changes := self._changes(self.scored, result)):
            return _("The days are covered, and nobody else's shifts need to change."), []
        sentence = ngettext(
            "The days can be covered by changing %(count)s other day in the roster.",
            "The days can be covered by changing %(count)s other days in the roster.",
            len(changes),
        )
        if self.scored.score.hard:
            also = _("That also mends what is open or broken in it now.")
            return join_parts((sentence, also), " "), changes
        return sentence, changes

    def _not_covered(self, result: Result, without: Result) -> tuple[str, list[str]]:
        known = {violation.sentence for violation in without.score.violations}
        broken = [v.sentence for v in result.score.violations if v.hard and v.sentence not in known]
        if result.impossible and not without.score.hard:
            return _(
                "The ward's own people cannot cover the days. The nearest roster breaks this:"
            ), broken
        return _("No cover was found in the time. The nearest roster breaks this:"), broken

    def _changes(self, scored: ScoredRoster, result: Result) -> list[str]:
        """Describe the changed cells in sentences, without the days of the leave itself."""
        model = scored.model
        found: list[str] = []
        changed = changed_cells(model.to_roster(scored.grid), result.roster)
        for name, day, cell in sorted(changed, key=lambda change: change[1]):
            row, date = model.index_of[name], model.period.date(day)
            post = scored.compiled.nurses[row]
            if post.person_id != self.leave.nurse.person_id or not self.leave.covers(date):
                before, after = (
                    model.duties.describe(duty) if duty else _("Day off")
                    for duty in (scored.grid[row][day], model.duties.number(cell))
                )
                found.append(
                    _(
                        "%(nurse)s, %(date)s: %(before)s → %(after)s",
                        nurse=post,
                        date=format_date(date, "MMMEd"),
                        before=before,
                        after=after,
                    )
                )
        return found

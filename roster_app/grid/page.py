"""The whole roster page."""

from itertools import groupby

from roster_app.grid.fragments import Fragment, digest
from roster_app.grid.job import job_fragments
from roster_app.grid.panel import panel_groups
from roster_app.grid.table import Table
from roster_app.models import Job, Roster, User
from roster_app.services.optimisation import jobs
from roster_app.services.rosters.compiled_rules import Place
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.i18n import active_language


class RosterPage:
    def __init__(self, roster: Roster, user: User, *, by_nurse: bool = False) -> None:
        # The job first: if it ends in between, the page shows its cells early rather than late.
        job = jobs.latest_job(roster)
        self.roster = roster = Roster.objects.select_related("ward").get(pk=roster.pk)
        self.scored, self.by_nurse = ScoredRoster(roster), by_nurse
        self.table = Table(self.scored, self._changed_by(job))
        self.rows, self.cover = self.table.rows(), self.table.cover()
        self.groups = panel_groups(self.scored, by_nurse=by_nurse)
        self.run, self.progress, self.review = job_fragments(job)
        unfilled = self.scored.missing
        self.status = self._status(unfilled)
        advice = {
            "shortages": self.scored.shortages,
            "open": 0 if self.scored.is_empty else unfilled,
        }
        self.advice = Fragment("advice", "advice", roster=roster.pk, **advice)
        self.history_warning = Fragment(
            "history-warning", "history_warning", text=roster.history_warning
        )
        undone = set(
            roster.undo_entries.filter(user=user).values_list("undone", flat=True).distinct()
        )
        self.undo_redo = Fragment(
            "undo-redo", "undo_redo", undo=False in undone, redo=True in undone
        )
        self.penalty = Fragment("penalty", "penalty", penalty=self.scored.score.penalty)

    @property
    def sections(self) -> list[tuple[str, list[Fragment]]]:
        return [
            (title, [row for _, row in rows])
            for title, rows in groupby(self.rows, lambda row: row[0])
        ]

    @property
    def fragments(self) -> list[Fragment]:
        others = [
            self.status,
            self.undo_redo,
            self.run,
            self.progress,
            self.review,
            self.advice,
            self.history_warning,
            self.penalty,
        ]
        return [*(row for _, row in self.rows), *self.cover, *self.groups, *others]

    @property
    def layout(self) -> str:
        """When this changes, fragments no longer fit, and the page is loaded again."""
        letters = [shift.letter for shift in self.scored.compiled.shifts.values()]
        sections = [(title, [row.id for row in rows]) for title, rows in self.sections]
        return digest(
            (
                sections,
                len(self.cover),
                len(self.groups),
                self.table.earlier,
                self.table.days,
                letters,
                active_language(),
            )
        )

    def _changed_by(self, job: Job | None) -> set[Place]:
        if not job or job.reviewed or not job.undo_entry or job.undo_entry.undone:
            return set()
        position = self.scored.compiled.position
        return {
            (position[nurse], day) for nurse, day, *_ in job.undo_entry.changes if nurse in position
        }

    def _status(self, unfilled: int) -> Fragment:
        scored, roster = self.scored, self.roster
        cost, empty = scored.score.cost, scored.is_empty
        return Fragment(
            "status",
            "status",
            is_draft=roster.is_draft,
            version=roster.versions.count(),
            is_live=roster.published_id is not None,
            empty=empty,
            unfilled=unfilled,
            broken=sum(v.hard > 0 and v.rule != "cover" for v in scored.score.violations)
            if cost.hard
            else 0,
            requests=sum(totals.requests for totals in scored.totals),
            granted=sum(totals.granted for totals in scored.totals),
            distance=scored.distance_from_best,
            rescored=not empty and roster.is_draft and roster.seen != scored.compiled.fingerprint,
        )

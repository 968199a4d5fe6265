"""The whole roster page."""

from itertools import groupby

from roster_app.grid.fragments import Fragment, digest
from roster_app.grid.job import job_fragments
from roster_app.grid.panel import panel_groups
from roster_app.grid.table import Table
from roster_app.models import Job, Roster, User
from roster_app.services import jobs
from roster_app.services.plans import Place
from roster_app.services.sheets import Sheet


class RosterPage:
    def __init__(self, roster: Roster, user: User, *, by_nurse: bool = False) -> None:
        # The job first: if it ends in between, the page shows its cells early rather than late.
        job = jobs.latest_job(roster)
        self.roster = roster = Roster.objects.select_related("ward").get(pk=roster.pk)
        self.sheet, self.by_nurse = Sheet(roster), by_nurse
        self.table = Table(self.sheet, self._changed_by(job))
        self.rows, self.cover = self.table.rows(), self.table.cover()
        self.groups = panel_groups(self.sheet, by_nurse=by_nurse)
        self.run, self.progress, self.review = job_fragments(job)
        unfilled = sum(shift.missing for shift in self.sheet.open_shifts)
        self.status = self._status(unfilled)
        advice = {"shortages": self.sheet.shortages, "open": 0 if self.sheet.is_empty else unfilled}
        self.advice = Fragment("advice", "advice", roster=roster.pk, **advice)
        self.knock_on = Fragment("knock-on", "knock_on", text=roster.knock_on)
        undone = set(roster.steps.filter(user=user).values_list("undone", flat=True).distinct())
        self.history = Fragment("history", "history", undo=False in undone, redo=True in undone)
        self.penalty = Fragment("penalty", "penalty", penalty=self.sheet.score.penalty)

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
            self.history,
            self.run,
            self.progress,
            self.review,
            self.advice,
            self.knock_on,
            self.penalty,
        ]
        return [*(row for _, row in self.rows), *self.cover, *self.groups, *others]

    @property
    def layout(self) -> str:
        """When this changes, fragments no longer fit, and the page is loaded again."""
        letters = [shift.letter for shift in self.sheet.plan.shifts.values()]
        sections = [(title, [row.id for row in rows]) for title, rows in self.sections]
        return digest(
            (
                sections,
                len(self.cover),
                len(self.groups),
                self.table.earlier,
                self.table.days,
                letters,
            )
        )

    def _changed_by(self, job: Job | None) -> set[Place]:
        if not job or job.reviewed or not job.step or job.step.undone:
            return set()
        position = self.sheet.plan.position
        return {(position[nurse], day) for nurse, day, *_ in job.step.changes if nurse in position}

    def _status(self, unfilled: int) -> Fragment:
        sheet, roster = self.sheet, self.roster
        cost, empty = sheet.score.cost, sheet.is_empty
        return Fragment(
            "status",
            "status",
            is_draft=roster.is_draft,
            version=roster.versions.count(),
            is_live=roster.published_id is not None,
            empty=empty,
            unfilled=unfilled,
            broken=sum(v.hard > 0 and v.rule != "cover" for v in sheet.score.violations)
            if cost.hard
            else 0,
            requests=sum(totals.requests for totals in sheet.totals),
            granted=sum(totals.granted for totals in sheet.totals),
            distance=sheet.distance_from_best,
            rescored=not empty and roster.is_draft and roster.seen != sheet.plan.fingerprint,
        )

"""The whole roster page."""

import statistics
from collections import defaultdict
from collections.abc import Container
from functools import cached_property
from itertools import groupby

from roster_app.grid.cover import lines_of
from roster_app.grid.fragments import Fragment, digest
from roster_app.grid.frame import frame_of
from roster_app.grid.job import job_fragments
from roster_app.grid.panel import costly_groups, urgent_groups
from roster_app.grid.rows import Rows
from roster_app.models import Job, Roster, User
from roster_app.services.drafts import jobs
from roster_app.services.optimisation import previews
from roster_app.services.platform.caching import state_of
from roster_app.services.problems.compiled_rules import Place
from roster_app.services.problems.summary import Summary, far_from_hours, summarise
from solver.i18n import active_language

_MOST_DAYS_BESIDE_PANEL = 21
_MOST_STICKY_COVER_LINES = 7


def is_up_to_date(roster: Roster, seen: Container[str], layout: str, *, by_nurse: bool) -> bool:
    """Whether a page lacks nothing. Most polls end here, without scoring the roster."""
    job = jobs.latest_job(roster)
    return not (job and job.is_active) and _state(roster, job, layout, by_nurse).digest in seen


def _state(roster: Roster, job: Job | None, layout: str, by_nurse: bool) -> Fragment:
    """An invisible fragment. While it is unchanged and no job is active, so is the whole page."""
    stored = [getattr(roster, field.attname) for field in Roster._meta.fields]
    ward, of_job = roster.ward, job and (job.pk, job.state, job.reviewed)
    state = stored, state_of(ward), of_job, layout, by_nurse, active_language()
    return Fragment("state", "state", state=digest(state))


class RosterPage:
    def __init__(self, roster: Roster, user: User, *, by_nurse: bool = False) -> None:
        # The job first: if it ends in between, the page shows its cells early rather than late.
        job = jobs.latest_job(roster)
        self.roster = roster = Roster.objects.select_related("ward").get(pk=roster.pk)
        self.scored = scored = previews.scored_with_preview(roster, job)
        self.frame, self.by_nurse = frame_of(scored), by_nurse
        summary, far = summarise(scored), far_from_hours(scored)
        self.rows = Rows(scored, self.frame, self._changed_by(job), far).by_grade()
        self.cover = self._cover_lines()
        self.urgent = urgent_groups(scored, self.frame, far)
        self.costly = costly_groups(scored, self.frame, by_nurse=by_nurse)
        self.run, self.progress, self.review = job_fragments(job)
        distance = scored.distance_from_best
        self.distance = Fragment("distance", "distance", distance=distance)
        self.status = self._status(summary, distance, is_preview=previews.is_showing(job))
        unfilled, shortages = (0 if summary.is_empty else summary.unfilled), scored.shortages
        self.advice = Fragment(
            "advice",
            "advice",
            roster=roster.pk,
            shortages=shortages,
            open=unfilled,
            leaderless=0 if summary.is_empty else summary.leaderless,
        )
        self.unknown = self._unknown_days()
        self.history_warning = Fragment(
            "history-warning", "history_warning", text=roster.history_warning
        )
        self.must_act = bool(shortages or roster.history_warning) + (
            0 if summary.is_empty else unfilled + summary.leaderless + summary.broken
        )
        count = self.must_act + len(far)
        self.count = Fragment("to-look-at", "to_look_at", count=count, is_bad=self.must_act > 0)
        self.all_clear = Fragment("all-clear", "all_clear", count=count, empty=summary.is_empty)
        undone = set(
            roster.undo_entries.filter(user=user).values_list("undone", flat=True).distinct()
        )
        self.undo_redo = Fragment(
            "undo-redo", "undo_redo", no_undo=False not in undone, no_redo=True not in undone
        )
        self.penalty = Fragment("penalty", "penalty", penalty=scored.score.penalty)
        self.state = _state(roster, job, self.layout, by_nurse)

    @cached_property
    def sections(self) -> list[tuple[str, list[Fragment]]]:
        return [
            (title, [row for _, row in rows])
            for title, rows in groupby(self.rows, lambda row: row[0])
        ]

    @property
    def groups(self) -> list[Fragment]:
        return [*self.urgent, *self.costly]

    @property
    def fragments(self) -> list[Fragment]:
        others = [
            self.status,
            self.undo_redo,
            self.run,
            self.progress,
            self.review,
            self.advice,
            self.unknown,
            self.history_warning,
            self.count,
            self.all_clear,
            self.penalty,
            self.distance,
            self.state,
        ]
        return [*(row for _, row in self.rows), *self.cover, *self.groups, *others]

    @cached_property
    def layout(self) -> str:
        """A digest of the page's shape. If it changes, fragments don't fit and the page reloads."""
        frame = self.frame
        return digest(
            (
                [(title, [row.id for row in rows]) for title, rows in self.sections],
                (len(self.cover), len(self.urgent), len(self.costly)),
                (frame.earlier_days, frame.days, frame.role_marks),
                (frame.has_target_shifts, frame.has_target_hours),
                [shift.letter for shift in self.scored.compiled.shifts.values()],
                active_language(),
            )
        )

    @property
    def starts_folded(self) -> bool:
        """Whether the panel starts folded: on a long roster, unless it has something to say."""
        has_job = self.progress.context["active"] or self.review.context
        is_quiet = not (self.must_act or has_job or self.by_nurse or self.unknown.context["dates"])
        return is_quiet and self.roster.days > _MOST_DAYS_BESIDE_PANEL

    @property
    def has_sticky_cover(self) -> bool:
        return len(self.frame.cover) <= _MOST_STICKY_COVER_LINES

    @property
    def measures(self) -> dict[str, int]:
        """What the styles need to know to fit the grid to the screen."""
        shifts = self.scored.compiled.shifts.values()
        return {
            "days": self.roster.days,
            "people": len(self.rows),
            "sections": len(self.sections),
            "cover-lines": len(self.frame.cover),
            # One long code is cut short, rather than widening every day.
            "letters": statistics.median_low([len(shift.letter) for shift in shifts] or [1]),
        }

    @property
    def weeks(self) -> int:
        return -(-self.roster.days // 7)

    @property
    def filters(self) -> tuple[list[tuple[str, str]], ...]:
        """The grades, and then the skills, each with the ids of those who have it."""
        grades: dict[str, list[str]] = defaultdict(list)
        skills: dict[str, list[str]] = defaultdict(list)
        for (grade, _row), nurse in zip(self.rows, self.scored.model.problem.nurses, strict=True):
            grades[grade].append(nurse.id)
            for skill in (*nurse.skills, *nurse.secondary_skills):
                skills[skill].append(nurse.id)
        return tuple(
            [(name, " ".join(ids)) for name, ids in holders]
            for holders in (grades.items(), sorted(skills.items()))
        )

    def _cover_lines(self) -> list[Fragment]:
        scored, frame = self.scored, self.frame
        # An empty draft lacks everyone, so nothing in it is marked.
        is_empty = scored.is_empty
        fragments: list[Fragment] = []
        for group, demand in enumerate(frame.cover):
            for line in lines_of(demand, scored.cover):
                shown = [f._replace(mark="") for f in line.figures] if is_empty else line.figures
                coming = shown[max(scored.today, 0) :]
                fragment = Fragment(
                    f"cover-{len(fragments)}",
                    "cover",
                    group=group,
                    shift=line.shift,
                    skill=line.team,
                    opens=len(demand) > 1,
                    is_wrong=any(figure.mark in ("short", "over") for figure in coming),
                    earlier=len(frame.earlier_days),
                    with_shifts=frame.has_target_shifts,
                    days=[
                        (*f.texts, day.classes) for f, day in zip(shown, frame.days, strict=True)
                    ],
                )
                fragments.append(fragment)
        return fragments

    def _unknown_days(self) -> Fragment:
        """A note on the past days without entries, until the roster is published with them."""
        scored, roster = self.scored, self.roster
        days = () if roster.published_id else scored.unknown_days
        return Fragment(
            "unknown-days",
            "unknown_days",
            ward=roster.ward_id,
            dates=scored.model.period.describe(days) if days else "",
            may_start_today=len(days) == scored.today,
        )

    def _changed_by(self, job: Job | None) -> set[Place]:
        """The cells that an unreviewed job changed; none if it filled an empty draft."""
        if not job or job.reviewed or not job.undo_entry or job.undo_entry.undone:
            return set()
        if any(before["is_empty"] for before in job.outcome.get("summaries", [])[:1]):
            return set()
        position = self.scored.compiled.position
        return {
            (position[nurse], day) for nurse, day, *_ in job.undo_entry.changes if nurse in position
        }

    def _status(self, summary: Summary, distance: int | None, *, is_preview: bool) -> Fragment:
        scored, roster = self.scored, self.roster
        is_rescored = roster.is_draft and roster.seen != scored.compiled.fingerprint
        return Fragment(
            "status",
            "status",
            is_preview=is_preview,
            is_draft=roster.is_draft,
            version=roster.versions.count(),
            is_live=roster.published_id is not None,
            empty=summary.is_empty,
            unfilled=summary.unfilled,
            leaderless=summary.leaderless,
            broken=summary.broken,
            requests=summary.requests,
            granted=summary.granted,
            is_best=distance == 0,
            rescored=is_rescored and not (summary.is_empty or is_preview),
        )

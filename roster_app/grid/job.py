"""What the page says about the latest optimisation."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from roster_app.grid.fragments import Fragment
from roster_app.grid.outcome import outcome_lines
from roster_app.i18n import _
from roster_app.models import Job, Queue
from roster_app.services.drafts import jobs
from roster_app.services.platform import broker, heartbeats
from roster_app.services.problems.summary import Summary

WIDTH, HEIGHT = 280, 64


class Chart(NamedTuple):
    penalty: str
    bound: str
    """`penalty` and `bound` are each the points of an SVG polyline."""


def job_fragments(job: Job | None) -> list[Fragment]:
    """A job's controls, progress and review: apart, so no button is replaced under the pointer."""
    active = bool(job and job.is_active)
    finished = (
        job
        if job
        and not active
        and not job.reviewed
        and not (job.undo_entry and job.undo_entry.undone)
        else None
    )
    in_batch = bool(job and job.queue == Queue.BATCH and job.state == Job.State.QUEUED)
    progress: dict[str, object] = {}
    if job and active:
        is_queued = job.state == Job.State.QUEUED
        places = jobs.places_in_queues() if is_queued else {}
        waiting = (is_queued and hold_up(job.queue)) or waiting_for(job, places)
        progress = {"waiting": waiting, "latest": job.trace[-1:], "chart": chart(job.trace)}
    review: dict[str, object] = {}
    if finished:
        changed = len(finished.undo_entry.changes) if finished.undo_entry else 0
        review = {"error": finished.error, "outcome": finished.outcome, "changed": changed}
        if summaries := finished.outcome.get("summaries"):
            before, after = (Summary(**figures) for figures in summaries)
            review["lines"] = outcome_lines(after, before)
    return [
        Fragment("run", "run", active=active, waits_in_batch=in_batch),
        Fragment("progress", "progress", active=active, waits_in_batch=in_batch, **progress),
        Fragment("review", "review", **review),
    ]


def hold_up(queue: str) -> str:
    """Why no job of this queue can start, if so."""
    if not broker.is_reachable():
        return _(
            "The queue cannot be reached. This will start "
            "when it is back, and you can go on editing."
        )
    if not heartbeats.alive(queue).exists():
        return _(
            "No optimiser is running. Ask whoever looks after Wardroster to start it again. "
            "This will then start by itself, and you can go on editing."
        )
    return ""


def waiting_for(job: Job, places: Mapping[int, int]) -> str:
    """Say what an active job is waiting for. Empty once it has progress to show."""
    if job.state == Job.State.RUNNING:
        if job.trace:
            return ""
        return _("Getting ready. The first time after installing, this takes about a minute.")
    if ahead := places.get(job.pk):
        return _("Waiting: number %(place)s in the queue.", place=ahead + 1)
    return _("Starting…")


def chart(trace: Sequence[Sequence[float]]) -> Chart | None:
    """Plot penalty and bound since the fewest breaches were reached; earlier ones don't compare."""
    points = [point for point in trace if point[1] == trace[-1][1]]
    if len(points) < 2:
        return None
    began, ended = points[0][0], points[-1][0]
    values = [value for point in points for value in point[2:] if value is not None]
    low, high = min(values), max(values)

    def place(seconds: float, value: float) -> str:
        across, down = (seconds - began) / (ended - began or 1), (high - value) / (high - low or 1)
        return f"{WIDTH * across:.0f},{3 + (HEIGHT - 6) * down:.0f}"

    def line(column: int) -> str:
        """The points of one column of the trace, as steps: each value holds until the next."""
        known = [(point[0], point[column]) for point in points if point[column] is not None]
        return " ".join(
            f"{place(seconds, value)} {place(until, value)}"
            for (seconds, value), (until, _next) in pairwise([*known, (ended, 0)])
        )

    return Chart(line(2), line(3))

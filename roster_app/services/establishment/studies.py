"""Asking for a study of a ward's staffing, stopping it, and recovering one that was lost."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, Study, Ward
from roster_app.services.errors import Refused
from roster_app.services.platform import broker, heartbeats
from roster_app.services.platform.writing import writing
from solver.staffing import Scenario

MOST_SCENARIOS = 3
_RESEND_AFTER = dt.timedelta(seconds=30)


def ask_for_fewest(ward: Ward) -> None:
    """A second click leaves the running study alone."""
    with writing(ward):
        if not ward.studies.filter(kind=Study.Kind.FEWEST, state__in=Job.ACTIVE).exists():
            _queue(ward, Study.Kind.FEWEST)


def add_scenario(ward: Ward, label: str, scenario: Scenario) -> None:
    """All the what-ifs are tried again, so that they stand on the same facts."""
    entry = {"label": label, "scenario": scenario.model_dump(mode="json")}
    with writing(ward):
        earlier = ward.studies.filter(kind=Study.Kind.WHAT_IF).first()
        kept = (
            [own for own in earlier.scenarios if own["scenario"] != entry["scenario"]]
            if earlier
            else []
        )
        if len(kept) >= MOST_SCENARIOS:
            raise Refused(
                _("At most %(most)s can stand side by side. Clear them first.", most=MOST_SCENARIOS)
            )
        _queue(ward, Study.Kind.WHAT_IF, [*kept, entry])


def clear_scenarios(ward: Ward) -> None:
    ward.studies.filter(kind=Study.Kind.WHAT_IF).delete()


def _queue(ward: Ward, kind: Study.Kind, scenarios: Sequence[dict[str, Any]] = ()) -> None:
    """A worker that finds its study gone gives it up."""
    ward.studies.filter(kind=kind).delete()
    study = ward.studies.create(kind=kind, scenarios=list(scenarios))
    transaction.on_commit(lambda: broker.send(study))


def stop(ward: Ward) -> None:
    """A running study keeps what it has found."""
    ward.studies.filter(state=Job.State.QUEUED).update(state=Job.State.CANCELLED)
    ward.studies.filter(state=Job.State.RUNNING).update(stop_requested=True)


def recover() -> None:
    """Fail the studies whose worker has died, and send those again whose message may be lost."""
    now = timezone.now()
    dead = Study.objects.filter(state=Job.State.RUNNING, heartbeat__lt=now - heartbeats.SILENCE)
    dead.update(
        state=Job.State.FAILED, status=_("The optimiser stopped unexpectedly. Please ask again.")
    )
    due = Q(sent_at=None)
    if heartbeats.alive(Study.queue).exists():
        due |= Q(sent_at__lt=now - _RESEND_AFTER)
    for study in Study.objects.filter(due, state=Job.State.QUEUED):
        broker.send(study)

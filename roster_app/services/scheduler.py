"""What must happen without anyone asking: lost jobs, notices, sickness, holidays and purging.

It is not Celery beat, whose tasks would need the very broker and workers that it watches. Every
step is a conditional update, so a second scheduler does no harm.
"""

import datetime as dt

from django.db.models import Q
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Heartbeat, Job, Queue
from roster_app.services import public_holidays
from roster_app.services.choices import rounds
from roster_app.services.establishment import studies
from roster_app.services.leave import open_ended
from roster_app.services.personal_data import retention
from roster_app.services.platform import broker, heartbeats, mail, push
from roster_app.services.platform.senders import Senders

RESEND_AFTER = dt.timedelta(seconds=5)
MOST_ATTEMPTS = 3
_HOUR, _HALF_A_MINUTE = 3600, 30


def start() -> None:
    """Start each chore on a thread of its own, so that a slow mail server delays no job."""
    heartbeats.repeat(recover_jobs)
    heartbeats.repeat(studies.recover)
    heartbeats.repeat(Senders().tend)
    heartbeats.repeat(push.send_due)
    heartbeats.repeat(rounds.announce_all, every=_HALF_A_MINUTE)
    heartbeats.repeat(mail.discard_failed, every=_HOUR)
    heartbeats.repeat(open_ended.carry_on, every=_HOUR)
    heartbeats.repeat(retention.purge, every=_HOUR)
    heartbeats.repeat(public_holidays.top_up_every_ward, every=_HOUR)


def recover_jobs() -> None:
    """Retry, fail or cancel the jobs whose worker has died, and resend lost messages."""
    heartbeats.beat(Heartbeat.SCHEDULER)
    heartbeats.delete_stale()
    broker.prepare()
    silent_since = timezone.now() - heartbeats.SILENCE
    dead = Job.objects.filter(state=Job.State.RUNNING, heartbeat__lt=silent_since)
    dead.filter(stop_requested=True).update(state=Job.State.CANCELLED, reviewed=True)
    error = _("The optimiser stopped unexpectedly, several times. The roster is as it was.")
    dead.filter(attempts__gte=MOST_ATTEMPTS).update(state=Job.State.FAILED, error=error)
    dead.update(state=Job.State.QUEUED, sent_at=None, trace=[], preview={})
    for queue in Queue:
        _send_again(queue)


def _send_again(queue: Queue) -> None:
    """Send unsent jobs, and those that wait while a worker idles. A spare message is harmless."""
    jobs, due = Job.objects.filter(queue=queue), Q(sent_at=None)
    if heartbeats.alive(queue).count() > jobs.filter(state=Job.State.RUNNING).count():
        due |= Q(sent_at__lt=timezone.now() - RESEND_AFTER)
    for job in jobs.filter(due, state=Job.State.QUEUED).order_by("pk"):
        if not broker.send(job):
            return

"""Setting one person's entitlement, and the day from which their service counts."""

import datetime as dt

from roster_app.i18n import _
from roster_app.models import OwnEntitlement, Person, User
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Action, Policy


@writing()
def set_entitlement(row: OwnEntitlement, service_since: dt.date | None, user: User) -> None:
    """Store the hours from their day on, in place of any that were to hold later."""
    post, policy = row.nurse, Policy(user)
    lock(post.ward)
    policy.require(Action.ADJUST_HOURS, post)
    own = OwnEntitlement.objects.filter(
        nurse__person=post.person_id, leave_kind__code__iexact=row.leave_kind.code
    )
    own.filter(start__gte=row.start).delete()
    before = own.last()
    if row.yearly_hours != (before.yearly_hours if before else None):
        row.save()
    Person.objects.filter(pk=post.person_id).update(service_since=service_since)
    policy.record(post, _("Changed the entitlement of %(nurse)s", nurse=post))

"""Making a request take effect once, however often it is sent."""

import datetime as dt
from collections.abc import Callable

from django.db import IntegrityError, transaction
from django.utils import timezone

from roster_app.models import User
from roster_app.models.applied import AppliedRequest

_REMEMBERED = dt.timedelta(days=7)


@transaction.atomic
def apply_once(user: User, request_id: str, act: Callable[[], str | None]) -> str:
    """Run `act` once for this id and return its notice. A run that raises is not remembered."""
    own = AppliedRequest.objects.filter(user=user)
    try:
        # A twin that is still at work holds this key, so the insert waits for its outcome.
        with transaction.atomic():
            applied = own.create(user=user, request_id=request_id)
    except IntegrityError:
        return str(own.get(request_id=request_id).notice)
    own.filter(at__lt=timezone.now() - _REMEMBERED).delete()
    if notice := act():
        own.filter(pk=applied.pk).update(notice=notice)
    return notice or ""

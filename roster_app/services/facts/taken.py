"""Which published shifts were taken away from someone, read from the roster's versions."""

from collections.abc import Collection
from itertools import pairwise

from roster_app.models import Version
from roster_app.models.live import Cause
from roster_app.services.facts.published import PublishedRoster

BY_ABSENCE = (Cause.SICK_CALL, Cause.ABSENCE)


def taken_from(
    roster_id: int, post_id: int, causes: Collection[Cause] = BY_ABSENCE
) -> dict[int, PublishedRoster]:
    """The roster before a post's cell was changed, by day, where these causes changed it last."""
    versions = Version.objects.filter(roster=roster_id).order_by("number")
    taking = versions.filter(amendment__cause__in=causes, amendment__nurses=post_id)
    if not (numbers := set(taking.values_list("number", flat=True))):
        return {}
    since = versions.filter(number__gte=min(numbers) - 1).values_list("number", "snapshot")
    rosters = [(number, PublishedRoster(snapshot, roster_id)) for number, snapshot in since]
    taken: dict[int, PublishedRoster] = {}
    for (_number, old), (number, new) in pairwise(rosters):
        rows = zip(old.row(post_id), new.row(post_id), strict=True)
        for day in (day for day, (was, now) in enumerate(rows) if was != now):
            if number in numbers:
                taken.setdefault(day, old)
            else:
                taken.pop(day, None)
    return taken

"""Which published shifts an absence has taken away, read from the roster's versions."""

from itertools import pairwise

from roster_app.models import Version
from roster_app.models.live import Cause


def taken_by_absence(roster_id: int, post_id: int) -> dict[int, Version]:
    """For each day that an absence was the last to change, the version from before it did."""
    versions = Version.objects.filter(roster=roster_id).select_related("roster").order_by("number")
    by_absence = versions.filter(
        amendment__cause__in=(Cause.SICK_CALL, Cause.ABSENCE), amendment__nurses=post_id
    )
    if not (numbers := set(by_absence.values_list("number", flat=True))):
        return {}
    taken: dict[int, Version] = {}
    for old, new in pairwise(versions.filter(number__gte=min(numbers) - 1)):
        rows = zip(cells_in(old, post_id), cells_in(new, post_id), strict=True)
        for day in (day for day, (was, now) in enumerate(rows) if was != now):
            if new.number in numbers:
                taken.setdefault(day, old)
            else:
                taken.pop(day, None)
    return taken


def cells_in(version: Version, post_id: int) -> list[str]:
    rows = (row["cells"] for row in version.snapshot["nurses"] if row["id"] == post_id)
    return next(rows, [""] * version.roster.days)

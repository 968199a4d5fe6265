"""Made-up names and requests."""

import datetime as dt
import itertools
import random
from collections.abc import Iterable

from roster_app.models import Leave, Nurse, Request, Status, Ward
from roster_app.services.platform.writing import writing

_GIVEN = (
    "Aina Bea Chloe Devi Elin Farah Grace Hana Imran Jia Kavita "
    "Lina Mei Nadia Omar Priya Rosa Siti Tomas Wen Yusuf Zara"
)
_FAMILY = "Alder Birch Cedar Elm Fern Hazel Juniper Laurel Maple Olive Rowan Sage Willow Yew"


def fictional_names(generator: random.Random) -> list[str]:
    names = [" ".join(name) for name in itertools.product(_GIVEN.split(), _FAMILY.split())]
    generator.shuffle(names)
    return names


def add_requests(
    ward: Ward, nurses: Iterable[Nurse], start: dt.date, generator: random.Random
) -> None:
    """Add one or two requests a nurse for four fortnights from `start`. A few of the last wait."""
    shifts, requests = list(ward.shifts.filter(counts_as_cover=True)), []
    for nurse, fortnight in itertools.product(nurses, range(4)):
        for day in generator.sample([*range(14), 5, 6, 12, 13], 1 + nurse.pk % 2):
            want, shift = generator.choice(
                [("off", None)] * 4 + [("off", shifts[-1]), ("on", generator.choice(shifts[:-1]))]
            )
            date = start + dt.timedelta(14 * fortnight + day)
            status = (
                Status.WAITING if fortnight == 3 and generator.random() < 0.1 else Status.APPROVED
            )
            weight = generator.choice([5, 20, 50])
            requests.append(
                Request(
                    nurse=nurse, date=date, want=want, shift=shift, weight=weight, status=status
                )
            )
    by_cell = {(request.nurse_id, request.date): request for request in requests}
    for leave in Leave.objects.filter(nurse__ward=ward):
        for day in range((leave.last - leave.first).days + 1):
            by_cell.pop((leave.nurse_id, leave.first + dt.timedelta(day)), None)
    with writing(ward):
        Request.objects.bulk_create(by_cell.values())

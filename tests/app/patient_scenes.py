"""A running ward with a staffing standard, and what people do there through the pages."""

import csv
import datetime as dt
import io

from django.urls import reverse

from roster_app.models import Grade, Standard
from roster_app.services.patients import counts
from roster_app.services.patients.standard import STARTS
from tests.app.live_scenes import running_ward
from tests.app.scenes import day

GRADES = ["Assistant", "Nurse"]


def graded_ward(name="Rowan", demand=(), **rows):
    """People whose names begin with X are assistants, who are not registered."""
    Grade.objects.get_or_create(name="Assistant", defaults={"rank": 0, "is_registered": False})
    Grade.objects.get_or_create(name="Nurse", defaults={"rank": 1})
    nurses = [{"id": own, "grade": GRADES[own[0] != "X"]} for own in rows]
    return running_ward(name, nurses=nurses, demand=demand, grades=GRADES, **rows)


def give_standard(ward, start="ratio", **changes):
    return Standard.objects.create(ward=ward, **STARTS[start][1] | changes)


def count_on(ward, number, patients, time=counts.END_OF_DAY):
    at = dt.datetime.combine(day(ward, number), time, ward.zone)
    ward.patient_counts.create(at=at, patients=patients)


def the_return(client, ward, first=0, last=6):
    """The only row of a week's file, by its headings."""
    query = {"ward": ward.pk, "first": day(ward, first), "last": day(ward, last)}
    content = client.get(reverse("report_file", args=["return"]), query).content
    (row,) = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    return {heading: float(cell) if cell else None for heading, cell in list(row.items())[1:]}

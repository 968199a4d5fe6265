"""Wards that are paid under a scheme, and month end through the pages.

The tests' clock stands on Wednesday 9 June 2027. These wards began on Monday 26 April.
"""

import csv
import io

from django.urls import reverse

from roster_app.models import Grade
from tests.app.live_scenes import press
from tests.app.scenes import submit, three_shifts


def staff(*names, grade="Nurse", **more):
    return [{"id": f"0{name}", "name": name, "grade": grade, **more} for name in names]


def paid_ward(admin, name="Rowan", scheme="agenda-for-change", nurses=None, hourly=20, **more):
    """Three shifts of 8 h, from 06:00, 14:00 and 22:00, and 40 h a week."""
    pay = more.pop("pay", {})
    ward = three_shifts(name, nurses or staff("Ann", "Bo"), grades=["Nurse"], **more)
    submit(
        admin,
        reverse("ward_pay", args=[ward.pk]),
        **{"choice": scheme, "start": "2027-05-01", "budget": ""} | pay,
    )
    if hourly:
        set_rates(admin, ward, hourly=hourly, band=5)
    return ward


def set_rates(admin, ward, start="2027-05-01", **figures):
    grade = Grade.objects.get(name="Nurse").pk
    values = {f"{name}_{grade}": value for name, value in figures.items()}
    return press(admin, "pay_rates", ward.pk, start=start, **values)


def open_period(client, ward):
    return client.get(reverse("month_end", args=[ward.pk])).context["period"]


def sign_off(client, ward):
    return press(client, "month_end", ward.pk, seen=open_period(client, ward).digest)


def payroll_file(client, last, kind="csv"):
    return client.get(reverse("payroll_file", args=[last, kind]))


def file_rows(client, last):
    return list(csv.DictReader(io.StringIO(payroll_file(client, last).content.decode("utf-8-sig"))))


def quantities(rows, name="Ann"):
    """By wage code, with the day after it for a correction."""
    own = (row for row in rows if row["name"] == name)
    return {f"{r['wage_code']} {r['corrects']}".strip(): float(r["quantity"]) for r in own}


def figures(client, post, date):
    page = client.get(reverse("nurse_hours", args=[post.ward_id, post.pk]), {"day": date})
    return {figure.name: figure.quantity for figure in page.context["period"].figures}

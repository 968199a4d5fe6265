"""A ward of six on long days, whose Wednesday nights need a mix of grades."""

from roster_app.services.drafts import editing
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.publishing import versions
from tests.app.scenes import (
    post_of,
    roster_of,
    three_shifts,
)

LEAD = ["In charge"]
STAFF = [
    {"id": "Ann", "grade": "Nurse", "skills": LEAD},
    {"id": "Bo", "grade": "Nurse"},
    {"id": "Cy", "grade": "Assistant"},
    {"id": "Di", "grade": "Assistant"},
    {"id": "Ed", "grade": "Nurse", "skills": LEAD},
    {"id": "Flo", "grade": "Nurse"},
]
REST = [{"id": "Standard", "rules": [{"rule": "rest_hours", "hours": 11, "hard": True}]}]
NIGHT = {"Ann": {2: "N/In charge"}, "Bo": {2: "N"}, "Cy": {2: "N"}, "Di": {2: "N"}}
"""Wednesday's night, by name and day."""


def long_days(name="Rowan", staff=STAFF, **changes):
    """Each Wednesday's night needs four, two of them nurses, and one in charge."""
    night = {"shift": "N", "weekdays": ["wed"]}
    demand = [
        night | {"min": 4},
        night | {"grade": "Nurse", "min": 2},
        night | {"role": "In charge", "min": 1, "max": 1},
    ]
    given = {"preset": "uk-long-days", "grades": ["Assistant", "Nurse"], "contracts": REST}
    return three_shifts(name, staff, 2, **given | {"demand": demand} | changes)


def draft(ward, cells):
    edits = [
        editing.Edit(nurse=post_of(ward, name).pk, day=number, duty=duty)
        for name, own in cells.items()
        for number, duty in own.items()
    ]
    editing.edit(roster_of(ward), None, edits)
    return roster_of(ward)


def published(ward, cells):
    roster = draft(ward, cells)
    versions.publish(roster, None, roster.revision, reason="A test")
    return ward


def full(cells=NIGHT):
    """With the second Wednesday filled too."""
    second = {name: {9: own[2]} for name, own in NIGHT.items()}
    return {name: second.get(name, {}) | cells.get(name, {}) for name in {*cells, *second}}


def live(ward, name):
    roster = PublishedRoster(roster_of(ward).published.snapshot)
    return {n: str(duty) for n, duty in enumerate(roster.row(post_of(ward, name).pk)) if duty}

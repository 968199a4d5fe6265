"""Everything that happens in the hospital. To add a kind of event, write one function:

    @event(weight=2)
    def adjust_hours(hospital, dice):
        post = dice.pick(hospital.staff())
        page = hospital.ward_page(post.ward_id, f"nurses/{post.id}/hours/adjust/")
        return page.form_with("hours").save(hours=dice.randint(1, 9), reason="Owed")

It acts only through pages, takes all its chance from `dice`, and returns whether it took effect.
It may read `hospital.facts` to choose what to act on. A new module must be imported here.
"""

from tests.simulation.events import (  # noqa: F401
    absences,
    choices,
    everyday,
    hours,
    imports,
    open_shifts,
    patients,
    pay,
    planning,
    privacy,
    setup,
    staff,
    swaps,
)
from tests.simulation.events.registry import EVENTS

__all__ = ["EVENTS"]

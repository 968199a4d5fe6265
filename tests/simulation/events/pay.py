"""Extra shifts, changes to a scheme, and month end."""

import datetime as dt

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.invariants.hours import files_add_up, sign_off


def _paid_ward(hospital, dice):
    return dice.pick(pay.ward_id for pay in hospital.facts.rows("WardPay"))


@event(weight=1.5)
def mark_a_shift_as_extra(hospital, dice):
    duty = dice.pick(hospital.duties(-20, 10))
    hospital.touched, shift = duty.roster, hospital.facts.shift(duty.ward, duty.shift).id
    page = hospital.ward_page(duty.ward, f"nurses/{duty.post}/hours/{duty.date}/{shift}/extra/")
    form = needed(page.form_with("kind"))
    return form.save(kind=dice.pick(["", *form.choices("kind").values()]))


@event(weight=0.4)
def pay_out_hours(hospital, dice):
    ward = _paid_ward(hospital, dice)
    post = dice.pick(post for post in hospital.staff() if post.ward_id == ward)
    form = hospital.ward_page(ward, f"nurses/{post.id}/hours/adjust/").form_with("paid_as")
    date, how = dice.day(hospital.facts.today(ward), -20, 0), dice.choice(["extra", "overtime"])
    return form.save(hours=-dice.randint(1, 9), date=date, reason="Paid", paid_as=how)


@event(weight=0.3)
def change_a_pay_window(hospital, dice):
    """The change is made to hold from the start, so that a fresh calculation can be compared."""
    ward = _paid_ward(hospital, dice)
    form = hospital.admin.get(f"/wards/{ward}/pay/windows/0/").form_with("code")
    needed(form.save(start=dice.choice(["19:00", "21:30", "23:00"])))
    hospital.admin.post(f"/wards/{ward}/pay/correct/", {"since": "2027-01-01"})
    return True


@event(weight=2.5)
def sign_off_a_period(hospital, dice):
    """A pay period is a fortnight. Its end is waited for if it is near, and the first's always."""
    facts, ward = hospital.facts, _paid_ward(hospital, dice)
    (pay,), (calendar,) = facts.rows("WardPay", ward=ward), facts.rows("PayCalendar")
    closed = [closing.last for closing in facts.rows("Closing", ward=ward)]
    first = max(closed) + dt.timedelta(1) if closed else pay.start
    ahead = first + dt.timedelta(13 - (first - calendar.start).days % 14) - facts.today(ward)
    needed(ahead.days <= 3 or not closed)
    hospital.wait(max(ahead, dt.timedelta()))
    for link in hospital.ward_page(ward, "month-end/").links("/"):
        if link.endswith("/edit/") or "/pool/" in link:
            form = needed(hospital.admin.get(link).form_with("staff_number"))
            form.save(staff_number=f"n{dice.randrange(10**6)}")
    needed(sign_off(hospital.head(ward), ward))
    hospital.look()
    files_add_up(hospital, ward)
    return True

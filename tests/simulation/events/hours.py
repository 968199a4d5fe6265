"""Late finishes, recorded times and adjustments."""

import datetime as dt

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.invariants.leaks import secret


def _ended(hospital):
    return [duty for duty in hospital.duties(-6, 0) if duty.end < hospital.now]


def _moved(form, field, minutes):
    """The time in one of a form's fields, so many minutes later."""
    time = dt.datetime.strptime(form.value(field) or "23:00", "%H:%M")
    return f"{time + dt.timedelta(minutes=minutes):%H:%M}"


@event(weight=0.5)
def report_a_late_finish(hospital, dice):
    duty = dice.pick(duty for duty in _ended(hospital) if hospital.has_account(duty.person))
    nurse = hospital.nurse(duty.person)
    link = dice.pick(nurse.get(f"/me/days/{duty.date}/").links("/me/late/"))
    form = needed(nurse.get(link).form_with("end"))
    return form.save(end=_moved(form, "end", dice.choice([15, 45, 90])))


@event(weight=1, after="report_a_late_finish")
def answer_a_late_finish(hospital, dice):
    late = dice.pick(hospital.facts.waiting("LateFinish"))
    page = hospital.ward_page(hospital.facts.posts[late.nurse_id].ward_id, f"hours/late/{late.id}/")
    answer = "approved" if dice.chance(0.8) else "declined"
    return needed(page.form_with("answer")).save(answer=answer)


def _times_page(hospital, post, date, shift):
    ward = hospital.facts.posts[post].ward_id
    return hospital.ward_page(ward, f"nurses/{post}/hours/{date}/{shift}/")


@event(weight=2)
def record_times(hospital, dice):
    """On a shift on call, this records a call-out."""
    duty = dice.pick(_ended(hospital))
    hospital.touched, shift = duty.roster, hospital.facts.shift(duty.ward, duty.shift)
    form = needed(_times_page(hospital, duty.post, duty.date, shift.id).form_with("end"))
    start, end = (
        _moved(form, "start", dice.choice([0, 20])),
        _moved(form, "end", dice.choice([-60, 40])),
    )
    return form.save(start=start, end=end)


@event(weight=0.5, after="record_times")
def delete_recorded_times(hospital, dice):
    record = dice.pick(hospital.facts.records.values())
    page = _times_page(hospital, record.nurse_id, record.date, record.shift_id)
    return needed(page.form('form[action$="/delete/"]')).save()


@event(weight=0.6)
def adjust_hours(hospital, dice):
    post = dice.pick(hospital.staff())
    form = hospital.ward_page(post.ward_id, f"nurses/{post.id}/hours/adjust/").form_with("hours")
    date = dice.day(hospital.facts.today(post.ward_id), -10, 0)
    reason = secret(hospital, post.id, form.page.browser)
    return form.save(hours=dice.choice([-8, -1.5, 2, 12]), date=date, reason=reason)

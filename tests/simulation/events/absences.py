"""Sick calls, leave and requests."""

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.invariants.hours import in_either_order
from tests.simulation.invariants.leaks import secret, wards_of
from tests.simulation.invariants.offers import one_place_for_each_shift_lost
from tests.simulation.oracle import DAY

PARTS_OF_A_DAY = [("08:00", "12:00"), ("05:00", "15:00"), ("13:00", "23:00"), ("18:00", "09:00")]


@event(weight=5)
def call_in_sick(hospital, dice):
    return sick_call(hospital, dice.pick(hospital.duties(-2, 5)), dice.choice([0, 0, 1, 3]))


@event(weight=2)
def call_in_sick_for_a_night(hospital, dice):
    """On the day of the night, or on the morning on which it ends."""
    night = dice.pick(duty for duty in hospital.duties(-1, 5) if duty.shift == "N")
    return sick_call(hospital, night._replace(date=dice.day(night.date, 0, 1)), 0)


@event(weight=2)
def call_in_sick_for_part_of_a_day(hospital, dice):
    start, end = dice.choice(PARTS_OF_A_DAY)
    return sick_call(hospital, dice.pick(hospital.duties(-1, 5)), 0, start=start, end=end)


@event(weight=1, after="book_by_name")
def call_in_sick_as_a_guest(hospital, dice):
    guests = (duty for duty in hospital.duties(-2, 30) if hospital.facts.posts[duty.post].is_guest)
    return sick_call(hospital, dice.pick(guests), 0)


@event(weight=0.5)
def call_in_sick_until_further_notice(hospital, dice):
    return sick_call(hospital, dice.pick(hospital.duties(-1, 1)), 0, is_open_ended="on")


@event(weight=1, after="call_in_sick_until_further_notice")
def record_a_return(hospital, dice):
    facts = hospital.facts
    leave = dice.pick(leave for leave in facts.leave.values() if leave.is_open_ended)
    ward = dice.pick(wards_of(facts, facts.posts[leave.nurse_id].person_id))
    page = hospital.ward_page(ward, f"calendar/leave/{leave.id}/return/")
    return needed(page.form_with("back_on")).save(back_on=dice.day(facts.today(ward), 0, 3))


@event(weight=1.5)
def enter_two_absences_in_either_order(hospital, dice):
    """They lie near each other. In place of the second, one that is stored may be deleted."""
    post, admin = dice.pick(hospital.staff()), hospital.admin
    address, near = (
        f"/wards/{post.ward_id}/leave/",
        dice.day(hospital.facts.today(post.ward_id), -8, 8),
    )

    def entering():
        form, first = admin.get(f"{address}new/").form_with("kind"), dice.day(near, 0, 5)
        days = _some_days(dice, first, 20)
        days = days | {name: days[name] - 20 * DAY for name in ("first", "last")}
        values = {"nurse": post.id, "kind": dice.pick(form.choices("kind").values()), **days}
        return lambda: form.save(**values)

    def deleting(leave):
        return lambda: not admin.post(f"{address}{leave.id}/delete/", {}).refusal

    stored = [a for a in hospital.facts.absences[post.person_id] if a.nurse_id == post.id]
    other = deleting(dice.pick(stored)) if stored and dice.chance(0.4) else entering()
    return in_either_order(admin, post, entering(), other)


@event(weight=0.5)
def call_in_sick_during_leave(hospital, dice):
    post = dice.pick(hospital.staff())
    form, today = (
        hospital.ward_page(post.ward_id, "leave/new/").form_with("kind"),
        hospital.facts.today(post.ward_id),
    )
    first, kinds = dice.day(today, -3, 6), form.choices("kind")
    for kind, days in (("Annual leave", 4), ("Sick leave", 1)):
        needed(form.save(nurse=post.id, kind=kinds[kind], first=first, last=first + days * DAY))
    link = dice.pick(hospital.head(post.ward_id).get("/today/").links("/give-back/"))
    form = needed(hospital.head(post.ward_id).get(link).form_with("answer"))
    return form.save(answer=dice.choice(["give", "give", "keep"]))


def sick_call(hospital, duty, further_days, **times):
    """Record that someone is sick from the day of a duty on, and look at what that opens."""
    hospital.touched, last = duty.roster, duty.date + further_days * DAY
    # The shift lead takes the calls at night.
    is_night = not 6 <= hospital.now.astimezone(hospital.facts.zone(duty.ward)).hour < 22
    taker = hospital.lead(duty.ward) if is_night else hospital.head(duty.ward)
    form = taker.get(f"/rosters/{duty.roster}/sick/").form_with("nurse")
    times |= {} if is_night else {"note": secret(hospital, duty.post, taker)}
    answer = form.submit(nurse=duty.post, first=duty.date, last=last, **times)
    needed(answer.status == 302 and not answer.refusal)
    one_place_for_each_shift_lost(hospital, answer)
    return True


def _some_days(dice, today, earliest):
    first = dice.day(today, earliest, 20)
    days = {"first": first, "last": dice.day(first, 0, 4)}
    if dice.chance(0.15):
        start, end = dice.choice(PARTS_OF_A_DAY)
        days |= {"last": first, "start": start, "end": end}
    return days


@event(weight=2)
def enter_leave(hospital, dice):
    """A head nurse enters leave of any kind, which needs no approval and may be past."""
    post = dice.pick(hospital.staff())
    form = hospital.ward_page(post.ward_id, "leave/new/").form_with("kind")
    days = _some_days(dice, hospital.facts.today(post.ward_id), -8)
    kind, note = (
        dice.pick(form.choices("kind").values()),
        secret(hospital, post.id, form.page.browser),
    )
    return form.save(nurse=post.id, kind=kind, note=note, **days)


def _an_absence(hospital, dice):
    """One that is approved and recent, with its page where it was entered or the person is."""
    facts = hospital.facts
    approved = (leave for own in facts.absences.values() for leave in own)
    leave = dice.pick(leave for leave in approved if leave.last >= facts.now.date() - 5 * DAY)
    post = facts.posts[leave.nurse_id]
    ward = dice.pick({post.ward_id, *wards_of(facts, post.person_id)})
    return leave, hospital.ward_page(ward, f"leave/{leave.id}/edit/")


@event(weight=2, after="call_in_sick")
def change_an_absence(hospital, dice):
    leave, page = _an_absence(hospital, dice)
    form = needed(page.form_with("kind"))
    changes = [
        {"last": max(leave.first, dice.day(leave.last, -2, 2))},
        {"first": min(leave.last, dice.day(leave.first, -2, 2))},
        {"kind": dice.pick(form.choices("kind").values())},
    ]
    return form.save(note=secret(hospital, leave.nurse_id, page.browser), **dice.choice(changes))


@event(weight=2, after="call_in_sick")
def delete_an_absence(hospital, dice):
    _leave, page = _an_absence(hospital, dice)
    return needed(page.form('form[action$="/delete/"]')).save()


def _asker(hospital, dice):
    post = dice.pick(post for post in hospital.staff() if hospital.has_account(post.person_id))
    return hospital.nurse(post.person_id), hospital.facts.today(post.ward_id)


@event(weight=1)
def ask_for_leave(hospital, dice):
    nurse, today = _asker(hospital, dice)
    form = needed(nurse.get("/me/leave/new/").form_with("kind"))
    return form.save(**_some_days(dice, today, 1))


@event(weight=2, after="ask_for_leave")
def approve_leave(hospital, dice):
    return _answer_leave(hospital, dice, "approved")


@event(weight=0.5, after="ask_for_leave")
def decline_leave(hospital, dice):
    return _answer_leave(hospital, dice, "declined")


def _answer_leave(hospital, dice, answer):
    leave = dice.pick(leave for leave in hospital.facts.leave.values() if leave.status == "waiting")
    ward = hospital.facts.posts[leave.nurse_id].ward_id
    review = hospital.ward_page(ward, f"calendar/leave/{leave.id}/review/")
    return needed(review.form_with("answer")).save(answer=answer)


@event(weight=0.5)
def make_a_request(hospital, dice):
    nurse, today = _asker(hospital, dice)
    form = needed(nurse.get("/me/requests/new/").form_with("want"))
    return form.save(date=dice.day(today, 15, 45), want=dice.choice(["off", "off", "on"]))


@event(weight=0.7, after="make_a_request")
def approve_a_request(hospital, dice):
    return _answer_a_request(hospital, dice, "approved")


@event(weight=0.3, after="make_a_request")
def decline_a_request(hospital, dice):
    return _answer_a_request(hospital, dice, "declined")


def _answer_a_request(hospital, dice, answer):
    request = dice.pick(hospital.facts.waiting("Request"))
    calendar = hospital.ward_page(hospital.facts.posts[request.nurse_id].ward_id, "calendar/")
    form = calendar.form(f'form[action$="/requests/{request.id}/"]')
    return needed(form).save(answer=answer)

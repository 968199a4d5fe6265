"""One story and no order for hours, and closed files that add up to the facts."""

import contextlib
import datetime as dt
from collections import Counter
from decimal import Decimal

from django.db import transaction

from roster_app.models import Closing
from tests.simulation.failures import Broken, agree
from tests.simulation.invariants.registry import surface

WORK_CODES = {"basic", "extra", "overtime", "holiday-overtime", "bank", "agency"}
FIGURES = ("due", "worked", "credited", "adjusted")


@contextlib.contextmanager
def undone():
    """Whatever is done inside is taken back. Browsers must have been signed in before."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _number(text):
    return float(text.replace(",", "").replace("−", "-") or 0)


def _about(shown, expected, tolerance=0.021):
    """The expected figures, but the shown ones where they differ only by rounding."""
    return {
        key: shown[key] if key in shown and abs(shown[key] - value) <= tolerance else value
        for key, value in expected.items()
    }


def _stayers(facts, roster):
    """The roster's posts that are their holders' only own ones, and last throughout it."""
    own = Counter(post.person_id for post in facts.posts.values() if not post.is_guest)
    posts = (facts.posts[row["id"]] for row in roster.snapshot["nurses"])
    return [
        post
        for post in posts
        if not post.is_guest and own[post.person_id] == 1
        if facts.holds_post(post.id, roster.start) and facts.holds_post(post.id, roster.end)
    ]


@surface
def hours_account(hospital, roster, dice):
    """hours.csv agrees with the oracle's hours worked, with the report and with a statement."""
    facts, head = hospital.facts, hospital.head(roster.ward_id)
    filed = {
        int(r["person_id"]): r for r in hospital.roster_page(roster, "export/hours.csv").rows()
    }
    dates = {"ward": roster.ward_id, "first": roster.start, "last": roster.end}
    reported = {row["Name"]: row for row in head.get("/reports/hours.csv", **dates).rows()}
    stayers, names = (
        _stayers(facts, roster),
        Counter(p.name for p in facts.posts.values() if not p.is_guest),
    )
    for post in stayers:
        row = filed[post.person_id]
        shown = {(post.name, name): float(row[name]) for name in ("worked_here", *FIGURES)}
        expected = shown | {
            (post.name, "worked_here"): sum(
                facts.hours_worked(d) for d in roster.duties if d.post == post.id
            )
        }
        if names[post.name] == 1:
            other = reported.get(post.name, {})
            expected |= {(post.name, n): float(other.get(n.title(), 0)) for n in FIGURES}
        agree("hours.csv", shown, _about(shown, expected))
    if stayers:
        post = dice.pick(stayers)
        page = hospital.ward_page(post.ward_id, f"nurses/{post.id}/hours/", day=roster.start)
        if cells := page.texts(f'tr:has(a[href="?day={roster.start}#days"]) td'):
            keys = [(post.name, name) for name in (*FIGURES, "closing_balance")]
            shown = dict(zip(keys, map(_number, cells), strict=True))
            expected = {key: float(filed[post.person_id][key[1]]) for key in keys}
            agree("the statement", shown, _about(shown, expected))


def standing(browser, post):
    """A person's hours roster by roster, and their leave, as their statement has them."""
    page = browser.get(f"/wards/{post.ward_id}/nurses/{post.id}/hours/")
    return page.texts('tr:has(a[href$="#days"])') + page.texts(".cards .headline")


def in_either_order(browser, post, one, other):
    """Do two things in both orders, of which the second stays. Each says whether it took effect."""
    with undone():
        is_done = other() and one()
        swapped = standing(browser, post)
    if one() and other() and is_done and (kept := standing(browser, post)) != swapped:
        differences = [pair for pair in zip(kept, swapped, strict=False) if pair[0] != pair[1]]
        raise Broken("No order", "hours", f"{post.name}: {differences[:3]}")
    return is_done


def sign_off(browser, ward):
    return browser.get(f"/wards/{ward}/month-end/").form_with("seen").save()


def _sent(facts, ward):
    """All that a ward has sent to payroll, corrections included, by post and wage code."""
    sums = Counter()
    for closing in facts.rows("Closing", ward=ward):
        for post, *_who, code, _name, _unit, _absence, _corrects, quantity in closing.rows:
            if post not in facts.posts or not facts.people[facts.posts[post].person_id].is_erased:
                sums[post, code] += Decimal(quantity)
    return {key: quantity for key, quantity in sums.items() if quantity}


def files_add_up(hospital, ward):
    """Just after a ward has signed off, its files together hold what the facts give now."""
    facts, admin, payroll = hospital.facts, hospital.admin, hospital.payroll
    closings, sent = facts.rows("Closing", ward=ward), _sent(facts, ward)
    with undone():
        Closing.objects.filter(ward=ward).delete()
        is_signed = all(sign_off(admin, ward) for _closing in closings)
        fresh = _sent(facts, ward)
    if is_signed:
        agree("the closed files and a fresh calculation", sent, fresh)
    _compare_hours_sent(facts, ward, closings[0].first, closings[-1].last, sent)
    stored = sum(len(own.rows) for own in facts.rows("Closing", last=closings[-1].last))
    rows = payroll.get(f"/payroll/{closings[-1].last}.csv").rows()
    agree("payroll's file", {"rows": len(rows)}, {"rows": stored})


def _compare_hours_sent(facts, ward, first, last, sent):
    """Each hour worked or paid out is under one code. A change of the clocks can shift one."""
    for post in (post for post in facts.posts.values() if post.ward_id == ward):
        duties = [d for d in facts.duties if d.post == post.id and first <= d.date <= last]
        paid = facts.rows("Adjustment", nurse=post.id, date__range=(first, last))
        hours = sum(map(facts.hours_worked, duties)) - sum(a.hours for a in paid if a.paid_as)
        zone, day = facts.zone(ward), dt.timedelta(1)
        offsets = (
            {(d.start + n * day).astimezone(zone).utcoffset() for n in (-1, 1)} for d in duties
        )
        tolerance = 0.02 * (len(duties) + 1) + any(len(own) > 1 for own in offsets)
        shown = {post.name: float(sum(sent.get((post.id, code), 0) for code in WORK_CODES))}
        if not facts.people[post.person_id].is_erased:
            agree("the hours sent to payroll", shown, _about(shown, {post.name: hours}, tolerance))

"""A head nurse makes, edits, optimises, publishes and withdraws rosters."""

import functools
import json
from unittest import mock

from django.test import override_settings

from roster_app.models import Job
from roster_app.services.optimisation import runner
from tests.simulation.dice import needed
from tests.simulation.events.pencil import pencil_in
from tests.simulation.events.registry import event
from tests.simulation.failures import Broken
from tests.simulation.oracle import DAY, days_from

PLANNED_AHEAD = 8 * DAY
OPTIMISER_MOVES = 100_000


@event(weight=6)
def plan_next_roster(hospital, dice):
    """The ward whose published days end soonest fills in and publishes its next roster."""
    facts = hospital.facts

    def published_until(ward):
        ends = (roster.end for roster in facts.live.values() if roster.ward_id == ward)
        return max(ends, default=facts.today(ward) - 99 * DAY)

    ward = min(facts.wards, key=published_until)
    needed(published_until(ward) < facts.today(ward) + PLANNED_AHEAD)
    later = (r for r in facts.rosters.values() if r.ward_id == ward)
    roster = next((r for r in later if r.start > published_until(ward)), None)
    roster = roster or create(hospital, ward)
    return _paste(hospital, roster, dice) and publish_roster(hospital, roster)


@event(weight=1)
def create_roster(hospital, dice):
    facts = hospital.facts
    far = facts.now.date() + PLANNED_AHEAD + 4 * DAY
    planned = {roster.ward_id for roster in facts.rosters.values() if roster.end > far}
    return create(hospital, dice.pick(facts.wards.keys() - planned))


def create(hospital, ward):
    needed(hospital.ward_page(ward, "rosters/").form_with("start").save())
    return hospital.look().rosters[max(hospital.facts.rosters)]


@event(weight=1)
def paste_a_roster(hospital, dice):
    return _paste(hospital, dice.pick(hospital.current_rosters()), dice)


def _paste(hospital, roster, dice):
    posts = [post.id for post in rows_of(hospital, roster) if not post.is_guest]
    cells = pencil_in(hospital.facts, roster, posts, dice)
    edits = [
        {"nurse": post, "day": (date - roster.start).days, "duty": cell}
        for (post, date), cell in cells.items()
    ]
    return _act(hospital, roster, "edit", edits=json.dumps(edits))


def rows_of(hospital, roster):
    """The posts that a roster's grid lists, less guests who have no published shift in it."""
    working = {duty.post for duty in hospital.facts.duties if duty.roster == roster.id}
    return [
        post
        for post in hospital.facts.posts.values()
        if post.ward_id == roster.ward_id
        and (post.id in working or not post.is_guest)
        and any(hospital.facts.holds_post(post.id, d) for d in days_from(roster.start, roster.end))
    ]


def _act(hospital, roster, action, **values):
    """Send what the grid's script would, and say whether the draft changed."""
    hospital.touched = roster.id
    before = hospital.facts.rosters[roster.id].revision
    hospital.head(roster.ward_id).post(f"/rosters/{roster.id}/{action}/", values)
    return hospital.look().rosters[roster.id].revision != before


def _any_cell(hospital, dice):
    roster = dice.pick(hospital.current_rosters())
    post = dice.pick(rows_of(hospital, roster))
    return roster, {"nurse": post.id, "day": dice.randint(0, (roster.end - roster.start).days)}


@event(weight=6)
def edit_a_cell(hospital, dice):
    """Any choice that the cell's picker offers, on any day."""
    roster, cell = _any_cell(hospital, dice)
    picker = hospital.roster_page(roster, f"cells/{cell['nurse']}/{cell['day']}/")
    duty = dice.pick(o.attributes["value"] or "" for o in picker.all('[name="duty"] option'))
    return _act(hospital, roster, "edit", edits=json.dumps([cell | {"duty": duty}]))


@event(weight=2)
def lock_a_cell(hospital, dice):
    roster, cell = _any_cell(hospital, dice)
    return _act(hospital, roster, "edit", edits=json.dumps([cell | {"locked": dice.chance(0.8)}]))


@event(weight=1, after="edit_a_cell")
def undo(hospital, dice):
    roster = dice.pick(roster for roster in _drafts(hospital) if roster.revision)
    undone = _act(hospital, roster, "undo")
    if dice.chance(0.3):
        _act(hospital, roster, "redo")
    return undone


def _drafts(hospital):
    return [roster for roster in hospital.current_rosters() if roster.is_draft]


@event(weight=0.4)
def optimise(hospital, dice):
    rosters = hospital.current_rosters()
    roster = dice.pick(r for r in rosters if r.end > hospital.facts.today(r.ward_id))
    return run_optimiser(hospital, roster, dice)


def run_optimiser(hospital, roster, dice):
    """The job runs in this process, and ends after so many moves, so that a history repeats."""
    form = hospital.roster_page(roster).form_with("method")
    form.submit(method="annealing", seconds=600, approach=dice.choice(["afresh", "close"]))
    job = needed(Job.objects.filter(state=Job.State.QUEUED).first())
    solve = functools.partial(runner.solve, iterations=OPTIMISER_MOVES)
    with mock.patch.object(runner, "solve", solve), override_settings(OPTIMISER_THREADS=1):
        runner.run_job(job.pk)
    job.refresh_from_db()
    if job.state != Job.State.DONE:
        raise Broken("No server error", "optimiser", job.error)
    return True


@event(weight=7)
def publish(hospital, dice):
    return publish_roster(hospital, dice.pick(r for r in _drafts(hospital) if r.revision))


def publish_roster(hospital, roster):
    form = needed(hospital.roster_page(roster, "publish/").form_with("revision"))
    return save_with_any_reason(hospital, roster, form)


def save_with_any_reason(hospital, roster, form):
    """Send a form that publishes, with a reason only if it asks for one."""
    if "reason" not in form.fields:
        return form.save()
    hospital.reason_given_for = roster.id
    return form.save(reason="It has to be")


@event(weight=0.5)
def withdraw_a_roster(hospital, dice):
    roster = dice.pick(hospital.current_rosters(live=True))
    return hospital.roster_page(roster, "withdraw/").form_with("note").save(note="A mistake")

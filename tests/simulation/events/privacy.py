"""A ward reaches for someone who is not its own, and a leaver is erased."""

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.events.staff import details, someone_to_spare
from tests.simulation.failures import Broken, agree
from tests.simulation.invariants.leaks import wards_of
from tests.simulation.oracle import DAY


@event(weight=1, after="book_by_name")
def overstep(hospital, dice):
    """A former or a borrowing ward tries what is for the person's own ward, and is refused."""
    facts = hospital.facts
    post = dice.pick(
        post
        for post in facts.posts.values()
        if (theirs := wards_of(facts, post.person_id)) and post.ward_id not in theirs
    )
    ward, head = post.ward_id, hospital.head(post.ward_id)
    day, kind = facts.today(ward) + 2 * DAY, facts.rows("LeaveKind", ward=ward, code="AL")[0]
    leave = {"nurse": post.id, "kind": kind.id, "first": day, "last": day}
    attempts = {
        f"/wards/{ward}/leave/new/": leave,
        f"/wards/{ward}/nurses/{post.id}/hours/adjust/": {
            "hours": -40,
            "date": day,
            "reason": "No",
        },
        **{f"/rosters/{r.id}/sick/": leave for r in facts.live.values() if r.ward_id == ward},
    }
    address = dice.pick(attempts)
    if not head.post(address, attempts[address]).refusal:
        raise Broken("No leak", "a change", f"{head.name} changed {post.name} at {address}")
    return True


@event(weight=0.15)
def erase_a_leaver(hospital, dice):
    """Someone leaves, and is erased at once: this hospital keeps no pay records."""
    post = someone_to_spare(hospital, dice)
    needed(details(hospital, post).save(last_day=hospital.facts.today(post.ward_id) - 2 * DAY))
    before = hospital.look()
    form = needed(hospital.admin.get(f"/staff/{post.person_id}/erase/").form_with("name"))
    needed(form.save(name=post.name))
    for roster in before.live.values():
        roster.snapshot = None
    facts = hospital.look()
    agree("duties after an erasure", dict.fromkeys(facts.duties), dict.fromkeys(before.duties))
    names = {row["name"] for roster in facts.live.values() for row in roster.snapshot["nurses"]}
    if post.name in names or post.name.encode() in hospital.admin.get("/log/").content:
        raise Broken("No leak", "an erased name", post.name)
    return True

"""No leak: a marked note or reason shows to nobody who has had no business with it.

Events take their notes from `secret`. Every answer to every browser is searched for them.
"""

import datetime as dt
import re

from tests.simulation.failures import Broken
from tests.simulation.invariants.registry import always, surface

SECRET = re.compile(rb"secret-\d+-")


def secret(hospital, post, writer):
    """A new note about a post's holder, which `writer` is about to enter."""
    readers = hospital.memory.setdefault("secrets", {})
    person, text = hospital.facts.posts[post].person_id, f"secret-{len(readers)}-"
    readers[text] = person, {"admin", "matron", writer.name, hospital.facts.people[person].name}
    _admit_present_wards(hospital)
    return text


def wards_of(facts, person):
    """The wards that have the person now or will. For a leaver, the last that had them."""
    own = [p for p in facts.posts.values() if p.person_id == person and not p.is_guest]
    ends = {post.id: post.last_day or dt.date.max for post in own}
    return {
        post.ward_id
        for post in own
        if ends[post.id] >= facts.today(post.ward_id) or ends[post.id] == max(ends.values())
    }


@always
def _admit_present_wards(hospital):
    """A ward may go on knowing what it could read while the person was there."""
    facts = hospital.facts
    for person, readers in hospital.memory.get("secrets", {}).values():
        readers.update(f"head of {facts.wards[ward].name}" for ward in wards_of(facts, person))


def watch(hospital, browser, address, content):
    for found in set(SECRET.findall(content)):
        person, readers = hospital.memory["secrets"][found.decode()]
        if browser.name not in readers:
            about = hospital.facts.people[person].name
            raise Broken("No leak", "a note", f"{browser.name} reads {about}'s at {address}")


@surface
def notes_of_others(hospital, roster, dice):
    """Those who had someone on their ward, or have only borrowed them, look for their notes."""
    facts, ward = hospital.facts, roster.ward_id
    marked = {person for person, _readers in hospital.memory.get("secrets", {}).values()}
    posts = [p for p in facts.posts.values() if p.ward_id == ward and p.person_id in marked]
    if not posts:
        return
    post = dice.pick([p for p in posts if ward not in wards_of(facts, p.person_id)] or posts)
    own = [a for a in facts.leave.values() if facts.posts[a.nurse_id].person_id == post.person_id]
    hours = f"nurses/{post.id}/hours/"
    pages = ["leave/", "log/", "calendar/", hours, f"{hours}?day={roster.end}"]
    for leave in own[-2:]:
        pages += [f"leave/{leave.id}/edit/", f"calendar/leave/{leave.id}/review/"]
    for page in pages:
        hospital.ward_page(ward, page)
    hospital.payroll.get(f"/wards/{ward}/{hours}")
    hospital.lead(ward).get("/today/")

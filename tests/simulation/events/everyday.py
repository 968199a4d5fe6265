"""Time passes, and people look around."""

import datetime as dt

from tests.simulation.events.registry import event

CLICKS = 3
WARD_PAGES = ("calendar", "hours", "leave", "log", "month-end", "nurses", "rosters", "swaps")


@event(weight=20)
def let_time_pass(hospital, dice):
    hours = dice.choice([1, 2, 3, 5, 7, 11, 17, 24, 24, 60])
    hospital.wait(dt.timedelta(hours=hours, minutes=dice.randrange(60)))
    return True


@event(weight=12)
def follow_links(hospital, dice):
    """Someone of any role opens a page that may or may not be theirs, and clicks on from it."""
    facts = hospital.facts
    person = dice.pick(filter(hospital.has_account, facts.people))
    post, roster = dice.pick(facts.posts.values()), dice.pick(facts.rosters.values())
    staff = hospital.nurse(person)
    others = [hospital.lead(post.ward_id), hospital.payroll]
    browser = dice.choice([hospital.admin, hospital.head(post.ward_id), staff, staff, *others])
    own = [
        "/me/",
        "/me/hours/",
        "/me/leave/",
        "/me/swaps/",
        "/me/notices/",
        f"/rosters/{roster.id}/published/",
    ]
    managed = [
        "/reports/",
        "/reports/cost/",
        "/reports/sickness/",
        "/today/",
        "/payroll/",
        f"/rosters/{roster.id}/versions/",
        f"/rosters/{roster.id}/fairness/",
        f"/staff/{post.person_id}/",
        *(f"/wards/{post.ward_id}/{page}/" for page in WARD_PAGES),
        *(f"/wards/{post.ward_id}/nurses/{post.id}/{page}" for page in ("", "hours/")),
    ]
    address = dice.choice(own if (browser is staff) == dice.chance(0.9) else managed)
    for _ in range(CLICKS):
        hospital.trail.append(f"{browser.name} opens {address}")
        page = browser.get(address).follow()
        is_html = page.response["Content-Type"].startswith("text/html")
        # The address of a calendar is for a calendar service, and may name another host.
        links = [link for link in page.links("/") if link.startswith("/")] if is_html else []
        if not links:
            break
        address = dice.pick(links).partition("#")[0]
    return True

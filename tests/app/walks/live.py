import datetime as dt
from unittest import mock

from roster_app.models import Role
from roster_app.services.open_shifts import offers
from roster_app.services.problems.live_roster import LiveRoster
from roster_app.services.swaps import swaps
from roster_app.services.swaps.exchanges import Exchanges
from tests.app.conftest import signed_in
from tests.app.live_scenes import account, call_in_sick, needs, running_ward
from tests.app.scenes import day, post_of, roster_of
from tests.support import clock


def walk_a_running_ward(walk, ward, lender):
    head, ida, jo = (
        signed_in("matron", ward, Role.HEAD_NURSE),
        *(account(ward, n) for n in ("Ida", "Jo")),
    )
    head.user.memberships.create(ward=lender, role=Role.HEAD_NURSE)
    needs(ward, "N", *range(1, 10))
    needs(ward, "E", 2)
    needs(lender, "N", 1)
    head.get(call_in_sick(head, ward, "Kay", 1).url)  # Takes the message, which is in English.
    roster, post, date = roster_of(ward), post_of(ward, "Ida"), day(ward, 2)
    for exchange in Exchanges(post, date).with_anyone():
        swaps.ask(post, date, exchange.key)
    offers.offer_shift(roster, None, LiveRoster(roster_of(ward)).open_shifts[0], first_come=False)
    offers.claim(roster.offers.get(), jo.user)
    swaps.withdraw(swaps.swaps_of(ida.user).first(), ida.user)
    walk.page(ida, "swap_choices", post.pk, date)
    for name in ("my_swaps", "my_open_shifts", "notices"):
        walk.page(jo, name)
    walk.page(ida, "my_swaps")
    for name in ("open_shifts", "versions"):
        walk.page(head, name, roster.pk)
    for name in ("ward_swaps", "ward_log"):
        walk.page(head, name, ward.pk)
    walk.page(head, "today", ward=ward.pk)
    walk.page(head, "today")
    with mock.patch("roster_app.views.today._MOST_WARDS_WITH_NAMES", 1):
        walk.page(head, "today")


def steps(walk, ward, roster, head, nurse, admin):
    first, second = ward.nurses.all()[:2]
    walk.page(head, "swap", roster.pk, one=first.pk, other=second.pk, days=1)
    running = running_ward("Larch", Ida="..E", Jo="....L", Kay=".N", Lee="..L")
    lender = running_ward("Maple", Max=".N", Noa=".N")
    clock.set_to(dt.datetime.combine(day(running, 1), dt.time(7), dt.UTC))
    walk_a_running_ward(walk, running, lender)
    clock.reset()

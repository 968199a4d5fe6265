"""A sick call with its shift on offer, and swaps that wait, on one of the demo's wards."""

import datetime as dt
from collections.abc import Iterator
from itertools import islice

from roster_app.models import Leave, LeaveKind, Nurse, Roster
from roster_app.services.leave import leave_and_requests
from roster_app.services.open_shifts import offers
from roster_app.services.open_shifts.takers import Takers
from roster_app.services.problems.live_roster import LiveRoster, published_now
from roster_app.services.swaps import swaps
from roster_app.services.swaps.exchanges import Exchange, Exchanges
from solver.explain import OpenShift, Places

_LEAD = dt.timedelta(2)
"""How far ahead the events lie at least, so that none lapses on the demo's first day."""


def add_waiting(roster: Roster, own: Nurse) -> None:
    """Add an offered shift and waiting swaps to a published roster. `own` is the demo nurse's."""
    live = LiveRoster(published_now(roster))
    taken: set[dt.date] = set()
    if found := next(_shortages(live, own), None):
        absent, shift = found
        taken = {date := roster.dates[shift.day]}
        kind = roster.ward.leave_kinds.filter(treatment=LeaveKind.Treatment.SICKNESS).get()
        for post in absent:
            leave_and_requests.store(Leave(nurse=post, kind=kind, first=date, last=date), None)
        offers.offer_shift(roster, None, shift, to_bank=True)
    live = LiveRoster(published_now(roster))
    for with_own in (True, False):
        for post, exchange in islice(_exchanges(live, own, taken, with_own=with_own), 1):
            taken.add(swaps.ask(post, exchange.gives[0].date, exchange.key).date)


def _shortages(live: LiveRoster, own: Nurse) -> Iterator[tuple[list[Nurse], OpenShift]]:
    """Find whose absence for a day would open a shift that `own` may take, soonest first."""
    takers, nurses = Takers(live, [own.person]), live.compiled.nurses
    terms, mine = live.model.problem.nurses, live.compiled.position[own.pk]
    peers = [n for n, entry in enumerate(terms) if n != mine and entry.skills == terms[mine].skills]
    for most in (1, 2):
        for day in range(live.today + _LEAD.days, live.roster.days):
            for duty in sorted({live.grid[n][day] for n in peers} - {0}):
                absent = [n for n in peers if live.grid[n][day] == duty][:most]
                grid = [[0] * len(row) if n in absent else row for n, row in enumerate(live.grid)]
                for shift in (s for s in Places(live.model, grid).unmet_on(day) if s.missing):
                    if takers.of(shift, own.person).may_claim:
                        yield [nurses[n] for n in absent], shift


def _exchanges(
    live: LiveRoster, own: Nurse, taken: set[dt.date], *, with_own: bool
) -> Iterator[tuple[Nurse, Exchange]]:
    """Colleagues' exchanges with `own`, or with each other, away from the days `taken`."""

    def is_clear(date: dt.date) -> bool:
        is_ahead = date >= live.roster.ward.today + _LEAD
        return is_ahead and all(abs(date - other) > _LEAD for other in taken)

    for date in filter(is_clear, live.roster.dates):
        for post in (p for p in live.compiled.nurses if p != own and live.duty_of(p, date)):
            exchanges = Exchanges(post, date)
            for exchange in (
                exchanges.with_colleague(own.pk) if with_own else exchanges.with_anyone()
            ):
                is_wanted = exchange.takes and (exchange.colleague == own) == with_own
                if is_wanted and is_clear(exchange.takes[0].date):
                    yield post, exchange

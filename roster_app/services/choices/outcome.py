"""What became of a nurse's choices in the published roster, with a true reason for each change."""

import datetime as dt
from collections import Counter
from typing import NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.models import Choice
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster
from solver.explain import Ground, Tally, changed
from solver.i18n import format_list
from solver.scoring import Violation, cover_violations, pair_violations, row_violations


class ChangedDay(NamedTuple):
    date: dt.date
    chosen: str
    published: str
    reason: str


def _changed_days(choice: Choice, published: PublishedRoster) -> list[int]:
    row = published.row(choice.nurse_id)
    chosen = (choice.days.get(str(date)) for date in published.dates)
    return [
        d for d, key in enumerate(chosen) if key is not None and row[d].shifts != (key,) * bool(key)
    ]


def headline(choice: Choice) -> str:
    published = PublishedRoster(choice.rounds.roster.live_version.snapshot)
    chosen = sum(str(date) in choice.days for date in published.dates)
    return ngettext(
        "%(count)s of your %(days)s days is as you chose.",
        "%(count)s of your %(days)s days are as you chose.",
        chosen - len(_changed_days(choice, published)),
        days=chosen,
    )


def changes(choice: Choice) -> list[ChangedDay]:
    """Each day that differs. No reason names a colleague."""
    roster = choice.rounds.roster
    live, first = LiveRoster(roster), PublishedRoster(roster.versions.earliest("number").snapshot)
    if (nurse := live.compiled.position.get(choice.nurse_id)) is None:
        return []
    check, at_first, found = Eligibility(live, since=0), _changed_days(choice, first), []
    locked = set(
        roster.cells.filter(nurse=choice.nurse_id, locked=True).values_list("date", flat=True)
    )
    for day in _changed_days(choice, live.published):
        date, key, context = (
            roster.dates[day],
            choice.days[str(roster.dates[day])],
            live.model.contexts[nurse],
        )
        if key and key not in live.compiled.shifts:
            continue
        duty = live.compiled.stored_duty(nurse, key)
        if key and (day in context.away or day in context.elsewhere):
            reason: str = _("You are away on that day, or work on another ward.")
        elif day not in at_first:
            reason = _("It was published as you chose, and has been changed since.")
        elif date in locked:
            reason = _("Your head nurse has fixed this day.")
        else:
            reason = _against(live, check, nurse, day, duty)
        names = (_name(live, own) for own in (duty, live.grid[nurse][day]))
        found.append(ChangedDay(date, *names, reason))  # type: ignore[call-arg]
    return found


def _name(live: LiveRoster, duty: int) -> str:
    keys = live.model.duties.duty(duty).shifts
    return format_list(live.compiled.shifts[key].name for key in keys) if keys else _("Day off")


def _against(live: LiveRoster, check: Eligibility, nurse: int, day: int, duty: int) -> str:
    """What would be worse if this one day were as chosen: cover first, then musts, then shoulds."""
    change, held = {(nurse, day): duty}, live.grid[nurse][day]
    objections = list(check.objections(change))
    if any(own.nurse is None and own.ground in (Ground.COVER, Ground.SHOULD) for own in objections):
        tally = Tally(live.model, live.grid)
        if duty and tally.misfit(nurse, day, duty) > tally.misfit(nurse, day, 0):
            return _("%(shift)s had all the people that it may have.", shift=_name(live, duty))
        if held:
            return _("%(shift)s would have been short without you.", shift=_name(live, held))
    for objection in (
        own for own in objections if own.nurse == nurse and own.ground != Ground.NOTICE
    ):
        return _(
            "With your other shifts, it would have broken a must: %(rule)s.",
            rule=objection.sentence,
        )
    model, after = live.model, changed(live.grid, change)
    if worse := _worst(
        *(list(row_violations(model, nurse, grid[nurse])) for grid in (live.grid, after))
    ):
        return _("With your other shifts, it would have meant this: %(rule)s.", rule=worse.sentence)
    if objections or _worst(*(list(pair_violations(model, grid)) for grid in (live.grid, after))):
        return _("It would have broken a rule on who works together.")
    if worse := _worst(*(list(cover_violations(model, grid)) for grid in (live.grid, after))):
        return _("It would have made the cover less even: %(rule)s.", rule=worse.sentence)
    return _("No rule stands against your choice as the roster is now. Ask your head nurse.")


def _worst(before: list[Violation], after: list[Violation]) -> Violation | None:
    """A new violation of the rule whose cost rises most, other than that of choices."""
    rise: Counter[str] = Counter()
    for sign, violations in ((-1, before), (1, after)):
        for own in violations:
            rise[own.rule] += sign * own.cost * (own.rule != "own_choices")
    new = [own for own in after if rise[own.rule] > 0 and own not in before]
    return max(new, key=lambda own: (rise[own.rule], own.cost), default=None)

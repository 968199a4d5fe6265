"""Changing a nurse's choices, and the credit that a move earns.

Each tap names one day, so two devices never overwrite each other's other days.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.utils import timezone

from roster_app.i18n import _, ngettext
from roster_app.models import Choice, Nurse, Request, Roster, Rounds, Stage, Status, User
from roster_app.services.choices.board import Board
from roster_app.services.choices.rounds import rounds_of
from roster_app.services.choices.sheet import Sheet
from roster_app.services.drafts.editing import locked_roster
from roster_app.services.errors import Refused
from roster_app.services.platform.writing import renew_caches, writing
from roster_app.services.policy.people import Policy
from solver.i18n import format_date, format_list

OFF, OPEN, FIRM, LOOSE = "off", "open", "firm", "loose"
"""What a tap can say of a day besides a shift's id. `OPEN` is no preference; `LOOSE`, not firm."""
MOST_CREDIT = 4
_JUST_TOO_LATE = dt.timedelta(minutes=10)


class Tap(NamedTuple):
    date: dt.date
    value: str


def may_edit(user: User, post: Nurse, rounds: Rounds) -> bool:
    """Whether someone who can see a row may change it now.

    Nurses may until the deadline. For someone without an account, a head nurse may until
    publishing.
    """
    owner = post.person.user
    if owner == user:
        return rounds.stage != Stage.OVER
    return not (owner and owner.is_active) and not rounds.roster.versions.exists()


@writing()
def choose(
    roster: Roster, post: Nurse, taps: Sequence[Tap], user: User, seen: int = 0
) -> list[str]:
    """Store the taps, and return what the nurse should be told. `seen` is the page's stage."""
    roster = locked_roster(roster)
    rounds = rounds_of(roster)
    if rounds is None or not post.overlaps(roster.start, roster.end):
        raise Refused(_("This roster is not open for choices."))
    sheet = Sheet(Board(rounds), post)
    if not may_edit(user, post, rounds):
        return [_too_late(sheet, taps, user)]
    choice = sheet.choice
    told: list[str] = []
    if (seen, rounds.stage) == (Stage.CHOOSING, Stage.BALANCING):
        told.append(_("The first round has just ended. Your change is kept, as one of the second."))
    before = dict(choice.days)
    told += dict.fromkeys(filter(None, (_apply(sheet, tap) for tap in taps)))
    changed = [date for date in roster.dates if choice.days.get(str(date)) != before.get(str(date))]
    if rounds.stage == Stage.CHOOSING:
        choice.first_days, choice.judged, choice.credit = choice.days, {}, 0
    elif rounds.stage == Stage.BALANCING:
        told += _judge(sheet, changed)
    choice.save()
    if rounds.is_closed:
        renew_caches()
    if post.person.user != user and not before:
        Policy(user).record(post, _("Entered the choices of %(nurse)s", nurse=post))
    return told


def _apply(sheet: Sheet, tap: Tap) -> str:
    """Change the sheet's choice, or say why not."""
    choice, roster, date = sheet.choice, sheet.board.roster, str(tap.date)
    keys = {OFF: "", **{str(shift.pk): shift.key for shift in sheet.shifts}}
    if tap.date not in roster.dates or tap.value not in (*keys, OPEN, FIRM, LOOSE):
        return _("That choice is out of date. Please look again.")
    if (tap.date - roster.start).days in sheet.fixed:
        return _("%(date)s is not yours to choose.", date=format_date(tap.date, "MMMEd"))
    others = [own for own in choice.firm if own != date]
    if tap.value in keys:
        choice.days[date] = keys[tap.value]
    elif tap.value != FIRM:
        choice.firm = others
        choice.days = {d: key for d, key in choice.days.items() if d != date or tap.value == LOOSE}
    elif len(others) >= (most := roster.ward.firm_days):
        return ngettext(
            "You can mark %(count)s day as firm. Tap a firm day to release it.",
            "You can mark %(count)s days as firm. Tap a firm day to release it.",
            most,
        )
    else:
        choice.days.setdefault(date, "")
        choice.firm = sorted([*others, date])
    return ""


def _judge(sheet: Sheet, dates: Sequence[dt.date]) -> list[str]:
    """Judge the moves on these dates against the first round's row, and work out the credit.

    A move helps only if it would also have helped the rows as the first round left them, so nobody
    gains by a gap that a friend has made. Making a move again never raises its worth.
    """
    board, choice, nurse, overtaken = sheet.board, sheet.choice, sheet.nurse, []
    for date in dates:
        day, key = (date - board.roster.start).days, choice.days.get(str(date))
        first = choice.first_days.get(str(date))
        old, new = (board.duty(nurse, own) or 0 for own in (first, key))
        now, then = (
            tally.misfit(nurse, day, old) - tally.misfit(nurse, day, new)
            for tally in (board.tally, board.first_tally)
        )
        worth = -1 if now < 0 else int(now > 0 and then > 0 and first is not None)
        judged = choice.judged.setdefault(str(date), {})
        judged[key or ""] = min(worth, judged.get(key or "", worth))
        overtaken += [format_date(date, "MMMEd")] * (then > 0 >= now)
    earned = sum(own.get(choice.days.get(date) or "", 0) for date, own in choice.judged.items())
    row = board.row(nurse, choice.days)
    is_sound = not (
        sheet.judge.broken_musts(row) or sheet.judge.is_overworked([d or 0 for d in row])
    )
    choice.credit = min(max(earned, 0), MOST_CREDIT) * is_sound
    if not overtaken:
        return []
    text = _(
        "Someone else has filled the gap on %(dates)s first. Your change is kept, but earns "
        "no credit.",
        dates=format_list(overtaken),
    )
    return [text]


def _too_late(sheet: Sheet, taps: Sequence[Tap], user: User) -> str:
    """Turn what a nurse tapped just after the deadline into requests, so that it is not lost."""
    rounds, post = sheet.board.rounds, sheet.post
    if post.person.user != user:
        raise Refused(
            _(
                "Only the nurse can change these choices, or a head nurse for someone "
                "without an account."
            )
        )
    shifts = {OFF: None, **{str(shift.pk): shift for shift in sheet.shifts}}
    wishes = {
        tap.date: shifts[tap.value]
        for tap in taps
        if tap.value in shifts and tap.date in rounds.roster.dates
    }
    if (
        not wishes
        or rounds.roster.published_id
        or timezone.now() > rounds.balance_until + _JUST_TOO_LATE
    ):
        return _("The rounds are over, so this was not changed. Your earlier choices are kept.")
    for date, shift in wishes.items():
        wish = {"shift": shift, "want": "on" if shift else "off"}
        post.requests.filter(date=date, status=Status.WAITING).delete()
        Request.objects.create(nurse=post, date=date, status=Status.WAITING, **wish)
    return _(
        "The rounds have just ended. Your earlier choices are kept, and your wish for %(dates)s "
        "has gone to your head nurse as a request.",
        dates=format_list(format_date(date, "MMMEd") for date in wishes),
    )


# Ways to fill many days at once. Each gives taps, and stores nothing.


def _taps(sheet: Sheet, row: Sequence[int | None]) -> list[Tap]:
    """The taps that give the sheet's open days these duties."""
    duties, ids = sheet.model.duties, {shift.key: str(shift.pk) for shift in sheet.shifts}
    return [
        Tap(date, value)
        for date, held, duty in zip(sheet.board.roster.dates, sheet.row, row, strict=True)
        if held is None and duty is not None
        if (value := ids.get(duties.duty(duty).shifts[0]) if duty else OFF)
    ]


def _suggested(sheet: Sheet) -> list[Tap]:
    """A legal way to fill the open days. In the second round it leans towards the gaps."""
    duties, tally, nurse = sheet.model.duties, sheet.board.tally, sheet.nurse
    dislikes = {
        (day, duty): 1e4 * duties.duty(duty).is_split
        - 15 * (sheet.is_balancing and tally.needs(nurse, day, duty))
        for day, likely in enumerate(sheet.model.staff.likely[nurse])
        for duty in likely
    }
    seed = sheet.post.pk * 1000 + sheet.board.roster.pk
    if (row := sheet.judge.completed(sheet.row, seed, dislikes)) is None:
        raise Refused(
            _("No legal way was found to fill the other days. Change a day, and try again.")
        )
    return _taps(sheet, row)


def _as_last_time(sheet: Sheet) -> list[Tap]:
    """The nurse's choices for the roster before or, without any, what they worked then."""
    board, context = sheet.board, sheet.model.contexts[sheet.nurse]
    back = 7 * -(-board.roster.days // 7)
    earlier = Choice.objects.filter(nurse=sheet.post, rounds__roster__start__lt=board.roster.start)
    chosen = {
        date: key
        for own in earlier.order_by("-rounds__roster__start")[:2]
        for date, key in own.days.items()
    }
    row = [
        board.duty(sheet.nurse, chosen.get(str(date - dt.timedelta(back))))
        for date in board.roster.dates
    ]
    if not any(row):
        days = range(-back, board.roster.days - back)
        row = [None if day in context.away else context.cell_outside(day) for day in days]
    if not any(row):
        raise Refused(_("There is no earlier row of yours to start from."))
    return _taps(sheet, row)


FILLS: dict[str, Callable[[Sheet], list[Tap]]] = {
    "suggestion": _suggested,
    "last_time": _as_last_time,
    "rest_off": lambda sheet: _taps(sheet, [0] * len(sheet.row)),
    "clear": lambda sheet: [
        Tap(date, OPEN)
        for day, date in enumerate(sheet.board.roster.dates)
        if day not in sheet.fixed
    ],
}

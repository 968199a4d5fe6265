"""What a roster does for people, in a few short lines."""

import math
from typing import NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.services.problems.summary import Summary


class Line(NamedTuple):
    text: str
    tone: str = ""
    """Either "good" or "bad", where the line is plainly one of them."""


def outcome_lines(now: Summary, before: Summary | None = None) -> list[Line]:
    """Sum up a roster in lines. With `before`, requests met are told as a change from it."""
    lines = [_cover(now.unfilled), _rules(now.broken)]
    if now.leaderless:
        text = ngettext(
            "%(count)s shift with nobody in charge",
            "%(count)s shifts with nobody in charge",
            now.leaderless,
        )
        lines.insert(1, Line(text, "bad"))
    if now.requests:
        gained = now.granted - before.granted if before and not before.is_empty else 0
        lines.append(_requests(now, gained))
    if now.hours_off is not None and now.far_from_hours is not None:
        lines.append(_hours(math.ceil(now.hours_off), now.far_from_hours))
    return lines


def _cover(unfilled: int) -> Line:
    if not unfilled:
        return Line(_("All shifts filled"), "good")
    return Line(ngettext("%(count)s shift unfilled", "%(count)s shifts unfilled", unfilled), "bad")


def _rules(broken: int) -> Line:
    if not broken:
        return Line(_("No rule broken"), "good")
    return Line(ngettext("%(count)s rule broken", "%(count)s rules broken", broken), "bad")


def _requests(now: Summary, gained: int) -> Line:
    figures = {"granted": now.granted, "requests": now.requests}
    if gained > 0:
        text = ngettext(
            "%(count)s more request met: %(granted)s of %(requests)s",
            "%(count)s more requests met: %(granted)s of %(requests)s",
            gained,
            **figures,
        )
    elif gained < 0:
        text = ngettext(
            "%(count)s request fewer met: %(granted)s of %(requests)s",
            "%(count)s requests fewer met: %(granted)s of %(requests)s",
            -gained,
            **figures,
        )
    else:
        text = ngettext(
            "%(granted)s of %(count)s request met",
            "%(granted)s of %(count)s requests met",
            now.requests,
            granted=now.granted,
        )
    return Line(text, "good" if gained > 0 or now.granted == now.requests else "")


def _hours(furthest: int, far: int) -> Line:
    if not furthest:
        return Line(_("Everyone has their contract's hours"), "good")
    if not far:
        return Line(_("Everyone is close to their contract's hours"), "good")
    text = ngettext(
        "%(count)s person is far from their hours, by %(hours)s h",
        "%(count)s people are far from their hours, by up to %(hours)s h",
        far,
        hours=furthest,
    )
    return Line(text, "bad")

"""Limits in words, for the rules that count something."""

from solver.i18n import _, ngettext


def beyond_limit(fact: str, amount: float, least: float | None, most: float | None) -> str:
    """A sentence about an amount, followed by the limit that it misses."""
    if most is not None and amount > most:
        return _("%(fact)s; the limit is %(limit)s", fact=fact, limit=most)
    return _("%(fact)s; the least is %(limit)s", fact=fact, limit=least or 0)


def shift_limits(least: int | None, most: int | None) -> str:
    if most is None:
        return ngettext("At least %(count)s shift", "At least %(count)s shifts", least or 0)
    if least is None:
        return ngettext("At most %(count)s shift", "At most %(count)s shifts", most)
    if least == most:
        return ngettext("Exactly %(count)s shift", "Exactly %(count)s shifts", most)
    return ngettext(
        "%(least)s to %(count)s shift", "%(least)s to %(count)s shifts", most, least=least
    )


def named_shift_limits(least: int | None, most: int | None, shift: str) -> str:
    if most is None:
        return ngettext(
            "At least %(count)s %(shift)s shift",
            "At least %(count)s %(shift)s shifts",
            least or 0,
            shift=shift,
        )
    if least is None:
        return ngettext(
            "At most %(count)s %(shift)s shift",
            "At most %(count)s %(shift)s shifts",
            most,
            shift=shift,
        )
    if least == most:
        return ngettext(
            "Exactly %(count)s %(shift)s shift",
            "Exactly %(count)s %(shift)s shifts",
            most,
            shift=shift,
        )
    return ngettext(
        "%(least)s to %(count)s %(shift)s shift",
        "%(least)s to %(count)s %(shift)s shifts",
        most,
        least=least,
        shift=shift,
    )


def hour_limits(least: float | None, most: float | None) -> str:
    if most is None:
        return ngettext("At least %(count)s hour", "At least %(count)s hours", least or 0)
    if least is None:
        return ngettext("At most %(count)s hour", "At most %(count)s hours", most)
    if least == most:
        return ngettext("Exactly %(count)s hour", "Exactly %(count)s hours", most)
    return ngettext(
        "%(least)s to %(count)s hour", "%(least)s to %(count)s hours", most, least=least
    )


def working_day_limits(least: int | None, most: int | None) -> str:
    if most is None:
        return ngettext(
            "At least %(count)s working day", "At least %(count)s working days", least or 0
        )
    if least is None:
        return ngettext("At most %(count)s working day", "At most %(count)s working days", most)
    if least == most:
        return ngettext("Exactly %(count)s working day", "Exactly %(count)s working days", most)
    return ngettext(
        "%(least)s to %(count)s working day",
        "%(least)s to %(count)s working days",
        most,
        least=least,
    )


def day_off_limits(least: int | None, most: int | None) -> str:
    if most is None:
        return ngettext("At least %(count)s day off", "At least %(count)s days off", least or 0)
    if least is None:
        return ngettext("At most %(count)s day off", "At most %(count)s days off", most)
    if least == most:
        return ngettext("Exactly %(count)s day off", "Exactly %(count)s days off", most)
    return ngettext(
        "%(least)s to %(count)s day off", "%(least)s to %(count)s days off", most, least=least
    )


def weekend_limits(least: int | None, most: int | None) -> str:
    if most is None:
        return ngettext(
            "At least %(count)s worked weekend", "At least %(count)s worked weekends", least or 0
        )
    if least is None:
        return ngettext(
            "At most %(count)s worked weekend", "At most %(count)s worked weekends", most
        )
    if least == most:
        return ngettext(
            "Exactly %(count)s worked weekend", "Exactly %(count)s worked weekends", most
        )
    return ngettext(
        "%(least)s to %(count)s worked weekend",
        "%(least)s to %(count)s worked weekends",
        most,
        least=least,
    )


def in_a_row(limits: str) -> str:
    return _("%(limits)s in a row", limits=limits)


def works_shifts(nurse: str, count: int, shift: str = "") -> str:
    if shift:
        return ngettext(
            "%(nurse)s works %(count)s %(shift)s shift",
            "%(nurse)s works %(count)s %(shift)s shifts",
            count,
            nurse=nurse,
            shift=shift,
        )
    return ngettext(
        "%(nurse)s works %(count)s shift", "%(nurse)s works %(count)s shifts", count, nurse=nurse
    )


def works_hours(nurse: str, hours: float) -> str:
    return ngettext(
        "%(nurse)s works %(count)s hour", "%(nurse)s works %(count)s hours", hours, nurse=nurse
    )


def works_holidays(nurse: str, count: int) -> str:
    return ngettext(
        "%(nurse)s works %(count)s public holiday",
        "%(nurse)s works %(count)s public holidays",
        count,
        nurse=nurse,
    )

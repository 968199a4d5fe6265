"""Dates, times, numbers and lists as the reader's locale writes them."""

import datetime as dt
import re
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.template import Library

from roster_app.i18n import _
from solver.i18n import (
    format_date,
    format_date_range,
    format_list,
    format_money,
    format_number,
    join_parts,
)
from solver.i18n import format_time as format_time_of_day

register = Library()
register.filter("format_date", format_date)
register.filter("format_number", format_number)
register.filter("format_list", format_list)
register.simple_tag(format_date_range, name="date_range")


@register.filter
def format_time(value: dt.datetime | dt.time | str) -> str:
    """The time of day: of a datetime in its own zone, or of a snapshot's "07:30"."""
    if isinstance(value, str):
        value = dt.time.fromisoformat(value)
    return format_time_of_day(value.time() if isinstance(value, dt.datetime) else value)


@register.filter
def format_datetime(value: dt.datetime, zone: str) -> str:
    local = value.astimezone(ZoneInfo(zone))
    return join_parts([format_date(local.date(), "yMMMd"), format_time(local)])


@register.filter(name="format_money")
def format_amount(amount: Decimal) -> str:
    return format_money(amount, None)


@register.filter
def absolute(number: float) -> float:
    return abs(number)


@register.filter
def format_signed(number: float) -> str:
    return f"{'+' if number >= 0 else ''}{format_number(number)}"


@register.simple_tag
def time_range(start: dt.datetime | dt.time | str, end: dt.datetime | dt.time | str) -> str:
    return join_parts([format_time(start), format_time(end)], "–")


@register.filter
def quoted(text: str) -> str:
    """Someone's own words between the language's quotation marks, or nothing if there are none."""
    return text and _("“%(text)s”", text=text)


@register.filter
def dialled(phone: str) -> str:
    """A phone number for a `tel:` address. The 0 of "+44 (0)20" is not dialled."""
    return re.sub(r"(?<=[0-9 ])\(0\)|[^+0-9]", "", phone)

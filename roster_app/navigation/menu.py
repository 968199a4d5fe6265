"""The navigation, as data. A page gets its place from a line here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from django.urls import reverse
from django.utils.translation import gettext_lazy, pgettext_lazy
from django_stubs_ext import StrOrPromise

from roster_app.models import Role, Ward
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.patients.standard import standard_of


class WardIn(Enum):
    """Where a page's address names the ward."""

    PATH = auto()
    QUERY = auto()
    """As `?ward=`. Without it, the page shows all the user's wards."""
    NOWHERE = auto()


@dataclass(frozen=True, eq=False)
class Item:
    """A menu item. Its page is a URL name, or `section:NAME` if it is one of views/sections.py."""

    label: StrOrPromise
    page: str
    role: Role = Role.HEAD_NURSE
    also: Sequence[str] = ()
    """Other pages on which this item is the current one. `roster:*` is every page of a roster."""
    tabs: Sequence["Item"] = ()
    icon: str = ""
    ward_in: WardIn = WardIn.PATH
    for_all_wards: str = ""
    """The page that stands in for a ward's own while all wards are chosen."""
    needs: Callable[[Ward], object] | None = None
    """For a tab of a feature that a ward may not use: what tells whether it does."""
    about: StrOrPromise = ""
    """For a setting: what it holds. The search box looks in it too."""

    def holds(self, names: set[str]) -> bool:
        own = not names.isdisjoint((self.page, *self.also))
        return own or any(tab.holds(names) for tab in self.tabs)

    def address(self, ward: Ward | None) -> str:
        route, *section = self.page.split(":")
        if self.ward_in is WardIn.PATH:
            if ward is None:
                return reverse(self.for_all_wards or "home")
            return reverse(route, args=[ward.pk, *section])
        is_named = ward and self.ward_in is WardIn.QUERY
        return f"{reverse(route)}?ward={ward.pk}" if ward and is_named else reverse(route)


def _own(label: StrOrPromise, page: str, icon: str, *also: str) -> Item:
    return Item(label, page, Role.NURSE, also, icon=icon, ward_in=WardIn.NOWHERE)


def _of_hospital(label: StrOrPromise, page: str, about: StrOrPromise, *also: str) -> Item:
    return Item(label, page, Role.ADMIN, also, ward_in=WardIn.NOWHERE, about=about)


_RULE_PAGES = ("new_rule", "edit_rule")
_ROSTER_TABS = (
    Item(gettext_lazy("Rosters"), "rosters"),
    Item(gettext_lazy("Swaps"), "ward_swaps"),
)
_STAFF_TABS = (
    Item(
        gettext_lazy("All nurses"),
        "section:nurses",
        also=("nurse", "move_nurse", "nurse_feed", "invite_ward"),
    ),
    Item(
        gettext_lazy("Hours"),
        "ward_hours",
        also=("nurse_hours", "adjust_hours", "record_time", "extra_shift", "own_entitlement"),
    ),
    Item(gettext_lazy("Month end"), "month_end", needs=pay_of),
    Item(gettext_lazy("Pairs"), "section:pairs"),
    Item(gettext_lazy("Bank and agency"), "pool", also=("pool_member", "new_pool_member")),
)
_LEAVE_TABS = (
    Item(
        gettext_lazy("Calendar"),
        "calendar",
        also=("review_leave", "give_back_leave", "record_return", "review_late_finish"),
    ),
    Item(gettext_lazy("Year planner"), "planner"),
    Item(gettext_lazy("All leave"), "section:leave"),
    Item(gettext_lazy("All requests"), "section:requests"),
    Item(gettext_lazy("Limits"), "away_limits"),
)
_DEMAND_TABS = (
    Item(gettext_lazy("The usual week"), "demand", also=("new_skill_row",)),
    Item(gettext_lazy("Single dates"), "section:exceptions"),
    Item(gettext_lazy("Closed days"), "section:closed-days"),
    Item(gettext_lazy("Patients"), "patients", needs=standard_of),
    Item(gettext_lazy("People needed"), "staffing"),
)

RULES = Item(
    gettext_lazy("Rules and contracts"),
    "section:contracts",
    Role.ADMIN,
    ("contract", *_RULE_PAGES),
    about=gettext_lazy("Weekly hours, rest, nights, weekends and fairness."),
)
GENERAL = Item(
    gettext_lazy("General"),
    "settings",
    Role.ADMIN,
    about=gettext_lazy("The ward's name, the length of its rosters, and self-rostering."),
)
WARD_SETTINGS = (
    Item(
        gettext_lazy("Demand"),
        "demand",
        tabs=_DEMAND_TABS,
        about=gettext_lazy("How many people each shift needs, and how many the ward needs in all."),
    ),
    RULES,
    GENERAL,
    Item(
        gettext_lazy("Shifts"),
        "section:shifts",
        Role.ADMIN,
        about=gettext_lazy("Each shift's letter, times and paid hours."),
    ),
    Item(
        gettext_lazy("Skills"),
        "section:skills",
        Role.ADMIN,
        about=gettext_lazy("What people are trained for, and who can be in charge."),
    ),
    Item(
        gettext_lazy("Kinds of leave"),
        "section:leave-kinds",
        Role.ADMIN,
        about=gettext_lazy("How each absence counts, and the entitlement for a year."),
    ),
    Item(
        gettext_lazy("Public holidays"),
        "section:holidays",
        Role.ADMIN,
        about=gettext_lazy("The country's holidays, and the ward's own."),
    ),
    Item(
        gettext_lazy("Pay"),
        "ward_pay",
        Role.ADMIN,
        ("pay_rates", "pay_periods", "pay_form", "pay_part"),
        about=gettext_lazy("Premiums, overtime, rates and the budget."),
    ),
    Item(
        gettext_lazy("Patients"),
        "standard",
        Role.ADMIN,
        about=gettext_lazy("The staffing standard that turns patients into demand."),
    ),
    Item(
        gettext_lazy("Log"),
        "ward_log",
        about=gettext_lazy("Who changed what on this ward."),
    ),
)
HOSPITAL_SETTINGS = (
    _of_hospital(
        gettext_lazy("Everyone"),
        "staff",
        gettext_lazy("All the hospital's staff, with their posts and their data."),
        *("staff_member", "new_post", "join_people", "erase_person", "own_rate"),
    ),
    _of_hospital(
        gettext_lazy("Grades"),
        "grades",
        gettext_lazy("The grades in their order of seniority."),
        *("grade", "new_grade"),
    ),
    _of_hospital(
        gettext_lazy("Accounts"),
        "people",
        gettext_lazy("Invitations, roles and passwords."),
        *("invite", "person", "password_link"),
    ),
    _of_hospital(
        gettext_lazy("Safeguards"),
        "safeguards",
        gettext_lazy("Signing out when idle, authenticator apps, and how long data is kept."),
    ),
    _of_hospital(
        gettext_lazy("Access"),
        "access_log",
        gettext_lazy("Who signed in, and who read or downloaded personal data."),
    ),
    _of_hospital(
        gettext_lazy("Backups"), "backups", gettext_lazy("The copies of the whole database.")
    ),
    _of_hospital(
        gettext_lazy("API tokens"), "tokens", gettext_lazy("Other systems that read the rosters.")
    ),
    _of_hospital(
        gettext_lazy("Mail"), "outbox", gettext_lazy("Emails that could not be sent yet.")
    ),
    _of_hospital(
        gettext_lazy("Push messages"), "push_switch", gettext_lazy("Notices on people's phones.")
    ),
    _of_hospital(
        gettext_lazy("The hospital's log"),
        "whole_log",
        gettext_lazy("Who changed what, on every ward."),
    ),
)

TODAY = Item(gettext_lazy("Today"), "today", Role.SHIFT_LEAD, icon="today", ward_in=WardIn.QUERY)
SETTINGS = Item(gettext_lazy("Settings"), "all_settings", ward_in=WardIn.QUERY)
_REPORTS = Item(
    gettext_lazy("Reports"), "reports", Role.PAYROLL, ("single_report",), ward_in=WardIn.QUERY
)

MAIN_MENU = (
    TODAY,
    Item(
        gettext_lazy("Rosters"),
        "rosters",
        also=(
            *("roster:*", "ward_feed", "import_sheet"),
            *("home", "new_ward", "learn_ward", "import_ward", "all_wards"),
        ),
        tabs=_ROSTER_TABS,
        for_all_wards="home",
    ),
    Item(gettext_lazy("Staff"), "section:nurses", also=_RULE_PAGES, tabs=_STAFF_TABS),
    Item(pgettext_lazy("time off", "Leave"), "calendar", tabs=_LEAVE_TABS),
    replace(_REPORTS, also=(*_REPORTS.also, "payroll")),
    SETTINGS,
)
"""The menu of whoever heads a ward. `SETTINGS` leads to the two lists of settings."""
PERSONAL_MENU = (
    _own(
        gettext_lazy("My shifts"),
        "my_shifts",
        "calendar",
        *("my_day", "late_finish", "my_feed", "my_choices", "roster:*"),
    ),
    _own(pgettext_lazy("time off", "Leave"), "my_requests", "leave", "ask"),
    _own(gettext_lazy("Swaps"), "my_swaps", "swap", "swap_choices"),
    _own(gettext_lazy("Open shifts"), "my_open_shifts", "open-shift"),
    _own(gettext_lazy("My hours"), "my_hours", "clock"),
)
SHIFT_LEADS_TODAY = replace(TODAY, also=("sick_call", "open_shifts"))
PAYROLL_MENU = (
    SHIFT_LEADS_TODAY,
    Item(
        gettext_lazy("Payroll"),
        "payroll",
        Role.PAYROLL,
        ("ward_hours", "nurse_hours"),
        ward_in=WardIn.NOWHERE,
    ),
    _REPORTS,
)

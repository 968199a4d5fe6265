"""The navigation, as data. A page gets its link from a line in one of the three menus."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.template import Context, Library
from django.urls import ResolverMatch, reverse
from django.utils.translation import gettext_lazy, pgettext_lazy
from django_stubs_ext import StrOrPromise

from roster_app.models import Role, Ward
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.patients.standard import standard_of
from roster_app.services.policy.roles import roles_of

register = Library()


@dataclass(frozen=True)
class Item:
    """A menu item. Its page is a URL name, or `section:NAME` if it is one of views/sections.py."""

    label: StrOrPromise
    page: str
    role: Role = Role.NURSE
    also: Sequence[str] = ()
    """Other pages on which this item is the current one. `roster:*` is every page of a roster."""
    tabs: Sequence["Item"] = ()
    icon: str = ""
    is_of_ward: bool = True
    """False for a page in a ward's menu whose address names no ward."""
    is_for_role_alone: bool = False
    """Whether higher roles, which reach the same by other pages, go without it."""

    needs: Callable[[Ward], object] | None = None
    """For a tab of a feature that a ward may not use: what tells whether it does."""

    def is_for(self, roles: Set[Role]) -> bool:
        if self.is_for_role_alone:
            return self.role in roles
        return not self.role.included_in.isdisjoint(roles)

    def holds(self, names: set[str]) -> bool:
        own = not names.isdisjoint((self.page, *self.also))
        return own or any(tab.holds(names) for tab in self.tabs)


_RULE_PAGES = ("new_rule", "edit_rule")
_NURSE_PAGES = ("nurse", "move_nurse", "nurse_feed", "invite_ward")
_SHIFT_PAGES = ("my_day", "late_finish", "my_feed", "my_choices", "roster:*")
_LEAVE_TABS = (
    Item(
        gettext_lazy("Calendar"),
        "calendar",
        also=("review_leave", "give_back_leave", "record_return", "review_late_finish"),
    ),
    Item(gettext_lazy("Year planner"), "planner"),
    Item(gettext_lazy("All leave"), "section:leave"),
    Item(gettext_lazy("All requests"), "section:requests"),
    Item(gettext_lazy("Swaps"), "ward_swaps"),
    Item(gettext_lazy("Limits"), "away_limits"),
)
_NURSE_TABS = (
    Item(gettext_lazy("All nurses"), "section:nurses", also=_NURSE_PAGES),
    Item(
        gettext_lazy("Hours"),
        "ward_hours",
        also=("nurse_hours", "adjust_hours", "record_time", "extra_shift", "own_entitlement"),
    ),
    Item(gettext_lazy("Month end"), "month_end", needs=pay_of),
    Item(gettext_lazy("Pairs"), "section:pairs"),
    Item(gettext_lazy("Bank and agency"), "pool", also=("pool_member", "new_pool_member")),
)
_DEMAND_TABS = (
    Item(gettext_lazy("The usual week"), "demand", also=("new_skill_row",)),
    Item(gettext_lazy("Single dates"), "section:exceptions"),
    Item(gettext_lazy("Closed days"), "section:closed-days"),
    Item(gettext_lazy("Patients"), "patients", also=("standard",), needs=standard_of),
    Item(gettext_lazy("People needed"), "staffing"),
)
_SETUP_TABS = (
    Item(gettext_lazy("Settings"), "settings"),
    Item(gettext_lazy("Shifts"), "section:shifts"),
    Item(gettext_lazy("Skills"), "section:skills"),
    Item(gettext_lazy("Kinds of leave"), "section:leave-kinds"),
    Item(gettext_lazy("Public holidays"), "section:holidays"),
    Item(
        gettext_lazy("Pay"), "ward_pay", also=("pay_rates", "pay_periods", "pay_form", "pay_part")
    ),
)
_STAFF_TABS = (
    Item(
        gettext_lazy("Everyone"),
        "staff",
        also=("staff_member", "new_post", "join_people", "erase_person", "own_rate"),
    ),
    Item(gettext_lazy("Grades"), "grades", also=("grade", "new_grade")),
    Item(gettext_lazy("Accounts"), "people", also=("invite", "person", "password_link")),
)

_SYSTEM_TABS = (
    Item(gettext_lazy("Log"), "whole_log"),
    Item(gettext_lazy("Access"), "access_log"),
    Item(gettext_lazy("Safeguards"), "safeguards"),
    Item(gettext_lazy("Backups"), "backups"),
    Item(gettext_lazy("API tokens"), "tokens"),
    Item(gettext_lazy("Mail"), "outbox"),
    Item(gettext_lazy("Push messages"), "push_switch"),
)
_TODAY = Item(gettext_lazy("Today"), "today", is_of_ward=False)
_REPORTS = Item(gettext_lazy("Reports"), "reports", also=("single_report",), is_of_ward=False)

WARD_MENU = (
    _TODAY,
    Item(gettext_lazy("Rosters"), "rosters", also=("roster:*", "ward_feed")),
    Item(gettext_lazy("Leave and requests"), "calendar", tabs=_LEAVE_TABS),
    Item(gettext_lazy("Nurses"), "section:nurses", also=_RULE_PAGES, tabs=_NURSE_TABS),
    Item(gettext_lazy("Demand"), "demand", tabs=_DEMAND_TABS),
    Item(gettext_lazy("Import"), "import_sheet"),
    Item(gettext_lazy("Contracts"), "section:contracts", Role.ADMIN, ("contract", *_RULE_PAGES)),
    Item(gettext_lazy("Set-up"), "settings", Role.ADMIN, tabs=_SETUP_TABS),
    _REPORTS,
    Item(gettext_lazy("Log"), "ward_log"),
)
HOSPITAL_MENU = (
    replace(_TODAY, role=Role.SHIFT_LEAD, also=("sick_call", "open_shifts")),
    Item(
        gettext_lazy("Wards"),
        "home",
        Role.HEAD_NURSE,
        ("new_ward", "learn_ward", "import_ward", "payroll"),
    ),
    Item(
        gettext_lazy("Payroll"),
        "payroll",
        Role.PAYROLL,
        ("ward_hours", "nurse_hours"),
        is_for_role_alone=True,
    ),
    replace(_REPORTS, role=Role.PAYROLL),
    Item(gettext_lazy("Optimise all"), "all_wards", Role.ADMIN),
    Item(gettext_lazy("People"), "staff", Role.ADMIN, tabs=_STAFF_TABS),
    Item(gettext_lazy("System"), "whole_log", Role.ADMIN, tabs=_SYSTEM_TABS),
)
PERSONAL_MENU = (
    Item(gettext_lazy("My shifts"), "my_shifts", also=_SHIFT_PAGES, icon="calendar"),
    Item(pgettext_lazy("time off", "Leave"), "my_requests", also=("ask",), icon="leave"),
    Item(gettext_lazy("Swaps"), "my_swaps", also=("swap_choices",), icon="swap"),
    Item(gettext_lazy("Open shifts"), "my_open_shifts", icon="open-shift"),
    Item(gettext_lazy("My hours"), "my_hours", icon="clock"),
)


class Link(NamedTuple):
    label: StrOrPromise
    href: str
    is_current: bool
    icon: str


@register.simple_tag(takes_context=True)
def navigation(context: Context) -> dict[str, Any]:
    """The page's `links` and `tabs`, the `ward` if they are a ward's, and the `unread` notices."""
    request: Any = context.get("request")
    user = context.get("user")
    if not (user and user.is_authenticated):
        return {}
    role = Role.ADMIN if user.is_superuser else getattr(request, "role", Role.NURSE)
    names = _names_of(request.resolver_match)
    ward = context.get("ward") if role.includes(Role.HEAD_NURSE) else None
    roles = {role} if ward else roles_of(user)
    menu = WARD_MENU if ward else _menu_outside_a_ward(names, roles)

    def links(items: Sequence[Item]) -> tuple[list[Link], Item | None]:
        allowed = [item for item in items if item.is_for(roles)]
        allowed = [item for item in allowed if not item.needs or (ward and item.needs(ward))]
        # Where two hold the page, as with rules, the later is the more specific.
        current = next((item for item in reversed(allowed) if item.holds(names)), None)
        arguments = [ward.pk] if ward else []
        made = [Link(i.label, _address(i, arguments), i is current, i.icon) for i in allowed]
        return made, current

    main, current = links(menu)
    tabs, current_tab = links(current.tabs if current else ())
    return {
        "ward": ward,
        "links": main,
        "current": current and current.label,
        "is_personal": menu is PERSONAL_MENU,
        "tabs": tabs if current_tab else [],
        "unread": user.notices.filter(is_read=False).count(),
    }


def _menu_outside_a_ward(names: set[str], roles: Set[Role]) -> Sequence[Item]:
    for menu in (HOSPITAL_MENU, PERSONAL_MENU):
        if any(item.holds(names) and item.is_for(roles) for item in menu):
            return menu
    return PERSONAL_MENU if roles == {Role.NURSE} else HOSPITAL_MENU


def _names_of(match: ResolverMatch | None) -> set[str]:
    """The names by which an item can refer to the page."""
    if match is None or match.url_name is None:
        return set()
    if match.url_name.startswith("section"):
        return {f"section:{match.kwargs['name']}"}
    return {match.url_name, "roster:*"} if "roster_id" in match.kwargs else {match.url_name}


def _address(item: Item, arguments: list[int]) -> str:
    route, *section = item.page.split(":")
    return reverse(route, args=[*arguments, *section] if item.is_of_ward else [])

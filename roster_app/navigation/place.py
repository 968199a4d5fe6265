"""Where a request is: its menu, its entry and tab, and the ward that is chosen.

A page that belongs to no ward keeps the choice of the page before it, through a cookie.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from django.http import HttpRequest, HttpResponseBase
from django.urls import ResolverMatch

from roster_app.i18n import _
from roster_app.models import Role, User, Ward
from roster_app.navigation import menu
from roster_app.navigation.menu import Item, WardIn
from roster_app.services.policy.roles import roles_by_ward

_COOKIE, _ALL = "ward", "all."
"""The cookie holds the last ward's id, after `_ALL` if all wards have been chosen since."""
_PAGES_OF_ALL_WARDS = {"home", "all_wards", "today", "reports", "single_report", "all_settings"}


class Link(NamedTuple):
    label: object
    href: str
    is_current: bool = False
    icon: str = ""
    about: object = ""


class Place:
    def __init__(self, request: HttpRequest, user: User, page_ward: object = None) -> None:
        self.request, self.user = request, user
        self.names = _names_of(request.resolver_match)
        self.wards = roles_by_ward(user)
        self.roles = {Role.ADMIN} if user.is_superuser else {Role.NURSE, *self.wards.values()}
        by_id = {str(ward.pk): ward for ward in self.wards}
        remembered = request.COOKIES.get(_COOKIE, "")
        named = by_id.get(str(getattr(page_ward, "pk", request.GET.get("ward", ""))))
        self.last = (
            named or by_id.get(remembered.removeprefix(_ALL)) or next(iter(self.wards), None)
        )
        is_all = not named and (bool(self.names & _PAGES_OF_ALL_WARDS) or _ALL in remembered)
        self.ward = None if is_all and len(self.wards) > 1 else self.last
        """The chosen ward, or None for all."""

    def has(self, role: Role) -> bool:
        """Whether the user has the role on any ward."""
        return any(own.includes(role) for own in self.roles)

    @property
    def headed(self) -> list[Ward]:
        """The wards on which the user has a head nurse's rights."""
        return [ward for ward, role in self.wards.items() if role.includes(Role.HEAD_NURSE)]

    @property
    def is_personal(self) -> bool:
        """Whether the menu is a person's own pages, which a phone shows as a bar."""
        return not self.has(Role.PAYROLL)

    @functools.cached_property
    def entries(self) -> list[Item]:
        items: Sequence[Item] = menu.MAIN_MENU
        if self.is_personal:
            items = (menu.SHIFT_LEADS_TODAY, *menu.PERSONAL_MENU)
        elif not self.has(Role.HEAD_NURSE):
            items = menu.PAYROLL_MENU
        return [item for item in items if self.has(item.role)]

    def settings(self, items: Sequence[Item]) -> list[Item]:
        """Those of the settings that the user may open, with the ward that is chosen."""
        return [
            item
            for item in items
            if (self._may(item, self.ward) if item.ward_in is WardIn.PATH else self.has(item.role))
        ]

    @functools.cached_property
    def section(self) -> Item | None:
        """The setting or the entry that holds the page."""
        settings = self.settings((*menu.WARD_SETTINGS, *menu.HOSPITAL_SETTINGS))
        return self._holder(settings if menu.SETTINGS in self.entries else ()) or self._holder(
            self.entries
        )

    @property
    def entry(self) -> Item | None:
        return self.section if self.section in (None, *self.entries) else menu.SETTINGS

    @functools.cached_property
    def tabs(self) -> list[Item]:
        items = self.section.tabs if self.section else menu.PERSONAL_MENU
        items = [i for i in items if not i.needs or (self.ward and i.needs(self.ward))]
        items = [i for i in items if i.ward_in is WardIn.NOWHERE or self._may(i, self.ward)]
        return items if self._holder(items) else []

    @functools.cached_property
    def tab(self) -> Item | None:
        """The tab that holds the page."""
        return self._holder(self.tabs)

    @property
    def links(self) -> list[Link]:
        return self.links_to(self.entries, self.entry)

    @property
    def tab_links(self) -> list[Link]:
        return [link._replace(icon="") for link in self.links_to(self.tabs, self.tab)]

    def links_to(self, items: Sequence[Item], current: Item | None = None) -> list[Link]:
        return [
            Link(
                item.label,
                item.address(self._ward_for(item)),
                item is current,
                item.icon,
                item.about,
            )
            for item in items
        ]

    @property
    def ward_links(self) -> list[Link]:
        """The same part of the application on each other ward. Empty if there is no choice."""
        if len(self.wards) < 2 and not self.user.is_superuser:
            return []
        every = Link(_("All wards"), self._on_all_wards(), self.ward is None)
        return [every, *(Link(w.name, self._on(w), w == self.ward) for w in self.wards)]

    def remember(self, response: HttpResponseBase) -> None:
        """Keep the choice for the next page, if it has changed."""
        if len(self.wards) > 1 and self.last:
            value = f"{'' if self.ward else _ALL}{self.last.pk}"
            if value != self.request.COOKIES.get(_COOKIE):
                is_secure = self.request.is_secure()
                response.set_cookie(_COOKIE, value, secure=is_secure, httponly=True, samesite="Lax")

    def _holder(self, items: Sequence[Item]) -> Item | None:
        return next((item for item in items if item.holds(self.names)), None)

    def _may(self, item: Item, ward: Ward | None) -> bool:
        return ward is not None and self.wards[ward].includes(item.role)

    def _ward_for(self, item: Item) -> Ward | None:
        """The chosen ward or, for a page that needs another, the nearest where it may be opened."""
        if self._may(item, self.ward):
            return self.ward
        if item.ward_in is not WardIn.PATH or item.for_all_wards:
            return None
        return next((ward for ward in (self.last, *self.wards) if self._may(item, ward)), None)

    def _on(self, ward: Ward) -> str:
        for item in (self.tab, self.section, self.entry, *self.entries):
            if (
                item
                and item.ward_in is not WardIn.NOWHERE
                and not item.needs
                and self._may(item, ward)
            ):
                return self._with_query(item, ward)
        return menu.TODAY.address(None)

    def _on_all_wards(self) -> str:
        items = (self.entry, *self.entries[1:2], *self.entries) if self.entry else self.entries
        item = next(i for i in items if i.ward_in is WardIn.QUERY or i.for_all_wards)
        return self._with_query(item, None)

    def _with_query(self, item: Item, ward: Ward | None) -> str:
        """An item's address. On its own page, the rest of the query stays, such as the dates."""
        is_here = item is self.section and self.names & _PAGES_OF_ALL_WARDS
        if item.ward_in is not WardIn.QUERY or not is_here:
            return item.address(ward)
        query = self.request.GET.copy()
        query.setlist("ward", [str(ward.pk)] if ward else [])
        return f"{self.request.path}?{query.urlencode()}".removesuffix("?")


def place_of(request: HttpRequest, user: User, page_ward: object = None) -> Place:
    """The request's `Place`, which is worked out once."""
    if "place" not in vars(request):
        vars(request)["place"] = Place(request, user, page_ward)
    place: Place = vars(request)["place"]
    return place


def remember_ward(request: HttpRequest, response: HttpResponseBase) -> None:
    """Keep the chosen ward, if the response is a page that showed the menu."""
    if place := vars(request).get("place"):
        place.remember(response)


def _names_of(match: ResolverMatch | None) -> set[str]:
    """The names by which an item can refer to the page."""
    if match is None or match.url_name is None:
        return set()
    if match.url_name.startswith("section"):
        return {f"section:{match.kwargs['name']}"}
    return {match.url_name, "roster:*"} if "roster_id" in match.kwargs else {match.url_name}

"""What the site's header and a section's tabs show."""

from typing import Any

from django.template import Context, Library

from roster_app.models import Role
from roster_app.navigation.manual_parts import manual_address
from roster_app.navigation.place import place_of

register = Library()


@register.simple_tag(takes_context=True)
def navigation(context: Context) -> dict[str, Any]:
    """The page's `links` and `tabs`, the choice of `wards`, its `help`, and `unread` notices."""
    user = context.get("user")
    if not (user and user.is_authenticated):
        return {}
    place = place_of(context["request"], user, context.get("ward"))
    return {
        "ward": place.ward,
        "wards": place.ward_links,
        "links": place.links,
        "current": place.entry and place.entry.label,
        "is_personal": place.is_personal,
        "may_search": place.has(Role.HEAD_NURSE),
        "tabs": place.tab_links,
        "help": manual_address(place),
        "unread": user.notices.filter(is_read=False).count(),
    }

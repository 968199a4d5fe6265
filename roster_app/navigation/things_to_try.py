"""The list with which the demo greets its visitor."""

from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import Ward
from roster_app.navigation.place import Link
from roster_app.services import demo


def things_to_try(ward: Ward) -> list[Link]:
    """Links into the demo's medical ward. Any other ward has none."""
    if not demo.is_first_ward(ward):
        return []
    rosters = list(ward.rosters.filter(end__gte=ward.today))
    if len(rosters) < 3:
        return []
    current, draft, chosen = (roster.pk for roster in rosters[:3])
    things = (
        (
            _("Optimise a roster"),
            reverse("roster", args=[draft]),
            _("Open the draft and press Optimise."),
        ),
        (
            _("Lock a cell and optimise again"),
            reverse("roster", args=[draft]),
            _("Change a cell and lock it. The others fit round it."),
        ),
        (
            _("Publish the roster"),
            reverse("publish", args=[draft]),
            _("Each nurse then has it on their phone."),
        ),
        (
            _("Take a sick call"),
            reverse("sick_call" if rosters[0].published_id else "roster", args=[current]),
            _("See who can cover the shift."),
        ),
        (
            _("Choose shifts as a nurse"),
            reverse("roster_choices", args=[chosen]),
            _("Pick a name, or sign in as the demo's nurse."),
        ),
        (
            _("Close a month"),
            reverse("month_end", args=[ward.pk]),
            _("Check the hours, and sign them off for payroll."),
        ),
    )
    return [Link(label, href, about=about) for label, href, about in things]

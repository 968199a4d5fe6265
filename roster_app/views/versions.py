"""Reading a roster: what is published, its versions, their differences, and the printed sheets."""

from collections import defaultdict

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from roster_app.access import SignedInRequest, page, require
from roster_app.grid.read_only import ReadOnlyGrid
from roster_app.i18n import _
from roster_app.models import Change, Role, Roster
from roster_app.services.facts.differences import by_nurse
from roster_app.services.publishing import roster_views
from roster_app.services.publishing.roster_views import DRAFT, RosterView


def chosen_view(request: SignedInRequest, roster: Roster, parameter: str = "version") -> RosterView:
    """The version that the query names, or the published one. Others are for head nurses only."""
    if (key := request.GET.get(parameter)) == "current":
        key = DRAFT if roster.is_draft else None
    if not key:
        if roster.published is None:
            raise Http404
        return roster_views.of_version(roster, roster.published)
    if not (roster.published and key == str(roster.published.number)):
        require(request, Role.HEAD_NURSE)
    if key == DRAFT:
        return roster_views.of_draft(roster)
    number = int(key) if key.isdecimal() and len(key) < 9 else 0
    return roster_views.of_version(roster, get_object_or_404(roster.versions, number=number))


@page(Role.NURSE, "GET")
def published(request: SignedInRequest, roster: Roster) -> HttpResponse:
    view = chosen_view(request, roster)
    grid = ReadOnlyGrid(view, own=set(request.user.posts.values_list("pk", flat=True)))
    context = {"ward": roster.ward, "roster": roster, "view": view, "grid": grid}
    return render(request, "roster/published.html", context)


@page(Role.HEAD_NURSE, "GET")
def versions(request: SignedInRequest, roster: Roster) -> HttpResponse:
    changes = list(
        Change.objects.filter(version__roster=roster)
        .select_related("version")
        .defer("version__snapshot", "version__totals")
        .order_by("-pk")
    )
    numbers = [c.version.number for c in changes if c.kind == Change.Kind.PUBLISHED]
    choices = [(DRAFT, _("The draft"))] * roster.is_draft + [
        (n, _("Version %(number)s", number=n)) for n in numbers
    ]
    context = {"ward": roster.ward, "roster": roster, "changes": changes, "choices": choices}
    return render(request, "roster/versions.html", context)


@page(Role.HEAD_NURSE, "GET")
def compare(request: SignedInRequest, roster: Roster) -> HttpResponse:
    old, new = (chosen_view(request, roster, parameter) for parameter in ("old", "new"))
    grid = ReadOnlyGrid(new, against=old)
    context = {
        "ward": roster.ward,
        "roster": roster,
        "old": old,
        "new": new,
        "grid": grid,
        "changes": by_nurse(grid.differences),
    }
    return render(request, "roster/compare.html", context)


@page(Role.NURSE, "GET")
def printed(request: SignedInRequest, roster: Roster) -> HttpResponse:
    """Show the sheet to print: the whole ward's or, with `nurse`, one nurse's own."""
    view = chosen_view(request, roster)
    grid = ReadOnlyGrid(view)
    context = {"ward": roster.ward, "roster": roster, "view": view, "grid": grid}
    if not (chosen := request.GET.get("nurse")):
        return render(request, "print/ward.html", context)
    if (row := next((row for row in grid.rows if str(row.nurse["id"]) == chosen), None)) is None:
        raise Http404
    worked = defaultdict(list)
    for assignment in view.published.assignments({row.nurse["id"]}):
        worked[assignment.date].append(assignment)
    days = [
        (date, marks, grid.holidays.get(date), worked[date], cell.is_away)
        for (date, marks), cell in zip(grid.days, row.cells, strict=True)
    ]
    return render(request, "print/nurse.html", context | {"row": row, "days": days})

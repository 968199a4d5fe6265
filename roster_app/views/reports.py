"""The reports, on one page, and each as a file."""

from collections.abc import Collection
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.exports.text import as_csv
from roster_app.forms.reports import ScopeForm, usual_dates
from roster_app.i18n import _
from roster_app.models import Role, Ward
from roster_app.services.policy.roles import wards_of
from roster_app.services.reports import FILES_ONLY, FOR_PAYROLL, ON_THEIR_OWN, REPORTS
from roster_app.services.reports.chart import chart_of
from roster_app.services.reports.cost import costed
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Report, Row
from roster_app.views.common import download, first_error

_MOST_ROWS = 100
"""The most rows of a report on the page. A download has them all."""


def _readable(request: SignedInRequest) -> list[Ward]:
    """The wards whose hours the user may read. As everywhere, any other ward gets 404."""
    wards = list(wards_of(request.user, Role.PAYROLL))
    if not (wards or request.user.is_superuser):
        raise PermissionDenied
    if request.GET.get("ward", "") not in {"", *(str(ward.pk) for ward in wards)}:
        raise Http404
    return wards


def _allowed(request: SignedInRequest, scope: Scope) -> Collection[str]:
    """The names of the reports that the user may have: all, only on wards that they head."""
    headed = wards_of(request.user, Role.HEAD_NURSE).values_list("pk", flat=True)
    names = REPORTS if scope.wards.keys() <= set(headed) else FOR_PAYROLL
    return [name for name in names if name != "cost" or costed(list(scope.wards))]


def _scope(request: SignedInRequest, form: ScopeForm) -> Scope:
    given = form.cleaned_data
    return Scope(form.chosen_wards(), given["first"], given["last"], request.policy)


@page(Role.NURSE, "GET")
def reports(request: SignedInRequest) -> HttpResponse:
    return _page(request, None)


@page(Role.NURSE, "GET")
def single_report(request: SignedInRequest, name: str) -> HttpResponse:
    if name not in ON_THEIR_OWN:
        raise Http404
    return _page(request, name)


def _page(request: SignedInRequest, only: str | None) -> HttpResponse:
    if not (wards := _readable(request)):
        return redirect("home")
    form = ScopeForm(request.GET, wards)
    context: dict[str, Any] = {"form": form, "usual_dates": usual_dates(wards[0].today)}
    if form.is_valid():
        scope = context["scope"] = _scope(request, form)
        allowed = _allowed(request, scope)
        if only == "sickness" and only not in allowed:
            raise PermissionDenied
        names = [
            n for n in allowed if (n == only if only else n not in (*ON_THEIR_OWN, *FILES_ONLY))
        ]
        scope.with_leave = "leave" in names
        context["reports"] = [_shown(name, REPORTS[name](scope)) for name in names]
        context["has_costs"] = "cost" in allowed
        context["further"] = [
            (n, _(t)) for n, t in ON_THEIR_OWN.items() if n in allowed and not only
        ]
    return render(request, "reports/single.html" if only else "reports/page.html", context)


def _shown(name: str, report: Report) -> dict[str, Any]:
    def texts(row: Row) -> list[tuple[str, bool]]:
        """Each cell's text, with whether it is a figure."""
        pairs = zip(report.columns, row.cells, strict=True)
        return [(column.text(cell), not isinstance(cell, str)) for column, cell in pairs]

    rows = [(row.path, texts(row)) for row in report.rows[:_MOST_ROWS]]
    are_figures = [is_figure for _text, is_figure in rows[0][1]] if rows else []
    return {
        "name": name,
        "report": report,
        "chart": chart_of(report.drawn or report),
        "headings": list(zip(report.columns, are_figures, strict=False)),
        "rows": rows,
        "total": texts(report.total) if report.total and len(rows) > 1 else None,
        "left_out": len(report.rows) - len(rows),
    }


@page(Role.NURSE, "GET")
def report_file(request: SignedInRequest, name: str) -> HttpResponse:
    if not (wards := _readable(request)) or name not in REPORTS:
        raise Http404
    if not (form := ScopeForm(request.GET, wards)).is_valid():
        return HttpResponseBadRequest(first_error(form), content_type="text/plain; charset=utf-8")
    if name not in _allowed(request, scope := _scope(request, form)):
        raise PermissionDenied
    report = REPORTS[name](scope)
    headings = (column.heading + " (%)" * column.is_percent for column in report.columns)
    content = as_csv(headings, (map(_plain, row.cells) for row in report.rows))
    return download(
        request, content, "text/csv; charset=utf-8", f"{name}-{scope.first}-{scope.last}.csv"
    )


def _plain(cell: Cell) -> Cell:
    """A cell for a file. A figure becomes a float, which alone may begin with a minus there."""
    return cell if cell is None or isinstance(cell, str) else round(cell, 2) + 0.0

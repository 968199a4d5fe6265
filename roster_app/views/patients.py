"""A ward's patients: its standard, the demand that follows from it, and its counts."""

import datetime as dt

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, keeps_setup, page, require_keeping_setup
from roster_app.forms.absences import id_in
from roster_app.forms.patients import CountForm, EarlierCountForm, StandardForm
from roster_app.i18n import _
from roster_app.models import Role, Standard, Ward
from roster_app.services.errors import Refused
from roster_app.services.patients import count_sheets, counts, shortfalls
from roster_app.services.patients import standard as standards
from roster_app.services.patients.proposal import Proposal
from roster_app.spreadsheets.files.workbooks import MAX_BYTES
from roster_app.views.common import first_error, flash_errors, form_page

_DAYS_SHOWN = 14


@page(Role.HEAD_NURSE, "GET", "POST")
def patients(request: SignedInRequest, ward: Ward) -> HttpResponse:
    context = {"ward": ward, "keeps_setup": keeps_setup(request, ward)}
    if (standard := standards.standard_of(ward)) is None:
        starts = [(key, _(title)) for key, (title, _values) in standards.STARTS.items()]
        return render(request, "patients/choose.html", context | {"starts": starts})
    if "adopt" in request.POST:
        require_keeping_setup(request, ward)
        with flash_errors(request, _("Saved. It is now the demand of the usual week.")):
            Proposal(standard).adopt(request.user)
        return redirect(request.path)
    if file := request.FILES.get("file"):
        with flash_errors(request):
            said = count_sheets.import_counts(standard, file.read(MAX_BYTES + 1), request.user)
            messages.success(request, said)
        return redirect(request.path)
    form = EarlierCountForm(request.POST if "date" in request.POST else None, standard)

    def save() -> str:
        counts.store(ward, [form.count()])
        messages.success(request, _("Saved."))
        return request.path

    dates = [ward.today - dt.timedelta(back + 1) for back in range(_DAYS_SHOWN)]
    stored = counts.counts_on([ward.pk], dates[-1], dates[0])
    days = [(date, stored.on(ward, date)) for date in dates]
    shown = {"standard": standard, "proposal": Proposal(standard), "days": days}
    return form_page(request, form, save, "patients/ward.html", **context, **shown)


@page(Role.HEAD_NURSE, "GET", "POST")
def standard_form(request: SignedInRequest, ward: Ward) -> HttpResponse:
    require_keeping_setup(request, ward)
    back = reverse("patients", args=[ward.pk])
    if "drop" in request.POST:
        standards.drop_standard(ward, request.user)
        return redirect(back)
    start, stored = request.GET.get("start", "ratio"), standards.standard_of(ward)
    if start not in standards.STARTS:
        raise Http404
    standard = stored or Standard(ward=ward, **standards.STARTS[start][1])
    has_levels = bool(stored.levels) if stored else start == "levels"
    form = StandardForm(request.POST or None, standard, has_levels=has_levels)

    def save() -> str:
        standards.save_standard(form.instance, request.user)
        return back

    return form_page(
        request, form, save, "patients/standard.html", ward=ward, back=back, stored=stored
    )


@page(Role.SHIFT_LEAD, "POST")
def patients_today(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """Take what is sent from Today: a count, or a tap on a shortfall or on someone to spare."""
    standard, given = get_object_or_404(Standard, ward=ward), request.POST
    with flash_errors(request):
        if "open" in given:
            level = shortfalls.open_places(ward, given["open"], request.user)
            address = reverse("open_shifts", args=[level.staffing.roster.pk])
            return redirect(f"{address}?day={level.day}#day-{level.day}")
        if "spare" in given:
            other = shortfalls.offer_spare(ward, given["spare"], id_in(given, "to"), request.user)
            messages.success(request, _("%(ward)s has been told.", ward=other))
        elif (form := CountForm(given, standard)).is_valid():
            counts.store(ward, [form.count()])
        else:
            raise Refused(first_error(form))
    return redirect(f"{reverse('today')}?ward={ward.pk}")

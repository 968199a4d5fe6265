"""Reporting a late finish, and confirming one."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.hours import LateFinishForm
from roster_app.forms.leave import AnswerForm
from roster_app.i18n import _
from roster_app.models import LateFinish, Role, Status, Ward
from roster_app.services.errors import Refused
from roster_app.services.timesheets import late_finishes, records
from roster_app.views.common import first_error, flash_errors, form_page, posted
from roster_app.views.hours import parse_date
from solver.i18n import format_date


@page(Role.NURSE, "GET", "POST")
def report(request: SignedInRequest, row_id: int, day: str, shift_id: int) -> HttpResponse:
    post, date = get_object_or_404(request.user.posts, pk=row_id), parse_date(day)
    if not date or not (shift := records.published_shift(post, date, shift_id)):
        raise Http404
    before = post.late_finishes.filter(date=date, shift=shift_id).first()
    initial = {"end": before.end, "note": before.note} if before else {"end": shift.clock_end}
    form, back = LateFinishForm(posted(request), initial=initial), reverse("my_day", args=[date])

    def save() -> str:
        late_finishes.report(post, date, shift_id, user=request.user, **form.cleaned_data)
        messages.success(
            request, _("It will count in your hours once your head nurse confirms it.")
        )
        return back

    intro = _(
        "%(shift)s on %(date)s was to end at %(end)s.",
        shift=shift.name,
        date=format_date(date, "MMMEd"),
        end=shift.clock_end,
    )
    title = _("Report a late finish")
    return form_page(request, form, save, title=title, intro=intro, button=_("Send"), back=back)


@page(Role.HEAD_NURSE, "GET", "POST")
def review(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    row = get_object_or_404(LateFinish, pk=row_id, nurse__ward=ward)
    form = AnswerForm(posted(request))
    if request.method == "POST":
        with flash_errors(request):
            if not form.is_valid():
                raise Refused(first_error(form))
            # The nurse may have reported another time since the page was shown.
            if request.POST.get("end") != f"{row.end:%H:%M}":
                raise Refused(_("This has been answered or changed meanwhile. Please look again."))
            status, reply = form.cleaned_data["answer"], form.cleaned_data["reply"]
            late_finishes.decide(row, status, request.user, reply)
            is_confirmed = status == Status.APPROVED
            messages.success(
                request,
                _("The times are recorded.") if is_confirmed else _("The published times stay."),
            )
            return redirect("calendar", ward.pk)
    shift = records.published_shift(row.nurse, row.date, row.shift_id)
    context = {"ward": ward, "row": row, "shift": shift, "form": form, "end": f"{row.end:%H:%M}"}
    return render(request, "hours/late_finish.html", context)

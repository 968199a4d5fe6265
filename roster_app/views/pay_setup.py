"""The admin's pages for pay: a ward's scheme, its parts and rates, and the pay periods."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.access import SignedInRequest, page
from roster_app.forms import pay_schemes as parts
from roster_app.forms.pay import OwnRateForm, PayCalendarForm, RatesForm, WardPayForm
from roster_app.i18n import _
from roster_app.models import PayCalendar, PayScheme, Person, Role, Ward, WardPay
from roster_app.models.people import ALWAYS
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.pay import schemes, wording
from roster_app.views.common import flash_errors, form_page, posted
from roster_app.views.hours import parse_date

_PARTS: dict[str, tuple[type[parts.SchemePartForm], Any]] = {
    "windows": (parts.WindowForm, gettext_lazy("Enhancement")),
    "allowances": (parts.AllowanceForm, gettext_lazy("Flat sum")),
    "overtime": (parts.OvertimeForm, gettext_lazy("Overtime")),
    "general": (parts.GeneralForm, gettext_lazy("Name, currency and wage codes")),
}


@page(Role.ADMIN, "GET", "POST")
def ward_pay(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form, context = WardPayForm(posted(request), ward), {}

    def save() -> str:
        schemes.save_ward_pay(form.instance, form.scheme(), request.user)
        messages.success(request, _("Saved."))
        return request.path

    if (pay := pay_of(ward)) and pay.scheme:
        rules = pay.scheme.rules
        context = {
            "scheme": pay.scheme,
            "others": Ward.objects.filter(pay__scheme=pay.scheme).exclude(pk=ward.pk),
            "listed": list(_listed(ward, pay.scheme)),
            "overtime": wording.overtime(rules.overtime),
            "rates": wording.rates(pay.scheme, ward.today),
            "calendar": PayCalendar.current(),
            "closed_otherwise": schemes.closed_otherwise(pay),
        }
    return form_page(request, form, save, "pay/ward.html", ward=ward, **context)


def _listed(ward: Ward, scheme: PayScheme) -> Iterator[tuple[str, Any, str]]:
    """Each window and allowance, with its page and a sentence."""
    rules = scheme.rules
    for index, window in enumerate(rules.windows):
        text = wording.window(window, rules.currency)
        yield reverse("pay_part", args=[ward.pk, "windows", index]), window, text
    for index, allowance in enumerate(rules.allowances):
        text = wording.allowance(allowance, parts.AllowanceForm.PER[allowance.per], rules.currency)
        yield reverse("pay_part", args=[ward.pk, "allowances", index]), allowance, text


def _paid(ward: Ward) -> tuple[WardPay, PayScheme]:
    if not ((pay := pay_of(ward)) and pay.scheme):
        raise Http404
    return pay, pay.scheme


@page(Role.ADMIN, "GET", "POST")
def scheme_part(
    request: SignedInRequest, ward: Ward, name: str, index: int | None = None
) -> HttpResponse:
    scheme, back = _paid(ward)[1], reverse("ward_pay", args=[ward.pk])
    listed = scheme.definition.get(name, ()) if name in ("windows", "allowances") else ()
    if name not in _PARTS or (index is not None and index >= len(listed)):
        raise Http404
    kind, title = _PARTS[name]
    form = kind(posted(request), scheme, index)

    def save() -> str:
        schemes.save_scheme(scheme, form.scheme_name, form.rules, request.user)
        messages.success(request, _("Saved. It holds for all days that are not signed off."))
        return back

    delete_url = ""
    if index is not None:
        delete_url = reverse("delete_pay_part", args=[ward.pk, name, index])
        delete_url += f"?seen={form.initial['seen']}"
    context = {
        "ward": ward,
        "title": title,
        "intro": scheme,
        "back": back,
        "delete_url": delete_url,
    }
    return form_page(request, form, save, **context)


@page(Role.ADMIN, "POST")
def delete_scheme_part(request: SignedInRequest, ward: Ward, name: str, index: int) -> HttpResponse:
    scheme = _paid(ward)[1]
    if name not in ("windows", "allowances"):
        raise Http404
    # After a second click, another part has this place in the list.
    if request.GET.get("seen") == parts.GeneralForm(None, scheme).initial["seen"]:
        kept = tuple(own for at, own in enumerate(getattr(scheme.rules, name)) if at != index)
        with flash_errors(request, _("Saved. It holds for all days that are not signed off.")):
            rules = scheme.rules.model_copy(update={name: kept})
            schemes.save_scheme(scheme, scheme.name, rules, request.user)
    return redirect("ward_pay", ward.pk)


@page(Role.ADMIN, "POST")
def correct_closed(request: SignedInRequest, ward: Ward) -> HttpResponse:
    if since := parse_date(request.POST.get("since", "")):
        schemes.correct_closed(_paid(ward)[0], since, request.user)
        messages.success(request, _("Any differences will be corrections in the next period."))
    return redirect("ward_pay", ward.pk)


@page(Role.ADMIN, "GET", "POST")
def rates(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """The grades' rates as they are today, or on the query's `day`."""
    scheme, back = _paid(ward)[1], reverse("ward_pay", args=[ward.pk])
    if dropped := parse_date(request.POST.get("delete", "")):
        schemes.delete_rates(scheme, dropped, request.user)
        return redirect(request.path)
    form = RatesForm(posted(request), scheme, parse_date(request.GET.get("day", "")) or ward.today)

    def save() -> str:
        schemes.save_rates(scheme, form.cleaned_data["start"], form.rates(), request.user)
        messages.success(request, _("Saved."))
        return back

    changes = sorted({rate.start for rate in scheme.rates.exclude(start=ALWAYS)})
    return form_page(
        request, form, save, "pay/rates.html", ward=ward, scheme=scheme, changes=changes, back=back
    )


@page(Role.ADMIN, "GET", "POST")
def pay_periods(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form = PayCalendarForm(posted(request), instance=PayCalendar.current())
    back = reverse("ward_pay", args=[ward.pk])

    def save() -> str:
        schemes.save_calendar(form.instance, request.user)
        return back

    intro = _("They are the same for every ward, so that payroll gets one file.")
    return form_page(request, form, save, ward=ward, title=_("Pay periods"), intro=intro, back=back)


@page(Role.ADMIN, "GET", "POST")
def own_rate(request: SignedInRequest, row_id: int) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id, is_erased=False)
    latest, back = person.own_rates.last(), reverse("staff_member", args=[row_id])
    initial = {"start": timezone.localdate(), "hourly": latest and latest.hourly}
    form = OwnRateForm(posted(request), initial=initial)

    def save() -> str:
        schemes.save_own_rate(person, user=request.user, **form.cleaned_data)
        return back

    title = _("The hourly rate of %(name)s", name=person)
    intro = _("Only admins and payroll see it. Everyone else's costs go by the grade's.")
    return form_page(request, form, save, title=title, intro=intro, back=back)

"""The table of a ward's shifts."""

from django.contrib import messages
from django.http import HttpResponse

from roster_app.access import SignedInRequest
from roster_app.forms.shifts import ShiftTableForm
from roster_app.i18n import _
from roster_app.models import Ward
from roster_app.services.wards.shifts import save_shifts
from roster_app.views import guide
from roster_app.views.common import form_page, posted


def shift_table(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form = ShiftTableForm(posted(request), ward=ward)
    steps = guide.steps_while_new(request, ward, "shifts")

    def save() -> str:
        if any(changes := form.changes()):
            save_shifts(ward, changes, request.user)
        if steps:
            return guide.address_of("demand", ward)
        messages.success(request, _("Saved.") if any(changes) else _("Nothing had changed."))
        return request.path

    return form_page(request, form, save, "setup/shifts.html", ward=ward, steps=steps)

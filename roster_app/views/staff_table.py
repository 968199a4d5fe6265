"""The table of a ward's staff."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, keeps_setup
from roster_app.forms.staff_table import StaffTable, paste_into
from roster_app.i18n import _, ngettext
from roster_app.models import Arrangement, Ward
from roster_app.models.wards import WEEKDAY_CHOICES
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.staff.arrangements import OFFICE
from roster_app.services.staff.staff_table import LABELS, save_staff
from roster_app.views import guide
from roster_app.views.common import posted


def staff_table(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """Show or save the staff table. With `preview`, put a pasted list into it and save nothing."""
    table = StaffTable(ward, posted(request), may_arrange=keeps_setup(request, ward))
    steps, pasted, preview = guide.steps_while_new(request, ward, "nurses"), "", None
    if request.method == "POST":
        pasted = request.POST.get("pasted", "")
        if "preview" in request.POST or pasted.strip():
            preview = paste_into(table, pasted)
        elif _save(request, table, is_guided=bool(steps)):
            return redirect(guide.address_of("shifts", ward) if steps else request.path)
    context = {
        "ward": ward,
        "steps": steps,
        "table": table,
        "blank_rows": [table.blank_row],
        "labels": {name: _(label) for name, label in LABELS.items()},
        "preview": preview,
        "pasted": "" if preview else pasted,
        "kinds": Arrangement.Kind.choices,
        "weekdays": WEEKDAY_CHOICES,
        "shifts": [shift for shift in table.reader.shifts if shift.key != OFFICE],
        "office": OFFICE,
        "rotation_start": table.arrangements_start
        or periods.period_holding(ward, ward.today).start,
    }
    return render(request, "setup/staff/page.html", context)


def _save(request: SignedInRequest, table: StaffTable, *, is_guided: bool) -> bool:
    if not (changes := table.changes()):
        return False
    if is_guided and not table.rows:
        table.errors.append(_("Add at least one person first."))
        return False
    if count := len(changes.new) + len(changes.changed) + len(changes.deleted):
        try:
            save_staff(table.ward, changes, request.user)
        except Refused as refusal:
            table.errors.append(str(refusal))
            return False
        messages.success(request, ngettext("Saved %(count)s row.", "Saved %(count)s rows.", count))
    elif not is_guided:
        messages.info(request, _("Nothing had changed."))
    return True

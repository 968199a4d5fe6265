"""Publishing a roster, and withdrawing it."""

from django.contrib import messages
from django.http import Http404, HttpResponse

from roster_app.access import Request, page
from roster_app.forms.rosters import PublishForm, WithdrawForm
from roster_app.models import Role, Roster
from roster_app.services import publishing
from roster_app.services.differences import by_nurse, differences
from roster_app.services.sheets import Sheet
from roster_app.services.snapshots import digest_of, freeze
from roster_app.views.common import form_page, posted


@page(Role.HEAD_NURSE, "GET", "POST")
def publish(request: Request, roster: Roster) -> HttpResponse:
    sheet = Sheet(roster)
    snapshot, last = freeze(sheet), roster.versions.last()
    form = PublishForm(
        posted(request),
        is_legal=not sheet.score.hard,
        revision=roster.revision,
        seen=digest_of(snapshot),
    )

    def save() -> str:
        version = publishing.publish(roster, request.user, **form.cleaned_data)
        messages.success(request, f"Version {version.number} is published.")
        return roster.get_absolute_url()

    changes = differences(last.snapshot, snapshot) if last else []
    context = {
        "ward": roster.ward,
        "roster": roster,
        "last": last,
        "broken": [violation.sentence for violation in sheet.score.violations if violation.hard],
        "changes": by_nurse(changes),
        "nurses": len(sheet.grid),
        "penalty": sheet.score.penalty,
    }
    return form_page(request, form, save, "roster/publish.html", **context)


@page(Role.HEAD_NURSE, "GET", "POST")
def withdraw_roster(request: Request, roster: Roster) -> HttpResponse:
    if (last := roster.versions.last()) is None:
        raise Http404
    form = WithdrawForm(posted(request), initial={"number": last.number})

    def save() -> str:
        publishing.withdraw(roster, request.user, **form.cleaned_data)
        messages.success(request, "The roster is withdrawn. It is a draft again.")
        return roster.get_absolute_url()

    return form_page(
        request,
        form,
        save,
        ward=roster.ward,
        title=f"Withdraw {roster.period}",
        intro=(
            "Its shifts disappear from nurses' pages and calendars and from other systems, and "
            "the nurses are told. To correct a roster you need not withdraw it: change it, and "
            "publish again."
        ),
        button="Withdraw",
        back=roster.get_absolute_url(),
    )

"""Publishing a roster, and withdrawing it."""

from django.contrib import messages
from django.http import Http404, HttpResponse

from roster_app.access import SignedInRequest, page
from roster_app.forms.rosters import PublishForm, WithdrawForm
from roster_app.grid.outcome import outcome_lines
from roster_app.i18n import _
from roster_app.models import Role, Roster
from roster_app.services import public_holidays
from roster_app.services.facts.differences import by_nurse, differences
from roster_app.services.problems.draft_snapshots import digest_of, take_snapshot
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.problems.summary import summarise
from roster_app.services.publishing import versions
from roster_app.services.publishing.overtime import far_over
from roster_app.views.common import form_page, posted


@page(Role.HEAD_NURSE, "GET", "POST")
def publish(request: SignedInRequest, roster: Roster) -> HttpResponse:
    scored = ScoredRoster(roster)
    snapshot, last = take_snapshot(scored), roster.versions.last()
    impossible = Eligibility(scored).impossible_shifts()
    broken = [
        *impossible,
        *(v.sentence for v in scored.score.violations if v.hard and not v.is_shortfall),
        *(shift.describe(scored.model) for shift in scored.unmet),
    ]
    form = PublishForm(
        posted(request),
        is_legal=not (impossible or scored.score.hard),
        revision=roster.revision,
        seen=digest_of(snapshot),
    )

    def save() -> str:
        given = dict(form.cleaned_data)
        digest = given.pop("seen")
        version = versions.publish(roster, request.user, digest=digest, **given)
        messages.success(request, _("Version %(number)s is published.", number=version.number))
        return roster.get_absolute_url()

    changes = differences(last.snapshot, snapshot) if last else []
    context = {
        "ward": roster.ward,
        "roster": roster,
        "last": last,
        "broken": list(dict.fromkeys(broken)),
        "holiday_warnings": public_holidays.warnings(roster.ward, roster.start, roster.end),
        "far_over": list(far_over(scored)),
        "changes": by_nurse(changes),
        "nurses": len(scored.grid),
        "lines": outcome_lines(summarise(scored)),
    }
    return form_page(request, form, save, "roster/publish.html", **context)


@page(Role.HEAD_NURSE, "GET", "POST")
def withdraw_roster(request: SignedInRequest, roster: Roster) -> HttpResponse:
    if (last := roster.versions.last()) is None:
        raise Http404
    form = WithdrawForm(posted(request), initial={"number": last.number})

    def save() -> str:
        versions.withdraw(roster, request.user, **form.cleaned_data)
        messages.success(request, _("The roster is withdrawn. It is a draft again."))
        return roster.get_absolute_url()

    return form_page(
        request,
        form,
        save,
        ward=roster.ward,
        title=_("Withdraw %(period)s", period=roster.period),
        intro=(
            _(
                "Its shifts disappear from nurses' pages and calendars and from other systems, and "
                "the nurses are told. To correct a roster you need not withdraw it: change it, and "
                "publish again."
            )
        ),
        button=_("Withdraw"),
        back=roster.get_absolute_url(),
    )

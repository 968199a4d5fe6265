"""Open shifts: a head nurse gives or offers them, and nurses claim them."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, page, sees_drafts
from roster_app.forms.absences import BankForm, TakeForm, id_in, key_of
from roster_app.i18n import _, ngettext
from roster_app.models import BookingReason, Person, Role, Roster
from roster_app.models.live import Offer
from roster_app.services.drafts import editing, jobs
from roster_app.services.errors import Refused
from roster_app.services.open_shifts import filling, offers, replacements
from roster_app.services.open_shifts.booking import Booking, kinds_on
from roster_app.services.open_shifts.prices import with_costs
from roster_app.services.policy.objections import objection_words
from roster_app.services.policy.roles import wards_of
from roster_app.services.problems.live_roster import LiveRoster, published_now
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff import posts
from roster_app.views.common import flash_errors, form_page, posted
from solver.explain import OpenShift

MOST_SHIFTS_WITH_NAMES = 8


@page(Role.SHIFT_LEAD, "GET", "POST")
def open_shifts(request: SignedInRequest, roster: Roster) -> HttpResponse:
    """List the published roster's open shifts and then the draft's own, and book bank staff."""
    is_head = sees_drafts(request, roster)
    live = LiveRoster(roster) if roster.published_id else None
    draft = live if live and not is_head else ScoredRoster(roster)
    published = live.unmet if live else []
    keys = set(map(key_of, published))
    drafted = [s for s in draft.unmet if key_of(s) not in keys] if roster.is_draft else []
    form = BankForm(
        posted(request),
        scored=draft,
        shifts=[s for s in (*published, *drafted) if s.missing],
        asks_reason=is_head,
    )

    def save() -> str:
        person, shifts = form.cleaned_data["person"], form.cleaned_data["shifts"]
        if len({shift in published for shift in shifts}) > 1:
            raise Refused(_("Give published shifts and those of the draft separately."))
        book = filling.book if shifts[0] in published else filling.book_in_draft
        book(roster, request.user, person, shifts, _booking(request))
        return request.path

    shown = _first_shown([*published, *drafted], request.GET.get("day", ""))
    wards = list(wards_of(request.user, Role.HEAD_NURSE))
    words = objection_words(request.user, roster.ward)
    vacancies, own_rates = [], request.policy.sees_own_rates([roster.ward_id])
    if live:
        vacancies = replacements.in_published(
            live, [s for s in shown if s in published], wards, words
        )
        vacancies = with_costs(live, vacancies, own_rates=own_rates) if is_head else vacancies
    of_draft = [replacements.in_draft(draft, shift) for shift in shown if shift not in published]
    vacancies += with_costs(draft, of_draft, own_rates=own_rates)
    phones = request.policy.phones(own.person_id for vacancy in vacancies for own in vacancy.can)
    context = {
        "ward": roster.ward,
        "roster": roster,
        "is_head": is_head,
        "kinds": kinds_on(roster.ward),
        "reasons": BookingReason.choices,
        "vacancies": [(key_of(own.shift), own.with_phones(phones)) for own in vacancies],
        "later": [
            (s.day, s.describe(draft.model)) for s in (*published, *drafted) if s not in shown
        ],
        "known_names": posts.bookable_names(roster.ward),
    }
    return form_page(request, form, save, "roster/open_shifts.html", **context)


def _booking(request: SignedInRequest) -> Booking:
    return Booking(request.POST.get("extra_kind", ""), request.POST.get("reason", ""))


def _first_shown(shifts: list[OpenShift], day: str) -> list[OpenShift]:
    """The first few open shifts, and those of the day that a link has asked for."""
    first = shifts[:MOST_SHIFTS_WITH_NAMES]
    return first + [shift for shift in shifts[len(first) :] if str(shift.day) == day]


@page(Role.SHIFT_LEAD, "POST")
def take_shift(request: SignedInRequest, roster: Roster) -> HttpResponse:
    if not sees_drafts(request, roster) and "draft" in request.POST:
        raise PermissionDenied
    with flash_errors(request):
        if person := Person.objects.filter(pk=id_in(request.POST, "book", "lend")).first():
            shift = _chosen_shift(request, roster)
            if "lend" in request.POST:
                wards = wards_of(request.user, Role.HEAD_NURSE).values_list("pk", flat=True)
                filling.lend(roster, request.user, person, shift, set(wards))
            else:
                filling.book(roster, request.user, person, [shift], _booking(request))
            _say_given(request, person.name)
        else:
            _give_to_own_nurse(request, roster)
    return redirect("open_shifts", roster.pk)


def _give_to_own_nurse(request: SignedInRequest, roster: Roster) -> None:
    is_live = bool(roster.published_id) and "draft" not in request.POST
    scored, form = (LiveRoster if is_live else ScoredRoster)(roster), TakeForm(request.POST)
    if (change := form.change(scored)) is None:
        raise Refused(_("That choice is out of date. Please look again."))
    if is_live:
        filling.give(roster, request.user, change, form.cleaned_data["revision"], _booking(request))
        (((nurse, day), duty),) = change.items()
        was, now = (scored.model.duties.duty(own) for own in (scored.grid[nurse][day], duty))
        name = scored.compiled.nurses[nurse].name
        if was.shifts == now.shifts and {role for _key, role in now} & {
            *scored.model.problem.in_charge
        }:
            messages.success(request, _("%(nurse)s is in charge, and it is published.", nurse=name))
        else:
            _say_given(request, name)
    else:
        editing.accept(scored, request.user, change, form.cleaned_data["revision"])


def _say_given(request: SignedInRequest, name: str) -> None:
    messages.success(request, _("%(nurse)s has the shift, and it is published.", nurse=name))


@page(Role.SHIFT_LEAD, "POST")
def offer_shift(request: SignedInRequest, roster: Roster) -> HttpResponse:
    with flash_errors(request):
        if "withdraw" in request.POST:
            for offer in roster.offers.filter(pk=id_in(request.POST, "withdraw")):
                offers.withdraw(offer, request.user)
            messages.success(request, _("The offer is withdrawn."))
            return redirect("open_shifts", roster.pk)
        told = offers.offer_shift(
            roster,
            request.user,
            _chosen_shift(request, roster),
            to_other_wards="to_other_wards" in request.POST,
            to_bank="to_bank" in request.POST,
            first_come=request.POST.get("goes_to") != "chosen",
            kind=_booking(request).kind,
        )
        if told:
            text = ngettext(
                "Offered. %(count)s person may take it, and has been told.",
                "Offered. %(count)s people may take it, and have been told.",
                told,
            )
            messages.success(request, text)
        else:
            messages.warning(request, _("Offered, but nobody with an account may take it now."))
    return redirect("open_shifts", roster.pk)


@page(Role.HEAD_NURSE, "POST")
def find_chain(request: SignedInRequest, roster: Roster) -> HttpResponse:
    jobs.request_job(roster, request.user, jobs.Options(stay_close=True))
    return redirect(roster)


@page(Role.NURSE, "GET", "POST")
def my_open_shifts(request: SignedInRequest) -> HttpResponse:
    person = Person.objects.filter(user=request.user).first()
    if request.method != "POST":
        openings = offers.openings_for(person) if person else []
        return render(request, "live/open_shifts.html", {"openings": openings})
    with flash_errors(request):
        offer = Offer.objects.filter(pk=id_in(request.POST, "claim", "withdraw")).first()
        if not (person and offer):
            raise filling.no_longer_open()
        if "withdraw" in request.POST:
            offers.withdraw_claim(offer, request.user)
            messages.success(request, _("Withdrawn."))
        elif offers.claim(offer, request.user, request.POST.get("cell", "")):
            messages.success(request, _("The shift is yours. It is in your calendar now."))
        else:
            messages.success(request, _("The head nurse will choose, and you will be told."))
    return redirect("my_open_shifts")


def _chosen_shift(request: SignedInRequest, roster: Roster) -> OpenShift:
    shifts = LiveRoster(published_now(roster)).open_shifts
    if shift := next((s for s in shifts if key_of(s) == request.POST.get("shift")), None):
        return shift
    raise filling.no_longer_open()

"""One nurse's page on a ward, a move to another, and the pool of bank and agency staff."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from roster_app.access import SignedInRequest, keeps_setup, page
from roster_app.forms.people import MoveForm, PoolMemberForm
from roster_app.forms.rules.headings import Heading, under_headings
from roster_app.i18n import _
from roster_app.models import Contract, Person, Role, Ward
from roster_app.services.facts.employment import employment_of, employments, skills_on
from roster_app.services.policy.people import Action
from roster_app.services.policy.roles import wards_of
from roster_app.services.staff import guests, moves
from roster_app.services.wards.rules import duties_of, night_names
from roster_app.views.common import form_page, posted
from roster_app.views.rules import rule_sentences


@page(Role.HEAD_NURSE, "GET")
def nurse(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    post = get_object_or_404(ward.nurses.own(), pk=row_id)
    person = employment_of(post.person_id)
    terms = person.terms_on(post.nearest_day(ward.today))
    own = post.rules.exclude(roster__end__lt=ward.today).select_related("roster")
    contract, skills = terms.contract, skills_on(ward, person.terms)
    until = request.policy.known_until(post.person_id)
    known = [row for row in person.terms if row.start <= until]
    context = {
        "ward": ward,
        "nurse": post,
        "phone": request.policy.phones([post.person_id]).get(post.person_id),
        "refusal": request.policy.refusal(Action.CHANGE_DETAILS, post),
        "terms": terms,
        "percent": 100 * terms.share,
        "history": [(row, 100 * row.share, skills[row.pk].main) for row in known],
        "other_posts": [p for p in person.posts if p != post and not p.is_guest],
        "own": rule_sentences(ward, own),
        "arrangements": [row for row in person.arrangements if row.nurse_id == post.pk],
        "shared": _policy(contract) if contract else [],
        "keeps_setup": keeps_setup(request, ward),
        "rosters": ward.rosters.filter(end__gte=ward.today),
    }
    return render(request, "setup/nurse.html", context)


def _policy(contract: Contract) -> list[Heading]:
    rules = rule_sentences(contract.ward, contract.rules.all())
    nights = night_names(duties_of(contract.ward))
    return under_headings(((rule["row"].definition, rule) for rule in rules), nights)


@page(Role.ADMIN, "GET", "POST")
def move_nurse(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    row = get_object_or_404(ward.nurses.own(), pk=row_id)
    form = MoveForm(posted(request), wards=wards_of(request.user).exclude(pk=ward.pk))

    def save() -> str:
        post = moves.move_nurse(row, user=request.user, **form.cleaned_data)
        return reverse("nurse", args=[post.ward_id, post.pk])

    return form_page(
        request,
        form,
        save,
        ward=ward,
        title=_("Move %(nurse)s to another ward", nurse=row),
        intro=_("Hours, leave, personal rules and requests go along."),
        back=reverse("nurse", args=[ward.pk, row.pk]),
    )


@page(Role.HEAD_NURSE, "GET")
def pool(request: SignedInRequest, ward: Ward) -> HttpResponse:
    members = list(Person.objects.filter(in_pool=True))
    terms = {
        pk: person.terms_on(ward.today) for pk, person in employments(m.pk for m in members).items()
    }
    skills = skills_on(ward, terms.values())
    rows = [(m, terms[m.pk].grade, skills[terms[m.pk].pk].main) for m in members]
    return render(request, "people/pool.html", {"ward": ward, "rows": rows})


@page(Role.HEAD_NURSE, "GET", "POST")
def pool_member(request: SignedInRequest, ward: Ward, row_id: int | None = None) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id, in_pool=True) if row_id else Person(in_pool=True)
    title = person.name or _("New bank or agency nurse")
    form, back = (
        PoolMemberForm(posted(request), ward=ward, instance=person),
        reverse("pool", args=[ward.pk]),
    )

    def save() -> str:
        guests.save_pool_member(person, form.values(), request.user)
        messages.success(request, _("Saved: %(row)s.", row=person))
        return back

    return form_page(request, form, save, ward=ward, title=title, back=back)

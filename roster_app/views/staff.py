"""The admin's pages for the hospital's people and grades."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.people import GradeForm, JoinForm, PostForm
from roster_app.forms.safeguards import ErasureForm
from roster_app.i18n import _
from roster_app.models import Grade, Leave, Nurse, Person, Role, WardPay
from roster_app.services.personal_data import erasure
from roster_app.services.personal_data.dossier import dossier_of
from roster_app.services.staff import grades, joining, posts
from roster_app.views.common import download, flash_errors, form_page, paged, posted


@page(Role.ADMIN, "GET")
def staff(request: SignedInRequest) -> HttpResponse:
    words = request.GET.get("q", "").replace("\x00", "").strip()[:100]
    people = Person.objects.filter(Q(name__icontains=words) | Q(staff_number=words))
    shown = paged(request, people.prefetch_related("posts__ward"))
    return render(request, "people/staff.html", {"shown": shown, "words": words})


@page(Role.ADMIN, "GET")
def staff_member(request: SignedInRequest, row_id: int) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id)
    rows = person.posts.select_related("ward").order_by("pk")
    context = {
        "person": person,
        "posts": rows,
        "has_pay": WardPay.objects.exclude(scheme=None).exists(),
    }
    return render(request, "people/person.html", context)


@page(Role.ADMIN, "GET")
def person_file(request: SignedInRequest, row_id: int) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id)
    request.policy.read(Leave.objects.filter(nurse__person=person))
    return download(request, dossier_of(person), "application/json", f"person-{person.pk}.json")


@page(Role.ADMIN, "GET", "POST")
def erase_person(request: SignedInRequest, row_id: int) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id)
    form, back = ErasureForm(posted(request), person=person), reverse("staff_member", args=[row_id])

    def save() -> str:
        erasure.erase(person, request.user)
        messages.success(request, _("The person is erased."))
        return back

    objection = erasure.objection(person, request.user)
    return form_page(
        request, form, save, "people/erase.html", person=person, objection=objection, back=back
    )


@page(Role.ADMIN, "GET", "POST")
def new_post(request: SignedInRequest, row_id: int) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id, is_erased=False)
    form, back = PostForm(posted(request)), reverse("staff_member", args=[row_id])

    def save() -> str:
        contract = (given := dict(form.cleaned_data)).pop("contract")
        posts.add_post(posts.new_post(person, contract.ward, **given), contract.pk, request.user)
        return back

    return form_page(
        request, form, save, title=_("A further post for %(name)s", name=person), back=back
    )


@page(Role.ADMIN, "GET", "POST")
def join_people(request: SignedInRequest, row_id: int) -> HttpResponse:
    person = get_object_or_404(Person, pk=row_id, is_erased=False)
    form, back = JoinForm(posted(request), person=person), reverse("staff_member", args=[row_id])

    def save() -> str:
        joining.join_people(person, form.cleaned_data["other"], request.user)
        messages.success(request, _("They are one person now."))
        return back

    return form_page(
        request,
        form,
        save,
        title=_("Join %(name)s with another record", name=person),
        intro=_("Their posts then share one timeline, one account of hours and one of leave."),
        button=_("Join"),
        back=back,
    )


@page(Role.ADMIN, "POST")
def part_post(request: SignedInRequest, row_id: int) -> HttpResponse:
    post = get_object_or_404(Nurse, pk=row_id, person__is_erased=False)
    with flash_errors(request, _("That post is now a person of its own.")):
        joining.part_post(post, request.user)
    return redirect("staff_member", post.person_id)


@page(Role.ADMIN, "GET")
def grade_list(request: SignedInRequest) -> HttpResponse:
    return render(request, "people/grades.html", {"grades": Grade.objects.all()})


@page(Role.ADMIN, "GET", "POST")
def grade(request: SignedInRequest, row_id: int | None = None) -> HttpResponse:
    row = get_object_or_404(Grade, pk=row_id) if row_id else Grade()
    title, form = row.name or _("New grade"), GradeForm(posted(request), instance=row)

    def save() -> str:
        grades.save_grade(row, form.cleaned_data["below"], request.user)
        return reverse("grades")

    delete_url = reverse("delete_grade", args=[row_id]) if row_id else ""
    return form_page(
        request, form, save, title=title, back=reverse("grades"), delete_url=delete_url
    )


@page(Role.ADMIN, "POST")
def delete_grade(request: SignedInRequest, row_id: int) -> HttpResponse:
    row = get_object_or_404(Grade, pk=row_id)
    with flash_errors(request, _("Deleted: %(row)s.", row=row)):
        grades.delete_grade(row, request.user)
    return redirect("grades")

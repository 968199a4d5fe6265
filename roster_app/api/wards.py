"""Wards, their shift types and their nurses, as they are called today."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from rest_framework.response import Response

from roster_app.api.base import Call, endpoint, found, page_of
from roster_app.api.queries import NursesQuery, OfWardQuery, PageQuery
from roster_app.api.shapes import NurseSerializer, ShiftTypeSerializer, WardSerializer
from roster_app.models import Nurse, ShiftType, Version
from roster_app.services.facts.employment import present_terms, skills_on


@endpoint("wards", page_of(WardSerializer), PageQuery)
def list_wards(call: Call) -> Response:
    """The wards that the token is for."""
    return call.page_by_id(call.wards, WardSerializer)


@endpoint("wards", WardSerializer)
def get_ward(call: Call, id: int) -> Response:
    """The ward with this id."""
    return Response(WardSerializer(found(call.wards, "ward", pk=id)).data)


def _shift_types(call: Call) -> QuerySet[ShiftType]:
    rows = ShiftType.objects.filter(ward__in=call.wards)
    return rows.select_related("continues_as").prefetch_related("skills")


@endpoint("wards", page_of(ShiftTypeSerializer), OfWardQuery)
def list_shift_types(call: Call) -> Response:
    """Shift types with today's times. A roster has the times that it was published with."""
    return call.page_by_id(_shift_types(call), ShiftTypeSerializer)


@endpoint("wards", ShiftTypeSerializer)
def get_shift_type(call: Call, id: int) -> Response:
    """The shift type with this id."""
    return Response(ShiftTypeSerializer(found(_shift_types(call), "shift type", pk=id)).data)


def _nurses(call: Call) -> QuerySet[Nurse]:
    published = Exists(Version.nurses.through.objects.filter(nurse=OuterRef("pk")))
    return Nurse.objects.filter(published, ward__in=call.wards).prefetch_related("ward")


def _with_terms(posts: list[Nurse]) -> list[dict[str, Any]]:
    """Each post's fields, with its seniority and its ward's skills as of today or its last day."""
    terms = present_terms(posts, timezone.localdate())
    skills: dict[int, list[str]] = {}
    for ward in {post.ward for post in posts}:
        here = [post for post in posts if post.ward == ward]
        held = skills_on(ward, [terms[post.pk] for post in here])
        skills |= {post.pk: held[terms[post.pk].pk].names(terms[post.pk].grade) for post in here}
    return [
        vars(post) | {"seniority": terms[post.pk].grade.seniority, "skills": skills[post.pk]}
        for post in posts
    ]


@endpoint("wards", page_of(NurseSerializer), NursesQuery)
def list_nurses(call: Call) -> Response:
    """Everyone who has been in a published roster. A nurse who moved has an id on each ward."""
    rows = _nurses(call)
    if "staff_number" in call.query:
        rows = rows.filter(staff_number=call.query["staff_number"])
    if "person" in call.query:
        rows = rows.filter(person=call.query["person"])
    return call.page(_with_terms(call.following(rows)), lambda post: (post["id"],), NurseSerializer)


@endpoint("wards", NurseSerializer)
def get_nurse(call: Call, id: int) -> Response:
    """The nurse with this id."""
    return Response(NurseSerializer(_with_terms([found(_nurses(call), "nurse", pk=id)])[0]).data)

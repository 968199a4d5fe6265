"""Published rosters, their versions, and the feed of changes to them."""

import datetime as dt
import hashlib

from django.db.models import Q, QuerySet
from django.db.models.fields.json import KT
from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from roster_app.api import shapes
from roster_app.api.base import Call, endpoint, found, page_of
from roster_app.api.queries import ChangesQuery, DifferencesQuery, PageQuery, RostersQuery, day_of
from roster_app.models import Change, Version
from roster_app.services.facts.differences import differences
from roster_app.services.platform.caching import Cache

_LIVE_VERSION = """
    SELECT version.id, version.published_at, version.erasures FROM roster_app_roster roster
    JOIN roster_app_version version ON version.id = roster.published_id
    JOIN roster_app_apitoken_wards allowed ON allowed.ward_id = roster.ward_id
    WHERE roster.id = %s AND allowed.apitoken_id = %s
"""
_LARGEST_ID = 2**63 - 1

_rendered: Cache[tuple[bytes, str]] = Cache(128)


def _described() -> QuerySet[Version]:
    """Versions with ward name and time zone, which the database picks out faster than Python."""
    texts = {"ward_name": KT("snapshot__ward"), "time_zone": KT("snapshot__time_zone")}
    return Version.objects.select_related("roster").defer("snapshot", "totals").annotate(**texts)


def _versions(call: Call) -> QuerySet[Version]:
    return _described().filter(roster__ward__in=call.wards)


@endpoint("rosters", page_of(shapes.RosterSerializer), RostersQuery)
def list_rosters(call: Call) -> Response:
    """The live version of each published roster that has a day in the range, latest first."""
    first, last = call.query.get("from", dt.date.min), call.query.get("to", dt.date.max)
    rosters = call.rosters(first, last).order_by("-start", "-pk")
    if cursor := call.query.get("cursor"):
        start = day_of(cursor[0])
        rosters = rosters.filter(Q(start__lt=start) | Q(start=start, pk__lt=cursor[1]))
    # The ids first, or the database would sort every snapshot.
    page = list(rosters.values_list("published", flat=True)[: call.query["limit"] + 1])
    return call.page(
        _described().filter(pk__in=page).order_by("-roster__start", "-roster_id"),
        lambda version: (version.roster.start.toordinal(), version.roster_id),
        shapes.RosterSerializer,
    )


@endpoint("rosters", shapes.RosterDetailSerializer)
def get_roster(call: Call, id: int) -> HttpResponse:
    """The live version, whole. A withdrawn roster is a 404 with the code `withdrawn`."""
    # Ward boards poll this, and building the query takes the ORM longer than all the rest.
    for version in Version.objects.raw(_LIVE_VERSION, [min(id, _LARGEST_ID), call.token.pk]):
        return _whole(version)
    # It may have been published since, so one query decides.
    version = found(_versions(call).order_by("-number"), "roster", roster_id=id)
    if version.roster.published_id is None:
        raise NotFound("This roster has been withdrawn.", "withdrawn")
    return _whole(version)


@endpoint("rosters", page_of(shapes.VersionSerializer), PageQuery)
def list_versions(call: Call, id: int) -> Response:
    """Every version of a roster, oldest first, also when it has been withdrawn."""
    found(_versions(call), "roster", roster_id=id)
    return call.page_by_id(_versions(call).filter(roster_id=id), shapes.VersionSerializer)


@endpoint("rosters", shapes.RosterDetailSerializer)
def get_version(call: Call, id: int, number: int) -> HttpResponse:
    """A version of a roster, whole. It never changes."""
    return _whole(found(_versions(call), "version", roster_id=id, number=number))


@endpoint("rosters", shapes.DifferencesSerializer, DifferencesQuery)
def get_differences(call: Call, id: int) -> Response:
    """Each nurse's days on which the shifts, their roles or their hours differ."""
    versions = _versions(call).filter(roster_id=id).order_by("-number")
    asked = {"number": call.query["to"]} if "to" in call.query else {}
    new = found(versions, "version", **asked)
    old = found(versions, "version", number=call.query.get("from", max(new.number - 1, 1)))
    answer = {"roster": id, "from_version": old.number, "to_version": new.number}
    found_days = differences(old.snapshot, new.snapshot)
    return Response(shapes.DifferencesSerializer(answer | {"differences": found_days}).data)


@endpoint(
    "changes",
    page_of(shapes.ChangeSerializer, cursor=serializers.CharField(help_text="Keep this.")),
    ChangesQuery,
)
def list_changes(call: Call) -> Response:
    """Every publication and withdrawal, in order. Ask again with `cursor`, after any time."""
    (cursor,) = call.query.get("cursor", (0,))
    if cursor and not Change.objects.filter(pk=cursor).exists():
        advice = "A backup may have been restored. Start again from the beginning."
        raise NotFound(f"The feed does not know this cursor. {advice}", "unknown_cursor")
    changes = Change.objects.filter(version__roster__ward__in=call.wards)
    response = call.page_by_id(
        changes.select_related("version__roster").defer("version__snapshot", "version__totals"),
        shapes.ChangeSerializer,
    )
    ids = [cursor, *(item["id"] for item in response.data["results"])]
    response.data["cursor"] = str(ids[-1])
    return response


def _whole(version: Version) -> HttpResponse:
    state = [getattr(version, field) for field in Version.STATE]
    content, etag = _rendered.get(version.pk, state, lambda: _render(version.pk))
    return HttpResponse(content, "application/json", headers={"ETag": etag})


def _render(version_id: int) -> tuple[bytes, str]:
    version = _described().get(pk=version_id)
    content = JSONRenderer().render(shapes.RosterDetailSerializer(version).data)
    return content, f'"{hashlib.blake2b(content, digest_size=16).hexdigest()}"'

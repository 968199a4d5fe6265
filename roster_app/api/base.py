"""What every endpoint shares: the token, the query, pages, ETags and the schema's errors."""

import datetime as dt
import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django.views.decorators.cache import cache_control
from django.views.decorators.http import conditional_page
from django.views.decorators.vary import vary_on_headers
from drf_spectacular.utils import OpenApiResponse, extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from roster_app.api.errors import ErrorSerializer
from roster_app.api.queries import Cursor, Query
from roster_app.models import ApiToken, Roster, Ward

Item = TypeVar("Item")
Row = TypeVar("Row", bound=Model)
Shape = type[serializers.Serializer[Any]]
View = Callable[..., HttpResponseBase]

ERRORS = {
    400: "A parameter is bad or unknown.",
    401: "The token is missing, unknown, revoked or expired.",
    404: "It does not exist, is withdrawn, or is not of the token's wards.",
    429: "The token has used up this minute's requests. See Retry-After.",
}


class AlwaysJson(DefaultContentNegotiation):
    """Answers in JSON whatever is accepted, so `format` is an unknown parameter like any other."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Call:
    """A request that has a good token and a good query."""

    def __init__(self, request: Request, query: type[Query]) -> None:
        assert isinstance(request.auth, ApiToken)
        self.request, self.query = request, query.read(request.query_params)
        self.token = request.auth

    @functools.cached_property
    def wards(self) -> QuerySet[Ward]:
        wards = Ward.objects.filter(tokens=self.token)
        return wards.filter(pk=self.query["ward"]) if "ward" in self.query else wards

    def rosters(self, first: dt.date, last: dt.date) -> QuerySet[Roster]:
        """The live rosters of the token's wards that have a day in the range."""
        rosters = Roster.objects.live().filter(ward__in=self.wards)
        return rosters.touching(first, last) if first <= last else rosters.none()

    def page(self, items: Iterable[Item], key: Callable[[Item], Cursor], shape: Shape) -> Response:
        """Answer with one page of `items`, which begin after the cursor, in `key` order."""
        limit, following = self.query["limit"], None
        taken = list(islice(items, limit + 1))
        if len(taken) > limit:
            cursor = ".".join(map(str, key(taken[limit - 1])))
            following = replace_query_param(self.request.build_absolute_uri(), "cursor", cursor)
        return Response({"results": shape(taken[:limit], many=True).data, "next": following})

    def following(self, rows: QuerySet[Row]) -> list[Row]:
        """The rows after the cursor, by id: a page, and one more if there is one."""
        (after,) = self.query.get("cursor", (0,))
        return list(rows.filter(pk__gt=after).order_by("pk")[: self.query["limit"] + 1])

    def page_by_id(self, rows: QuerySet[Row], shape: Shape) -> Response:
        return self.page(self.following(rows), lambda row: (row.pk,), shape)


def found(rows: QuerySet[Row], what: str, **lookup: int) -> Row:
    if (row := rows.filter(**lookup).first()) is None:
        raise NotFound(f"There is no such {what} in this token's wards.")
    return row


def page_of(shape: Shape, **more: serializers.Field[Any, Any, Any, Any]) -> Any:
    following = serializers.URLField(allow_null=True, help_text="Null on the last page.")
    name = shape.__name__.removesuffix("Serializer")
    return inline_serializer(f"{name}Page", {"results": shape(many=True), "next": following} | more)


def endpoint(
    tag: str, answer: Any, query: type[Query] = Query, more_errors: Mapping[int, str] = ERRORS
) -> Callable[[View], View]:
    """Make a function a GET view. Its name and docstring become the operation's id and text."""

    errors = {
        status: OpenApiResponse(ErrorSerializer, why)
        for status, why in {**ERRORS, **more_errors}.items()
    }
    unchanged = OpenApiResponse(description="It still has the ETag in If-None-Match.")

    def decorate(function: View) -> View:
        class Endpoint(APIView):
            content_negotiation_class = AlwaysJson
            http_method_names = ["get", "head"]

            @extend_schema(
                operation_id=function.__name__,
                description=inspect.getdoc(function),
                tags=[tag],
                parameters=[query] if query().fields else [],
                responses={200: answer, 304: unchanged, **errors},
            )
            def get(self, request: Request, **path: int) -> HttpResponseBase:
                # These guard writes, and would get an error without a body.
                for header in ("HTTP_IF_MATCH", "HTTP_IF_UNMODIFIED_SINCE"):
                    request.META.pop(header, None)
                return function(Call(request, query), **path)

        view: View = conditional_page(Endpoint.as_view())
        return vary_on_headers("Authorization")(cache_control(private=True, no_cache=True)(view))

    return decorate

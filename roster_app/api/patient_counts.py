"""Counts of patients from another system: the one thing that the API takes."""

import datetime as dt
from typing import Any

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, PermissionDenied, ValidationError
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from roster_app.api.base import ERRORS, AlwaysJson
from roster_app.api.errors import ErrorSerializer
from roster_app.models import ApiToken, Standard
from roster_app.models.patients import MOST_PATIENTS
from roster_app.services.errors import Refused
from roster_app.services.patients import counts

_NUMBER: dict[str, Any] = {"min_value": 0, "max_value": MOST_PATIENTS}
_ERRORS = ERRORS | {
    400: "The count is bad, or cannot be true.",
    403: "The token was not given the right to send counts of patients.",
    404: "The ward is not one of the token's, or has no staffing standard.",
}


class PatientCountSerializer(serializers.Serializer[Any]):
    ward = serializers.IntegerField(min_value=1, max_value=2**31 - 1)
    at = serializers.CharField(
        max_length=40, help_text="In ISO 8601. Without an offset, it is by the ward's clock."
    )
    patients = serializers.IntegerField(required=False, **_NUMBER)
    levels = serializers.DictField(
        child=serializers.IntegerField(**_NUMBER),
        required=False,
        help_text="The patients at each of the ward's levels, by its name.",
    )
    one_to_one = serializers.IntegerField(
        default=0, help_text="How many of them need someone to themselves.", **_NUMBER
    )

    def validate_at(self, text: str) -> dt.datetime:
        try:
            if not 2000 <= (at := dt.datetime.fromisoformat(text)).year < 2200 or ":" not in text:
                raise ValueError(text)
        except ValueError:
            raise ValidationError("Give a date and a time, such as 2027-01-31T23:59.") from None
        return at

    def validate(self, attrs: Any) -> Any:
        if unknown := set(self.initial_data) - set(self.fields):
            raise ValidationError(dict.fromkeys(sorted(unknown)[:5], "This field is not known."))
        return attrs


class StoredCountSerializer(serializers.Serializer[Any]):
    changed = serializers.BooleanField(help_text="False if just this count was stored already.")


class PatientCounts(APIView):
    content_negotiation_class = AlwaysJson
    parser_classes = (JSONParser,)
    http_method_names = ["post"]

    @extend_schema(
        operation_id="send_patient_count",
        description="Store a ward's count for one minute, in place of any that it has.",
        tags=["patients"],
        request=PatientCountSerializer,
        responses={
            200: StoredCountSerializer,
            **{status: OpenApiResponse(ErrorSerializer, why) for status, why in _ERRORS.items()},
        },
    )
    def post(self, request: Request) -> Response:
        assert isinstance(request.auth, ApiToken)
        if not request.auth.sends_patient_counts:
            raise PermissionDenied(_ERRORS[403])
        shape = PatientCountSerializer(data=request.data)
        shape.is_valid(raise_exception=True)
        given = shape.validated_data
        own = Standard.objects.filter(ward=given["ward"], ward__tokens=request.auth)
        if (standard := own.select_related("ward").first()) is None:
            raise NotFound(_ERRORS[404])
        at = given["at"].replace(tzinfo=given["at"].tzinfo or standard.ward.zone)
        try:
            levels = {counts.level_key(standard, k): n for k, n in given.get("levels", {}).items()}
            count = counts.make_count(
                standard, at, given.get("patients"), levels, given["one_to_one"]
            )
        except Refused as refusal:
            raise ValidationError({"count": [str(refusal)]}) from None
        return Response({"changed": bool(counts.store(standard.ward, [count]))})

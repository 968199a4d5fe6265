"""The one shape of every error."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse, JsonResponse
from rest_framework import exceptions, serializers
from rest_framework.views import exception_handler


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="For programs, such as `invalid` or `withdrawn`.")
    detail = serializers.CharField(help_text="For people.")
    parameters = serializers.DictField(
        child=serializers.CharField(), help_text="What is wrong with each bad parameter."
    )


def error_response(
    status: int, code: str, detail: str, parameters: Mapping[str, str] | None = None
) -> HttpResponse:
    content = {"code": code, "detail": detail, "parameters": parameters or {}}
    return JsonResponse(content, status=status)


def handle(error: Exception, context: dict[str, Any]) -> HttpResponse | None:
    """Put an exception into the API's error shape, with REST framework's status and headers."""
    if (response := exception_handler(error, context)) is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        parameters = {name: _as_text(causes) for name, causes in response.data.items()}
        detail = " ".join(f"{name}: {cause}" for name, cause in parameters.items())
        return error_response(400, "invalid", detail, parameters)
    detail = response.data["detail"]
    answer = error_response(response.status_code, detail.code, detail)
    for header in {"Retry-After", "WWW-Authenticate"} & set(response.headers):
        answer[header] = response[header]
    return answer


def _as_text(causes: Any) -> str:
    """A field's errors in one text. Those of a dictionary come by its keys."""
    if isinstance(causes, dict):
        return " ".join(f"{key}: {_as_text(own)}" for key, own in causes.items())
    return " ".join(causes)

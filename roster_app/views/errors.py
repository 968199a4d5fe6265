"""What is answered when no view does. A program gets the API's error, and a person a page."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views import defaults

from roster_app.api.errors import error_response

Handler = Callable[..., HttpResponse]


def _handler(page: Handler, status: int, code: str, detail: str) -> Handler:
    def handle(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.path.startswith("/api/"):
            return error_response(status, code, detail)
        return page(request, *args, **kwargs)

    return handle


bad_request = _handler(defaults.bad_request, 400, "invalid", "This request cannot be read.")
not_found = _handler(defaults.page_not_found, 404, "not_found", "There is no such address.")
fault = _handler(defaults.server_error, 500, "fault", "The fault is ours, and is in the log.")

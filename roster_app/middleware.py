import ipaddress
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

View = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


class LanguageMiddleware(LocaleMiddleware):
    """Activates the reader's language, except for what programs read: the API and CSV files."""

    def process_request(self, request: HttpRequest) -> None:
        if request.path_info.startswith("/api/") or request.path_info.endswith(".csv"):
            translation.activate(settings.LANGUAGE_CODE)
        else:
            super().process_request(request)


def address_behind_proxy(request: HttpRequest) -> str | None:
    """The last entry is the proxy's own; a visitor can make up the others."""
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    try:
        return str(ipaddress.ip_address(forwarded))
    except ValueError:
        return request.META.get("REMOTE_ADDR")

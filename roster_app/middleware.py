import ipaddress
import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

from roster_app.models import User
from roster_app.services.platform import languages
from roster_app.services.policy import sessions

View = Callable[[HttpRequest], HttpResponse]

_WITH_PORT = re.compile(r"([\d.]+):\d+|\[(.+)\](?::\d+)?")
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


def idle_limit(get_response: View) -> View:
    """End a session that has been idle too long, before anything reads its user."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not request.path_info.startswith(("/api/", "/healthz")):
            sessions.end_if_idle(request)
        return get_response(request)

    return middleware


class LanguageMiddleware(LocaleMiddleware):
    """Activates the account's language, or else the browser's.

    What programs read is always in English, and the account is not looked up for it.
    """

    def process_request(self, request: HttpRequest) -> None:
        path = request.path_info
        if path.startswith(("/api/", "/healthz")) or path.endswith(".csv"):
            translation.activate(settings.LANGUAGE_CODE)
            return
        super().process_request(request)
        if not isinstance(user := request.user, User):
            return
        # Not while polling, or two devices in two languages would write by turns.
        if "Accept-Language" in request.headers and "HX-Request" not in request.headers:
            languages.remember_browser(user, request.LANGUAGE_CODE)
        if languages.is_offered(user.language):
            translation.activate(user.language)


def address_behind_proxy(request: HttpRequest) -> str | None:
    """The visitor's IP address: the last forwarded one, as a visitor can make up the others."""
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    if with_port := _WITH_PORT.fullmatch(forwarded):
        forwarded = with_port[1] or with_port[2]
    try:
        return str(ipaddress.ip_address(forwarded))
    except ValueError:
        return request.META.get("REMOTE_ADDR")

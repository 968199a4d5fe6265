"""Sending a form again that met an ended session, or a new one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.models import Role
from roster_app.services.policy import sessions


def after_signing_in(request: HttpRequest, following: str) -> str:
    return reverse("kept_form") if sessions.has_kept_form(request) else following


@page(Role.NURSE, "GET")
def kept_form(request: SignedInRequest) -> HttpResponse:
    if (form := sessions.take_kept_form(request)) is None:
        return redirect("home")
    return render(request, "accounts/send_again.html", {"sent": form})


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Answer a form whose CSRF token is out of date, as it is after a sign-in in another tab."""
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if is_ours and request.user.is_authenticated and (form := sessions.sent_form(request)):
        return render(request, "accounts/send_again.html", {"sent": form}, status=403)
    return render(request, "403.html", {"stale": True}, status=403)

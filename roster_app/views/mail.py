"""The outbox, for admins."""

import datetime as dt

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.accounts import AddressForm
from roster_app.i18n import _
from roster_app.models import Heartbeat, Mail, Role
from roster_app.services.errors import Refused
from roster_app.services.platform import heartbeats, mail
from roster_app.views.common import form_page, paged, posted


@page(Role.ADMIN, "GET", "POST")
def outbox(request: SignedInRequest) -> HttpResponse:
    form = AddressForm(posted(request), initial={"email": request.user.email})

    def send_test() -> str:
        if not mail.is_set_up():
            raise Refused(_("No mail server is set up."))
        mail.send_test(address := form.cleaned_data["email"])
        messages.success(request, _("The mail server took the test for %(email)s.", email=address))
        return reverse("outbox")

    return form_page(
        request,
        form,
        send_test,
        "accounts/outbox.html",
        server=mail.is_set_up() and f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}",
        sender=settings.DEFAULT_FROM_EMAIL,
        can_send_links=mail.can_send_links(),
        is_sending=heartbeats.alive(Heartbeat.SCHEDULER).exists(),
        shown=paged(request, Mail.objects.defer("text").order_by("-has_failed", "pk")),
        has_failed=Mail.objects.filter(has_failed=True).exists(),
    )


@page(Role.ADMIN, "POST")
def retry(request: SignedInRequest) -> HttpResponse:
    mail.retry_all()
    return redirect("outbox")


@page(Role.ADMIN, "POST")
def discard(request: SignedInRequest) -> HttpResponse:
    mail.discard_failed(older_than=dt.timedelta())
    return redirect("outbox")

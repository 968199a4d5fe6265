"""What a person has been told, and how notices reach them."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.forms.absences import id_in
from roster_app.forms.notices import NoticesForm
from roster_app.i18n import _
from roster_app.models import Device, NoticeKind, Push, Role
from roster_app.services.platform import devices, mail, notices
from roster_app.services.policy.roles import wards_of
from roster_app.views.common import flash_errors, form_page, paged, posted


@page(Role.NURSE, "GET")
def listing(request: SignedInRequest) -> HttpResponse:
    """List the user's notices and mark them read, so that each is shown as new only once."""
    shown = paged(request, request.user.notices.all())
    rows = list(shown)
    notices.mark_read(rows)
    ward = wards_of(request.user).first()
    context = {"shown": shown, "notices": rows, "zone": ward.time_zone if ward else "UTC"}
    has_channels = mail.is_set_up() or bool(devices.active_key())
    return render(request, "nurse/notices.html", context | {"has_channels": has_channels})


@page(Role.NURSE, "GET", "POST")
def preferences(request: SignedInRequest) -> HttpResponse:
    user, key, given = request.user, devices.active_key(), request.POST
    if "endpoint" in given:
        with flash_errors(request, _("This device now gets push messages.")):
            devices.subscribe(
                user, *(given.get(name, "") for name in ("endpoint", "p256dh", "auth"))
            )
        return redirect(request.path)
    if "remove" in given:
        devices.unsubscribe(user, id_in(given, "remove"))
        return redirect(request.path)
    unused = [NoticeKind.WARD] * (not wards_of(user, Role.HEAD_NURSE).exists())
    unused += [NoticeKind.CHOICES] * (not user.posts.filter(ward__self_rostering=True).exists())
    offered = [*[notices.PUSH] * bool(key), *[notices.MAIL] * mail.is_set_up()]
    form = NoticesForm(posted(request), user, [k for k in NoticeKind if k not in unused], offered)

    def save() -> str:
        quiet = form.cleaned_data["start"], form.cleaned_data["end"]
        notices.set_preferences(user, form.channels(), *quiet)
        messages.success(request, _("Saved."))
        return request.path

    context = {
        "key": key and devices.public_key(key),
        "devices": user.devices.all(),
        "offered": offered,
    }
    return form_page(request, form, save, "nurse/notice_preferences.html", **context)


@page(Role.ADMIN, "GET", "POST")
def push_switch(request: SignedInRequest) -> HttpResponse:
    if request.POST.get("push") in ("on", "off"):
        devices.switch(request.user, on=request.POST["push"] == "on")
        return redirect(request.path)
    context = {
        "is_on": bool(devices.active_key()),
        "hosts": settings.PUSH_HOSTS,
        "devices": Device.objects.count(),
        "failing": Push.objects.filter(attempts__gt=1).count(),
    }
    return render(request, "system/push.html", context)

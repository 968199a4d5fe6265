"""Switching Web Push on, and the devices that people subscribe."""

import base64
import re
from typing import Any

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.conf import settings
from django.db import transaction
from django.http.request import validate_host

from roster_app.i18n import _
from roster_app.models import Device, Push, PushKey, User
from roster_app.services.errors import Refused
from roster_app.services.platform import log

MOST_DEVICES = 10
_ADDRESS = re.compile(r"https://([a-z0-9.-]+(?::[0-9]+)?)/[!-\[\]-~]{0,1800}")
"""Stricter than a parser of addresses, so that no two parsers can disagree about the host."""
_AUTH_BYTES = 16


def active_key() -> PushKey | None:
    return PushKey.objects.filter(is_on=True).first()


@transaction.atomic
def switch(user: User, *, on: bool) -> None:
    """The key is kept while push is off, since every subscription is tied to it."""
    fresh = ec.generate_private_key(ec.SECP256R1()).private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    first = {"is_on": on, "private_key": fresh.decode()}
    PushKey.objects.update_or_create(pk=1, defaults={"is_on": on}, create_defaults=first)
    if not on:
        Push.objects.all().delete()
    log.record(
        user, None, _("Switched push messages on") if on else _("Switched push messages off")
    )


def public_key(key: PushKey) -> str:
    """The key as a browser takes it when it subscribes."""
    private: Any = serialization.load_pem_private_key(key.private_key.encode(), None)
    point = private.public_key().public_bytes(
        serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint
    )
    return base64.urlsafe_b64encode(point).decode().rstrip("=")


def is_known_service(endpoint: str) -> bool:
    """Whether an address is at one of the push services. A port must be listed with its host."""
    address = _ADDRESS.fullmatch(endpoint)
    return bool(address and validate_host(address[1], settings.PUSH_HOSTS))


@transaction.atomic
def subscribe(user: User, endpoint: str, p256dh: str, auth: str) -> None:
    """Add a device. One that was someone else's becomes this user's alone."""
    if not active_key():
        raise Refused(_("Push messages are not switched on in this hospital."))
    if not is_known_service(endpoint):
        raise Refused(_("This browser's push service is not one that your hospital allows."))
    if not _are_keys(p256dh, auth):
        raise Refused(_("This browser's keys could not be read."))
    Device.objects.filter(endpoint=endpoint).delete()
    user.devices.create(endpoint=endpoint, p256dh=p256dh, auth=auth)
    oldest = user.devices.reverse().values_list("pk", flat=True)[MOST_DEVICES:]
    Device.objects.filter(pk__in=list(oldest)).delete()


def unsubscribe(user: User, device_id: int) -> None:
    user.devices.filter(pk=device_id).delete()


def _are_keys(p256dh: str, auth: str) -> bool:
    if not all(re.fullmatch(r"[\w-]{22,87}={0,2}", key, re.ASCII) for key in (p256dh, auth)):
        return False
    try:
        point, secret = (base64.urlsafe_b64decode(key + "==") for key in (p256dh, auth))
        ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)
    except ValueError:
        return False
    return len(secret) == _AUTH_BYTES

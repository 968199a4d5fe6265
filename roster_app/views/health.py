from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from roster_app.models import Heartbeat, Queue
from roster_app.services.platform import broker, heartbeats, mail


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Report each part's health. Pages need only the database, so that decides the HTTP status."""
    parts = {
        "database": False,
        "broker": broker.is_reachable(),
        "worker": False,
        "scheduler": False,
    }
    try:
        parts |= {
            "database": True,
            "worker": all(heartbeats.alive(queue).exists() for queue in Queue),
            "scheduler": heartbeats.alive(Heartbeat.SCHEDULER).exists(),
        }
        if mail.is_set_up():
            parts["mail"] = not mail.is_held_up()
    except Error:
        return JsonResponse({"ok": False, **parts}, status=503)
    return JsonResponse({"ok": all(parts.values()), **parts})

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from roster_app.services import jobs


@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """Pages work without a worker, so only the database decides the status."""
    try:
        return JsonResponse({"database": True, "worker": jobs.worker_is_alive()})
    except DatabaseError:
        return JsonResponse({"database": False, "worker": False}, status=503)

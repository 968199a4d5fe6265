from django.http import JsonResponse

from roster_app.access import SignedInRequest, page
from roster_app.forms.regions import region_choices
from roster_app.models import Role


@page(Role.ADMIN, "GET")
def holiday_regions(request: SignedInRequest) -> JsonResponse:
    return JsonResponse({"choices": region_choices(request.GET.get("country", ""))})

from django.urls import include, path
from django.views.decorators.http import require_safe
from django.views.i18n import JavaScriptCatalog

from roster_app.urls import accounts, live, own, pay, rosters, setup, staffing
from roster_app.views import errors, finding, health

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path(
        "catalogue.js",
        require_safe(JavaScriptCatalog.as_view(packages=["roster_app"])),
        name="script_catalogue",
    ),
    path("settings/", finding.all_settings, name="all_settings"),
    path("search/", finding.results, name="search"),
    path("help/", finding.help_page, name="help"),
    path("help/<path:name>", finding.help_page, name="help_page"),
    path("api/v1/", include("roster_app.api.urls")),
    path("", include(accounts)),
    path("", include(rosters)),
    path("", include(live)),
    path("", include(own)),
    path("", include(pay)),
    path("", include(staffing)),
    # Last, since its sections take any name under a ward.
    path("", include(setup)),
]

handler400, handler404, handler500 = errors.bad_request, errors.not_found, errors.fault

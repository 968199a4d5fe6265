from django.urls import path, register_converter
from django.urls.converters import IntConverter
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from roster_app.api import assignments, patient_counts, payroll, recorded_times, rosters, wards


class IdConverter(IntConverter):
    """An id in an address, short enough for the database."""

    regex = "[0-9]{1,18}"


register_converter(IdConverter, "id")

urlpatterns = [
    path("wards/", wards.list_wards, name="api-wards"),
    path("wards/<id:id>/", wards.get_ward, name="api-ward"),
    path("shift-types/", wards.list_shift_types, name="api-shift-types"),
    path("shift-types/<id:id>/", wards.get_shift_type, name="api-shift-type"),
    path("nurses/", wards.list_nurses, name="api-nurses"),
    path("nurses/<id:id>/", wards.get_nurse, name="api-nurse"),
    path("rosters/", rosters.list_rosters, name="api-rosters"),
    path("rosters/<id:id>/", rosters.get_roster, name="api-roster"),
    path("rosters/<id:id>/versions/", rosters.list_versions, name="api-versions"),
    path("rosters/<id:id>/versions/<id:number>/", rosters.get_version, name="api-version"),
    path("rosters/<id:id>/differences/", rosters.get_differences, name="api-differences"),
    path("assignments/", assignments.list_assignments, name="api-assignments"),
    path("recorded-times/", recorded_times.list_recorded_times, name="api-recorded-times"),
    path("payroll/periods/", payroll.list_pay_periods, name="api-pay-periods"),
    path("payroll/rows/", payroll.list_pay_rows, name="api-pay-rows"),
    path("patient-counts/", patient_counts.PatientCounts.as_view(), name="api-patient-counts"),
    path("changes/", rosters.list_changes, name="api-changes"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api_docs"),
]

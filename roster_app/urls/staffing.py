"""Patients, and how many people a ward needs."""

from django.urls import include, path

from roster_app.views import establishment, patients

of_ward = [
    path("patients/", patients.patients, name="patients"),
    path("patients/standard/", patients.standard_form, name="standard"),
    path("patients/today/", patients.patients_today, name="patients_today"),
    path("staffing/", establishment.staffing, name="staffing"),
]

urlpatterns = [path("wards/<int:ward_id>/", include(of_ward))]

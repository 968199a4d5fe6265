"""Running a ward from day to day."""

from django.urls import include, path

from roster_app.views import absences

of_roster = [
    path("sick/", absences.sick_call, name="sick_call"),
    path("open/", absences.open_shifts, name="open_shifts"),
    path("open/take/", absences.take_shift, name="take_shift"),
    path("open/chain/", absences.find_chain, name="find_chain"),
    path("swap/", absences.swap, name="swap"),
]

urlpatterns = [
    path("rosters/<int:roster_id>/", include(of_roster)),
]

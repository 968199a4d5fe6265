"""Running a ward from day to day."""

from django.urls import include, path

from roster_app.views import absences, choices, open_shifts, swaps, today

of_roster = [
    path("sick/", absences.sick_call, name="sick_call"),
    path("open/", open_shifts.open_shifts, name="open_shifts"),
    path("open/take/", open_shifts.take_shift, name="take_shift"),
    path("open/offer/", open_shifts.offer_shift, name="offer_shift"),
    path("open/chain/", open_shifts.find_chain, name="find_chain"),
    path("swap/", absences.swap, name="swap"),
    path("choices/", choices.roster_choices, name="roster_choices"),
    path("choices/<int:row_id>/", choices.chosen_row, name="chosen_row"),
]

urlpatterns = [
    path("today/", today.today, name="today"),
    path("me/swaps/", swaps.my_swaps, name="my_swaps"),
    path("me/swaps/<int:post_id>/<str:day>/", swaps.swap_choices, name="swap_choices"),
    path("me/choices/", choices.my_choices, name="my_choices"),
    path("me/open-shifts/", open_shifts.my_open_shifts, name="my_open_shifts"),
    path("wards/<int:ward_id>/swaps/", swaps.ward_swaps, name="ward_swaps"),
    path("rosters/<int:roster_id>/", include(of_roster)),
]

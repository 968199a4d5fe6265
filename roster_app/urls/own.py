"""Leave, requests, hours and reports, and a nurse's own pages."""

from django.urls import include, path

from roster_app.views import calendar, hours, late_finishes, leave, notices, own, reports

of_ward = [
    path("calendar/", calendar.calendar, name="calendar"),
    path("calendar/<slug:kind>/<int:row_id>/", calendar.decide, name="decide"),
    path("calendar/year/", leave.planner, name="planner"),
    path("calendar/limits/", leave.away_limits, name="away_limits"),
    path("calendar/leave/<int:row_id>/review/", leave.review, name="review_leave"),
    path("calendar/leave/<int:row_id>/cover/", leave.ask_optimiser, name="cover_leave"),
    path("calendar/leave/<int:row_id>/give-back/", leave.give_back, name="give_back_leave"),
    path("calendar/leave/<int:row_id>/return/", leave.record_return, name="record_return"),
    path("nurses/<int:row_id>/entitlement/", hours.own_entitlement, name="own_entitlement"),
    path(
        "nurses/<int:row_id>/hours/<str:day>/<int:shift_id>/extra/",
        hours.extra_shift,
        name="extra_shift",
    ),
    path("hours/late/<int:row_id>/", late_finishes.review, name="review_late_finish"),
    path("nurses/<int:row_id>/hours/", hours.nurse_hours, name="nurse_hours"),
    path("nurses/<int:row_id>/hours/adjust/", hours.adjust, name="adjust_hours"),
    path(
        "nurses/<int:row_id>/hours/<str:day>/<int:shift_id>/", hours.record_time, name="record_time"
    ),
    path("hours/", hours.ward_hours, name="ward_hours"),
    path(
        "hours/recorded/<int:row_id>/delete/",
        hours.delete_recorded_time,
        name="delete_recorded_time",
    ),
    path("hours/adjustments/<int:row_id>/", hours.review_adjustment, name="review_adjustment"),
]

urlpatterns = [
    path("me/", own.my_shifts, name="my_shifts"),
    path("me/hours/", hours.my_hours, name="my_hours"),
    path("me/leave/", own.my_requests, name="my_requests"),
    path("me/notices/", notices.listing, name="notices"),
    path("me/notices/preferences/", notices.preferences, name="notice_preferences"),
    path("push/", notices.push_switch, name="push_switch"),
    path("me/days/<str:day>/", own.my_day, name="my_day"),
    path(
        "me/late/<int:row_id>/<str:day>/<int:shift_id>/", late_finishes.report, name="late_finish"
    ),
    path("me/<slug:kind>/new/", own.ask, name="ask"),
    path("me/<slug:kind>/<int:row_id>/withdraw/", own.withdraw, name="withdraw"),
    path("reports/", reports.reports, name="reports"),
    path("reports/<slug:name>.csv", reports.report_file, name="report_file"),
    path("reports/<slug:name>/", reports.single_report, name="single_report"),
    path("wards/<int:ward_id>/", include(of_ward)),
]

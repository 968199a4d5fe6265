"""Pay schemes and rates, closing a period, and payroll's files."""

from django.urls import include, path

from roster_app.views import pay_setup, payroll

of_ward = [
    path("month-end/", payroll.month_end, name="month_end"),
    path("pay/", pay_setup.ward_pay, name="ward_pay"),
    path("pay/rates/", pay_setup.rates, name="pay_rates"),
    path("pay/periods/", pay_setup.pay_periods, name="pay_periods"),
    path("pay/correct/", pay_setup.correct_closed, name="correct_closed"),
    path("pay/<slug:name>/", pay_setup.scheme_part, name="pay_form"),
    path("pay/<slug:name>/<int:index>/", pay_setup.scheme_part, name="pay_part"),
    path(
        "pay/<slug:name>/<int:index>/delete/", pay_setup.delete_scheme_part, name="delete_pay_part"
    ),
]

urlpatterns = [
    path("payroll/", payroll.payroll, name="payroll"),
    path("payroll/<str:day>.<slug:kind>", payroll.payroll_file, name="payroll_file"),
    path("rosters/<int:roster_id>/cost/", payroll.roster_cost, name="roster_cost"),
    path("staff/<int:row_id>/rate/", pay_setup.own_rate, name="own_rate"),
    path("wards/<int:ward_id>/", include(of_ward)),
]

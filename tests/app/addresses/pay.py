from roster_app.models import WardPay
from roster_app.services.hours.pay_terms import stored_rules
from roster_app.services.pay import schemes
from solver.problem import load_scheme
from tests.app.addresses.own import ANY_PAYROLL
from tests.app.addresses.verdicts import (
    ADMIN,
    BOTH,
    GET,
    IN,
    POST,
    SIGN_IN,
    TOKEN_ONLY,
    WARD_ADMIN,
    WARD_HEAD,
)


def lines(ward, roster, post, admin):
    w, last = ward.pk, roster.start.replace(month=1, day=31)
    pay = WardPay(ward=ward, start=last.replace(day=1))
    schemes.save_ward_pay(pay, schemes.new_scheme("Ours", load_scheme("tvoed")), admin)
    closed = {"scheme": pay.scheme, "rules": stored_rules(pay), "rows": [], "days": []}
    ward.closings.create(first=pay.start, last=last, who=admin.username, **closed)
    return [
        ("payroll", [], GET, ANY_PAYROLL),
        ("payroll_file", [last, "csv"], GET, (SIGN_IN, 403, 404, 403, IN, IN, IN)),
        ("month_end", [w], BOTH, WARD_HEAD),
        ("roster_cost", [roster.pk], GET, WARD_HEAD),
        ("ward_pay", [w], BOTH, WARD_ADMIN),
        ("pay_rates", [w], BOTH, WARD_ADMIN),
        ("pay_periods", [w], BOTH, WARD_ADMIN),
        ("correct_closed", [w], POST, WARD_ADMIN),
        ("pay_form", [w, "overtime"], BOTH, WARD_ADMIN),
        ("pay_form", [w, "general"], BOTH, WARD_ADMIN),
        ("pay_part", [w, "windows", 0], BOTH, WARD_ADMIN),
        ("pay_part", [w, "allowances", 0], BOTH, WARD_ADMIN),
        ("delete_pay_part", [w, "windows", 0], POST, WARD_ADMIN),
        ("own_rate", [post.person_id], BOTH, ADMIN),
        ("api-pay-periods", [], GET, TOKEN_ONLY),
        ("api-pay-rows", [], GET, TOKEN_ONLY),
    ]

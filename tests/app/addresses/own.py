import datetime as dt

from roster_app.models import Status
from roster_app.services.facts.published import PublishedRoster
from tests.app.addresses.verdicts import (
    ADMIN,
    BOTH,
    GET,
    IN,
    OWN_ONLY,
    POST,
    SIGN_IN,
    SIGNED_IN,
    WARD_HEAD,
    WARD_PAYROLL,
)
from tests.app.conftest import fresh

ANY_PAYROLL = (SIGN_IN, 403, IN, 403, IN, IN, IN)
WEEK = dt.timedelta(7)


def lines(ward, roster, post, admin):
    w, n, day = ward.pk, post.pk, roster.end + dt.timedelta(35)
    leave = post.leave.create(
        kind=ward.leave_kinds.first(), first=day, last=day, status=Status.WAITING
    )
    kinds, later = ward.leave_kinds.all()[:2], day + dt.timedelta(7)
    _under, sickness = (post.leave.create(kind=kind, first=later, last=later) for kind in kinds)
    ill = post.leave.create(
        kind=kinds[1], first=later + WEEK, last=later + WEEK, is_open_ended=True
    )
    adjustment = post.adjustments.create(date=day, hours=-2, reason="Paid out", to_review=True)
    worked = next(PublishedRoster(fresh(roster).published.snapshot).assignments({n}))
    record = post.recorded_times.create(
        date=worked.date,
        shift_id=worked.shift["id"],
        start=worked.start,
        end=worked.end,
        paid_hours=9,
    )
    late = post.late_finishes.create(
        date=worked.date, shift_id=worked.shift["id"], end=dt.time(15), minutes=60
    )
    return [
        ("reports", [], GET, ANY_PAYROLL),
        (f"reports?ward={w}", [], GET, WARD_PAYROLL),
        ("report_file", ["hours"], GET, ANY_PAYROLL),
        (f"report_file?ward={w}", ["leave"], GET, WARD_HEAD),
        ("planner", [w], GET, WARD_HEAD),
        ("away_limits", [w], BOTH, WARD_HEAD),
        ("review_leave", [w, leave.pk], GET, WARD_HEAD),
        ("cover_leave", [w, leave.pk], BOTH, WARD_HEAD),
        ("give_back_leave", [w, sickness.pk], BOTH, WARD_HEAD),
        ("record_return", [w, ill.pk], BOTH, WARD_HEAD),
        ("own_entitlement", [w, n], BOTH, WARD_HEAD),
        ("extra_shift", [w, n, worked.date, worked.shift["id"]], BOTH, WARD_HEAD),
        (f"single_report?ward={w}", ["sickness"], GET, WARD_HEAD),
        (f"single_report?ward={w}", ["cost"], GET, WARD_PAYROLL),
        ("review_late_finish", [w, late.pk], BOTH, WARD_HEAD),
        ("late_finish", [n, worked.date, worked.shift["id"]], BOTH, OWN_ONLY),
        ("my_day", [worked.date], GET, OWN_ONLY),
        ("my_requests", [], GET, SIGNED_IN),
        ("notices", [], GET, SIGNED_IN),
        ("notice_preferences", [], BOTH, SIGNED_IN),
        ("push_switch", [], BOTH, ADMIN),
        ("calendar", [w], GET, WARD_HEAD),
        ("decide", [w, "leave", leave.pk], POST, WARD_HEAD),
        ("ward_hours", [w], GET, WARD_PAYROLL),
        ("nurse_hours", [w, n], GET, WARD_PAYROLL),
        ("adjust_hours", [w, n], BOTH, WARD_HEAD),
        ("review_adjustment", [w, adjustment.pk], POST, WARD_HEAD),
        ("record_time", [w, n, worked.date, worked.shift["id"]], BOTH, WARD_HEAD),
        ("delete_recorded_time", [w, record.pk], POST, WARD_HEAD),
        ("my_hours", [], GET, SIGNED_IN),
        ("my_shifts", [], GET, SIGNED_IN),
        ("ask", ["leave"], BOTH, OWN_ONLY),
        ("withdraw", ["leave", leave.pk], POST, OWN_ONLY),
    ]

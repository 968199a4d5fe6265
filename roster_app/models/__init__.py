from roster_app.models.accounts import ApiToken, LogEntry, Membership, Role, User
from roster_app.models.applied import AppliedRequest
from roster_app.models.arrangements import Arrangement
from roster_app.models.choices import Choice, Rounds, Stage
from roster_app.models.demand import Demand
from roster_app.models.establishment import Funding, Study
from roster_app.models.hours import Adjustment, ExtraShift, Leave, OwnEntitlement, RecordedTime
from roster_app.models.jobs import Heartbeat, Job, Queue
from roster_app.models.leave import AwayLimit, LateFinish
from roster_app.models.live import Amendment, Cause, Claim, Offer, Swap
from roster_app.models.notices import Device, Notice, NoticeKind, Push, PushKey
from roster_app.models.nurses import Nurse, Pairing, Request, Rule, Status
from roster_app.models.patients import PatientCount, Rounding, Standard
from roster_app.models.pay import Closing, GradeRate, OwnRate, PayCalendar, PayScheme, WardPay
from roster_app.models.people import Grade, PendingUpgrade, Person, Seniority, Terms
from roster_app.models.privacy import AccessEntry, Safeguards
from roster_app.models.publishing import CalendarLink, Change, Mail, Version
from roster_app.models.reports import PastCover
from roster_app.models.rosters import Cell, Roster, UndoEntry
from roster_app.models.sign_in import Authenticator, Identity
from roster_app.models.wards import (
    BookingReason,
    ClosedDay,
    Contract,
    ExtraKind,
    Holiday,
    LeaveKind,
    SheetAnswer,
    ShiftType,
    Skill,
    Ward,
)

__all__ = [
    "AccessEntry",
    "Adjustment",
    "Amendment",
    "ApiToken",
    "AppliedRequest",
    "Arrangement",
    "Authenticator",
    "AwayLimit",
    "BookingReason",
    "CalendarLink",
    "Cause",
    "Cell",
    "Change",
    "Choice",
    "Claim",
    "ClosedDay",
    "Closing",
    "Contract",
    "Demand",
    "Device",
    "ExtraKind",
    "ExtraShift",
    "Funding",
    "Grade",
    "GradeRate",
    "Heartbeat",
    "Holiday",
    "Identity",
    "Job",
    "LateFinish",
    "Leave",
    "LeaveKind",
    "LogEntry",
    "Mail",
    "Membership",
    "Notice",
    "NoticeKind",
    "Nurse",
    "Offer",
    "OwnEntitlement",
    "OwnRate",
    "Pairing",
    "PastCover",
    "PatientCount",
    "PayCalendar",
    "PayScheme",
    "PendingUpgrade",
    "Person",
    "Push",
    "PushKey",
    "Queue",
    "RecordedTime",
    "Request",
    "Role",
    "Roster",
    "Rounding",
    "Rounds",
    "Rule",
    "Safeguards",
    "Seniority",
    "SheetAnswer",
    "ShiftType",
    "Skill",
    "Stage",
    "Standard",
    "Status",
    "Study",
    "Swap",
    "Terms",
    "UndoEntry",
    "User",
    "Version",
    "Ward",
    "WardPay",
]

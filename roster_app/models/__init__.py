from roster_app.models.accounts import ApiToken, LogEntry, Membership, Role, User
from roster_app.models.arrangements import Arrangement
from roster_app.models.demand import Demand
from roster_app.models.hours import Adjustment, Leave, RecordedTime
from roster_app.models.jobs import Heartbeat, Job, Queue
from roster_app.models.notices import Notice
from roster_app.models.nurses import Nurse, Pairing, Request, Rule, Status
from roster_app.models.people import Grade, PendingUpgrade, Person, Seniority, Terms
from roster_app.models.publishing import CalendarLink, Change, Mail, Version
from roster_app.models.rosters import Cell, Roster, UndoEntry
from roster_app.models.wards import (
    ClosedDay,
    Contract,
    Holiday,
    LeaveKind,
    SheetAnswer,
    ShiftType,
    Skill,
    Ward,
)

__all__ = [
    "Adjustment",
    "ApiToken",
    "Arrangement",
    "CalendarLink",
    "Cell",
    "Change",
    "ClosedDay",
    "Contract",
    "Demand",
    "Grade",
    "Heartbeat",
    "Holiday",
    "Job",
    "Leave",
    "LeaveKind",
    "LogEntry",
    "Mail",
    "Membership",
    "Notice",
    "Nurse",
    "Pairing",
    "PendingUpgrade",
    "Person",
    "Queue",
    "RecordedTime",
    "Request",
    "Role",
    "Roster",
    "Rule",
    "Seniority",
    "SheetAnswer",
    "ShiftType",
    "Skill",
    "Status",
    "Terms",
    "UndoEntry",
    "User",
    "Version",
    "Ward",
]
from roster_app.models.applied import *  # noqa: F403
from roster_app.models.leave import *  # noqa: F403
from roster_app.models.live import *  # noqa: F403
from roster_app.models.sign_in import *  # noqa: F403

from roster_app.models.accounts import ApiToken, LogEntry, Membership, Role, User
from roster_app.models.jobs import Heartbeat, Job, Queue
from roster_app.models.nurses import Leave, Nurse, Pairing, Request, Rule, Seniority, Status
from roster_app.models.publishing import CalendarLink, Change, Mail, Version
from roster_app.models.rosters import Cell, Roster, UndoEntry
from roster_app.models.wards import (
    Contract,
    Demand,
    Holiday,
    LeaveKind,
    SheetAnswer,
    ShiftType,
    Skill,
    Ward,
)

__all__ = [
    "ApiToken",
    "CalendarLink",
    "Cell",
    "Change",
    "Contract",
    "Demand",
    "Heartbeat",
    "Holiday",
    "Job",
    "Leave",
    "LeaveKind",
    "LogEntry",
    "Mail",
    "Membership",
    "Nurse",
    "Pairing",
    "Queue",
    "Request",
    "Role",
    "Roster",
    "Rule",
    "Seniority",
    "SheetAnswer",
    "ShiftType",
    "Skill",
    "Status",
    "UndoEntry",
    "User",
    "Version",
    "Ward",
]

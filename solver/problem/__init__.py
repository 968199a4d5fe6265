"""What is asked: a problem, its parts, its rules and the presets."""

from solver.errors import InputError, at
from solver.problem.pay import SCHEME_NAMES, GradePay, Pay, load_scheme
from solver.problem.pay_scheme import BANDS, HOLIDAY, Allowance, Overtime, Scheme, WageCodes, Window
from solver.problem.presets import PRESET_NAMES, Preset, load_preset
from solver.problem.problem import Contract, Nurse, Problem, Roster
from solver.rules.base import Rule
from solver.rules.catalogue import RULES
from solver.rules.fairness import BURDENS
from solver.rules.festivals import Festivals, festival_date, is_yearly
from solver.rules.targets import TargetHours, TargetShifts
from solver.rules.workload import (
    HourCount,
    ShiftCount,
    Workload,
    shifts_in_duties,
)
from solver.ward.demand import Demand
from solver.ward.duties import Duties, DutySet
from solver.ward.duty import Duty, DutyPart
from solver.ward.people import Leave, Lock, Request
from solver.ward.shift import Shift, is_night, is_night_work
from solver.ward.spec import (
    DAY_MINUTES,
    HOUR,
    MAX_DAYS,
    MAX_NURSES,
    MAX_WEIGHT,
    OFF_WORD,
    WEEKDAYS,
    WORK_WORD,
    Code,
    Name,
    Spec,
    Weekend,
    Weighted,
    is_one_line,
    minutes_of,
)

__all__ = [
    "BANDS",
    "BURDENS",
    "DAY_MINUTES",
    "HOLIDAY",
    "HOUR",
    "MAX_DAYS",
    "MAX_NURSES",
    "MAX_WEIGHT",
    "OFF_WORD",
    "PRESET_NAMES",
    "RULES",
    "SCHEME_NAMES",
    "WEEKDAYS",
    "WORK_WORD",
    "Allowance",
    "Code",
    "Contract",
    "Demand",
    "Duties",
    "Duty",
    "DutyPart",
    "DutySet",
    "Festivals",
    "GradePay",
    "HourCount",
    "InputError",
    "Leave",
    "Lock",
    "Name",
    "Nurse",
    "Overtime",
    "Pay",
    "Preset",
    "Problem",
    "Request",
    "Roster",
    "Rule",
    "Scheme",
    "Shift",
    "ShiftCount",
    "Spec",
    "TargetHours",
    "TargetShifts",
    "WageCodes",
    "Weekend",
    "Weighted",
    "Window",
    "Workload",
    "at",
    "festival_date",
    "is_night",
    "is_night_work",
    "is_one_line",
    "is_yearly",
    "load_preset",
    "load_scheme",
    "minutes_of",
    "shifts_in_duties",
]

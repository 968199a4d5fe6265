"""Pay: worked hours by wage code, and what they cost. It works out no tax."""

from solver.pay.overtime import DayHours, overtime_by_day
from solver.pay.roster_cost import RosterCost, cost_of
from solver.pay.wages import Line, Part, code_names, in_cents, wages
from solver.pay.work import Basis, Calendar, PayRules, Rate, Work

__all__ = [
    "Basis",
    "Calendar",
    "DayHours",
    "Line",
    "Part",
    "PayRules",
    "Rate",
    "RosterCost",
    "Work",
    "code_names",
    "cost_of",
    "in_cents",
    "overtime_by_day",
    "wages",
]

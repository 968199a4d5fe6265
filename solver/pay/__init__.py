"""Pay: worked hours by wage code, and what they cost. It works out no tax."""

from solver.pay.overtime import DayHours, counts_as, overtime_by_day
from solver.pay.roster_cost import RosterCost, cost_of
from solver.pay.wages import Line, Part, absence, code_names, in_cents, paid_out, wages
from solver.pay.work import Basis, Calendar, PayRules, Rate, Work, shift_kinds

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
    "absence",
    "code_names",
    "cost_of",
    "counts_as",
    "in_cents",
    "overtime_by_day",
    "paid_out",
    "shift_kinds",
    "wages",
]

"""Every rule that a contract can hold. A new rule is added to this union."""

from typing import Annotated, get_args

from pydantic import Field

from solver.rules import eligibility, fairness, rest, stretches, weekends, workload
from solver.rules.base import Rule

AnyRule = Annotated[
    workload.ShiftCount
    | workload.TargetShifts
    | workload.HourCount
    | workload.TargetHours
    | workload.WeekdayCount
    | workload.HolidayCount
    | stretches.ConsecutiveDays
    | stretches.ConsecutiveDaysOff
    | stretches.ConsecutiveShifts
    | stretches.BlockLengths
    | rest.RestBetweenShifts
    | rest.Succession
    | rest.DaysOffAfterNights
    | rest.UnwantedPattern
    | rest.SplitDutyGaps
    | weekends.CompleteWeekends
    | weekends.IdenticalWeekends
    | weekends.NoNightBeforeFreeWeekend
    | weekends.ConsecutiveWeekends
    | weekends.WeekendCount
    | weekends.WeekendDayOff
    | eligibility.RequiredSkills
    | eligibility.SecondarySkills
    | eligibility.Employment
    | eligibility.ShiftDays
    | eligibility.BothHalves
    | fairness.FairShare,
    Field(discriminator="rule"),
]

RULES: dict[str, type[Rule]] = {
    kind.model_fields["rule"].default: kind for kind in get_args(get_args(AnyRule)[0])
}

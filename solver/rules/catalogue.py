"""Every rule that a contract can hold. A new rule is added to this union."""

from typing import Annotated, get_args

from pydantic import Field

from solver.rules import (
    choices,
    days,
    eligibility,
    fairness,
    festivals,
    in_lieu,
    requests,
    rest,
    rotation,
    skill_mix,
    spare_hours,
    stretches,
    successions,
    targets,
    weekend_counts,
    weekends,
    workload,
)
from solver.rules.base import Rule

AnyRule = Annotated[
    workload.ShiftCount
    | targets.TargetShifts
    | workload.HourCount
    | targets.TargetHours
    | days.WeekdayCount
    | days.HolidayCount
    | days.DaysOff
    | stretches.ConsecutiveDays
    | stretches.ConsecutiveDaysOff
    | stretches.ConsecutiveShifts
    | stretches.BlockLengths
    | rest.RestBetweenShifts
    | rest.WeeklyRest
    | successions.Succession
    | successions.DaysOffAfterNights
    | successions.DayNightChanges
    | successions.UnwantedPattern
    | successions.SplitDutyGaps
    | rotation.Rotation
    | weekends.CompleteWeekends
    | weekends.IdenticalWeekends
    | weekends.NoNightBeforeFreeWeekend
    | weekend_counts.ConsecutiveWeekends
    | weekend_counts.WeekendCount
    | weekend_counts.WeekendDayOff
    | eligibility.RequiredSkills
    | eligibility.SecondarySkills
    | eligibility.Employment
    | eligibility.ShiftDays
    | eligibility.BothHalves
    | fairness.FairShare
    | requests.FairRequests
    | choices.OwnChoices
    | requests.ProtectedDaysOff
    | spare_hours.EvenCover
    | spare_hours.NoFiller
    | skill_mix.OwnGrade
    | festivals.Festivals
    | weekends.WeekendBesideLeave
    | in_lieu.DayOffInLieu,
    Field(discriminator="rule"),
]

RULES: dict[str, type[Rule]] = {
    kind.model_fields["rule"].default: kind for kind in get_args(get_args(AnyRule)[0])
}

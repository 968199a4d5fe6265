"""Who a draft would put far over their hours."""

from collections.abc import Iterator

from roster_app.i18n import _
from roster_app.services.hours.contracts import usual_shift_hours
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import format_number

_SHIFTS_IN_A_ROSTER, _SHIFTS_IN_ALL = 1, 3


def far_over(scored: ScoredRoster) -> Iterator[str]:
    """Describe who is over one shift above what is due, or three with the balance carried in."""
    shift, compiled = usual_shift_hours(scored.roster.ward_id), scored.compiled
    for post, entry, totals in zip(
        compiled.nurses, scored.model.problem.nurses, scored.totals, strict=True
    ):
        if entry.due_hours is not None:
            due = entry.due_hours + compiled.corrections[post.pk]
            over = totals.hours - due
            if over > _SHIFTS_IN_A_ROSTER * shift:
                yield _(
                    "%(nurse)s works %(hours)s h, where %(due)s h are due.",
                    nurse=post,
                    hours=format_number(totals.hours),
                    due=format_number(due),
                )
            elif (balance := entry.balance.hours + over) > _SHIFTS_IN_ALL * shift:
                yield _(
                    "%(nurse)s will be %(hours)s h over, with earlier rosters.",
                    nurse=post,
                    hours=format_number(balance),
                )
        elif (
            not post.is_guest
            and totals.shifts > (totals.target_shifts or totals.shifts) + _SHIFTS_IN_A_ROSTER
        ):
            yield _(
                "%(nurse)s works %(shifts)s shifts, where the target is %(target)s.",
                nurse=post,
                shifts=totals.shifts,
                target=totals.target_shifts,
            )

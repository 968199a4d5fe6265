"""The rounds that concern one user."""

from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Nurse, Rounds, Stage, User
from roster_app.services.choices import outcome
from roster_app.services.policy.roles import current_posts
from solver.i18n import format_date


class Prompt(NamedTuple):
    roster_id: int
    text: str
    is_running: bool


def rounds_for(user: User) -> list[tuple[Rounds, Nurse]]:
    """The rounds of the user's rosters that have not ended, each with their post. Running first."""
    found = [
        (rounds, post)
        for post in current_posts(user)
        for rounds in Rounds.objects.filter(
            roster__ward=post.ward_id, roster__end__gte=post.ward.today
        ).select_related("roster__ward")
        if post.overlaps(rounds.roster.start, rounds.roster.end)
    ]
    return sorted(
        found, key=lambda own: (own[0].stage == Stage.OVER, -own[0].roster.start.toordinal())
    )


def prompts_for(user: User) -> list[Prompt]:
    """A line for each running round, and for each coming roster that the user chose shifts in."""
    prompts = []
    for rounds, post in rounds_for(user):
        roster, choice = rounds.roster, rounds.choices.filter(nurse=post).first()
        if rounds.stage != Stage.OVER:
            date = format_date(rounds.deadline.date(), "MMMEd")
            text = _(
                "You can choose your shifts for %(period)s until %(date)s.",
                period=roster.period,
                date=date,
            )
            prompts.append(Prompt(roster.pk, text, True))
        elif roster.published_id and choice and choice.days and roster.start >= post.ward.today:
            text = _(
                "%(period)s: %(outcome)s", period=roster.period, outcome=outcome.headline(choice)
            )
            prompts.append(Prompt(roster.pk, text, False))
    return prompts

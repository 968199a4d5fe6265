"""What each choice for one cell would do to the roster."""

from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import Effect, effect_of

_AT_A_GLANCE = 8
"""The most choices that are shown in their usual order. With more, the best come first."""


def choices_for(scored: ScoredRoster, nurse: int, day: int) -> list[tuple[int, Effect]]:
    """Price off, each single shift and, with split duties, one shift more or fewer."""
    duties, held = scored.model.duties, scored.grid[nurse][day]
    check = Eligibility(scored, since=day)
    own = set(duties.items[held])
    near = (n for n, duty in enumerate(duties.items) if len(duty) < 2 or len(own ^ set(duty)) < 2)
    choices = [
        (duty, effect_of(check, {(nurse, day): duty}))
        for duty in near
        if duty == held or not scored.compiled.roles_lacked(nurse, duty, day)
    ]
    if len(choices) > _AT_A_GLANCE:
        choices.sort(
            key=lambda choice: (choice[0] != held, len(choice[1].blocks), choice[1].penalty)
        )
    return choices

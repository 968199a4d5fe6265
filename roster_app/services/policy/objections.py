"""How objections to giving someone a shift are put to a shift lead, who is told no details."""

from collections.abc import Callable

from roster_app.i18n import _
from roster_app.models import Role, User, Ward
from roster_app.services.policy.roles import role_on
from solver.explain import Ground, Objection
from solver.i18n import N_

Words = Callable[[Objection], str]

_GROUNDS = {
    Ground.NOT_EMPLOYED: N_("They do not work here on that day"),
    Ground.ABSENT: N_("They are away"),
    Ground.ELSEWHERE: N_("They work on another ward then"),
    Ground.OVERLAP: N_("They would have two shifts at once"),
    Ground.UNQUALIFIED: N_("They do not count for this place"),
    Ground.LOCKED: N_("The head nurse has fixed their day"),
    Ground.COVER: N_("Another shift would be short"),
    Ground.NO_CHARGE: N_("They cannot take charge"),
    Ground.NOTICE: N_("It may not suit them, so ask first"),
}


def in_full(objection: Objection) -> str:
    return objection.sentence


def objection_words(user: User | None, ward: Ward) -> Words:
    """The function that words objections for this user. A full one may give hours or requests."""
    return _by_ground if user and role_on(user, ward) == Role.SHIFT_LEAD else in_full


def _by_ground(objection: Objection) -> str:
    return _(_GROUNDS.get(objection.ground, N_("One of their working rules would be broken")))

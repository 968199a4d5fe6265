"""Which of a ward's skills mean being in charge of a shift."""

import re
from collections.abc import Iterable

from roster_app.i18n import _
from roster_app.models import Skill, Ward

_KEY = "in-charge"
_USUAL_WORDS = re.compile(r"\b(charge|lead|coordin|responsable|supervis)|leitung", re.IGNORECASE)


def in_charge_skill(ward: Ward) -> Skill:
    """The role that the ward's forms offer for being in charge. It is unsaved until first used."""
    name, skills = _("In charge"), list(ward.skills.all())
    marked = sorted((s for s in skills if s.takes_charge), key=lambda skill: skill.key != _KEY)
    # Names are unique, so a skill of that name has to be the one.
    namesakes = (s for s in skills if s.key == _KEY or s.name.casefold() == name.casefold())
    skill = next(iter(marked), None) or next(namesakes, Skill(ward=ward, key=_KEY, name=name))
    skill.takes_charge = True
    return skill


def named_as_in_charge(roles: Iterable[str], skills: Iterable[str]) -> list[str]:
    """Guess the in-charge roles, or else skills, by their names, for a file that does not say."""
    matching = (sorted(set(filter(_USUAL_WORDS.search, names))) for names in (roles, skills))
    return next(filter(None, matching), [])

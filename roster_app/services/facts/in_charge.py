"""Which of a ward's skills is the role of being in charge of a shift."""

from roster_app.i18n import _
from roster_app.models import Skill, Ward

_IN_CHARGE = "in-charge"


def in_charge_skill(ward: Ward) -> Skill:
    """The role of whoever leads a shift. It is unsaved until the ward first uses it."""
    name = _("In charge")
    skills = sorted(ward.skills.all(), key=lambda skill: skill.key != _IN_CHARGE)
    names = {"in charge", name.casefold()}
    found = (s for s in skills if s.key == _IN_CHARGE or s.name.casefold() in names)
    return next(found, Skill(ward=ward, key=_IN_CHARGE, name=name))

"""Handing a roster from its nurses' choices over to its head nurse."""

from roster_app.i18n import _
from roster_app.models import Roster, Rounds, Stage
from roster_app.services.errors import Refused


def close_rounds(roster: Roster) -> None:
    """Make any choices part of a locked roster's problem, or refuse while a round is running."""
    if rounds := Rounds.objects.filter(roster=roster, is_closed=False).first():
        if rounds.stage != Stage.OVER:
            raise Refused(
                _(
                    "Nurses are still choosing their shifts. Wait for the deadline, or end the "
                    "rounds."
                )
            )
        rounds.is_closed = True
        rounds.save(update_fields=["is_closed"])

"""A published version or the draft, in one form for comparing, printing and exporting."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from django.utils import timezone

from roster_app.models import Roster, Version
from roster_app.services.publishing.snapshots import Snapshot, take_snapshot
from roster_app.services.rosters.scored_roster import ScoredRoster

DRAFT = "draft"


@dataclass(frozen=True)
class RosterView:
    roster: Roster
    snapshot: Snapshot
    version: Version | None = None
    scored: ScoredRoster | None = None
    """Only the draft has one, and with it leave, notes and demand."""

    @property
    def key(self) -> str:
        return str(self.version.number) if self.version else DRAFT

    @property
    def title(self) -> str:
        return f"{self.snapshot['ward']}, {self.roster.period}"

    @property
    def name(self) -> str:
        return f"Version {self.version.number}" if self.version else "Draft"

    @property
    def warning(self) -> str:
        """Why nobody should work by it, if so."""
        if self.version is None:
            return "Draft"
        if self.roster.published_id is None:
            return "Withdrawn"
        return "" if self.roster.published_id == self.version.pk else "Replaced"

    @property
    def imprint(self) -> str:
        zone = ZoneInfo(self.snapshot["time_zone"])
        if self.version is None:
            return (
                f"Draft as of {timezone.localtime(timezone=zone):%-d %b %Y, %H:%M}. Not published."
            )
        when = timezone.localtime(self.version.published_at, zone)
        note = f" “{self.version.note}”" * bool(self.version.note)
        who = self.version.published_by
        return f"{self.name}, published by {who} on {when:%-d %b %Y, %H:%M}.{note}"


def of_version(roster: Roster, version: Version) -> RosterView:
    return RosterView(roster, version.snapshot, version)


def of_draft(roster: Roster) -> RosterView:
    scored = ScoredRoster(roster)
    return RosterView(roster, take_snapshot(scored), scored=scored)

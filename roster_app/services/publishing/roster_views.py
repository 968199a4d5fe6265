"""A published version or the draft, in one form for comparing, printing and exporting."""

from dataclasses import dataclass
from functools import cached_property
from zoneinfo import ZoneInfo

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Roster, Version
from roster_app.services.cover.staffing import Staffing, staffing_for
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.snapshots import Snapshot
from roster_app.services.problems.draft_snapshots import take_snapshot
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import format_date, join_parts

DRAFT = "draft"


@dataclass(frozen=True)
class RosterView:
    roster: Roster
    snapshot: Snapshot
    version: Version | None = None
    scored: ScoredRoster | None = None
    """The scored draft, with its leave, notes and demand. None for a version."""

    @cached_property
    def published(self) -> PublishedRoster:
        return PublishedRoster(self.snapshot, self.roster.pk)

    @cached_property
    def staffing(self) -> Staffing:
        return staffing_for(self.roster, self.snapshot, is_live=self.is_live)

    @property
    def key(self) -> str:
        return str(self.version.number) if self.version else DRAFT

    @property
    def title(self) -> str:
        return join_parts((self.snapshot["ward"], self.roster.period))

    @property
    def name(self) -> str:
        return _("Version %(number)s", number=self.version.number) if self.version else _("Draft")

    @property
    def is_live(self) -> bool:
        return self.version is not None and self.roster.published_id == self.version.pk

    @property
    def warning(self) -> str:
        """Why nobody should work by this version or draft; empty for the live version."""
        if self.version is None:
            return _("Draft")
        if self.roster.published_id is None:
            return _("Withdrawn")
        return "" if self.is_live else _("Replaced")

    @property
    def imprint(self) -> str:
        """Who published it and when, with the note; for a draft, the present time."""
        version, zone = self.version, ZoneInfo(self.snapshot["time_zone"])
        moment = timezone.localtime(version.published_at if version else None, zone)
        date, time = format_date(moment.date(), "yMMMd"), moment.time()
        if version is None:
            return _("Draft as of %(date)s, %(time)s. Not published.", date=date, time=time)
        sentence = _(
            "Version %(number)s, published by %(who)s on %(date)s, %(time)s.",
            number=version.number,
            who=version.published_by,
            date=date,
            time=time,
        )
        if version.note:
            return _("%(sentence)s “%(note)s”", sentence=sentence, note=version.note)
        return sentence


def of_version(roster: Roster, version: Version) -> RosterView:
    return RosterView(roster, version.snapshot, version)


def of_draft(roster: Roster) -> RosterView:
    scored = ScoredRoster(roster)
    return RosterView(roster, take_snapshot(scored), scored=scored)

"""Swaps, offered shifts, and the causes of changes to published rosters."""

import datetime as dt

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy, pgettext_lazy

from roster_app.i18n import _
from roster_app.models.nurses import Nurse
from roster_app.models.people import Person
from roster_app.models.publishing import Version
from roster_app.models.rosters import Roster
from roster_app.models.wards import ExtraKind
from solver.i18n import format_date_range, join_parts

__all__ = ["Amendment", "Cause", "Claim", "Offer", "Swap"]


class Cause(models.TextChoices):
    SICK_CALL = "sick_call", gettext_lazy("Sick call")
    ABSENCE = "absence", gettext_lazy("Absence")
    """An absence other than sickness, or any absence on a ward that has borrowed the person."""
    POST_ENDED = "post_ended", gettext_lazy("A move, or a new first or last day")
    SWAP = "swap", pgettext_lazy("noun", "Swap")
    CLAIM = "claim", gettext_lazy("Open shift claimed")
    COVER = "cover", gettext_lazy("Open shift given")
    LOAN = "loan", gettext_lazy("Loan or bank shift")


class Amendment(models.Model):
    """Why a version was made without publishing the draft. Only head nurses may see it.

    It is kept apart from the version, all of which nurses and API clients can be shown.
    """

    version = models.OneToOneField(Version, models.CASCADE, related_name="amendment")
    cause = models.CharField(max_length=10, choices=Cause)
    who = models.CharField(max_length=310)
    nurses = models.ManyToManyField(Nurse, related_name="+")
    """The nurses whose shifts it changed."""

    def __str__(self) -> str:
        return join_parts((self.version, self.get_cause_display()), ": ")


def run_of_days(first: dt.date, days: int) -> list[dt.date]:
    return [first + dt.timedelta(day) for day in range(days)]


class SwapQuerySet(models.QuerySet["Swap"]):
    def pending(self) -> "SwapQuerySet":
        return self.filter(state__in=Swap.PENDING, lapses_at__gt=timezone.now())


class Swap(models.Model):
    """Two nurses of a ward exchange their cells on a run of days, or on two runs of one length.

    Where the colleague has no shift in the only run, the asker gives shifts away.
    """

    class State(models.TextChoices):
        ASKED = "asked", gettext_lazy("Waiting for the colleague")
        AGREED = "agreed", gettext_lazy("Waiting for the head nurse")
        DONE = "done", gettext_lazy("Swapped")
        DECLINED = "declined", pgettext_lazy("a swap", "Declined")
        REFUSED = "refused", gettext_lazy("Not approved")
        WITHDRAWN = "withdrawn", gettext_lazy("Withdrawn")
        LAPSED = "lapsed", gettext_lazy("No longer possible")

    PENDING = (State.ASKED, State.AGREED)

    asker = models.ForeignKey(Nurse, models.CASCADE, related_name="+")
    colleague = models.ForeignKey(Nurse, models.CASCADE, related_name="+")
    date = models.DateField()
    days = models.PositiveSmallIntegerField(default=1)
    other_date = models.DateField(null=True)
    """The first day of what the asker takes in return, where that is on other days."""
    cells = models.JSONField()
    """What was published when it was asked for. See `services.publishing.lapsing.cells_of`."""
    state = models.CharField(max_length=10, choices=State, default=State.ASKED)
    is_accepted = models.BooleanField(default=False)
    """Whether the colleague has accepted. The head nurse asks one without an account in person."""
    asked_at = models.DateTimeField(auto_now_add=True)
    lapses_at = models.DateTimeField()
    """When the first of its shifts starts."""

    objects = SwapQuerySet.as_manager()

    class Meta:
        ordering = ("lapses_at", "id")
        constraints = (
            models.CheckConstraint(condition=~Q(asker=F("colleague")), name="swap_of_two"),
        )
        indexes = (models.Index(fields=("state", "lapses_at")),)

    def __str__(self) -> str:
        return _(
            "%(nurse)s and %(colleague)s on %(date)s",
            nurse=self.asker,
            colleague=self.colleague,
            date=self.when,
        )

    @property
    def when(self) -> str:
        """The days that the asker gives."""
        return format_date_range(self.date, self.date + dt.timedelta(self.days - 1))

    @property
    def dates(self) -> list[dt.date]:
        firsts = filter(None, (self.date, self.other_date))
        return [date for first in firsts for date in run_of_days(first, self.days)]

    @property
    def sides(self) -> list[tuple[Nurse, Nurse]]:
        """Each of the two nurses, with the other."""
        return [(self.asker, self.colleague), (self.colleague, self.asker)]

    @property
    def present_state(self) -> "Swap.State":
        """The state, or `LAPSED` if the swap's time has run out, which no write records."""
        is_late = self.state in self.PENDING and self.lapses_at <= timezone.now()
        return self.State.LAPSED if is_late else self.State(self.state)

    @property
    def is_pending(self) -> bool:
        return self.present_state in self.PENDING


class OfferQuerySet(models.QuerySet["Offer"]):
    def open(self) -> "OfferQuerySet":
        return self.filter(is_open=True, lapses_at__gt=timezone.now())


class Offer(models.Model):
    """An open shift that people may claim, for as long as it lacks someone."""

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="offers")
    date = models.DateField()
    need = models.JSONField()
    """What is missing on that day. See `services.problems.live_roster.need_of`."""
    to_other_wards = models.BooleanField(default=False)
    to_bank = models.BooleanField(default=False)
    first_come = models.BooleanField(default=True)
    """Whether the first claim gets the shift. Otherwise the head nurse chooses among the claims."""
    extra_kind = models.CharField(max_length=10, choices=ExtraKind, default=ExtraKind.OWED)
    is_open = models.BooleanField(default=True)
    lapses_at = models.DateTimeField()
    """When the shift ends: help is still wanted after it has begun."""

    objects = OfferQuerySet.as_manager()

    class Meta:
        ordering = ("lapses_at", "id")
        indexes = (models.Index(fields=("is_open", "lapses_at")),)

    def __str__(self) -> str:
        return join_parts((self.roster.ward, self.date))


class Claim(models.Model):
    """Someone's wish to work an offered shift, while the head nurse has yet to choose."""

    offer = models.ForeignKey(Offer, models.CASCADE, related_name="claims")
    person = models.ForeignKey(Person, models.CASCADE, related_name="claims")

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("offer", "person"), name="one_claim"),)

    def __str__(self) -> str:
        return join_parts((self.person, self.offer), ": ")

"""Opening a roster for choices, moving its deadlines, and telling people of each stage."""

import datetime as dt

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, NoticeKind, Roster, Rounds, Stage, User
from roster_app.services.drafts.editing import locked_roster
from roster_app.services.errors import Refused
from roster_app.services.platform import log, notices
from roster_app.services.platform.writing import writing
from roster_app.services.problems.compiled_rules import acknowledge_problem
from solver.i18n import format_date, format_time


def rounds_of(roster: Roster) -> Rounds | None:
    rounds = Rounds.objects.filter(roster=roster).first()
    if rounds:
        rounds.roster = roster
    return rounds


@writing()
def set_deadlines(
    roster: Roster, choose_until: dt.datetime, balance_until: dt.datetime, user: User | None
) -> None:
    """Open the rounds, or move their ends. A later end opens a round again that was over."""
    roster = locked_roster(roster)
    rounds, ward = rounds_of(roster), roster.ward
    if not (rounds or ward.self_rostering):
        raise Refused(_("Self-rostering is not switched on for this ward."))
    if roster.versions.exists():
        raise Refused(_("This roster has been published, so it is too late for choices."))
    if roster.jobs.filter(state__in=Job.ACTIVE).exists():
        raise Refused(_("The optimiser is still working on this roster. Wait for it, or stop it."))
    if not rounds and choose_until <= timezone.now():
        raise Refused(_("The first deadline has passed already."))
    if (
        balance_until.astimezone(ward.zone).date() >= roster.start
        and balance_until > timezone.now()
    ):
        raise Refused(_("The rounds must end before the roster's first day."))
    was = rounds.deadline if rounds else None
    rounds = rounds or Rounds(roster=roster)
    rounds.choose_until, rounds.balance_until = choose_until, balance_until
    rounds.is_closed &= rounds.stage == Stage.OVER
    if rounds.deadline != was and rounds.stage != Stage.OVER:
        rounds.announced = None
    rounds.save()
    log.record(user, ward, _("Set the deadlines for choices in %(period)s", period=roster.period))
    _announce(rounds, but=user)
    acknowledge_problem(roster)


def end_round(roster: Roster, stage: Stage, user: User | None) -> None:
    """End the first round now or, from `Stage.BALANCING`, both. A second click changes nothing."""
    with writing(roster.ward):
        if (rounds := rounds_of(roster)) and rounds.stage <= stage:
            now = timezone.now()
            later = rounds.balance_until if stage == Stage.CHOOSING else now
            set_deadlines(roster, min(rounds.choose_until, now), later, user)


def announce_all() -> None:
    """Tell people of the stages that have begun. The stages themselves need nobody to move them."""
    now = timezone.now()
    passed = Q(announced=Stage.CHOOSING, choose_until__lte=now)
    passed |= Q(announced=Stage.BALANCING, balance_until__lte=now)
    for listed in Rounds.objects.filter(passed, is_closed=False).select_related("roster__ward"):
        with writing(listed.roster.ward):
            if rounds := rounds_of(listed.roster):
                _announce(rounds)


def _announce(rounds: Rounds, but: User | None = None) -> None:
    if (stage := rounds.stage) == rounds.announced:
        return
    rounds.announced, roster = stage, rounds.roster
    rounds.save(update_fields=["announced"])
    if stage == Stage.OVER:
        text = _("The choices for %(roster)s are in. It can be optimised now.", roster=roster)
        heads = (head for head in notices.approvers(roster.ward) if head != but)
        notices.notify(heads, NoticeKind.WARD, text, roster.get_absolute_url())
        return
    deadline = rounds.deadline
    when = {"date": format_date(deadline.date(), "MMMEd"), "time": format_time(deadline.time())}
    if stage == Stage.CHOOSING:
        text = _(
            "Choose your shifts for %(period)s by %(date)s, %(time)s.", period=roster.period, **when
        )
    else:
        text = _(
            "Until %(date)s, %(time)s, you can see where %(period)s is short, and earn "
            "credit by moving.",
            period=roster.period,
            **when,
        )
    posts = roster.ward.nurses.own().during(roster.start, roster.end)
    path = f"{reverse('my_choices')}?roster={roster.pk}"
    notices.notify(User.objects.filter(person__posts__in=posts), NoticeKind.CHOICES, text, path)

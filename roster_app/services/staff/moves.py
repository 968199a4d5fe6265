"""Moving a person's post to another ward."""

import datetime as dt

from django.db.models import Q

from roster_app.i18n import _
from roster_app.models import Contract, Nurse, Request, Rule, User
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.counterparts import Counterparts
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.platform.writing import lock, writing
from roster_app.services.staff import posts, terms
from solver.i18n import format_date
from solver.problem import OFF_WORD, WORK_WORD


@writing()
def move_nurse(nurse: Nurse, contract: Contract, first_day: dt.date, user: User) -> Nurse:
    """End the post, and return the one that follows it on the contract's ward.

    Rules and requests go along. Leave and hours need not, being the person's.
    """
    ward, person, date = contract.ward, nurse.person, format_date(first_day, "yMMMd")
    lock(ward, person=person)
    before, old = (Nurse.objects.select_related("ward").get(pk=nurse.pk) for _copy in range(2))
    # A second click finds the post that the first one made.
    if old.last_day == first_day - ONE_DAY and (
        made := person.posts.own().filter(ward=ward, first_day=first_day).first()
    ):
        return made
    if old.first_day and first_day <= old.first_day:
        raise Refused(
            _(
                "%(nurse)s starts here only on %(date)s; choose a later day.",
                nurse=nurse,
                date=format_date(old.first_day, "yMMMd"),
            )
        )
    still_employed = old.holds_on(first_day)
    post = posts.new_post(
        person,
        ward,
        first_day=first_day,
        last_day=old.last_day if still_employed else None,
        part=old.part,
        supernumerary=old.supernumerary,
        supernumerary_changes=old.supernumerary_changes,
    )
    with audited_change(ward, user) as log_entries:
        old.last_day = min(first_day - ONE_DAY, old.last_day or dt.date.max)
        old.save()
        posts.check_fits(post)
        post.save()
        _take_along(old, post)
        if post.part is None:
            terms.change_terms({person.pk: {"contract_id": contract.pk}}, first_day, dt.date.max)
        log_entries.append(
            _("%(nurse)s joins from %(ward)s on %(date)s", nurse=nurse, ward=old.ward, date=date)
        )
    with audited_change(old.ward, user) as log_entries:
        posts.after_new_dates(old, before, user)
        log_entries.append(
            _("%(nurse)s moves to %(ward)s on %(date)s", nurse=nurse, ward=ward, date=date)
        )
    return post


def _take_along(old: Nurse, new: Nurse) -> None:
    """Copy standing rules and requests to the new post, and move what is dated from its start."""
    counterparts = Counterparts(new.ward_id)
    Rule.objects.bulk_create(
        Rule(ward=new.ward, nurse=new, definition=definition)
        for rule in old.rules.filter(roster=None)
        for definition in counterparts.rules(old.ward_id, rule.definition)
    )
    # An arrangement that names one of the old ward's shifts means nothing on the new one.
    for arrangement in old.arrangements.exclude(last_day__lt=new.first_day):
        if {OFF_WORD, WORK_WORD}.issuperset(arrangement.pattern):
            arrangement.pk, arrangement.nurse = None, new
            arrangement.save()
    requests = list(
        old.requests.filter(Q(date=None) | Q(date__gte=new.first_day)).select_related("shift")
    )
    copies = [copy for request in requests for copy in counterparts.requests(request)]
    old.requests.filter(pk__in=[copy.pk for copy in copies if copy.date]).delete()
    for copy in copies:
        copy.pk, copy.nurse = None, new
    Request.objects.bulk_create(copies)
    old.leave.filter(first__gte=new.first_day).update(nurse=new)

"""Changing cells, and undoing it. Every write to a cell goes through `write`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, NamedTuple

from django.core import serializers
from django.core.exceptions import ValidationError
from pydantic import Field

from roster_app.i18n import _, ngettext
from roster_app.models import Cell, Job, Roster, UndoEntry, User
from roster_app.models.wards import OfWard
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.snapshots import Key
from roster_app.services.platform.writing import lock, renew_caches, writing
from roster_app.services.problems.builder import is_listed_anyway
from roster_app.services.problems.compiled_rules import (
    acknowledge_problem,
    compiled_rules_for,
)
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import Change
from solver.problem import InputError, Spec

UNDO_ENTRIES_KEPT = 200


class Contents(NamedTuple):
    duty: str = ""
    locked: bool = False
    note: str = ""


class Edit(Spec):
    """What a person does to one cell. What is left out stays as it is."""

    nurse: Annotated[int, Field(ge=0, lt=2**63)]
    day: int
    duty: Annotated[str, Field(max_length=1000)] | None = None
    was: str | None = None
    """The duty that the page showed. If it is another by now, someone else was first."""
    locked: bool | None = None
    note: Annotated[str, Field(max_length=200, pattern=r"^[^\x00]*$")] | None = None


def locked_roster(roster: Roster) -> Roster:
    """The roster as it is now, with its ward locked."""
    lock(roster.ward)
    if found := Roster.objects.select_related("ward").filter(pk=roster.pk).first():
        return found
    raise Refused(_("This draft has just been discarded."))


@writing()
def edit(roster: Roster, user: User, edits: Sequence[Edit]) -> str:
    """Make the edits as one undo entry, or none if one is wrong.

    Returns a notice about cells that a colleague changed first, if any.
    """
    roster = locked_roster(roster)
    compiled = compiled_rules_for(roster)
    period = compiled.model.period
    current = contents_of(roster, {change.nurse for change in edits})
    wanted: dict[Key, Contents] = {}
    overtaken = []
    for change in edits:
        if change.nurse not in compiled.position or change.day not in period.days:
            raise Refused(_("That cell is not in this roster. Reload the page."))
        key, nurse = (change.nurse, change.day), compiled.position[change.nurse]
        contents = wanted.get(key) or current.get(key, Contents())
        cell = {"nurse": compiled.nurses[nurse], "date": period.describe([change.day])}
        if change.duty is not None:
            try:
                duty = compiled.typed_duty(nurse, change.duty)
            except InputError as error:
                raise Refused(
                    _("%(nurse)s on %(date)s: %(cause)s. Nothing was changed.", cause=error, **cell)
                ) from None
            there = compiled.shown_duty(nurse, current.get(key, Contents()).duty)
            if duty != there and change.was not in (None, compiled.letters(there, roles=True)):
                overtaken.append(cell | {"duty": compiled.model.duties.describe(there)})
                continue
            contents = contents._replace(duty=compiled.stored_cell(duty))
        wanted[key] = contents._replace(
            **change.model_dump(include={"locked", "note"}, exclude_none=True)
        )
    record_changes(roster, user, current, wanted)
    typed = {(change.nurse, change.day) for change in edits if change.duty is not None}
    same = {key: wanted[key] for key in typed if wanted.get(key) == current.get(key, Contents())}
    if same and roster.jobs.filter(state=Job.State.RUNNING).exists():
        # The page shows the job's best so far, so this too overrules it, and must count as edited.
        _store(roster, same)
    return _overtaken_notice(overtaken) if overtaken else ""


def _overtaken_notice(cells: Sequence[Mapping[str, object]]) -> str:
    """Word the notice for cells that a colleague changed first, from their nurse, date and duty."""
    if len(cells) == 1:
        return _(
            "Someone else had just changed %(nurse)s on %(date)s to %(duty)s, "
            "so your change there was not made.",
            **cells[0],
        )
    return ngettext(
        "Someone else had just changed %(nurse)s on %(date)s to %(duty)s and %(count)s other "
        "cell, so your change there was not made.",
        "Someone else had just changed %(nurse)s on %(date)s to %(duty)s and %(count)s other "
        "cells, so your change there was not made.",
        len(cells) - 1,
        **cells[0],
    )


def contents_of(roster: Roster, nurses: Iterable[int] | None = None) -> dict[Key, Contents]:
    cells = roster.cells.all() if nurses is None else roster.cells.filter(nurse_id__in=nurses)
    return {
        (nurse, (date - roster.start).days): Contents(duty, locked, note)
        for nurse, date, duty, locked, note in cells.values_list(
            "nurse_id", "date", *Contents._fields
        )
    }


def record_changes(
    roster: Roster,
    user: User | None,
    current: Mapping[Key, Contents],
    wanted: Mapping[Key, Contents],
) -> UndoEntry | None:
    """Write the cells that differ, as an undo entry. The roster must be locked."""
    changes = write(roster, current, wanted)
    return _add_undo_entry(roster, user, changes=changes) if changes else None


def record_addition(roster: Roster, user: User, row: OfWard) -> None:
    """Save a rule or a demand, as an undo entry."""
    row.save()
    _add_undo_entry(roster, user, changes=[], addition=serializers.serialize("json", [row]))


def _add_undo_entry(roster: Roster, user: User | None, **fields: object) -> UndoEntry:
    own = roster.undo_entries.filter(user=user)
    own.filter(undone=True).delete()
    undo_entry = UndoEntry.objects.create(roster=roster, user=user, **fields)
    if oldest := own.order_by("-pk").values_list("pk", flat=True)[
        UNDO_ENTRIES_KEPT : UNDO_ENTRIES_KEPT + 1
    ]:
        own.filter(pk__lte=oldest[0]).delete()
    return undo_entry


def write(
    roster: Roster, current: Mapping[Key, Contents], wanted: Mapping[Key, Contents]
) -> list[tuple[int, int, Contents, Contents]]:
    changes = [
        (*key, before, after)
        for key, after in wanted.items()
        if (before := current.get(key, Contents())) != after
    ]
    if changes:
        roster.is_draft |= any(before.duty != after.duty for _, _, before, after in changes)
        compiled = compiled_rules_for(roster)
        roster.seen = compiled.fingerprint
        _store(roster, {(nurse, day): after for nurse, day, _, after in changes})
        listed = {nurse.pk for nurse in compiled.nurses if is_listed_anyway(nurse, roster)}
        if any(nurse not in listed for nurse, _day in wanted):
            # Such a post has a row only while it has a shift, and every process must see that.
            renew_caches()
            acknowledge_problem(roster)
    return changes


def _store(roster: Roster, cells: Mapping[Key, Contents]) -> None:
    """Write the cells as the roster's next revision."""
    roster.revision += 1
    roster.save(update_fields=["revision", "is_draft", "seen"])
    dates = roster.dates
    Cell.objects.bulk_create(
        [
            Cell(
                roster=roster,
                nurse_id=nurse,
                date=dates[day],
                revision=roster.revision,
                **contents._asdict(),
            )
            for (nurse, day), contents in cells.items()
        ],
        update_conflicts=True,
        unique_fields=["roster", "nurse", "date"],
        update_fields=[*Contents._fields, "revision"],
    )


@writing()
def undo(roster: Roster, user: User) -> str:
    roster = locked_roster(roster)
    return undo_or_redo(
        roster, roster.undo_entries.filter(user=user, undone=False).order_by("pk").last()
    )


@writing()
def redo(roster: Roster, user: User) -> str:
    roster = locked_roster(roster)
    return undo_or_redo(
        roster, roster.undo_entries.filter(user=user, undone=True).order_by("pk").first()
    )


def undo_or_redo(roster: Roster, undo_entry: UndoEntry | None) -> str:
    """Undo an entry, or redo one that is undone, except in cells that have changed since."""
    if undo_entry is None:
        return ""
    scored, current = ScoredRoster(roster), contents_of(roster)
    wanted, kept = {}, 0
    for nurse, day, *states in undo_entry.changes:
        expected, target = (
            Contents(*state) for state in (states if undo_entry.undone else reversed(states))
        )
        if current.get((nurse, day)) == expected and _still_fits(scored, nurse, target.duty):
            wanted[nurse, day] = target
        else:
            kept += 1
    write(roster, current, wanted)
    if undo_entry.addition:
        _undo_or_redo_addition(roster, undo_entry)
    undo_entry.undone = not undo_entry.undone
    undo_entry.save(update_fields=["undone"])
    if not kept:
        return ""
    return ngettext(
        "Left as it is, having changed since: %(count)s cell.",
        "Left as it is, having changed since: %(count)s cells.",
        kept,
    )


def _undo_or_redo_addition(roster: Roster, undo_entry: UndoEntry) -> None:
    (stored,) = serializers.deserialize("json", undo_entry.addition)
    row = stored.object
    with audited_change(roster.ward, undo_entry.user) as log_entries:
        if not undo_entry.undone:
            type(row)._default_manager.filter(pk=row.pk).delete()
        else:
            try:
                row.clean_fields(
                    exclude={
                        field.name
                        for field in row._meta.fields
                        if not field.is_relation or getattr(row, field.attname) is None
                    }
                )
            except ValidationError:
                raise Refused(_("That cannot be redone: its nurse or its shift is gone.")) from None
            row.save()
        log_entries.append(
            _("Redid a fix for %(period)s", period=roster.period)
            if undo_entry.undone
            else _("Undid a fix for %(period)s", period=roster.period)
        )


def _still_fits(scored: ScoredRoster, nurse_id: int, duty: str) -> bool:
    """Whether the post is still the ward's, and the duty can still be worked."""
    position = scored.compiled.position.get(nurse_id)
    try:
        scored.compiled.stored_duty(position or 0, duty)
    except InputError:
        return False
    return position is not None or scored.roster.ward.nurses.filter(pk=nurse_id).exists()


@writing()
def accept(scored: ScoredRoster, user: User, change: Change, revision: int) -> None:
    """Make a change of shifts, unless the roster has left the `revision` it was checked at."""
    if locked_roster(scored.roster).revision != revision:
        raise Refused(_("The roster has changed since this was checked. Please look again."))
    compiled = scored.compiled
    edits = [
        Edit(nurse=compiled.nurses[nurse].pk, day=day, duty=compiled.letters(duty, roles=True))
        for (nurse, day), duty in change.items()
    ]
    edit(scored.roster, user, edits)

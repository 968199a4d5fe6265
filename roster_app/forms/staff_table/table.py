"""The rows of the staff table, and the changes that were typed into them.

Each row is sent with the cells that it was shown with. Only a cell that differs from those is a
change, so two people can edit the table at once, and are asked only where both changed one cell.
"""

import datetime as dt
import functools
import json
import re
from collections import defaultdict
from typing import Any

from django import forms
from django.http import QueryDict

from roster_app.forms.people import first_day_of_change
from roster_app.forms.staff_table.cells import CellReader, Cells, cells_of
from roster_app.forms.staff_table.grades import offered_grades, ordinary_grade
from roster_app.forms.staff_table.row import Row
from roster_app.i18n import _, ngettext
from roster_app.models import Ward
from roster_app.models.people import ALWAYS
from roster_app.services.importing.names import name_key
from roster_app.services.staff import posts, terms
from roster_app.services.staff.staff_table import LABELS, Details, StaffChanges, Starter, details_of
from solver.i18n import format_list
from solver.problem import MAX_NURSES

_SEEN = re.compile(r"(n?\d{1,18})-seen")
_OF_THE_HOME_WARD = ("grade", "share", "contract")
_NAMESAKE = "namesake"


class SinceForm(forms.Form):
    since = first_day_of_change()


class StaffTable:
    def __init__(self, ward: Ward, data: QueryDict | None, *, may_arrange: bool) -> None:
        self.ward, self.may_arrange, self.errors = ward, may_arrange, list[str]()
        self.grades = offered_grades(data)
        self.reader = CellReader(ward, self.grades)
        today, everyone = ward.today, list(ward.nurses.own().by_grade())
        self.former = [post for post in everyone if not post.overlaps(today, None)]
        present = details_of(ward, [post for post in everyone if post.overlaps(today, None)])
        self.rows = [
            Row(str(post.pk), cells_of(details), cells_of(details), post, details)
            for post, details in present.items()
        ]
        self._room = MAX_NURSES - len(everyone)
        self.usual_since = terms.usual_first_day(ward)
        self.since_form = SinceForm(data, initial={"since": self.usual_since})
        self._new_keys = 0
        if data is not None:
            self._take(data)

    @property
    def asks_since(self) -> bool:
        return self.usual_since > ALWAYS

    @functools.cached_property
    def contract_names(self) -> dict[str, str]:
        return {str(contract.pk): contract.name for contract in self.reader.contracts}

    @property
    def asks_contract(self) -> bool:
        return len(self.contract_names) > 1

    @functools.cached_property
    def arrangements_start(self) -> dt.date | None:
        """The day on which a new arrangement begins, so that it upsets no published roster."""
        latest = self.ward.rosters.live().last()
        return max(latest.end + dt.timedelta(1), self.ward.today) if latest else None

    @property
    def new_rows(self) -> list[Row]:
        return [row for row in self.rows if not row.post]

    @property
    def blank_row(self) -> Row:
        grade, contracts = ordinary_grade(self.grades), self.reader.contracts
        usual = Details(
            grade=grade.name if grade else "", contract=contracts[0].pk if contracts else None
        )
        return Row("n0", cells_of(usual), {})

    def append_row(self, cells: Cells) -> Row:
        self._new_keys += 1
        self.rows.append(Row(f"n{self._new_keys}", cells, {}))
        return self.rows[-1]

    def has_room_for(self, people: int) -> bool:
        if len(self.new_rows) + people <= self._room:
            return True
        self.errors.append(
            ngettext(
                "A ward has at most %(count)s nurse.",
                "A ward has at most %(count)s nurses.",
                MAX_NURSES,
            )
        )
        return False

    def _take(self, data: QueryDict) -> None:
        stored, blank = {row.key: row for row in self.rows}, self.blank_row.cells
        for key in (found[1] for name in data if (found := _SEEN.fullmatch(name))):
            seen = _read_seen(str(data[f"{key}-seen"]))
            typed = {n: str(data[f"{key}-{n}"]) for n in LABELS if f"{key}-{n}" in data}
            if not self.may_arrange:
                typed.pop("arrangements", None)
            if key.startswith("n"):
                if not Row(key, blank | typed, seen).is_blank:
                    self.append_row(blank | typed).seen = seen
                continue
            changed = {name: text for name, text in typed.items() if text != seen.get(name)}
            if row := stored.get(key):
                row.is_deleted = f"{key}-deleted" in data
                for name in changed.keys() - (_OF_THE_HOME_WARD if row.is_second_post else ()):
                    row.cells[name], row.seen[name] = changed[name], seen.get(name, "")
            elif changed:
                self.errors.append(
                    _(
                        "%(name)s has left the ward meanwhile, so that row cannot be changed. "
                        "Save again to keep your other changes.",
                        name=seen.get("name", ""),
                    )
                )

    def changes(self) -> StaffChanges | None:
        """The changes to save, or None if anything is wrong, which is then marked."""
        if not self.has_room_for(0):
            return None
        kept = [row for row in self.rows if not row.is_deleted]
        values = {row.key: self._read(row) for row in kept}
        _check_distinct(kept, values)
        self._ask_about_namesakes()
        if count := sum(bool(row.errors) for row in self.rows):
            self.errors.append(
                ngettext(
                    "Nothing was saved yet. Please look at the %(count)s marked row.",
                    "Nothing was saved yet. Please look at the %(count)s marked rows.",
                    count,
                )
            )
        if not self.since_form.is_valid() or self.errors:
            return None
        used = {own.get("grade") for own in values.values()}
        return StaffChanges(
            [Starter(Details(**values[row.key]), row.is_supernumerary) for row in self.new_rows],
            {row.post: values[row.key] for row in kept if row.post and values[row.key]},
            [row.post for row in self.rows if row.post and row.is_deleted],
            [grade for grade in self.grades if grade.pk or grade.name in used],
            self.since_form.cleaned_data["since"] or self.usual_since,
        )

    def _read(self, row: Row) -> dict[str, Any]:
        """What the row changes, as fields of `Details`."""
        values = {}
        for name in row.changed if row.stored else LABELS:
            try:
                value = self.reader.read(name, row.cells[name])
            except forms.ValidationError as error:
                row.errors[name] = error.messages[0]
                continue
            if row.stored and value == getattr(row.stored, name):
                continue
            values[name] = value
            if row.stored and (now := cells_of(row.stored)[name]) != row.seen[name]:
                row.seen[name] = now
                row.errors[name] = _(
                    "Someone else has just changed “%(column)s” to “%(theirs)s”. "
                    "Save again to replace that with yours.",
                    column=_(LABELS[name]),
                    theirs=self._in_words(row.stored, name),
                )
        return values

    def _in_words(self, details: Details, name: str) -> str:
        return {
            "share": _("%(percent)s%%", percent=100 * details.share),
            "contract": format_list(c for c in self.reader.contracts if c.pk == details.contract),
            "skills": format_list(details.skills),
            "arrangements": format_list(choice.summary for choice in details.arrangements),
        }.get(name, cells_of(details)[name])

    def _ask_about_namesakes(self) -> None:
        """Warn once about each new row that may be someone the hospital knows from elsewhere."""
        unasked = [row for row in self.new_rows if _NAMESAKE not in row.seen and not row.errors]
        here = [row.post.person_id for row in self.rows if row.post]
        others = list(posts.known_people().exclude(pk__in=here)) if unasked else []
        for row in unasked:
            if known := posts.known_as(
                row.cells["name"].strip(), row.cells["number"].strip(), others
            ):
                row.seen[_NAMESAKE] = "asked"
                row.errors["name"] = _(
                    "Known already: %(people)s. If this is someone else, save again. Otherwise "
                    "remove this row: an admin can give them a post here under People.",
                    people=format_list(posts.where_known(p, self.ward.today) for p in known),
                )


def _check_distinct(rows: list[Row], values: dict[str, dict[str, Any]]) -> None:
    """Mark duplicate names and numbers, but only new ones, so that old namesakes block nothing."""
    by_name: dict[str, list[Row]] = defaultdict(list)
    by_number: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_name[name_key(row.cells["name"])].append(row)
        by_number[row.cells["number"].strip()].append(row)
    for row in (row for row in rows if values[row.key].keys() & {"name", "number"}):
        number = row.cells["number"].strip()
        others = (other for other in by_number[number] if other is not row)
        if number and (other := next(others, None)):
            row.errors["number"] = _("%(nurse)s has this number.", nurse=other.cells["name"])
        elif not number and by_name[name_key(row.cells["name"])][1:]:
            row.errors.setdefault(
                "name",
                _(
                    "Two people have this name. "
                    "Give a staff number or an initial to tell them apart."
                ),
            )


def _read_seen(text: str) -> Cells:
    try:
        return {name: str(value) for name, value in json.loads(text).items()}
    except (ValueError, AttributeError, RecursionError):
        return {}

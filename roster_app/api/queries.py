"""What may stand in an address's query. Anything else is refused by name."""

import datetime as dt
from typing import Any

from django.http import QueryDict
from rest_framework import serializers

from solver.i18n import format_list

Cursor = tuple[int, ...]
"""The sort key of the last item that the client has."""


def day_of(ordinal: int) -> dt.date:
    """The date in a cursor, which a client may have made up."""
    return dt.date.fromordinal(min(max(ordinal, 1), dt.date.max.toordinal()))


class Number(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 1, "max_value": 2**53, "required": False} | options)


class Text(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=100, trim_whitespace=False, **options)
        self.validators = [v for v in self.validators if hasattr(v, "limit_value")]

    def to_internal_value(self, data: Any) -> str:
        # PostgreSQL refuses a NUL. No stored name has a control sign, so another serves as well.
        return super().to_internal_value(data).replace("\x00", "\x01")


class Instant(serializers.DateTimeField):
    default_error_messages = {"invalid": "Give a time with its offset, as 2027-01-04T09:30:00Z."}

    def to_internal_value(self, value: Any) -> dt.datetime:
        # A plus sign that was not escaped arrives as a space.
        text = value[:16] + value[16:].replace(" ", "+")
        try:
            instant = dt.datetime.fromisoformat(text.upper())
        except ValueError:
            self.fail("invalid")
        if instant.tzinfo is None:
            self.fail("invalid")
        return instant


class CursorField(serializers.RegexField):
    def __init__(self, numbers: int, help_text: str = "From `next`.") -> None:
        super().__init__(
            "^" + r"\.".join(["[0-9]{1,16}"] * numbers) + "$",
            required=False,
            help_text=help_text,
            error_messages={"invalid": "This is not a cursor of this list."},
        )

    def run_validation(self, data: Any = serializers.empty) -> Cursor:
        return tuple(map(int, super().run_validation(data).split(".")))


class Query(serializers.Serializer[Any]):
    """A query without parameters. In subclasses `from_` stands for the reserved `from`."""

    def get_fields(self) -> dict[str, Any]:
        return {name.rstrip("_"): field for name, field in super().get_fields().items()}

    @classmethod
    def read(cls, given: QueryDict) -> dict[str, Any]:
        query = cls(data=given.dict())
        query.is_valid()
        errors = dict(query.errors)
        known = (
            f"The parameters are {format_list(query.fields)}."
            if query.fields
            else "There are none."
        )
        for name, values in given.lists():
            if name not in query.fields:
                errors[name] = [f"Unknown parameter. {known}"]
            elif len(values) > 1:
                errors[name] = ["Give it once."]
        if errors:
            raise serializers.ValidationError(errors)
        return dict(query.validated_data)


class PageQuery(Query):
    cursor = CursorField(1)
    limit = Number(max_value=1000, default=100, help_text="Items on a page.")


class OfWardQuery(PageQuery):
    ward = Number(help_text="A ward's id.")


class NursesQuery(OfWardQuery):
    person = Number(help_text="A person's id.")
    staff_number = Text()


class RostersQuery(OfWardQuery):
    cursor = CursorField(2)
    from_ = serializers.DateField(required=False, help_text="Nothing before this date.")
    to = serializers.DateField(required=False, help_text="Nothing after this date.")


class AssignmentsQuery(RostersQuery):
    cursor = CursorField(5)
    nurse = Number(help_text="A nurse's id.")
    staff_number = Text()
    person = Number(help_text="A person's id.")
    shift = Number(help_text="A shift type's id.")
    skill = Text(help_text="Of nurses who hold this skill, such as `senior`.")
    at = Instant(required=False, help_text="Who is on duty at this instant.")
    since = Instant(required=False, help_text="Shifts that end after this instant.")
    until = Instant(required=False, help_text="Shifts that start before this instant.")


class RecordedTimesQuery(RostersQuery):
    cursor = CursorField(1)
    nurse = Number(help_text="A nurse's id.")
    person = Number(help_text="A person's id.")


class DifferencesQuery(Query):
    from_ = Number(help_text="A version's number. By default, the one before `to`.")
    to = Number(help_text="By default, the last version.")


class ChangesQuery(OfWardQuery):
    cursor = CursorField(1, "The `cursor` of the last answer. Without it, from the beginning.")


class PayPeriodsQuery(OfWardQuery):
    from_ = serializers.DateField(required=False, help_text="Periods that end on or after it.")
    to = serializers.DateField(required=False, help_text="Periods that end on or before it.")


class PayRowsQuery(PayPeriodsQuery):
    cursor = CursorField(2)
    period = Number(help_text="A pay period's id.")

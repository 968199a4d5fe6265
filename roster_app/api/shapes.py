"""What the answers hold. Fields may be added here, but none removed or changed in meaning."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from roster_app.models import Change, RecordedTime, Seniority, ShiftType, Version
from roster_app.services.facts.published import PublishedRoster

Serializer = s.Serializer[Any]


_PERSON = "The same on all of a person's posts. It changes if an admin joins or parts them."


class LocalTime(s.DateTimeField):
    """A time with the ward's own offset, which the usual field would turn into UTC."""

    def to_representation(self, value: Any) -> str:
        return str(value.isoformat())


class WardSerializer(Serializer):
    id = s.IntegerField()
    name = s.CharField()
    time_zone = s.CharField()


class PublishedShiftTypeSerializer(Serializer):
    id = s.IntegerField()
    letter = s.CharField()
    name = s.CharField()
    colour = s.CharField()
    start = s.CharField(help_text="On the ward's clock, as `07:00`.")
    end = s.CharField(help_text="On the next day, unless it is after `start`.")
    paid_hours = s.FloatField()


class ShiftTypeSerializer(PublishedShiftTypeSerializer):
    ward = s.IntegerField()

    def to_representation(self, row: ShiftType) -> Any:
        hours = row.paid_hours
        times = {"start": f"{row.start:%H:%M}", "end": f"{row.end:%H:%M}", "paid_hours": hours}
        return super().to_representation(vars(row) | times | {"ward": row.ward_id})


class PublishedNurseSerializer(Serializer):
    id = s.IntegerField(help_text="Of the nurse's post on this ward. It is never given to another.")
    name = s.CharField()
    staff_number = s.CharField(allow_blank=True, help_text="The hospital's own.")
    seniority = s.ChoiceField(Seniority.values)
    skills = s.ListField(child=s.CharField())


class NurseSerializer(PublishedNurseSerializer):
    ward = s.IntegerField(source="ward_id")
    person = s.IntegerField(source="person_id", help_text=_PERSON)


class AssignmentSerializer(Serializer):
    nurse = s.IntegerField(source="nurse.id")
    date = s.DateField(help_text="The day on which the shift starts.")
    shift = s.IntegerField(source="shift.id")
    shift_letter = s.CharField(source="shift.letter")
    shift_name = s.CharField(source="shift.name")
    role = s.CharField(allow_null=True)
    start = LocalTime()
    end = LocalTime()
    clock_hours = s.FloatField()
    elapsed_hours = s.FloatField(help_text="Differs from `clock_hours` when the clocks change.")
    paid_hours = s.FloatField(source="shift.paid_hours", help_text="By the clock, less the break.")


class LiveAssignmentSerializer(AssignmentSerializer):
    nurse_name = s.CharField(source="nurse.name")
    staff_number = s.CharField(source="nurse.staff_number", allow_blank=True)
    person = s.IntegerField(help_text=_PERSON)
    ward = s.IntegerField(source="roster.ward_id")
    roster = s.IntegerField(source="roster.pk")
    version = s.IntegerField(source="roster.published.number")


class RecordedTimeSerializer(Serializer):
    id = s.IntegerField()
    nurse = s.IntegerField(source="nurse_id")
    person = s.IntegerField(source="nurse.person_id", help_text=_PERSON)
    staff_number = s.CharField(source="nurse.staff_number", allow_blank=True)
    ward = s.IntegerField(source="nurse.ward_id")
    date = s.DateField(help_text="That of the published assignment.")
    shift = s.IntegerField(source="shift_id")
    start = s.SerializerMethodField()
    end = s.SerializerMethodField()
    paid_hours = s.FloatField(help_text="They count in place of the assignment's.")
    is_call_out = s.BooleanField(help_text="If so, they count on top of those of a shift on call.")

    @extend_schema_field(s.DateTimeField())
    def get_start(self, record: RecordedTime) -> str:
        return record.start.astimezone(record.nurse.ward.zone).isoformat()

    @extend_schema_field(s.DateTimeField())
    def get_end(self, record: RecordedTime) -> str:
        return record.end.astimezone(record.nurse.ward.zone).isoformat()


class RosterSerializer(Serializer):
    """A roster, as one of its versions has it."""

    id = s.IntegerField(source="roster_id", help_text="The roster's; the same in every version.")
    ward = s.IntegerField(source="roster.ward_id")
    ward_name = s.CharField()
    time_zone = s.CharField()
    start = s.DateField(source="roster.start")
    end = s.DateField(source="roster.end", help_text="The last day.")
    version = s.IntegerField(source="number")
    published_at = s.DateTimeField()
    published_by = s.CharField()
    penalty = s.IntegerField()
    hard = s.IntegerField(help_text="Breaches of hard rules, unfilled shifts included.")


class RosterDetailSerializer(RosterSerializer):
    shift_types = s.SerializerMethodField()
    nurses = PublishedNurseSerializer(source="snapshot.nurses", many=True)
    assignments = s.SerializerMethodField()

    @extend_schema_field(PublishedShiftTypeSerializer(many=True))
    def get_shift_types(self, version: Version) -> Any:
        return PublishedShiftTypeSerializer(
            PublishedRoster(version.snapshot).shifts, many=True
        ).data

    @extend_schema_field(AssignmentSerializer(many=True))
    def get_assignments(self, version: Version) -> Any:
        return AssignmentSerializer(PublishedRoster(version.snapshot).assignments(), many=True).data


class VersionSerializer(RosterSerializer):
    live = s.SerializerMethodField()

    def get_live(self, version: Version) -> bool:
        """Whether this is the live version; false once it is replaced or withdrawn."""
        return version.roster.published_id == version.pk


class DifferenceSerializer(Serializer):
    nurse = s.IntegerField(source="nurse.id")
    nurse_name = s.CharField(source="nurse.name")
    staff_number = s.CharField(source="nurse.staff_number", allow_blank=True)
    date = s.DateField()
    before = AssignmentSerializer(many=True)
    after = AssignmentSerializer(many=True)


class DifferencesSerializer(Serializer):
    roster = s.IntegerField()
    from_version = s.IntegerField()
    to_version = s.IntegerField()
    differences = DifferenceSerializer(many=True)


class ChangeSerializer(Serializer):
    id = s.IntegerField()
    kind = s.ChoiceField(Change.Kind.values)
    at = s.DateTimeField()
    ward = s.IntegerField(source="version.roster.ward_id")
    roster = s.IntegerField(source="version.roster_id")
    version = s.IntegerField(source="version.number")
    start = s.DateField(source="version.roster.start")
    end = s.DateField(source="version.roster.end")


class PayPeriodSerializer(Serializer):
    id = s.IntegerField()
    ward = s.IntegerField(source="ward_id", help_text="The ward that signed it off.")
    start = s.DateField(source="first")
    end = s.DateField(source="last")
    signed_off_at = s.DateTimeField(source="at")


class PayRowSerializer(Serializer):
    period = s.IntegerField(source="closing.pk")
    start = s.DateField(source="closing.first")
    end = s.DateField(source="closing.last")
    ward_name = s.CharField(source="ward", help_text="Where the hours were worked.")
    person = s.IntegerField(source="person_id", help_text=_PERSON)
    staff_number = s.CharField()
    name = s.CharField()
    grade = s.CharField()
    wage_code = s.CharField()
    description = s.CharField()
    quantity = s.FloatField()
    unit = s.CharField(help_text="`hours` or `shifts`.")
    corrects = s.DateField(
        allow_null=True, help_text="For a difference, its day in an earlier period."
    )

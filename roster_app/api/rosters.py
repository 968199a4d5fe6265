"""Published rosters."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.pagination import CursorPagination

from roster_app.models import ApiToken, Roster
from roster_app.services.snapshots import assignments


class LocalTime(serializers.DateTimeField):
    """With the ward's own offset, which the usual field would turn into UTC."""

    def to_representation(self, value: Any) -> str:
        return str(value.isoformat())


class NurseSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    staff_number = serializers.CharField(allow_blank=True)
    seniority = serializers.CharField()


class AssignmentSerializer(serializers.Serializer[Any]):
    nurse = serializers.IntegerField(source="nurse.id")
    date = serializers.DateField(help_text="The day on which the shift starts.")
    shift = serializers.IntegerField(source="shift.id")
    shift_letter = serializers.CharField(source="shift.letter")
    shift_name = serializers.CharField(source="shift.name")
    role = serializers.CharField(allow_null=True)
    start = LocalTime()
    end = LocalTime()
    clock_hours = serializers.FloatField()
    elapsed_hours = serializers.FloatField(
        help_text="Differs from clock_hours when the clocks change."
    )
    paid_hours = serializers.FloatField(source="shift.paid_hours")


class RosterSerializer(serializers.Serializer[Roster]):
    id = serializers.IntegerField()
    ward = serializers.IntegerField(source="ward_id")
    ward_name = serializers.CharField(source="published.snapshot.ward")
    time_zone = serializers.CharField(source="published.snapshot.time_zone")
    start = serializers.DateField()
    end = serializers.DateField(help_text="The last day.")
    version = serializers.IntegerField(source="published.number")
    published_at = serializers.DateTimeField(source="published.published_at")
    penalty = serializers.IntegerField(source="published.penalty")


class RosterDetailSerializer(RosterSerializer):
    nurses = NurseSerializer(source="published.snapshot.nurses", many=True)
    assignments = serializers.SerializerMethodField()

    @extend_schema_field(AssignmentSerializer(many=True))
    def get_assignments(self, roster: Roster) -> Any:
        assert roster.published
        return AssignmentSerializer(assignments(roster.published.snapshot), many=True).data


class Pages(CursorPagination):
    ordering = "-id"
    page_size = 50


class RosterViewSet(viewsets.ReadOnlyModelViewSet[Roster]):
    """The live version of each published roster, newest first."""

    pagination_class = Pages
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Roster]:
        if not isinstance(token := self.request.auth, ApiToken):
            return Roster.objects.none()
        return (
            Roster.objects.filter(ward__tokens=token)
            .exclude(published=None)
            .select_related("published")
        )

    def get_serializer_class(self) -> type[RosterSerializer]:
        return RosterDetailSerializer if self.action == "retrieve" else RosterSerializer

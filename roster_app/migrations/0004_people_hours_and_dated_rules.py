"""New tables and columns. The next migration fills them, and the one after it drops the old."""

import datetime
from typing import Any

from django.conf import settings
from django.db import migrations, models

from roster_app.models.fields import MessageField
from roster_app.models.wards import new_key


def _id() -> tuple[str, Any]:
    return "id", models.BigAutoField(
        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
    )


class Migration(migrations.Migration):
    dependencies = [("roster_app", "0003_plain_names_and_stored_messages")]

    operations = [
        migrations.CreateModel(
            "Adjustment",
            [
                _id(),
                ("date", models.DateField()),
                ("hours", models.FloatField()),
                ("reason", MessageField()),
                ("who", models.CharField(max_length=310)),
                ("to_review", models.BooleanField(default=False)),
            ],
            options={"ordering": ("date", "id")},
        ),
        migrations.CreateModel(
            "ClosedDay", [_id(), ("date", models.DateField())], options={"ordering": ("date",)}
        ),
        migrations.CreateModel(
            "Grade",
            [
                _id(),
                ("name", models.CharField(max_length=100, unique=True)),
                ("rank", models.PositiveSmallIntegerField()),
                ("is_senior", models.BooleanField(default=False)),
            ],
            options={"ordering": ("-rank", "id")},
        ),
        migrations.CreateModel(
            "PendingUpgrade", [_id(), ("name", models.CharField(max_length=40, unique=True))]
        ),
        migrations.CreateModel(
            "Person",
            [
                _id(),
                ("name", models.CharField(max_length=100)),
                ("staff_number", models.CharField(blank=True, max_length=100)),
                ("in_pool", models.BooleanField(default=False)),
            ],
            options={"ordering": ("name", "id")},
        ),
        migrations.CreateModel(
            "RecordedTime",
            [
                _id(),
                ("date", models.DateField()),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("paid_hours", models.FloatField()),
                ("is_call_out", models.BooleanField(default=False, editable=False)),
                ("note", models.CharField(blank=True, max_length=200)),
                ("who", models.CharField(max_length=310)),
            ],
            options={"ordering": ("date", "id")},
        ),
        migrations.CreateModel(
            "Terms",
            [
                _id(),
                ("start", models.DateField(default=datetime.date(1900, 1, 1))),
                ("share", models.FloatField(default=1)),
            ],
            options={"ordering": ("start",)},
        ),
        migrations.AddField("demand", "end", models.TimeField(blank=True, null=True)),
        migrations.AddField("demand", "start", models.TimeField(blank=True, null=True)),
        migrations.AddField("leave", "daily_hours", models.JSONField(default=list, editable=False)),
        migrations.AddField("leave", "displaced", models.JSONField(default=dict, editable=False)),
        migrations.AddField("leave", "end", models.TimeField(blank=True, null=True)),
        migrations.AddField("leave", "hours", models.FloatField(blank=True, null=True)),
        migrations.AddField("leave", "start", models.TimeField(blank=True, null=True)),
        migrations.AddField("leavekind", "carry_over_hours", models.FloatField(default=0)),
        migrations.AddField(
            "leavekind",
            "treatment",
            models.CharField(
                choices=[
                    ("paid", "Paid leave or study: its hours are credited"),
                    ("sickness", "Sickness: the shifts that it displaces are credited"),
                    ("unpaid", "Unpaid leave: fewer hours are due"),
                    ("unavailable", "Unavailable: the same hours are due"),
                ],
                default="paid",
                max_length=12,
            ),
        ),
        migrations.AddField(
            "leavekind", "year_starts", models.PositiveSmallIntegerField(default=1)
        ),
        migrations.AddField("leavekind", "yearly_hours", models.FloatField(blank=True, null=True)),
        migrations.RenameField("nurse", "is_bank", "is_guest"),
        migrations.AddField("nurse", "part", models.FloatField(blank=True, null=True)),
        migrations.AddField(
            "pairing",
            "others",
            models.ManyToManyField(blank=True, related_name="+", to="roster_app.nurse"),
        ),
        migrations.AddField("request", "end", models.TimeField(blank=True, null=True)),
        migrations.AddField("request", "first_day", models.DateField(blank=True, null=True)),
        migrations.AddField("request", "last_day", models.DateField(blank=True, null=True)),
        migrations.AddField("request", "start", models.TimeField(blank=True, null=True)),
        migrations.AddField("shifttype", "not_on_holidays", models.BooleanField(default=False)),
        migrations.AddField("shifttype", "on_call", models.BooleanField(default=False)),
        migrations.AddField(
            "skill", "key", models.CharField(default=new_key, editable=False, max_length=100)
        ),
        migrations.AddField(
            "ward",
            "week_starts",
            models.CharField(
                choices=[
                    ("mon", "Monday"),
                    ("tue", "Tuesday"),
                    ("wed", "Wednesday"),
                    ("thu", "Thursday"),
                    ("fri", "Friday"),
                    ("sat", "Saturday"),
                    ("sun", "Sunday"),
                ],
                default="mon",
                max_length=3,
            ),
        ),
        migrations.AddField(
            "adjustment",
            "leave_kind",
            models.ForeignKey(
                blank=True,
                null=True,
                on_delete=models.RESTRICT,
                related_name="+",
                to="roster_app.leavekind",
            ),
        ),
        migrations.AddField(
            "adjustment",
            "nurse",
            models.ForeignKey(
                on_delete=models.CASCADE, related_name="adjustments", to="roster_app.nurse"
            ),
        ),
        migrations.AddField(
            "closedday",
            "ward",
            models.ForeignKey(
                on_delete=models.CASCADE, related_name="closed_days", to="roster_app.ward"
            ),
        ),
        migrations.AddField(
            "demand",
            "grade",
            models.ForeignKey(
                blank=True,
                null=True,
                on_delete=models.PROTECT,
                related_name="demand",
                to="roster_app.grade",
            ),
        ),
        migrations.AddField(
            "person",
            "user",
            models.OneToOneField(
                null=True,
                on_delete=models.SET_NULL,
                related_name="person",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            "nurse",
            "person",
            models.ForeignKey("roster_app.person", models.CASCADE, null=True, related_name="posts"),
        ),
        migrations.AddField(
            "recordedtime",
            "nurse",
            models.ForeignKey(
                on_delete=models.CASCADE, related_name="recorded_times", to="roster_app.nurse"
            ),
        ),
        migrations.AddField(
            "recordedtime",
            "shift",
            models.ForeignKey(
                on_delete=models.RESTRICT, related_name="+", to="roster_app.shifttype"
            ),
        ),
        migrations.AddField(
            "terms",
            "contract",
            models.ForeignKey(
                null=True, on_delete=models.RESTRICT, related_name="terms", to="roster_app.contract"
            ),
        ),
        migrations.AddField(
            "terms",
            "grade",
            models.ForeignKey(
                on_delete=models.PROTECT, related_name="terms", to="roster_app.grade"
            ),
        ),
        migrations.AddField(
            "terms",
            "person",
            models.ForeignKey(
                on_delete=models.CASCADE, related_name="terms", to="roster_app.person"
            ),
        ),
        migrations.AddField(
            "terms",
            "secondary_skills",
            models.ManyToManyField(related_name="secondary_terms", to="roster_app.skill"),
        ),
        migrations.AddField(
            "terms", "skills", models.ManyToManyField(related_name="terms", to="roster_app.skill")
        ),
        migrations.AddConstraint(
            "closedday",
            models.UniqueConstraint(
                fields=("ward", "date"),
                name="closedday_date_unique",
                violation_error_message="The ward is closed on this date already.",
            ),
        ),
        migrations.AddConstraint(
            "recordedtime",
            models.UniqueConstraint(
                condition=models.Q(("is_call_out", False)),
                fields=("nurse", "date", "shift"),
                name="one_record_a_shift",
            ),
        ),
        migrations.AddConstraint(
            "terms", models.UniqueConstraint(fields=("person", "start"), name="one_terms_a_day")
        ),
        migrations.AddConstraint(
            "terms",
            models.CheckConstraint(
                condition=models.Q(("share__gt", 0), ("share__lte", 2)), name="terms_share_in_range"
            ),
        ),
    ]

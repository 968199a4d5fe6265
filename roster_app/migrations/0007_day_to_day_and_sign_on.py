import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import roster_app.models.fields
import roster_app.name_order


class Migration(migrations.Migration):
    dependencies = [
        ("roster_app", "0006_drop_the_terms_of_posts"),
    ]

    operations = [
        migrations.CreateModel(
            name="Amendment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("sick_call", "Sick call"),
                            ("absence", "Absence"),
                            ("swap", "Swap"),
                            ("claim", "Open shift claimed"),
                            ("cover", "Open shift given"),
                            ("loan", "Loan or bank shift"),
                        ],
                        max_length=10,
                    ),
                ),
                ("who", models.CharField(max_length=310)),
            ],
        ),
        migrations.CreateModel(
            name="AppliedRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("request_id", models.CharField(max_length=64)),
                ("notice", roster_app.models.fields.MessageField(blank=True, default=str)),
                ("at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="Arrangement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("nights_only", "Nights only"),
                            ("no_nights", "No nights"),
                            ("never_on", "Never on certain weekdays"),
                            ("fixed_days", "Fixed days"),
                            ("office_hours", "Office hours"),
                            ("rotation", "A rotation"),
                        ],
                        max_length=12,
                    ),
                ),
                ("weekdays", models.JSONField(default=list)),
                ("pattern", models.JSONField(default=list)),
                ("night_before", models.BooleanField(default=False)),
                ("first_day", models.DateField(null=True)),
                ("last_day", models.DateField(null=True)),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="AwayLimit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("most", models.PositiveSmallIntegerField()),
            ],
            options={
                "ordering": (
                    models.OrderBy(models.F("grade__rank"), descending=True, nulls_first=True),
                    "id",
                ),
            },
        ),
        migrations.CreateModel(
            name="Claim",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Identity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("issuer", models.CharField(max_length=500)),
                ("subject", models.CharField(max_length=255)),
            ],
        ),
        migrations.CreateModel(
            name="LateFinish",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("end", models.TimeField()),
                ("minutes", models.PositiveSmallIntegerField()),
                ("note", models.CharField(blank=True, max_length=200)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
            ],
            options={
                "ordering": ("date", "id"),
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", roster_app.models.fields.MessageField()),
                ("path", models.CharField(max_length=200)),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("is_read", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("need", models.JSONField()),
                ("to_other_wards", models.BooleanField(default=False)),
                ("to_bank", models.BooleanField(default=False)),
                ("first_come", models.BooleanField(default=True)),
                ("is_open", models.BooleanField(default=True)),
                ("lapses_at", models.DateTimeField()),
            ],
            options={
                "ordering": ("lapses_at", "id"),
            },
        ),
        migrations.CreateModel(
            name="Swap",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("other_date", models.DateField(null=True)),
                ("cells", models.JSONField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("asked", "Waiting for the colleague"),
                            ("agreed", "Waiting for the head nurse"),
                            ("done", "Swapped"),
                            ("declined", "Declined"),
                            ("refused", "Not approved"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "No longer possible"),
                        ],
                        default="asked",
                        max_length=10,
                    ),
                ),
                ("is_accepted", models.BooleanField(default=False)),
                ("asked_at", models.DateTimeField(auto_now_add=True)),
                ("lapses_at", models.DateTimeField()),
            ],
            options={
                "ordering": ("lapses_at", "id"),
            },
        ),
        migrations.CreateModel(
            name="VersionCover",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("needed", models.JSONField()),
                ("missing", models.JSONField()),
            ],
        ),
        migrations.AlterModelOptions(
            name="nurse",
            options={"ordering": (roster_app.name_order.NameKey("name"), "id")},
        ),
        migrations.AlterModelOptions(
            name="person",
            options={"ordering": (roster_app.name_order.NameKey("name"), "id")},
        ),
        migrations.AlterModelOptions(
            name="skill",
            options={"ordering": (roster_app.name_order.NameKey("name"), "id")},
        ),
        migrations.AlterModelOptions(
            name="user",
            options={"ordering": (roster_app.name_order.NameKey("username"), "id")},
        ),
        migrations.AlterModelOptions(
            name="ward",
            options={"ordering": (roster_app.name_order.NameKey("name"), "id")},
        ),
        migrations.AddField(
            model_name="calendarlink",
            name="language",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="job",
            name="preview",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="leavekind",
            name="is_study",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="mail",
            name="created_at",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name="mail",
            name="error",
            field=roster_app.models.fields.MessageField(blank=True, default=str),
        ),
        migrations.AddField(
            model_name="mail",
            name="has_failed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="person",
            name="email",
            field=models.EmailField(blank=True, max_length=254),
        ),
        migrations.AddField(
            model_name="user",
            name="access_key",
            field=models.CharField(blank=True, editable=False, max_length=32),
        ),
        migrations.AddField(
            model_name="user",
            name="browser_language",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="user",
            name="language",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="ward",
            name="head_nurses_keep_setup",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="ward",
            name="holidays_language",
            field=models.CharField(blank=True, editable=False, max_length=20),
        ),
        migrations.AddField(
            model_name="ward",
            name="holidays_until",
            field=models.PositiveSmallIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="ward",
            name="most_requests",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="ward",
            name="swaps_need_approval",
            field=models.BooleanField(default=True),
        ),
        migrations.AlterField(
            model_name="calendarlink",
            name="ward",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="roster_app.ward",
            ),
        ),
        migrations.AddConstraint(
            model_name="calendarlink",
            constraint=models.UniqueConstraint(
                fields=("ward", "user"), name="one_ward_calendar_each"
            ),
        ),
        migrations.AddField(
            model_name="amendment",
            name="nurses",
            field=models.ManyToManyField(related_name="+", to="roster_app.nurse"),
        ),
        migrations.AddField(
            model_name="amendment",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="amendment",
                to="roster_app.version",
            ),
        ),
        migrations.AddField(
            model_name="appliedrequest",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="arrangement",
            name="nurse",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="arrangements",
                to="roster_app.nurse",
            ),
        ),
        migrations.AddField(
            model_name="awaylimit",
            name="grade",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="roster_app.grade",
            ),
        ),
        migrations.AddField(
            model_name="awaylimit",
            name="ward",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="away_limits",
                to="roster_app.ward",
            ),
        ),
        migrations.AddField(
            model_name="claim",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="claims",
                to="roster_app.person",
            ),
        ),
        migrations.AddField(
            model_name="identity",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="identities",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="latefinish",
            name="nurse",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="late_finishes",
                to="roster_app.nurse",
            ),
        ),
        migrations.AddField(
            model_name="latefinish",
            name="shift",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="roster_app.shifttype",
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="notices",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="offer",
            name="roster",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="offers",
                to="roster_app.roster",
            ),
        ),
        migrations.AddField(
            model_name="claim",
            name="offer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="claims",
                to="roster_app.offer",
            ),
        ),
        migrations.AddField(
            model_name="swap",
            name="asker",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="roster_app.nurse"
            ),
        ),
        migrations.AddField(
            model_name="swap",
            name="colleague",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="roster_app.nurse"
            ),
        ),
        migrations.AddField(
            model_name="versioncover",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="cover",
                to="roster_app.version",
            ),
        ),
        migrations.AddIndex(
            model_name="appliedrequest",
            index=models.Index(fields=["user", "at"], name="roster_app__user_id_6d8668_idx"),
        ),
        migrations.AddConstraint(
            model_name="appliedrequest",
            constraint=models.UniqueConstraint(
                fields=("user", "request_id"), name="a_request_applies_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="arrangement",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="arrangement_ends_after_starting",
            ),
        ),
        migrations.AddConstraint(
            model_name="awaylimit",
            constraint=models.UniqueConstraint(
                fields=("ward", "grade"), name="one_away_limit_a_grade"
            ),
        ),
        migrations.AddConstraint(
            model_name="awaylimit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("grade", None)), fields=("ward",), name="one_away_limit_a_ward"
            ),
        ),
        migrations.AddConstraint(
            model_name="identity",
            constraint=models.UniqueConstraint(
                fields=("issuer", "subject"), name="one_account_an_identity"
            ),
        ),
        migrations.AddConstraint(
            model_name="identity",
            constraint=models.UniqueConstraint(
                fields=("issuer", "user"), name="one_identity_an_account"
            ),
        ),
        migrations.AddConstraint(
            model_name="latefinish",
            constraint=models.UniqueConstraint(
                fields=("nurse", "date", "shift"), name="one_late_finish_a_shift"
            ),
        ),
        migrations.AddIndex(
            model_name="offer",
            index=models.Index(
                fields=["is_open", "lapses_at"], name="roster_app__is_open_87da97_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="claim",
            constraint=models.UniqueConstraint(fields=("offer", "person"), name="one_claim"),
        ),
        migrations.AddIndex(
            model_name="swap",
            index=models.Index(fields=["state", "lapses_at"], name="roster_app__state_ffabbe_idx"),
        ),
        migrations.AddConstraint(
            model_name="swap",
            constraint=models.CheckConstraint(
                condition=models.Q(("asker", models.F("colleague")), _negated=True),
                name="swap_of_two",
            ),
        ),
    ]

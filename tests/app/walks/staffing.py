import datetime as dt
from unittest import mock

from django.urls import reverse

from roster_app.services.establishment import runner
from tests.app.patient_scenes import count_on, give_standard, graded_ward
from tests.app.scenes import day, post_of
from tests.support import clock


def steps(walk, ward, roster, head, nurse, admin):
    ward = graded_ward("Pine", demand=[{"shift": "E", "min": 2}], Ros="EE", Xan="EL")
    walk.page(admin, "patients", ward.pk)
    give_standard(ward, "ppugv", has_red_flags=True, usual_patients={"patients": 20, "levels": {}})
    clock.set_to(dt.datetime.combine(day(ward, 1), dt.time(9), ward.zone))
    admin.force_login(admin.user, "django.contrib.auth.backends.ModelBackend")
    count_on(ward, 0, 30)
    url = reverse("staffing", args=[ward.pk])
    for given in ({"do": "ask"}, {"what_if": "leaves", "nurse": post_of(ward, "Ros").pk}):
        admin.post(url, given)
    walk.page(admin, "staffing", ward.pk)
    with mock.patch.object(runner, "default_time_limit", return_value=240):
        for study in ward.studies.all():
            runner.run_study(study.pk)
    for name in ("patients", "staffing"):
        walk.page(admin, name, ward.pk)
    for name in ("today", "reports"):
        walk.page(admin, name, ward=ward.pk)
    walk.page(admin, "today")
    clock.reset()

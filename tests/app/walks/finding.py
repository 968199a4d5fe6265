from django.urls import reverse

from roster_app.models import User
from roster_app.services.demo import loading, medical_ward
from roster_app.services.drafts import periods


def steps(walk, ward, roster, head, nurse, admin):
    # The manual is in English, so it is opened but not read.
    assert head.get(reverse("help")).status_code == 200
    User.objects.create(username=loading.MARKER)
    ward.name = medical_ward.NAME
    ward.save()
    for _roster in range(2):
        periods.create_roster(ward, periods.next_period(ward).start, None)
    walk.page(head, "today")

from django.urls import reverse

from tests.app.live_scenes import needs
from tests.app.pay_scenes import paid_ward, sign_off
from tests.app.scenes import day, post_of, publish, submit


def steps(walk, ward, roster, head, nurse, admin):
    ward = paid_ward(admin, "Elm", pay={"budget": 5000})
    post = post_of(ward)
    publish(ward, 1, Ann="NE")
    sign_off(admin, ward)
    publish(ward, 1, Ann="NEE")
    needs(ward, "L", 50)
    current = publish(ward, 3, Ann="E")
    submit(admin, reverse("own_rate", args=[post.person_id]), hourly=30)
    submit(admin, reverse("pay_part", args=[ward.pk, "windows", 1]), percent=31)
    admin.cookies.pop("messages")
    for name in ("ward_pay", "month_end"):
        walk.page(admin, name, ward.pk)
    walk.page(admin, "open_shifts", current.pk)
    walk.page(admin, "roster_cost", current.pk)
    walk.page(admin, "nurse_hours", ward.pk, post.pk, day=day(ward, 14))
    walk.page(admin, "single_report", "cost", first=day(ward, 0), last=current.end)
    walk.page(admin, "payroll")

from roster_app.models import Stage
from roster_app.services.platform import devices
from tests.app.choice_scenes import choosing_ward, open_rounds, rounds_url, tap
from tests.app.live_scenes import account, needs
from tests.app.scenes import post_of, publish, roster_of


def steps(walk, ward, roster, head, nurse, admin):
    ward = choosing_ward("Oak", ("Pia", "Quin"))
    pia, roster = account(ward, "Pia"), roster_of(ward)
    needs(ward, "E", 0, 4)
    walk.page(admin, "roster", roster.pk)
    walk.page(admin, "roster_choices", roster.pk)
    walk.page(pia, "my_choices")
    open_rounds(admin, ward)
    tap(pia, ward, "Pia", "LE....")
    tap(admin, ward, "Quin", "L")
    for stage in (Stage.CHOOSING, Stage.BALANCING):
        admin.cookies.pop("messages", None)
        for name in ("roster", "roster_choices"):
            walk.page(admin, name, roster.pk)
        walk.page(admin, "chosen_row", roster.pk, post_of(ward, "Quin").pk)
        for name in ("my_choices", "my_shifts", "notices"):
            walk.page(pia, name)
        admin.post(rounds_url(ward), {"end": stage.value})
    publish(ward, 0, Pia="E...E")
    walk.page(pia, "my_choices")
    devices.switch(admin.user, on=True)
    walk.page(admin, "push_switch")
    walk.page(pia, "notice_preferences")

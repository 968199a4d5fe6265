import datetime as dt

from roster_app.models import Grade, Status
from roster_app.views.sections import SECTIONS
from tests.app.addresses.verdicts import (
    ADMIN,
    BOTH,
    GET,
    POST,
    WARD_ADMIN,
    WARD_HEAD,
)
from tests.app.conftest import pool_member

HEAD_SECTIONS = ("nurses", "pairs", "leave", "requests", "exceptions", "closed-days")


def lines(ward, roster, post, admin):
    w, r, n, day = ward.pk, roster.pk, post.pk, roster.end + dt.timedelta(30)
    rows = {
        "nurses": post,
        "pairs": post.pairings.create(other=ward.nurses.by_grade().last(), kind="apart"),
        "leave": post.leave.create(
            kind=ward.leave_kinds.first(), first=day, last=day, status=Status.WAITING
        ),
        "requests": post.requests.create(date=day),
        "exceptions": ward.demand.create(shift=ward.shifts.first(), date=day, minimum=1),
        "closed-days": ward.closed_days.create(date=day + dt.timedelta(1)),
        "contracts": ward.contracts.first(),
        "shifts": ward.shifts.first(),
        "skills": ward.skills.first(),
        "leave-kinds": ward.leave_kinds.first(),
        "holidays": ward.holidays.create(date=day, name="Feast"),
    }
    assert set(rows) == set(SECTIONS)
    lasting = ward.rules.first()
    passing = ward.rules.create(nurse=post, roster=roster, definition=lasting.definition)
    yield from [
        ("settings", [w], BOTH, WARD_ADMIN),
        ("export_ward", [w], GET, WARD_ADMIN),
        ("ward_log", [w], GET, WARD_HEAD),
        ("demand", [w], GET, WARD_HEAD),
        ("demand", [w], POST, WARD_ADMIN),
        ("new_skill_row", [w], BOTH, WARD_ADMIN),
        ("contract", [w, rows["contracts"].pk], BOTH, WARD_ADMIN),
        ("adopt_rules", [w, rows["contracts"].pk], POST, WARD_ADMIN),
        ("copy_contract", [w, rows["contracts"].pk], POST, WARD_ADMIN),
        ("nurse", [w, n], GET, WARD_HEAD),
        ("move_nurse", [w, n], BOTH, WARD_ADMIN),
        (f"new_rule?contract={rows['contracts'].pk}&kind=hours", [w], BOTH, WARD_ADMIN),
        (f"new_rule?nurse={n}&kind=hours", [w], BOTH, WARD_ADMIN),
        (f"new_rule?nurse={n}&roster={r}", [w], BOTH, WARD_HEAD),
        ("edit_rule", [w, lasting.pk], BOTH, WARD_ADMIN),
        ("edit_rule", [w, passing.pk], BOTH, WARD_HEAD),
        ("delete_rule", [w, lasting.pk], POST, WARD_ADMIN),
        ("delete_rule", [w, passing.pk], POST, WARD_HEAD),
        ("pool", [w], GET, WARD_HEAD),
        ("new_pool_member", [w], BOTH, WARD_HEAD),
        ("pool_member", [w, pool_member("Kit").pk], BOTH, WARD_HEAD),
        ("staff", [], GET, ADMIN),
        ("staff_member", [post.person_id], GET, ADMIN),
        *((name, [post.person_id], BOTH, ADMIN) for name in ("new_post", "join_people")),
        ("part_post", [n], POST, ADMIN),
        ("grades", [], GET, ADMIN),
        ("new_grade", [], BOTH, ADMIN),
        ("grade", [Grade.objects.first().pk], BOTH, ADMIN),
        ("delete_grade", [Grade.objects.first().pk], POST, ADMIN),
        ("new_ward", [], BOTH, ADMIN),
        ("import_ward", [], BOTH, ADMIN),
        ("whole_log", [], GET, ADMIN),
    ]
    for name, row in rows.items():
        who = WARD_HEAD if name in HEAD_SECTIONS else WARD_ADMIN
        yield "section", [w, name], BOTH if SECTIONS[name].own_page else GET, who
        yield "section_new", [w, name], BOTH, who
        yield "section_edit", [w, name, row.pk], BOTH, who
        yield "section_delete", [w, name, row.pk], POST, who

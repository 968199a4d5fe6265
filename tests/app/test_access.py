"""Every address and method, for every kind of visitor."""

import datetime as dt

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from roster_app.models import ApiToken, Grade, Status
from roster_app.services.platform import accounts
from roster_app.services.publishing import calendars
from roster_app.services.publishing.snapshots import assignments
from roster_app.views.sections import SECTIONS
from tests.app.conftest import fresh, pool_member, published

VISITORS = ("stranger", "nurse", "outsider", "head", "admin")
IN, SIGN_IN = "in", "sign in"

# What each of the visitors gets, in that order.
ANYONE = (IN, IN, IN, IN, IN)
NOBODY = (404, 404, 404, 404, 404)
TOKEN_ONLY = (401, 401, 401, 401, 401)
SIGNED_IN = (SIGN_IN, IN, IN, IN, IN)
OWN_ONLY = (SIGN_IN, IN, 404, 404, 404)
ADMIN = (SIGN_IN, 403, 403, 403, IN)
WARD_NURSE = (SIGN_IN, IN, 404, IN, IN)
WARD_HEAD = (SIGN_IN, 403, 404, IN, IN)
WARD_ADMIN = (SIGN_IN, 403, 404, 403, IN)

GET, POST, BOTH = ("get",), ("post",), ("get", "post")
ROSTER_ACTIONS = (
    "refresh",
    "edit",
    "undo",
    "redo",
    "optimise",
    "stop",
    "review",
    "add_wish",
    "discard",
    "fix",
    "noted",
    "trial",
    "why",
    "take_shift",
    "find_chain",
)
API_LISTS = (
    "wards",
    "shift-types",
    "nurses",
    "rosters",
    "assignments",
    "changes",
    "recorded-times",
)
API_OF_ONE = ("ward", "shift-type", "nurse", "roster", "versions", "differences")
HEAD_SECTIONS = ("nurses", "pairs", "leave", "requests", "exceptions", "closed-days")


def table(ward, roster, post, admin):
    """The name of an address, its arguments, its methods, and who is let in."""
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
    accounts.create_token("Payroll", [ward], None)
    adjustment = post.adjustments.create(date=day, hours=-2, reason="Paid out", to_review=True)
    worked = next(assignments(fresh(roster).published.snapshot, {n}))
    record = post.recorded_times.create(
        date=worked.date,
        shift_id=worked.shift["id"],
        start=worked.start,
        end=worked.end,
        paid_hours=9,
    )
    yield from [
        ("home", [], GET, SIGNED_IN),
        ("healthz", [], GET, ANYONE),
        ("script_catalogue", [], GET, ANYONE),
        ("login", [], BOTH, ANYONE),
        ("set_password", ["x", "y"], BOTH, ANYONE),
        ("forgotten", [], BOTH, NOBODY),
        ("first_admin", [accounts.first_admin_code()], BOTH, NOBODY),
        ("change_password", [], BOTH, SIGNED_IN),
        ("schema", [], GET, ANYONE),
        ("api_docs", [], GET, ANYONE),
        *((f"api-{name}", [], GET, TOKEN_ONLY) for name in API_LISTS),
        *((f"api-{name}", [r], GET, TOKEN_ONLY) for name in API_OF_ONE),
        ("api-version", [r, 1], GET, TOKEN_ONLY),
        ("feed", [calendars.link_of(post).secret], GET, ANYONE),
        ("feed", ["guessed"], GET, NOBODY),
        ("my_feed", [], BOTH, OWN_ONLY),
        ("ward_feed", [w], BOTH, WARD_HEAD),
        ("nurse_feed", [w, ward.nurses.by_grade().last().pk], BOTH, WARD_HEAD),
        ("nurse_feed", [w, n], BOTH, (SIGN_IN, 403, 404, 404, 404)),
        ("export_roster", [r, "roster.xlsx"], GET, WARD_HEAD),
        ("import_sheet", [w], BOTH, WARD_HEAD),
        ("versions", [r], GET, WARD_HEAD),
        ("compare", [r], GET, WARD_HEAD),
        ("withdraw_roster", [r], BOTH, WARD_HEAD),
        ("print", [r], GET, WARD_NURSE),
        ("roster", [r], GET, WARD_HEAD),
        ("picker", [r, n, 0], GET, WARD_HEAD),
        ("fairness", [r], GET, WARD_HEAD),
        *((name, [r], BOTH, WARD_HEAD) for name in ("sick_call", "open_shifts", "swap")),
        ("publish", [r], BOTH, WARD_HEAD),
        ("published", [r], GET, WARD_NURSE),
        *((name, [r], POST, WARD_HEAD) for name in ROSTER_ACTIONS),
        ("rosters", [w], BOTH, WARD_HEAD),
        ("settings", [w], BOTH, WARD_ADMIN),
        ("export_ward", [w], GET, WARD_ADMIN),
        ("ward_log", [w], GET, WARD_HEAD),
        ("demand", [w], GET, WARD_HEAD),
        ("demand", [w], POST, WARD_ADMIN),
        ("new_skill_row", [w], BOTH, WARD_ADMIN),
        ("calendar", [w], GET, WARD_HEAD),
        ("decide", [w, "leave", rows["leave"].pk], POST, WARD_HEAD),
        ("contract", [w, rows["contracts"].pk], GET, WARD_ADMIN),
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
        ("ward_hours", [w], GET, WARD_HEAD),
        ("nurse_hours", [w, n], GET, WARD_HEAD),
        ("adjust_hours", [w, n], BOTH, WARD_HEAD),
        ("review_adjustment", [w, adjustment.pk], POST, WARD_HEAD),
        ("record_time", [w, n, worked.date, worked.shift["id"]], BOTH, WARD_HEAD),
        ("delete_recorded_time", [w, record.pk], POST, WARD_HEAD),
        ("pool", [w], GET, WARD_HEAD),
        ("new_pool_member", [w], BOTH, WARD_HEAD),
        ("pool_member", [w, pool_member("Kit").pk], BOTH, WARD_HEAD),
        ("my_hours", [], GET, SIGNED_IN),
        ("staff", [], GET, ADMIN),
        ("staff_member", [post.person_id], GET, ADMIN),
        *((name, [post.person_id], BOTH, ADMIN) for name in ("new_post", "join_people")),
        ("part_post", [n], POST, ADMIN),
        ("grades", [], GET, ADMIN),
        ("new_grade", [], BOTH, ADMIN),
        ("grade", [Grade.objects.first().pk], BOTH, ADMIN),
        ("delete_grade", [Grade.objects.first().pk], POST, ADMIN),
        ("all_wards", [], BOTH, ADMIN),
        ("new_ward", [], BOTH, ADMIN),
        ("import_ward", [], BOTH, ADMIN),
        ("learn_ward", [], BOTH, ADMIN),
        ("my_shifts", [], GET, SIGNED_IN),
        ("ask", ["leave"], BOTH, OWN_ONLY),
        ("withdraw", ["leave", rows["leave"].pk], POST, OWN_ONLY),
        ("people", [], GET, ADMIN),
        ("invite", [], BOTH, ADMIN),
        ("person", [admin.pk], BOTH, ADMIN),
        ("password_link", [admin.pk], POST, ADMIN),
        ("tokens", [], BOTH, ADMIN),
        ("revoke_token", [ApiToken.objects.get().pk], POST, ADMIN),
        ("whole_log", [], GET, ADMIN),
    ]
    for name, row in rows.items():
        who = WARD_HEAD if name in HEAD_SECTIONS else WARD_ADMIN
        yield "section", [w, name], GET, who
        yield "section_new", [w, name], BOTH, who
        yield "section_edit", [w, name, row.pk], BOTH, who
        yield "section_delete", [w, name, row.pk], POST, who
    yield "logout", [], POST, ANYONE


def names_in(patterns):
    for pattern in patterns:
        yield from (
            names_in(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern.name]
        )


def verdict(response):
    if response.status_code == 302 and response.url.startswith(reverse("login") + "?next="):
        return SIGN_IN
    return IN if response.status_code in (200, 302, 400) else response.status_code


def test_every_address_for_every_visitor(ward, roster, nurse, outsider, head, admin):
    published(roster)
    lines = list(table(ward, roster, nurse.post_held, admin.user))
    assert {name.partition("?")[0] for name, *_ in lines} == set(
        names_in(get_resolver().url_patterns)
    )
    clients = dict(zip(VISITORS, (Client(), nurse, outsider, head, admin), strict=True))
    allowed = {}
    for name, arguments, methods, expected in lines:
        route, mark, query = name.partition("?")
        address = reverse(route, args=arguments) + mark + query
        allowed.setdefault(address, set()).update(methods)
        for method in methods:
            assert (
                tuple(visit(client, method, address) for client in clients.values()) == expected
            ), (method, address)
    for address, methods in allowed.items():
        for method in {"get", "post", "put", "patch", "delete"} - methods:
            verdicts = {visit(client, method, address) for client in clients.values()}
            assert IN not in verdicts, (method, address)


def visit(client, method, address):
    """Whatever it changes is undone, so that the next visitor finds the same."""
    with transaction.atomic():
        cookies = dict(client.cookies)
        response = getattr(client, method)(address)
        transaction.set_rollback(True)
        client.cookies.update(cookies)
    return verdict(response)


def test_another_wards_rows_cannot_be_reached_or_chosen_through_ones_own(ward, head, outsider):
    other = outsider.user.memberships.get().ward
    stranger = other.nurses.first()
    assert head.get(reverse("nurse", args=[ward.pk, stranger.pk])).status_code == 404
    assert (
        head.post(reverse("section_delete", args=[ward.pk, "nurses", stranger.pk])).status_code
        == 404
    )
    values = {
        "nurse": stranger.pk,
        "kind": ward.leave_kinds.first().pk,
        "first": "2031-01-01",
        "last": "2031-01-02",
    }
    assert (
        "nurse"
        in head.post(reverse("section_new", args=[ward.pk, "leave"]), values).context["form"].errors
    )


def test_a_nurse_who_has_left_no_longer_sees_the_ward(roster, nurse):
    published(roster)
    nurse.user.posts.update(last_day=dt.date(2020, 1, 1))
    assert nurse.get(reverse("published", args=[roster.pk])).status_code == 404


@pytest.mark.parametrize("name", ["edit", "refresh"])
def test_a_script_whose_sign_in_has_expired_is_told_so_and_not_redirected(roster, name):
    assert (
        Client().post(reverse(name, args=[roster.pk]), headers={"HX-Request": "true"}).status_code
        == 401
    )

"""Every address and method, for every kind of visitor.

test_privacy.py has the table for someone who has moved, is borrowed or has been erased.
"""

import datetime as dt

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from roster_app.models import Role
from tests.app.addresses import table
from tests.app.addresses.verdicts import IN, SIGN_IN, VISITORS
from tests.app.conftest import publish_rows, signed_in

METHODS = {"get", "post", "put", "patch", "delete"}


def names_in(patterns):
    for pattern in patterns:
        yield from (
            names_in(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern.name]
        )


def verdict(response):
    if response.status_code == 302 and response.url.startswith(reverse("login") + "?next="):
        return SIGN_IN
    return IN if response.status_code in (200, 302, 400) else response.status_code


@pytest.fixture
def lines(ward, roster, nurse, admin):
    publish_rows(roster, "MM", "EE")
    return list(table(ward, roster, nurse.post_held, admin.user))


@pytest.fixture
def clients(ward, nurse, outsider, head, admin):
    others = signed_in("lead", ward, Role.SHIFT_LEAD), signed_in("payroll", ward, Role.PAYROLL)
    return dict(zip(VISITORS, (Client(), nurse, outsider, *others, head, admin), strict=True))


def address_of(name, arguments):
    route, mark, query = name.partition("?")
    return reverse(route, args=arguments) + mark + query


def test_every_address_for_every_visitor(clients, lines, nurse, admin):
    assert {name.partition("?")[0] for name, *_ in lines} == set(
        names_in(get_resolver().url_patterns)
    )
    for name, arguments, methods, expected in lines:
        address = address_of(name, arguments)
        for method in methods:
            assert (
                tuple(visit(client, method, address) for client in clients.values()) == expected
            ), (method, address)
    # Between them these two are let in everywhere.
    assert_other_methods_are_refused(lines, {"get", "post", "delete"}, (nurse, admin))


@pytest.mark.slow
def test_every_wrong_method_for_every_visitor(clients, lines):
    assert_other_methods_are_refused(lines, METHODS, clients.values())


def assert_other_methods_are_refused(lines, tried, clients):
    allowed = {}
    for name, arguments, methods, _expected in lines:
        allowed.setdefault(address_of(name, arguments), set()).update(methods)
    for address, methods in allowed.items():
        for method in tried - methods:
            verdicts = {visit(client, method, address) for client in clients}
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
    publish_rows(roster, "M")
    nurse.user.posts.update(last_day=dt.date(2020, 1, 1))
    assert nurse.get(reverse("published", args=[roster.pk])).status_code == 404


@pytest.mark.parametrize("name", ["edit", "refresh"])
def test_a_script_whose_sign_in_has_expired_is_told_so_and_not_redirected(roster, name):
    assert (
        Client().post(reverse(name, args=[roster.pk]), headers={"HX-Request": "true"}).status_code
        == 401
    )

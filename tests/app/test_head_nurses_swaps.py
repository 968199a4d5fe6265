"""A head nurse's swap may break a rule, but may not ask for the impossible."""

from django.urls import reverse

from tests.app.conftest import text
from tests.app.night_scenes import NIGHT, full, live, long_days, published
from tests.app.scenes import (
    add_leave,
    post_of,
    roster_of,
)


def test_a_head_nurses_swap_cannot_publish_someone_on_leave(at):
    admin = at(ward := published(long_days(), full()))
    add_leave(admin, ward, "AL", 2, 2, "Flo")
    roster = roster_of(ward)
    query = f"?one={post_of(ward, 'Bo').pk}&other={post_of(ward, 'Flo').pk}&days=2"
    url = reverse("swap", args=[roster.pk]) + query
    assert "cannot be published" in text(admin.get(url))
    assert "while on leave" in text(admin.post(url, {"revision": roster.revision}))
    assert live(ward, "Flo") == {}


def test_a_head_nurses_swap_cannot_publish_two_shifts_at_once(at):
    admin = at(ward := published(long_days(), full(NIGHT | {"Flo": {3: "D"}})))
    roster = roster_of(ward)
    query = f"?one={post_of(ward, 'Bo').pk}&other={post_of(ward, 'Flo').pk}&days=2"
    url = reverse("swap", args=[roster.pk]) + query
    assert "at the same time" in text(admin.post(url, {"revision": roster.revision}))
    assert live(ward, "Flo") == {3: "D"}


def test_an_impossible_shift_is_not_swapped_for_another(at):
    admin = at(ward := long_days())
    add_leave(admin, ward, "AL", 2, 2, "Flo")
    roster = roster_of(published(ward, full(NIGHT | {"Flo": {2: "D"}})))
    query = f"?one={post_of(ward, 'Bo').pk}&other={post_of(ward, 'Flo').pk}&days=2"
    page = admin.post(reverse("swap", args=[roster.pk]) + query, {"revision": roster.revision})
    assert ("while on leave" in text(page), live(ward, "Flo")) == (True, {2: "D"})


def test_a_swap_that_would_change_nothing_is_not_offered(at):
    admin = at(ward := published(long_days(), full()))
    query = {"one": post_of(ward, "Bo").pk, "other": post_of(ward, "Cy").pk, "days": 2}
    page = admin.get(reverse("swap", args=[roster_of(ward).pk]), query)
    assert ("have the same shifts" in text(page), "cells" in page.context) == (True, False)

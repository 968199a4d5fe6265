from django.utils import timezone

from roster_app.models import Rounds
from tests.app.addresses.verdicts import (
    BOTH,
    GET,
    OWN_ONLY,
    OWN_OR_HEAD,
    POST,
    SIGNED_IN,
    WARD_HEAD,
    WARD_LEAD,
)


def lines(ward, roster, post, admin):
    r, over = roster.pk, timezone.now()
    Rounds.objects.create(roster=roster, choose_until=over, balance_until=over, is_closed=True)
    return [
        ("today", [], GET, SIGNED_IN),
        *((name, [], BOTH, SIGNED_IN) for name in ("my_swaps", "my_open_shifts")),
        ("swap_choices", [post.pk, roster.start], BOTH, OWN_ONLY),
        ("ward_swaps", [ward.pk], BOTH, WARD_HEAD),
        *((name, [r], BOTH, WARD_LEAD) for name in ("sick_call", "open_shifts")),
        *((name, [r], POST, WARD_LEAD) for name in ("take_shift", "offer_shift")),
        ("swap", [r], BOTH, WARD_HEAD),
        ("find_chain", [r], POST, WARD_HEAD),
        ("my_choices", [], GET, SIGNED_IN),
        ("roster_choices", [r], BOTH, WARD_HEAD),
        ("chosen_row", [r, post.pk], BOTH, OWN_OR_HEAD),
    ]

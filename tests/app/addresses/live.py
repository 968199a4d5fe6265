from tests.app.addresses.verdicts import BOTH, GET, OWN_ONLY, POST, SIGNED_IN, WARD_HEAD, WARD_LEAD


def lines(ward, roster, post, admin):
    r = roster.pk
    return [
        ("today", [], GET, SIGNED_IN),
        *((name, [], BOTH, SIGNED_IN) for name in ("my_swaps", "my_open_shifts")),
        ("swap_choices", [post.pk, roster.start], BOTH, OWN_ONLY),
        ("ward_swaps", [ward.pk], BOTH, WARD_HEAD),
        *((name, [r], BOTH, WARD_LEAD) for name in ("sick_call", "open_shifts")),
        *((name, [r], POST, WARD_LEAD) for name in ("take_shift", "offer_shift")),
        ("swap", [r], BOTH, WARD_HEAD),
        ("find_chain", [r], POST, WARD_HEAD),
    ]

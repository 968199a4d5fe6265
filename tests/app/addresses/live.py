from tests.app.addresses.verdicts import BOTH, GET, OWN_ONLY, POST, SIGNED_IN, WARD_HEAD


def lines(ward, roster, post, admin):
    r = roster.pk
    return [
        ("today", [], GET, SIGNED_IN),
        *((name, [], BOTH, SIGNED_IN) for name in ("my_swaps", "my_open_shifts")),
        ("swap_choices", [post.pk, roster.start], BOTH, OWN_ONLY),
        ("ward_swaps", [ward.pk], BOTH, WARD_HEAD),
        *((name, [r], BOTH, WARD_HEAD) for name in ("sick_call", "open_shifts", "swap")),
        *((name, [r], POST, WARD_HEAD) for name in ("take_shift", "offer_shift", "find_chain")),
    ]

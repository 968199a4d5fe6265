from tests.app.addresses.verdicts import BOTH, POST, WARD_HEAD


def lines(ward, roster, post, admin):
    r = roster.pk
    return [
        *((name, [r], BOTH, WARD_HEAD) for name in ("sick_call", "open_shifts", "swap")),
        *((name, [r], POST, WARD_HEAD) for name in ("take_shift", "find_chain")),
    ]

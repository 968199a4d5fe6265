from tests.app.addresses.verdicts import (
    ADMIN,
    BOTH,
    GET,
    POST,
    SIGNED_IN,
    WARD_HEAD,
    WARD_NURSE,
    WARD_PAYROLL,
)

ACTIONS = (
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
    "start_today",
    "trial",
    "search_longer",
    "why",
)


def lines(ward, roster, post, admin):
    w, r, n = ward.pk, roster.pk, post.pk
    return [
        ("home", [], GET, SIGNED_IN),
        ("export_roster", [r, "roster.xlsx"], GET, WARD_HEAD),
        ("export_roster", [r, "payroll.csv"], GET, WARD_PAYROLL),
        ("import_sheet", [w], BOTH, WARD_HEAD),
        ("versions", [r], GET, WARD_HEAD),
        ("compare", [r], GET, WARD_HEAD),
        ("withdraw_roster", [r], BOTH, WARD_HEAD),
        ("print", [r], GET, WARD_NURSE),
        ("roster", [r], GET, WARD_HEAD),
        ("picker", [r, n, 0], GET, WARD_HEAD),
        ("fairness", [r], GET, WARD_HEAD),
        ("publish", [r], BOTH, WARD_HEAD),
        ("published", [r], GET, WARD_NURSE),
        *((name, [r], POST, WARD_HEAD) for name in ACTIONS),
        ("rosters", [w], BOTH, WARD_HEAD),
        ("all_wards", [], BOTH, ADMIN),
        ("learn_ward", [], BOTH, ADMIN),
    ]

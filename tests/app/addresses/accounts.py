from roster_app.models import ApiToken
from roster_app.services.platform import accounts
from roster_app.services.publishing import calendars
from tests.app.addresses.verdicts import (
    ADMIN,
    ANYONE,
    BOTH,
    GET,
    NOBODY,
    OWN_ONLY,
    POST,
    SIGN_IN,
    SIGNED_IN,
    TOKEN_ONLY,
    WARD_ADMIN,
    WARD_HEAD,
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


def lines(ward, roster, post, admin):
    w, r, n = ward.pk, roster.pk, post.pk
    accounts.create_token("Payroll", [ward], None)
    return [
        ("healthz", [], GET, ANYONE),
        ("script_catalogue", [], GET, ANYONE),
        ("login", [], BOTH, ANYONE),
        ("set_password", ["x", "y"], BOTH, ANYONE),
        ("forgotten", [], BOTH, NOBODY),
        ("first_admin", [accounts.first_admin_code()], BOTH, NOBODY),
        ("enter", ["x"], BOTH, ANYONE),
        ("sign_on", [], GET, NOBODY),
        ("sign_on_return", [], GET, NOBODY),
        ("sign_on_link", [], POST, (SIGN_IN, *NOBODY[1:])),
        ("sign_on_confirm", [], POST, NOBODY),
        ("sign_in_code", [], BOTH, ANYONE),
        ("authenticator", [], BOTH, SIGNED_IN),
        ("kept_form", [], GET, SIGNED_IN),
        ("reset_authenticator", [admin.pk], POST, ADMIN),
        ("relink", [], POST, ADMIN),
        ("access_log", [], GET, ADMIN),
        ("safeguards", [], BOTH, ADMIN),
        ("backups", [], GET, ADMIN),
        ("person_file", [post.person_id], GET, ADMIN),
        ("erase_person", [post.person_id], BOTH, ADMIN),
        ("account", [], BOTH, SIGNED_IN),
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
        ("nurse_feed", [w, n], BOTH, (*WARD_HEAD[:-2], 404, 404)),
        ("people", [], GET, ADMIN),
        ("invite", [], BOTH, ADMIN),
        ("person", [admin.pk], BOTH, ADMIN),
        ("password_link", [admin.pk], POST, ADMIN),
        ("unbind", [admin.pk], POST, ADMIN),
        ("invite_ward", [w], BOTH, WARD_ADMIN),
        ("outbox", [], BOTH, ADMIN),
        ("retry_mail", [], POST, ADMIN),
        ("discard_mail", [], POST, ADMIN),
        ("holiday_regions?country=GB", [], GET, ADMIN),
        ("tokens", [], BOTH, ADMIN),
        ("revoke_token", [ApiToken.objects.get().pk], POST, ADMIN),
        ("logout", [], POST, ANYONE),
    ]

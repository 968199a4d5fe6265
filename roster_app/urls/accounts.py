"""Signing in, accounts, tokens, mail and calendar addresses."""

from django.urls import include, path

from roster_app.views import (
    accounts,
    authenticator,
    feeds,
    mail,
    regions,
    sent_forms,
    sign_in,
    sign_on,
    system,
)

of_ward = [
    path("feed/", feeds.ward_feed, name="ward_feed"),
    path("nurses/<int:row_id>/feed/", feeds.nurse_feed, name="nurse_feed"),
    path("invite/", accounts.invite_ward, name="invite_ward"),
]

of_accounts = [
    path("login/", sign_in.SignIn.as_view(), name="login"),
    path("logout/", sign_in.SignOut.as_view(), name="logout"),
    path("code/", authenticator.give_code, name="sign_in_code"),
    path("authenticator/", authenticator.own_authenticator, name="authenticator"),
    path("unsaved/", sent_forms.kept_form, name="kept_form"),
    path("me/", sign_in.account, name="account"),
    path("password/", sign_in.change_password, name="change_password"),
    path("forgotten/", sign_in.forgotten, name="forgotten"),
    path("set-password/<uidb64>/<token>/", sign_in.Invitation.as_view(), name="set_password"),
    path("first/<code>/", sign_in.first_admin, name="first_admin"),
    path("enter/<code>/", sign_in.enter, name="enter"),
    path("sign-on/", sign_on.start, name="sign_on"),
    path("sign-on/link/", sign_on.bind_own, name="sign_on_link"),
    path("sign-on/return/", sign_on.finish, name="sign_on_return"),
    path("sign-on/confirm/", sign_on.confirm, name="sign_on_confirm"),
]

urlpatterns = [
    path("me/feed/", feeds.my_feed, name="my_feed"),
    path("calendars/<slug:secret>.ics", feeds.feed, name="feed"),
    path("people/", accounts.people, name="people"),
    path("people/new/", accounts.person, name="invite"),
    path("people/<int:row_id>/", accounts.person, name="person"),
    path("people/<int:row_id>/link/", accounts.password_link, name="password_link"),
    path("people/<int:row_id>/unlink/", accounts.unbind, name="unbind"),
    path("people/<int:row_id>/authenticator/", authenticator.reset, name="reset_authenticator"),
    path("people/relink/", accounts.relink, name="relink"),
    path("access/", system.access_log, name="access_log"),
    path("safeguards/", system.safeguards, name="safeguards"),
    path("backups/", system.backups, name="backups"),
    path("mail/", mail.outbox, name="outbox"),
    path("mail/retry/", mail.retry, name="retry_mail"),
    path("mail/discard/", mail.discard, name="discard_mail"),
    path("holiday-regions/", regions.holiday_regions, name="holiday_regions"),
    path("tokens/", accounts.tokens, name="tokens"),
    path("tokens/<int:row_id>/revoke/", accounts.revoke_token, name="revoke_token"),
    path("wards/<int:ward_id>/", include(of_ward)),
    path("accounts/", include(of_accounts)),
]

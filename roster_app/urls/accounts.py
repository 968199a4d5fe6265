"""Accounts, tokens and calendar addresses."""

from django.contrib.auth.views import LogoutView
from django.urls import include, path

from roster_app.views import accounts, feeds, regions

of_ward = [
    path("feed/", feeds.ward_feed, name="ward_feed"),
    path("nurses/<int:row_id>/feed/", feeds.nurse_feed, name="nurse_feed"),
]

of_accounts = [
    path("login/", accounts.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("me/", accounts.account, name="account"),
    path("password/", accounts.change_password, name="change_password"),
    path("forgotten/", accounts.forgotten, name="forgotten"),
    path("set-password/<uidb64>/<token>/", accounts.SetPassword.as_view(), name="set_password"),
    path("first/<code>/", accounts.first_admin, name="first_admin"),
]

urlpatterns = [
    path("me/feed/", feeds.my_feed, name="my_feed"),
    path("calendars/<slug:secret>.ics", feeds.feed, name="feed"),
    path("people/", accounts.people, name="people"),
    path("people/new/", accounts.person, name="invite"),
    path("people/<int:row_id>/", accounts.person, name="person"),
    path("people/<int:row_id>/link/", accounts.password_link, name="password_link"),
    path("holiday-regions/", regions.holiday_regions, name="holiday_regions"),
    path("tokens/", accounts.tokens, name="tokens"),
    path("tokens/<int:row_id>/revoke/", accounts.revoke_token, name="revoke_token"),
    path("wards/<int:ward_id>/", include(of_ward)),
    path("accounts/", include(of_accounts)),
]

from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from roster_app.api.rosters import RosterViewSet
from roster_app.views import (
    absences,
    accounts,
    calendar,
    fairness,
    health,
    home,
    own,
    publishing,
    roster,
    rules,
    sections,
    wards,
)

router = SimpleRouter()
router.register("rosters", RosterViewSet, basename="api-roster")

api: list[URLPattern | URLResolver] = [
    path("", include(router.urls)),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api_docs"),
]

of_roster = [
    path("", roster.roster_page, name="roster"),
    path("refresh/", roster.refresh, name="refresh"),
    path("edit/", roster.edit, name="edit"),
    path("undo/", roster.undo, name="undo"),
    path("redo/", roster.redo, name="redo"),
    path("optimise/", roster.optimise, name="optimise"),
    path("stop/", roster.stop, name="stop"),
    path("review/", roster.review, name="review"),
    path("fix/", roster.fix, name="fix"),
    path("why/", roster.why, name="why"),
    path("sick/", absences.sick_call, name="sick_call"),
    path("open/", absences.open_shifts, name="open_shifts"),
    path("open/take/", absences.take_shift, name="take_shift"),
    path("open/chain/", absences.find_chain, name="find_chain"),
    path("swap/", absences.swap, name="swap"),
    path("wish/", roster.add_wish, name="add_wish"),
    path("cells/<int:nurse_id>/<int:day>/", roster.picker, name="picker"),
    path("discard/", roster.discard, name="discard"),
    path("fairness/", fairness.fairness, name="fairness"),
    path("publish/", publishing.publish, name="publish"),
    path("published/", publishing.published, name="published"),
]

of_ward = [
    path("rosters/", home.rosters, name="rosters"),
    path("settings/", wards.settings, name="settings"),
    path("export/", wards.export_ward, name="export_ward"),
    path("log/", wards.ward_log, name="ward_log"),
    path("demand/", wards.demand, name="demand"),
    path("demand/skill/", wards.new_skill_row, name="new_skill_row"),
    path("calendar/", calendar.calendar, name="calendar"),
    path("calendar/<slug:kind>/<int:row_id>/", calendar.decide, name="decide"),
    path("contracts/<int:row_id>/", rules.contract, name="contract"),
    path("contracts/<int:row_id>/copy/", rules.copy_contract, name="copy_contract"),
    path("nurses/<int:row_id>/", rules.nurse, name="nurse"),
    path("nurses/<int:row_id>/move/", rules.move_nurse, name="move_nurse"),
    path("rules/new/", rules.new_rule, name="new_rule"),
    path("rules/<int:row_id>/", rules.edit_rule, name="edit_rule"),
    path("rules/<int:row_id>/delete/", rules.delete_rule, name="delete_rule"),
    path("<slug:name>/", sections.listing, name="section"),
    path("<slug:name>/new/", sections.edit, name="section_new"),
    path("<slug:name>/<int:row_id>/edit/", sections.edit, name="section_edit"),
    path("<slug:name>/<int:row_id>/delete/", sections.delete, name="section_delete"),
]

of_accounts = [
    path("login/", accounts.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", accounts.change_password, name="change_password"),
    path("forgotten/", accounts.forgotten, name="forgotten"),
    path("set-password/<uidb64>/<token>/", accounts.SetPassword.as_view(), name="set_password"),
    path("first/<code>/", accounts.first_admin, name="first_admin"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", health.healthz, name="healthz"),
    path("api/v1/", include(api)),
    path("accounts/", include(of_accounts)),
    path("rosters/<int:roster_id>/", include(of_roster)),
    path("wards/new/", wards.new_ward, name="new_ward"),
    path("wards/import/", wards.import_ward, name="import_ward"),
    path("wards/<int:ward_id>/", include(of_ward)),
    path("me/", own.my_shifts, name="my_shifts"),
    path("me/<slug:kind>/new/", own.ask, name="ask"),
    path("me/<slug:kind>/<int:row_id>/withdraw/", own.withdraw, name="withdraw"),
    path("people/", accounts.people, name="people"),
    path("people/new/", accounts.person, name="invite"),
    path("people/<int:row_id>/", accounts.person, name="person"),
    path("people/<int:row_id>/link/", accounts.password_link, name="password_link"),
    path("tokens/", accounts.tokens, name="tokens"),
    path("tokens/<int:row_id>/revoke/", accounts.revoke_token, name="revoke_token"),
    path("log/", wards.whole_log, name="whole_log"),
]

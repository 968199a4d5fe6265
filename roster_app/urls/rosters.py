"""Planning, publishing and importing rosters."""

from django.urls import include, path

from roster_app.views import (
    batches,
    fairness,
    home,
    learning,
    publishing,
    roster,
    spreadsheets,
    versions,
)

of_roster = [
    path("", roster.roster_page, name="roster"),
    path("refresh/", roster.refresh, name="refresh"),
    path("edit/", roster.edit, name="edit"),
    path("undo/", roster.undo, name="undo"),
    path("redo/", roster.redo, name="redo"),
    path("optimise/", roster.optimise, name="optimise"),
    path("longer/", roster.search_longer, name="search_longer"),
    path("trial/", roster.trial, name="trial"),
    path("stop/", roster.stop, name="stop"),
    path("review/", roster.review, name="review"),
    path("fix/", roster.fix, name="fix"),
    path("why/", roster.why, name="why"),
    path("wish/", roster.add_leave_or_request, name="add_wish"),
    path("cells/<int:nurse_id>/<int:day>/", roster.picker, name="picker"),
    path("discard/", roster.discard, name="discard"),
    path("fairness/", fairness.fairness, name="fairness"),
    path("publish/", publishing.publish, name="publish"),
    path("withdraw/", publishing.withdraw_roster, name="withdraw_roster"),
    path("start-today/", roster.start_today, name="start_today"),
    path("noted/", roster.noted, name="noted"),
    path("published/", versions.published, name="published"),
    path("versions/", versions.versions, name="versions"),
    path("compare/", versions.compare, name="compare"),
    path("export/<str:form>", spreadsheets.export_roster, name="export_roster"),
    path("print/", versions.printed, name="print"),
]

of_ward = [
    path("rosters/", home.rosters, name="rosters"),
    path("import/", spreadsheets.import_sheet, name="import_sheet"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("wards/optimise/", batches.all_wards, name="all_wards"),
    path("wards/learn/", learning.learn_ward, name="learn_ward"),
    path("rosters/<int:roster_id>/", include(of_roster)),
    path("wards/<int:ward_id>/", include(of_ward)),
]

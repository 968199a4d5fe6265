"""Setting up wards and their staff."""

from django.urls import include, path

from roster_app.views import demand, nurses, rules, sections, staff, wards

of_ward = [
    path("settings/", wards.settings, name="settings"),
    path("export/", wards.export_ward, name="export_ward"),
    path("log/", wards.ward_log, name="ward_log"),
    path("demand/", demand.demand, name="demand"),
    path("demand/skill/", demand.new_skill_row, name="new_skill_row"),
    path("contracts/<int:row_id>/", rules.contract, name="contract"),
    path("contracts/<int:row_id>/adopt/", rules.adopt_rules, name="adopt_rules"),
    path("contracts/<int:row_id>/copy/", rules.copy_contract, name="copy_contract"),
    path("nurses/<int:row_id>/", nurses.nurse, name="nurse"),
    path("nurses/<int:row_id>/move/", nurses.move_nurse, name="move_nurse"),
    path("pool/", nurses.pool, name="pool"),
    path("pool/new/", nurses.pool_member, name="new_pool_member"),
    path("pool/<int:row_id>/", nurses.pool_member, name="pool_member"),
    path("rules/new/", rules.new_rule, name="new_rule"),
    path("rules/<int:row_id>/", rules.edit_rule, name="edit_rule"),
    path("rules/<int:row_id>/delete/", rules.delete_rule, name="delete_rule"),
    path("<slug:name>/", sections.listing, name="section"),
    path("<slug:name>/new/", sections.edit, name="section_new"),
    path("<slug:name>/<int:row_id>/edit/", sections.edit, name="section_edit"),
    path("<slug:name>/<int:row_id>/delete/", sections.delete, name="section_delete"),
]

urlpatterns = [
    path("wards/new/", wards.new_ward, name="new_ward"),
    path("wards/import/", wards.import_ward, name="import_ward"),
    path("staff/", staff.staff, name="staff"),
    path("staff/<int:row_id>/", staff.staff_member, name="staff_member"),
    path("staff/<int:row_id>/posts/new/", staff.new_post, name="new_post"),
    path("staff/<int:row_id>/join/", staff.join_people, name="join_people"),
    path("staff/<int:row_id>/data/", staff.person_file, name="person_file"),
    path("staff/<int:row_id>/erase/", staff.erase_person, name="erase_person"),
    path("staff/posts/<int:row_id>/part/", staff.part_post, name="part_post"),
    path("grades/", staff.grade_list, name="grades"),
    path("grades/new/", staff.grade, name="new_grade"),
    path("grades/<int:row_id>/", staff.grade, name="grade"),
    path("grades/<int:row_id>/delete/", staff.delete_grade, name="delete_grade"),
    path("log/", wards.whole_log, name="whole_log"),
    path("wards/<int:ward_id>/", include(of_ward)),
]

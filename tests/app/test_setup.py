"""An admin sets up a ward, and changes it."""

import datetime as dt
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from benchmarks.split_duty import split_duty_ward
from roster_app.forms.rules import RuleForm
from roster_app.models import Ward
from roster_app.services.drafts import periods
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.wards import ward_export, ward_files
from solver import score
from solver.formats import parse_ward, plain, to_problem
from solver.model.model import Model
from solver.rules.catalogue import RULES
from tests.app.conftest import (
    edit,
    fresh,
    initial_values,
    make_ward,
    published,
    rows,
    terms_of,
    text,
)
from tests.app.scenes import submit
from tests.support.random_wards import random_grid, random_ward
from tests.support.wards import ward_data


def resubmit(client, address, **changes):
    """Open a form, change some of it, and save."""
    return client.post(
        address, initial_values(client.get(address).context["form"]) | changes, follow=True
    )


def new_ward(admin, nurses, **changes):
    values = {"name": "Elm", "time_zone": "Europe/London", "preset": "two-shifts", "nurses": nurses}
    return resubmit(admin, reverse("new_ward"), **values | changes)


def test_a_program_sends_the_nurses_with_the_ward(admin):
    new_ward(
        admin,
        "Ada Elm\r\n\r\n  Fern,  Bea , Senior\nCy\u00a0Oak\t0,8\nDee; 60 %; senior\n",
        country="GB",
        region="scotland",
    )
    ward = Ward.objects.get()
    assert [(name, grade, share) for name, _number, grade, share, _skills in terms_of(ward)] == [
        ("Dee", "Senior", 0.6),
        ("Fern, Bea", "Senior", 1),
        ("Ada Elm", "Junior", 1),
        ("Cy Oak", "Junior", 0.8),
    ]
    assert ward.holidays.filter(date__month=1, date__day=1).exists()


@pytest.mark.parametrize("line", ["ada", "Bo, 37.5", "senior", "Nurse A, band 6"])
def test_a_line_that_says_anything_else_is_refused(admin, line):
    assert f"“{line}” is not a new name" in text(new_ward(admin, f"Ada\n{line}"))
    assert not Ward.objects.exists()


def test_the_first_screen_speaks_of_wards_and_not_of_papers(admin):
    shown = text(admin.get(reverse("new_ward")))
    assert "A medical or surgical ward" in shown
    assert not re.search("UKMMC|Abobaker|-----", shown)


def storable(problem):
    """Without what the application works out for itself: hours, unknown days, choices and so on."""
    ward = plain(problem)
    ward.pop("unknown_days", None)
    for nurse in ward["nurses"]:
        # A post has no terms from before its first day.
        since = nurse.get("first_day", "")
        nurse["changes"] = [own for own in nurse.get("changes", ()) if own["from"] > since]
        for entry in (nurse, *nurse.get("changes", ())):
            for key in ("following", "due_hours", "part", "chosen", "firm"):
                entry.pop(key, None)
    for owner in (*ward["nurses"], *ward.get("contracts", ())):
        owner["rules"] = [r for r in owner.get("rules", ()) if r["rule"] != "target_hours"]
    return to_problem(ward)


@pytest.mark.parametrize("seed", range(12))
def test_a_ward_file_comes_out_scoring_as_it_went_in(seed):
    problem = storable(random_ward(seed, days=7 + seed))
    exported = parse_ward(ward_export.export_ward(ward_files.create_ward(problem, None)))
    model = Model(problem)
    roster = model.to_roster(random_grid(model, seed))
    ours, theirs = score(exported, roster), score(problem, roster)
    assert (ours.hard, ours.hard_by_rule.keys()) == (theirs.hard, theirs.hard_by_rule.keys())
    # The application gives a hard request or pair no weight besides.
    if not any(entry.hard and entry.weight for entry in (*problem.requests, *problem.pairs)):
        assert ours.by_rule == theirs.by_rule


def test_split_duties_are_typed_by_their_letters(admin):
    ward = ward_files.create_ward(split_duty_ward()[0], None)
    roster = periods.create_roster(ward, ward.first_start, None)
    edit(admin, roster, (0, 0, {"duty": "d3 + r2"}))
    assert str(ScoredRoster(fresh(roster)).duties_of(0)[0]) == "R2/ward+D3/ward"
    assert "overlap" in text(edit(admin, roster, (0, 0, {"duty": "R1+R2"})))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "ward.json: line 1"),
        (
            json.dumps(ward_data(demand=[{"shift": "X", "min": 1}])).encode(),
            "demand[0].shift: unknown shift",
        ),
        (json.dumps(ward_data(days=60)).encode(), "rosters have 7 to 42"),
    ],
)
def test_a_bad_ward_file_is_refused_with_its_cause(admin, content, message):
    values = {"file": SimpleUploadedFile("ward.json", content), "time_zone": "UTC"}
    assert message in text(admin.post(reverse("import_ward"), values))
    assert not Ward.objects.exists()


def test_every_rule_survives_its_derived_form():
    ward, seen = ward_files.create_ward(random_ward(0, days=7), None), set()
    for seed in range(12):
        for rule in random_ward(seed, rules=12).contracts[0].rules:
            values = initial_values(RuleForm(ward=ward, kind=type(rule), rule=rule))
            form = RuleForm(
                {k: list(v) if isinstance(v, tuple) else v for k, v in values.items()},
                ward=ward,
                kind=type(rule),
                rule=rule,
            )
            if getattr(rule, "lengths", True):
                assert form.is_valid(), (rule, form.errors)
                assert form.definition == plain(
                    rule.model_copy(update={"weight": None} if rule.hard else {})
                )
                seen.add(rule.rule)
    assert seen == set(RULES)


def test_a_new_rule_is_read_back_and_rescores_open_drafts_but_not_what_is_published(
    ward, roster, admin
):
    version = published(roster)
    following = periods.create_roster(ward, periods.next_period(ward).start, None)
    edit(admin, following, (0, 0, {"duty": "N"}))
    before = ScoredRoster(fresh(following)).score.penalty
    address = (
        f"{reverse('new_rule', args=[ward.pk])}?contract={ward.contracts.get().pk}&kind=shift_count"
    )
    shown = text(resubmit(admin, address, most=0, shifts=["N"], strictness="high"))
    assert "Saved: At most 0 Night shifts in a roster" in shown
    assert ScoredRoster(fresh(following)).score.penalty == before + 50
    assert "Rescored after a change" in text(admin.get(following.get_absolute_url()))
    assert (fresh(roster).published.snapshot, fresh(roster).published.penalty) == (
        version.snapshot,
        version.penalty,
    )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"least": 5, "most": 3}, "Least (5) is above most (3)"),
        (
            {"least": 5, "strictness": "must"},
            "contradicts another rule: “At most 4 working days in a row”",
        ),
        ({"most": 3, "strictness": "exact"}, "Enter the weight"),
    ],
)
def test_contradictions_are_caught_on_saving(ward, admin, values, message):
    count, address = ward.rules.count(), reverse("new_rule", args=[ward.pk])
    assert message in text(
        resubmit(
            admin, f"{address}?contract={ward.contracts.get().pk}&kind=consecutive_days", **values
        )
    )
    assert ward.rules.count() == count


def test_a_head_nurse_overrides_a_limit_and_demand_for_one_roster_and_it_is_logged(
    ward, roster, head
):
    edit(head, roster, *((0, day, {"duty": "M"}) for day in range(5)))
    like = next(rule for rule in ward.rules.all() if rule.definition.get("most") == 4)
    query = f"?nurse={ward.nurses.all()[0].pk}&like={like.pk}&roster={roster.pk}"
    assert "consecutive_days" in ScoredRoster(fresh(roster)).score.hard_by_rule
    resubmit(head, reverse("new_rule", args=[ward.pk]) + query, most=5)
    resubmit(
        head,
        reverse("section_new", args=[ward.pk, "exceptions"]),
        date=roster.start,
        target="M",
        minimum=4,
    )
    scored = ScoredRoster(fresh(roster)).score
    assert "consecutive_days" not in scored.hard_by_rule
    assert (
        "has 1 nurse; it needs 4"
        in scored.violations[0].sentence
        + scored.violations[1].sentence
        + scored.violations[2].sentence
    )
    log = text(head.get(reverse("ward_log", args=[ward.pk])))
    assert (
        f"Set a rule of N0 for {roster.period} only: At most 5 working days in a row (must)" in log
    )
    assert "Added: Demand “Morning on" in log


def test_an_admin_lets_the_head_nurse_keep_demand_and_standing_rules(ward, roster, head, admin):
    new_rule, post = reverse("new_rule", args=[ward.pk]), ward.nurses.first()
    kept = [f"{new_rule}?nurse={post.pk}", reverse("new_skill_row", args=[ward.pk])]
    contract = f"{new_rule}?contract={ward.contracts.get().pk}"

    def verdicts():
        saved = resubmit(head, reverse("demand", args=[ward.pk]))
        return [saved.status_code, *(head.get(url).status_code for url in (*kept, contract))]

    assert verdicts() == [403, 403, 403, 403]
    resubmit(admin, reverse("settings", args=[ward.pk]), head_nurses_keep_setup="True")
    assert verdicts() == [200, 200, 200, 403]


def test_settings_that_a_post_leaves_out_stay_as_they_are(ward, admin):
    url = reverse("settings", args=[ward.pk])
    values = initial_values(admin.get(url).context["form"])
    del values["swaps_need_approval"]
    assert admin.post(url, values | {"most_requests": 4}).status_code == 302
    ward.refresh_from_db()
    assert (ward.swaps_need_approval, ward.most_requests) == (True, 4)


def shift_table(admin, ward, **changes):
    """`changes` hold the cells of each shift by its key, or of a new row."""
    url = reverse("section", args=[ward.pk, "shifts"])
    form = admin.get(url).context["form"]
    values = initial_values(form)
    for row in form.rows:
        values |= initial_values(row)
    for key, cells in changes.items():
        prefix = getattr(ward.shifts.filter(key=key).first(), "pk", key)
        values |= {f"{prefix}-{name}": value for name, value in cells.items()}
    return admin.post(url, values, follow=True)


def test_shifts_swap_letters_and_one_is_added_in_one_table(ward, roster, admin):
    twilight = {"name": "Twilight", "letter": "m", "colour": "sky", "start": "16:00"}
    twilight |= {"end": "23:00", "break_minutes": 30}
    refused = text(shift_table(admin, ward, n1=twilight))
    assert "Another shift has this letter" in refused
    assert 'value="Twilight"' in refused
    edit(admin, roster, (0, 0, {"duty": "M"}))
    shift_table(admin, ward, M={"letter": "E"}, E={"letter": "M"}, n1=twilight | {"letter": "T"})
    assert (rows(roster)[0][0], ward.shifts.get(letter="T").paid_hours) == ("E", 6.5)
    assert "cannot be deleted" in text(shift_table(admin, ward, M={"removed": "on"}))
    assert ward.shifts.get(key="M").letter == "E"


def test_before_the_first_roster_a_shift_takes_its_rules_and_demand_along(ward, admin):
    shift_table(admin, ward, E={"removed": "on"})
    assert {row.target for row in ward.demand.all()} == {"M", "N"}
    definitions = [rule.definition for rule in ward.rules.all()]
    assert [d["first"] for d in definitions if "first" in d] == [["M"], ["N"]]


def test_a_shifts_letter_can_change_without_touching_cells_or_rules(ward, roster, admin):
    edit(admin, roster, (0, 0, {"duty": "M"}))
    address = reverse("section_edit", args=[ward.pk, "shifts", ward.shifts.get(key="M").pk])
    assert "Another shift has this letter" in text(resubmit(admin, address, letter="n"))
    resubmit(admin, address, letter="A")
    resubmit(
        admin,
        reverse("section_new", args=[ward.pk, "shifts"]),
        name="Mid",
        letter="M",
        colour="sky",
        start="10:00",
        end="18:00",
    )
    edit(admin, roster, (0, 1, {"duty": "M"}))
    assert rows(roster)[0][:2] == "AM"


@pytest.mark.parametrize(
    ("section", "rows_of", "message"),
    [
        ("shifts", "shifts", "used by: Rule of Standard and Roster for"),
        ("contracts", "contracts", "used by: N"),
        ("nurses", "nurses", "Set a last day instead"),
        ("skills", "skills", "seniority"),
    ],
)
def test_deleting_what_is_in_use_is_refused_saying_what_uses_it(
    ward, roster, admin, section, rows_of, message
):
    edit(admin, roster, (0, 0, {"duty": "M"}))
    row = getattr(ward, rows_of).all()[0]
    assert message in text(
        admin.post(reverse("section_delete", args=[ward.pk, section, row.pk]), follow=True)
    )
    assert getattr(ward, rows_of).filter(pk=row.pk).exists()


def test_a_leaver_keeps_the_shifts_and_a_mover_takes_the_leave_along(ward, roster, admin, nurse):
    published(roster)
    post, other, day = nurse.post_held, make_ward("Hazel"), roster.end + dt.timedelta(1)
    post.leave.create(kind=ward.leave_kinds.first(), first=day, last=day)
    admin.post(
        reverse("move_nurse", args=[ward.pk, post.pk]),
        {"first_day": day, "contract": other.contracts.get().pk},
    )
    following = periods.create_roster(ward, day, None)
    assert (len(rows(roster)), len(rows(following))) == (8, 7)
    assert other.nurses.get(person__user=nurse.user, first_day=day).leave.count() == 1


def test_copying_a_contract_copies_its_rules(ward, admin):
    admin.post(reverse("copy_contract", args=[ward.pk, ward.contracts.get().pk]))
    original, copy = (
        [rule.definition for rule in contract.rules.all()] for contract in ward.contracts.all()
    )
    assert original == copy != []


def test_a_new_kind_of_leave_needs_no_hours_to_carry_over(ward, admin):
    address = reverse("section_new", args=[ward.pk, "leave-kinds"])
    submit(admin, address, name="Jury service", code="JS", year_starts=1, carry_over_hours="")
    assert ward.leave_kinds.get(code="JS").carry_over_hours == 0


def test_new_leave_is_annual_leave_unless_another_kind_is_chosen(ward, head):
    form = head.get(reverse("section_new", args=[ward.pk, "leave"])).context["form"]
    assert form["kind"].value() == ward.leave_kinds.get(code="AL").pk

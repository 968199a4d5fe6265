"""Self-rostering: the rounds, a nurse's row, credit, and what each is told after publishing."""

import datetime as dt
import re

import pytest
from django.urls import reverse

from roster_app.models import Job, Request, Stage, Status, Ward
from roster_app.services.choices import rounds
from roster_app.services.drafts import editing
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from tests.app.choice_scenes import (
    choice_of,
    choosing_ward,
    chosen,
    open_rounds,
    pass_deadline,
    rounds_url,
    row_url,
    send,
    tap,
)
from tests.app.conftest import optimised, text
from tests.app.live_scenes import account, draft_rows, needs, told
from tests.app.scenes import add_leave, day, lend, move, post_of, publish, roster_of, three_shifts

OFF = "." * 14


@pytest.fixture
def ward():
    return choosing_ward()


@pytest.fixture
def ann(ward):
    return account(ward, "Ann")


@pytest.fixture
def bo(ward):
    return account(ward, "Bo")


def stage(ward):
    return roster_of(ward).rounds.stage


def close(head, ward, number=0):
    head.post(rounds_url(ward, number), {"end": Stage.BALANCING.value})
    assert optimised(roster_of(ward, number)).state == Job.State.DONE


def close_and_publish(head, ward, number=0):
    close(head, ward, number)
    versions.publish(roster := roster_of(ward, number), None, roster.revision)


def outcome(client):
    shown = client.get(reverse("my_choices")).context
    return shown["headline"], [changed.reason for changed in shown["changes"]]


class TestTheSwitch:
    def test_a_ward_without_it_sees_nothing_of_it(self, ward, head, ann):
        Ward.objects.update(self_rostering=False)
        assert "choices" not in text(head.get(roster_of(ward).get_absolute_url()))
        assert "choices" not in text(ann.get(reverse("my_shifts")))
        assert "does not use self-rostering" in text(ann.get("/me/choices/"))
        with pytest.raises(AssertionError, match="not switched on"):
            open_rounds(head, ward)

    def test_a_published_roster_cannot_be_opened(self, ward, head):
        publish(ward, 0, Ann="E")
        with pytest.raises(AssertionError, match="too late for choices"):
            open_rounds(head, ward)


class TestTheRounds:
    def test_they_move_on_by_themselves_and_each_is_announced_once(self, ward, head, ann):
        opened = open_rounds(head, ward)
        for deadline in (opened.choose_until, opened.balance_until):
            pass_deadline(deadline)
            rounds.announce_all()
            rounds.announce_all()
        assert [notice.split()[0] for notice in told(ann)] == ["Choose", "Until"]
        assert told(head)[-1].endswith("It can be optimised now.")

    def test_they_can_be_ended_early_and_extended(self, ward, head, ann):
        open_rounds(head, ward)
        for _twice in range(2):
            head.post(rounds_url(ward), {"end": Stage.CHOOSING.value})
            assert stage(ward) == Stage.BALANCING
        close(head, ward)
        open_rounds(head, ward)
        tap(ann, ward, "Ann", "E")
        assert (stage(ward), chosen(ward, "Ann")) == (Stage.CHOOSING, "E")

    def test_optimising_waits_for_them(self, ward, head):
        open_rounds(head, ward)
        given = {"approach": "afresh", "scope": "all", "seconds": 5, "method": "auto"}
        answer = head.post(reverse("optimise", args=[roster_of(ward).pk]), given)
        assert "still choosing" in text(answer)
        assert not Job.objects.exists()

    def test_the_roster_page_shows_who_has_answered_and_the_cover(self, ward, head, ann):
        needs(ward, "E", 0, 1)
        open_rounds(head, ward)
        tap(ann, ward, "Ann", "E")
        page = text(head.get(roster_of(ward).get_absolute_url()))
        assert "1 of 3 has answered. 1 shift is short so far." in page
        assert page.count("No answer") == 2

    def test_a_head_nurse_enters_choices_only_for_someone_without_an_account(self, ward, head, ann):
        open_rounds(head, ward)
        tap(head, ward, "Cy", "L")
        assert chosen(ward, "Cy") == "L"
        assert "Only the nurse can change" in tap(head, ward, "Ann", "L")["told"][0]

    def test_a_guest_and_a_leaver_are_not_asked(self, ward, head, admin, ann, bo):
        hazel = three_shifts("Hazel", ["Ed"], 4)
        ed = account(hazel, "Ed")
        needs(ward, "N", 1)
        lend(admin, roster_of(ward), post_of(hazel, "Ed").person, [1])
        move(admin, post_of(ward, "Bo"), hazel, -3)
        open_rounds(head, ward)
        asked = [any("Choose" in notice for notice in told(own)) for own in (ann, bo, ed)]
        assert asked == [True, False, False]
        assert "1 shift is short" not in text(head.get(rounds_url(ward)))


class TestARow:
    @pytest.fixture(autouse=True)
    def _open(self, ward, head, ann):
        open_rounds(head, ward)

    def test_an_unfinished_row_is_kept_and_two_devices_do_not_overwrite(self, ward, ann):
        tap(ann, ward, "Ann", "EE.")
        tap(ann, ward, "Ann", " L   N")
        assert chosen(ward, "Ann") == "EL.  N"

    def test_it_works_without_a_script(self, ward, ann):
        given = {"taps": day(ward, 1), "brush": ward.shifts.get(key="N").pk}
        assert ann.post(row_url(ward, "Ann"), given).status_code == 302
        assert chosen(ward, "Ann") == " N"

    def test_a_must_is_judged_against_real_history(self, ward, ann):
        publish(ward, -1, Ann="." * 13 + "N")
        ((sentence, _dates),) = tap(ann, ward, "Ann", "E")["sheet"].broken
        assert "rest" in sentence

    def test_leave_cannot_be_chosen_over(self, ward, head, ann):
        add_leave(head, ward, "AL", 1, 1)
        assert "not yours to choose" in tap(ann, ward, "Ann", "EEE")["told"][0]
        assert chosen(ward, "Ann") == "E E"

    def test_only_so_many_days_are_firm(self, ward, ann):
        Ward.objects.update(firm_days=2)
        assert "2 days as firm" in tap(ann, ward, "Ann", "***")["told"][0]
        assert choice_of(ward, "Ann").firm == [str(day(ward, 0)), str(day(ward, 1))]

    @pytest.mark.parametrize("word", ["2027-13-01:off", "1999-01-04:off", "{}:999", "{}:\x00"])
    def test_a_bad_tap_loses_none_of_the_others(self, ward, ann, word):
        send(ann, ward, "Ann", taps=[word.format(day(ward, 1)), f"{day(ward, 0)}:off"])
        assert chosen(ward, "Ann") == "."

    def test_last_time_is_what_was_worked(self, ward, ann):
        publish(ward, -1, Ann="EE.LL..NN.....")
        send(ann, ward, "Ann", fill="last_time")
        assert chosen(ward, "Ann") == "EE.LL..NN....."

    def test_no_colleague_is_named(self, ward, ann, bo):
        needs(ward, "E", 0, 1)
        tap(bo, ward, "Bo", "E")
        for deadline in (None, roster_of(ward).rounds.choose_until):
            if deadline:
                pass_deadline(deadline)
            assert not re.search(r"\b(Bo|Cy)\b", text(ann.get("/me/choices/")))
        assert ann.get(row_url(ward, "Bo")).status_code == 403


def test_a_suggestion_is_legal_and_its_figures_are_shown(admin):
    demand = [{"shift": shift, "min": 1} for shift in "ELN"]
    ward = three_shifts(weeks_ahead=4, nurses=list("ABCDEF"), demand=demand)
    Ward.objects.update(self_rostering=True)
    open_rounds(admin, ward)
    sheet = send(account(ward, "A"), ward, "A", fill="suggestion")["sheet"]
    hours, nights, _weekends = sheet.figures()
    assert (sheet.undecided, sheet.broken, hours.chosen, hours.fair) == (0, [], 80, 80)
    assert nights.fair == pytest.approx(14 / 6)


class TestBalancing:
    @pytest.fixture(autouse=True)
    def _two_on_monday_and_none_on_tuesday(self, ward, head, ann, bo):
        needs(ward, "E", 0, 1, 5)
        opened = open_rounds(head, ward)
        tap(ann, ward, "Ann", "E....E........")
        tap(bo, ward, "Bo", "E.............")
        pass_deadline(opened.choose_until)

    def credit(self, ward, name="Ann"):
        return choice_of(ward, name).credit

    def test_each_day_shows_too_many_and_too_few_and_a_move_helps(self, ward, ann):
        sheet = send(ann, ward, "Ann")["sheet"]
        monday, tuesday = sheet.weeks()[0][:2]
        assert [[s.key for s in own] for own in (monday.too_many, tuesday.too_few)] == [["E"]] * 2
        (move,) = sheet.suggestions()
        assert not send(ann, ward, "Ann", taps=move.taps)["sheet"].suggestions()
        assert self.credit(ward) == 1

    def test_moving_back_and_forth_earns_no_more(self, ward, ann):
        earned = []
        for row in (" E", " .", " E", " .", " E"):
            tap(ann, ward, "Ann", row)
            earned.append(self.credit(ward))
        assert earned == [1, 0, 1, 0, 1]

    def test_filling_a_gap_that_a_friend_has_made_earns_nothing(self, ward, ann, bo):
        tap(ann, ward, "Ann", "     .")
        tap(bo, ward, "Bo", "     E")
        assert (self.credit(ward), self.credit(ward, "Bo")) == (0, 0)

    def test_filling_one_gap_by_making_another_earns_nothing(self, ward, ann):
        tap(ann, ward, "Ann", " E   .")
        assert self.credit(ward) == 0

    def test_the_second_to_fill_a_gap_is_told_and_keeps_the_change(self, ward, ann, bo):
        tap(ann, ward, "Ann", " E")
        assert "filled the gap" in tap(bo, ward, "Bo", " E")["told"][0]
        assert (chosen(ward, "Bo")[:2], self.credit(ward, "Bo")) == ("EE", 0)

    def test_a_tap_from_the_first_rounds_page_is_kept(self, ward, ann):
        assert "has just ended" in tap(ann, ward, "Ann", "  E", stage=1)["told"][0]
        assert chosen(ward, "Ann")[2] == "E"

    def test_a_tap_just_after_the_last_deadline_becomes_a_request(self, ward, ann):
        deadline = roster_of(ward).rounds.balance_until
        pass_deadline(deadline)
        assert "as a request" in tap(ann, ward, "Ann", "  E")["told"][0]
        pass_deadline(deadline, dt.timedelta(hours=1))
        assert "was not changed" in tap(ann, ward, "Ann", "   E")["told"][0]
        assert [(r.shift.key, r.status) for r in Request.objects.all()] == [("E", Status.WAITING)]
        assert chosen(ward, "Ann") == "E....E........"


class TestClosing:
    @pytest.fixture
    def ward(self):
        return choosing_ward(nurses=("Ann", "Bo"))

    def test_a_gap_is_closed_round_a_firm_day_and_the_reason_is_given(self, ward, head, ann, bo):
        needs(ward, "E", 3)
        open_rounds(head, ward)
        for client, name in ((ann, "Ann"), (bo, "Bo")):
            tap(client, ward, name, OFF)
        tap(bo, ward, "Bo", "   *")
        close_and_publish(head, ward)
        assert draft_rows(ward) == {"Ann": "...E"}
        headline = "13 of your 14 days are as you chose."
        assert outcome(ann) == (headline, ["Early would have been short without you."])
        assert outcome(bo) == ("14 of your 14 days are as you chose.", [])
        assert headline in text(ann.get(reverse("my_shifts")))

    def test_each_other_kind_of_change_has_its_own_reason(self, ward, head, ann, bo):
        needs(ward, "L", 4, minimum=1, maximum=1)
        needs(ward, "N", 0)
        needs(ward, "E", 13)
        open_rounds(head, ward)
        tap(ann, ward, "Ann", "NE..L..E.E.E..")
        tap(ann, ward, "Ann", "*")
        tap(bo, ward, "Bo", "....L........E")
        tap(bo, ward, "Bo", "    *")
        locked = editing.Edit(nurse=post_of(ward).pk, day=7, duty="", locked=True)
        editing.edit(roster_of(ward), None, [locked])
        add_leave(head, ward, "AL", 9, 9)
        close_and_publish(head, ward)
        publish(ward, 0, Ann="N" + "." * 13)
        reasons = outcome(ann)[1]
        expected = ("broken a must", "all the people", "has fixed", "You are away", "changed since")
        assert [part in reason for part, reason in zip(expected, reasons, strict=True)] == [
            True
        ] * 5

    def test_whoever_lost_last_time_is_spared(self, ward, head, ann, bo):
        needs(ward, "E", 3, 17)
        for number in range(2):
            open_rounds(head, ward, number)
            for client, name in ((ann, "Ann"), (bo, "Bo")):
                tap(client, ward, name, OFF, number)
            close_and_publish(head, ward, number)
        assert draft_rows(ward, 0).keys() != draft_rows(ward, 1).keys()

    def test_the_result_is_an_ordinary_draft_whose_ward_file_has_the_choices(self, ward, head, ann):
        open_rounds(head, ward)
        tap(ann, ward, "Ann", "E.")
        tap(ann, ward, "Ann", "*")
        close(head, ward)
        ann_in_file = ScoredRoster(roster_of(ward)).model.problem.nurses[0]
        assert (ann_in_file.chosen[:3], ann_in_file.firm) == (("E", "", None), (day(ward, 0),))
        assert draft_rows(ward)["Ann"][0] == "E"
        assert roster_of(ward).is_draft

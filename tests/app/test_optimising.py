"""Jobs, with the real optimiser. The worker process itself is covered by the browser tests."""

import datetime as dt
from dataclasses import replace

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from roster_app.models import Job, Queue
from roster_app.services import scheduler
from roster_app.services.drafts import editing, jobs
from roster_app.services.optimisation import previews, results, runner
from roster_app.services.platform import broker, heartbeats
from roster_app.services.problems.scored_roster import ScoredRoster
from solver import Progress
from tests.app.conftest import edit, fresh, optimised, publish_rows, rows, text

OPTIONS = {"scope": "all", "approach": "afresh", "seconds": 60, "method": "auto"}


def page(client, roster):
    return text(client.get(roster.get_absolute_url()))


def test_optimising_keeps_locks_proves_its_roster_and_is_one_step(roster, head):
    edit(head, roster, (0, 4, {"duty": "N", "locked": True}), (1, 2, {"locked": True}))
    before = rows(roster)
    job = optimised(roster, head.user)
    assert (job.state, rows(roster)[0][4], rows(roster)[1][2]) == ("done", "N", ".")
    assert all(
        words in page(head, roster) for words in ("No rule broken", "Best possible", "just changed")
    )
    editing.undo(roster, head.user)
    assert rows(roster) == before


def test_best_possible_is_said_only_while_its_proof_holds(ward, roster, head):
    edit(head, roster, (0, 3, {"duty": "M", "locked": True}), (0, 4, {"duty": "E", "locked": True}))
    optimised(roster)
    assert (
        ScoredRoster(fresh(roster)).score.penalty,
        ScoredRoster(fresh(roster)).distance_from_best,
    ) == (10, 0)
    ward.holidays.create(date=dt.date(2100, 1, 1), name="Far off")
    assert ScoredRoster(fresh(roster)).distance_from_best == 0
    edit(head, roster, (0, 4, {"locked": False}))
    assert ScoredRoster(fresh(roster)).distance_from_best is None


def test_a_double_click_makes_one_job_and_a_repeated_message_one_result(roster, head):
    for _ in range(2):
        head.post(reverse("optimise", args=[roster.pk]), OPTIONS)
    for _ in range(2):
        runner.run_job(Job.objects.get().pk)
    assert (Job.objects.get().attempts, roster.undo_entries.count()) == (1, 1)


def test_only_the_selection_changes(roster):
    ids = list(roster.ward.nurses.values_list("pk", flat=True))
    optimised(roster, only=[(ids[2], day) for day in range(14)], look_ahead=False)
    assert [any(letter != "." for letter in row) for row in rows(roster)] == [
        n == 2 for n in range(8)
    ]


def test_an_edit_made_while_the_job_runs_is_never_overwritten(roster, head, monkeypatch):
    store = results.store

    def edit_then_store(job, before, result, *rest):
        other = "N" if next(iter(result.roster.values()))[6] != "N" else "M"
        edit(
            head,
            roster,
            (0, 6, {"duty": other}),
            *((1, day, {"locked": True}) for day in range(14)),
        )
        store(job, before, result, *rest)
        assert (rows(roster)[0][6], rows(roster)[1]) == (other, "." * 14)

    monkeypatch.setattr(results, "store", edit_then_store)
    job = optimised(roster)
    assert (job.state, job.outcome["spared"]) == ("done", 11)


def test_a_sick_day_after_publishing_changes_little_and_is_no_broken_rule(ward, roster, head):
    others = ["MMM.MMM.NNNN..", "EEE.MMM.NNNN..", "EEE..EE.MMMM.M", "NNNN..EE.NNNN."]
    others += ["M.EEE.NNNN..EE", "MMMM..MMMM..MM", "M.NNNN..EEEE.N"]
    publish_rows(roster, ".EEEE.MM.NNNN.", *others)
    sick = {"nurse": ward.nurses.all()[0].pk, "kind": ward.leave_kinds.get(code="SL").pk}
    head.post(
        reverse("add_wish", args=[roster.pk]),
        sick | {"first": roster.dates[11], "last": roster.dates[12]},
    )
    assert 'value="close" required id="id_approach_1" checked' in page(head, roster)
    optimised(roster, stay_close=True)
    scored = ScoredRoster(fresh(roster))
    assert rows(roster) == [".EEEE.MM.NN...", *others]
    assert (scored.score.hard, "night_block" in {note.rule for note in scored.excused}) == (0, True)


def test_keeping_or_undoing_the_result(roster, head):
    optimised(roster, head.user)
    assert "just changed" not in text(
        head.post(reverse("review", args=[roster.pk]), {"verdict": "undo"})
    )
    assert ScoredRoster(fresh(roster)).is_empty


def test_without_a_worker_the_page_says_so_and_stop_drops_the_job(roster, head):
    broker.prepare()
    assert "No optimiser is running" in text(
        head.post(reverse("optimise", args=[roster.pk]), OPTIONS)
    )
    heartbeats.beat(Queue.PERSONAL)
    assert "Starting" in page(head, roster)
    head.post(reverse("stop", args=[roster.pk]))
    runner.run_job(Job.objects.get().pk)
    assert (Job.objects.get().state, roster.cells.count()) == ("cancelled", 0)


@pytest.mark.parametrize(
    ("attempts", "state"), [(1, "queued"), (scheduler.MOST_ATTEMPTS, "failed")]
)
def test_a_job_whose_worker_died_is_retried_a_few_times(roster, attempts, state):
    jobs.request_job(roster, None, jobs.Options())
    Job.objects.update(
        state="running", attempts=attempts, heartbeat=timezone.now() - dt.timedelta(minutes=1)
    )
    scheduler.recover_jobs()
    assert Job.objects.get().state == state


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"seconds": "0"}, "Stop after this many seconds"),
        ({"method": "x"}, "Method"),
        ({"scope": "selection"}, "Select"),
    ],
)
def test_a_wrong_option_is_named_and_starts_nothing(roster, head, wrong, message):
    response = head.post(reverse("optimise", args=[roster.pk]), OPTIONS | wrong)
    assert (response.status_code, Job.objects.count()) == (400, 0)
    assert f'hx-swap-oob="innerHTML">{message}' in text(response)


def test_the_best_so_far_is_shown_while_the_draft_waits(roster, head):
    job = jobs.request_job(roster, head.user, jobs.Options())
    Job.objects.update(state="running")
    reporter = runner._Reporter(job, ScoredRoster(roster))
    best = {str(nurse.pk): ["M"] * 14 for nurse in roster.ward.nurses.all()}
    reporter.progress(Progress(seconds=1, penalty=7, roster=lambda: best))
    edit(head, roster, (0, 2, {"duty": "N"}), (0, 3, {"locked": True}))
    shown = previews.scored_with_preview(fresh(roster), Job.objects.get())
    assert list(map(str, shown.duties_of(0)[:5])) == ["M", "M", "N", "", "M"]
    assert rows(roster)[0] == "..N..........."
    Job.objects.update(state="failed")
    assert not previews.scored_with_preview(fresh(roster), Job.objects.get()).duties_of(0)[0]


def test_searching_longer_repeats_the_last_job_without_ending_early(roster):
    job = optimised(roster, look_ahead=False)
    assert (job.options["until_settled"], job.outcome["may_improve"]) == (True, False)
    assert jobs.search_longer(roster, None).options == job.options | {"until_settled": False}


@pytest.mark.parametrize(("gap", "is_far"), [(10, False), (None, True)])
def test_a_settled_roster_that_may_be_far_from_the_best_advises_searching_longer(
    roster, monkeypatch, gap, is_far
):
    def settle(job, solved, result, *rest):
        bound = None if gap is None else result.score.penalty - gap
        store(job, solved, replace(result, settled=True, bound=bound), *rest)

    store = results.store
    monkeypatch.setattr(results, "store", settle)
    roster.ward.demand.update(preferred=9)
    outcome = optimised(fresh(roster), look_ahead=False).outcome
    page = render_to_string("roster/review_result.html", {"outcome": outcome, "changed": 1})
    assert outcome["may_improve"]
    assert ("Searching longer is likely to help" in page) == is_far

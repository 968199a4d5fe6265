"""Jobs, when workers die and the broker fails. Each runs on whichever set-up the suite is on."""

import os
import sys
import time

import pytest

from solver.solving.priority import LOW_PRIORITY_NICENESS
from tests.support.backing import POSTGRESQL, eventually
from tests.support.server import WARDROSTER, Process, in_django
from tests.system.conftest import QUICK

SECOND_WORKER = {"WARDROSTER_URL": "http://localhost", "WARDROSTER_SECRET_KEY": "abcdefg" * 8}


def test_a_job_whose_worker_is_killed_is_retried_and_then_fails_visibly(site, draft):
    site.run_endlessly(draft)
    before = site.cells(draft)
    site.server.kill("--queues=personal")
    for attempt in (2, 3):
        eventually(lambda attempt=attempt: site.jobs(draft) == [("running", attempt)])
        site.server.kill("--queues=personal")
        # The first wait was the real one; the others are cut short.
        time.sleep(0.2)
        site.query("UPDATE roster_app_job SET heartbeat = '2020-01-01 00:00:00'")
    eventually(lambda: site.jobs(draft) == [("failed", 3)])
    assert "The optimiser stopped unexpectedly" in site.admin.get(draft.path).text
    assert site.cells(draft) == before


def test_without_a_broker_she_is_told_can_edit_and_the_job_runs_when_it_is_back(site, draft):
    site.backing.stop_broker()
    assert "The queue cannot be reached" in site.admin.post(f"{draft.path}optimise/", QUICK).text
    assert site.edit(draft, 1, 1, duty="M").status_code == 200
    assert (site.health()["broker"], site.jobs(draft)) == (False, [("queued", 0)])
    site.backing.start_broker()
    eventually(lambda: site.jobs(draft) == [("done", 1)])
    assert site.cells(draft)[1, 1] == "M"
    eventually(lambda: site.health()["ok"])


def test_a_message_that_a_restarted_broker_has_forgotten_is_sent_again(site, draft):
    blocker = next(site.drafts)
    site.run_endlessly(blocker)
    site.admin.post(f"{draft.path}optimise/", QUICK)
    assert site.count("job", f"roster_id = {draft.id} AND sent_at IS NOT NULL") == 1
    site.backing.stop_broker()
    site.backing.start_broker()
    site.finish(blocker)
    eventually(lambda: site.jobs(draft) == [("done", 1)])


def test_a_message_that_comes_again_while_and_after_its_job_runs_stores_one_result(site, draft):
    again = (
        "from roster_app.models import Job; from roster_app.services.platform import broker\n"
        f"assert broker.send(Job.objects.get(roster_id={draft.id}))"
    )
    site.run_endlessly(draft)
    if POSTGRESQL:
        # As if it had run for hours: a worker that starts then puts its message back.
        redis = site.backing.redis
        (tag,) = redis.zrange("unacked_index", -1, -1)
        redis.zadd("unacked_index", {tag: 1})
        redis.delete("unacked_mutex")
    with Process(site.backing, [*WARDROSTER, "run", "worker"], "is running", **SECOND_WORKER):
        if POSTGRESQL:
            eventually(lambda: redis.zscore("unacked_index", tag) is None)
        in_django(site.backing, again)
        run_another(site)
        assert site.jobs(draft) == [("running", 1)]
    site.finish(draft)
    in_django(site.backing, again)
    run_another(site)
    assert site.jobs(draft) == [("done", 1)]
    assert site.count("undoentry", f"roster_id = {draft.id}") == 3


def run_another(site):
    """Once it is done, every earlier message has been taken."""
    other = next(site.drafts)
    site.admin.post(f"{other.path}optimise/", QUICK)
    eventually(lambda: site.jobs(other) == [("done", 1)])


@pytest.mark.skipif(sys.platform != "linux", reason="only there is the priority lowered")
def test_the_batch_worker_yields_to_others_unless_it_could_hold_sqlites_lock(site):
    def niceness(queue):
        (worker,) = site.server.children(f"--queues={queue}")
        return worker.nice()

    usual = os.nice(0)
    lowered = max(usual, LOW_PRIORITY_NICENESS) if POSTGRESQL else usual
    eventually(lambda: site.health()["ok"] and niceness("batch") == lowered)
    assert niceness("personal") == usual

"""Running a study, in the worker. It works on a copy, and changes nothing but the study's row."""

import logging
import time
from typing import Any

from django.conf import settings
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Job, Study
from roster_app.services.errors import Refused
from roster_app.services.establishment.coming import Coming, coming
from roster_app.services.pay.costs import costed_pay
from roster_app.services.pay.ward_file import pay_entry
from roster_app.services.platform import heartbeats
from solver.i18n import format_money
from solver.problem import InputError, Problem, Roster
from solver.scoring import Model
from solver.solving import solve
from solver.staffing import Scenario, default_time_limit, fewest_people, figures_of, with_scenario

logger = logging.getLogger(__name__)

_ASKING_SECONDS = 0.3
_SCENARIO_SHARE = 0.4
"""The time for one what-if, as a share of that for the fewest people."""


def run_study(study_id: int) -> None:
    row = Study.objects.filter(pk=study_id)
    if not row.filter(state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, heartbeat=timezone.now()
    ):
        return
    running = row.filter(state=Job.State.RUNNING)
    ended = heartbeats.repeat(
        lambda: running.update(heartbeat=timezone.now()), after=heartbeats.BEAT_SECONDS
    )
    try:
        if study := row.select_related("ward").first():
            running.update(state=Job.State.DONE, status="", result=_Run(study).result())
    except Refused as refusal:
        running.update(state=Job.State.FAILED, status=str(refusal))
    except InputError as error:
        status = _("This could not be optimised: %(cause)s.", cause=error)
        running.update(state=Job.State.FAILED, status=status)
    except Exception:
        logger.exception("Study %s failed", study_id)
        status = _("The optimiser met a fault, which is in the server's log.")
        running.update(state=Job.State.FAILED, status=status)
    finally:
        ended.set()


class _Run:
    def __init__(self, study: Study) -> None:
        self.study, self.coming = study, coming(study.ward)
        self.seconds = default_time_limit(self.coming.problem)
        self.row = Study.objects.filter(pk=study.pk, state=Job.State.RUNNING, stop_requested=False)
        self.asked, self.is_stopped = 0.0, False

    def stop(self) -> bool:
        if not self.is_stopped and time.monotonic() > self.asked + _ASKING_SECONDS:
            self.asked, self.is_stopped = time.monotonic(), not self.row.exists()
        return self.is_stopped

    def result(self) -> dict[str, Any]:
        found = self._fewest() if self.study.kind == Study.Kind.FEWEST else self._what_ifs()
        return found | {"period": self.coming.roster.period}

    def _fewest(self) -> dict[str, Any]:
        def report(least: int, most: int | None) -> None:
            status = _("More people needed so far: at least %(least)s.", least=least)
            if most is not None:
                status = _(
                    "More people needed so far: %(least)s to %(most)s.", least=least, most=most
                )
            self.row.update(status=status)

        needed = fewest_people(
            self.coming.problem,
            time_limit=self.seconds,
            threads=settings.OPTIMISER_THREADS,
            lowest=self.coming.lowest_grade,
            report=report,
            stop=self.stop,
            low_priority=True,
        )
        return {
            "headline": needed.headline,
            "reason": needed.reason,
            "whom": needed.whom,
            "is_proved": needed.is_proved and bool(needed.recruits),
            "dates": [str(date) for date in self.coming.roster.dates],
            "rows": _rows(self.coming, needed.problem, needed.roster) if needed.roster else [],
        }

    def _what_ifs(self) -> dict[str, Any]:
        problem, roster = self.coming.problem, self.coming.roster
        if costed_pay(roster):
            pay = pay_entry(roster.ward, roster.start, problem.grades)
            problem = problem.model_copy(update={"pay": pay})
        scenarios = [(own["label"], Scenario(**own["scenario"])) for own in self.study.scenarios]
        about = {scenario.nurse for _label, scenario in scenarios}
        compared = {
            own.id for own in problem.nurses if own.id not in about and not own.supernumerary
        }
        problems = [(label, with_scenario(problem, scenario)) for label, scenario in scenarios]
        columns = []
        for label, own in [(_("As it is today"), problem), *problems]:
            self.row.update(status=_("Trying: %(what)s", what=label))
            model = Model(own)
            result = solve(
                model,
                time_limit=_SCENARIO_SHARE * self.seconds,
                threads=settings.OPTIMISER_THREADS,
                stop=self.stop,
                low_priority=True,
                until_settled=True,
            )
            if self.is_stopped:
                break
            figures = figures_of(model, result.roster, compared)
            cost = (
                figures.cost
                and own.pay
                and format_money(figures.cost, own.pay.rules.currency, whole=True)
            )
            columns.append(figures._asdict() | {"label": label, "cost": cost or ""})
        return {"columns": columns}


def _rows(ward: Coming, problem: Problem, roster: Roster) -> list[dict[str, Any]]:
    """The roster to show, with the new people first. A cell is its letters and its colour."""
    shifts, model = (
        {shift.key: shift for shift in ward.sources.shifts},
        Model(problem, lambda _rule: False),
    )

    def cell(duty: int) -> list[str]:
        own = [shifts[key] for key in model.duties.duty(duty).shifts]
        return ["".join(shift.letter for shift in own), own[0].colour if own else ""]

    present = len(ward.problem.nurses)
    rows = [
        {
            "name": nurse.label if n < present else _("New %(number)s", number=n - present + 1),
            "grade": nurse.grade,
            "is_new": n >= present,
            "cells": list(map(cell, row)),
        }
        for n, (nurse, row) in enumerate(zip(problem.nurses, model.to_grid(roster), strict=True))
    ]
    return rows[present:] + rows[:present]

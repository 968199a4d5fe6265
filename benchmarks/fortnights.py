"""Rosters one after another, each starting from the last."""

import datetime as dt

from solver.problem.problem import Problem, Roster


def following_period(problem: Problem, roster: Roster) -> Problem:
    nurses = tuple(n.model_copy(update={"history": tuple(roster[n.id])}) for n in problem.nurses)
    start = problem.start + dt.timedelta(problem.days)
    return problem.model_copy(
        update={"start": start, "nurses": nurses, "requests": (), "locks": ()}
    )

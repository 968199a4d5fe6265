"""Why no roster is legal. Conflicts are planted among locks that are known to be innocent."""

import random

import pytest

from solver import solve
from solver.explain.conflicts import ConflictFinder
from solver.model.model import Model
from solver.problem.problem import Nurse
from solver.ward.people import Lock
from tests.support.wards import cells, day, small_ward, ward


@pytest.fixture(scope="module")
def legal():
    return solve(small_ward(days=7), time_limit=600).roster


def conflicts_of(problem):
    least_bad = solve(problem, time_limit=600, iterations=5).score
    finder = ConflictFinder(Model(problem), Model, is_over=bool)
    return finder.find_local(least_bad) + finder.find_wider(least_bad)


def lock(nurse, number, shift):
    return {"nurse": nurse, "date": day(number), "shift": shift}


@pytest.mark.parametrize("seed", range(8))
def test_planted_conflicts_are_found_apart_and_nothing_innocent_is_named(legal, seed):
    r = random.Random(seed)
    # Two extra nurses carry the conflicts, so that every lock on the others can be kept.
    innocent = [lock(nurse, d, legal[nurse][d]) for nurse in legal for d in r.sample(range(7), 2)]
    night, away = r.randrange(6), r.randrange(7)
    planted = [lock("N8", night, "N"), lock("N8", night + 1, "M"), lock("N9", away, "E")]
    leave = [{"nurse": "N9", "from": day(away), "to": day(away)}]
    locks = r.sample(innocent + planted, len(innocent) + 3)
    found = conflicts_of(small_ward(10, days=7, locks=locks, leave=leave))
    named = [
        [(m.kind, m.nurses, [d.isoformat() for d in m.dates]) for m in c.members] for c in found
    ]
    assert named == [
        [
            ("lock", ("N8",), [day(night)]),
            ("lock", ("N8",), [day(night + 1)]),
            ("rule", ("N8",), []),
        ],
        [("lock", ("N9",), [day(away)]), ("leave", ("N9",), [day(away)])],
    ]


def test_history_is_named_only_where_it_matters():
    nurses = [{"id": f"N{n}", "history": cells("MM.NN" if n == 0 else "MMM.")} for n in range(8)]
    locks = [lock("N0", 0, "M"), lock("N1", 3, "N"), lock("N1", 4, "E")]
    first, second = conflicts_of(small_ward(nurses, days=7, locks=locks))
    assert first.sentence == (
        "These cannot all hold: N0 comes from off, Night, Night on 1–3 Jan; "
        "N0 is locked to Morning on 4 Jan; "
        "the rule “No Morning or Evening on the day after Night” for N0."
    )
    assert [member.kind for member in second.members] == ["lock", "lock", "rule"]


def test_a_day_with_too_many_on_leave():
    leave = [{"nurse": f"N{n}", "from": day(3), "to": day(3)} for n in range(6)]
    result = solve(small_ward(days=7, leave=leave), time_limit=600)
    (conflict,) = result.as_json()["conflicts"]
    assert (conflict["nurses"], conflict["days"]) == ([f"N{n}" for n in range(6)], [day(3)])
    assert [member["kind"] for member in conflict["members"]] == ["leave"] * 6 + ["demand"] * 3


def is_possible(problem):
    result = solve(problem, method="mip", threads=1, time_limit=600)
    assert result.impossible or not result.score.hard
    return not result.impossible


def only(members, problem):
    """A problem that asks for these members and nothing else, judged by another method."""
    model = Model(problem)
    kept = {
        (m.kind, nurse, date) for m in members for nurse in m.nurses or [None] for date in m.dates
    }
    texts = {(m.nurses[0], m.text) for m in members if m.kind == "rule"}
    nurses = tuple(
        nurse.model_copy(
            update={
                "rules": tuple(r for _, r in rules if (nurse.id, r.describe(model.duties)) in texts)
            }
        )
        for nurse, rules in zip(problem.nurses, model.rules, strict=True)
    )
    demand = [
        slot.demand.model_copy(update={"dates": member.dates})
        for member in members
        for slot in model.slots
        if member.kind == "demand"
        and model.period.date(slot.day) == member.dates[0]
        and member.text.startswith(model.duties.describe_names([slot.demand.shift]))
    ]
    return problem.model_copy(
        update={
            "contracts": (),
            "nurses": tuple(nurse.model_copy(update={"contract": None}) for nurse in nurses),
            "demand": tuple(demand),
            "locks": tuple(
                lock for lock in problem.locks if ("lock", lock.nurse, lock.date) in kept
            ),
            "leave": tuple(
                leave for leave in problem.leave if ("leave", leave.nurse, leave.first) in kept
            ),
        }
    )


def fixed(problem, fix):
    if fix.kind == "unlock":
        return problem.model_copy(
            update={
                "locks": tuple(
                    k for k in problem.locks if (k.nurse, k.date) != (fix.nurse, fix.date)
                )
            }
        )
    if fix.kind == "extra_shift":
        nurses = (
            n.model_copy(
                update={"rules": (*(r for r in n.rules if r.subject != fix.rule.subject), fix.rule)}
            )
            if n.id == fix.nurse
            else n
            for n in problem.nurses
        )
        return problem.model_copy(update={"nurses": tuple(nurses)})
    if fix.kind == "bank":
        shifts = {gap.date: gap.demand.shift for gap in fix.gaps}
        dates = map(Model(problem).period.date, range(problem.days))
        locks = tuple(Lock(nurse="Bank", date=date, shift=shifts.get(date, "")) for date in dates)
        return problem.model_copy(
            update={"nurses": (*problem.nurses, Nurse(id="Bank")), "locks": problem.locks + locks}
        )
    ((date, demand, fewer),) = fix.gaps
    lowered = demand.model_copy(update={"dates": (date,), "min": demand.min - fewer})
    return problem.model_copy(update={"demand": (*problem.demand, lowered)})


def test_each_conflict_is_impossible_needs_every_member_and_yields_to_each_fix():
    kinds = set()
    for seed in range(8):
        r = random.Random(seed)
        rules = [
            {"rule": "shift_count", "most": r.choice([3, 4]), "hard": True},
            {"rule": "succession", "first": ["N"], "then": ["M", "E"], "hard": True},
        ]
        places = r.sample([(f"N{n}", d) for n in range(3) for d in range(5)], 6)
        problem = ward(
            days=5,
            nurses=[{"id": f"N{n}"} for n in range(3)],
            contracts=[{"id": "C", "rules": rules}],
            demand=[{"shift": shift, "min": 1} for shift in "MN"],
            locks=[lock(nurse, d, r.choice(["", "M", "N"])) for nurse, d in places[:5]],
            leave=[{"nurse": nurse, "from": day(d), "to": day(d)} for nurse, d in places[5:]],
        )
        for conflict in conflicts_of(problem):
            assert not is_possible(only(conflict.members, problem)), conflict.sentence
            for member in conflict.members:
                assert is_possible(
                    only([m for m in conflict.members if m is not member], problem)
                ), member
            assert all(
                is_possible(fixed(only(conflict.members, problem), fix)) for fix in conflict.fixes
            )
            kinds |= {fix.kind for fix in conflict.fixes}
    assert kinds == {"unlock", "bank", "extra_shift", "lower_demand"}

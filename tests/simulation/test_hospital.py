"""Plays simulated hospitals. `make simulate` sets the variables that are read here.

STEPS    how many steps for each seed; they are cut into histories of `HISTORY_STEPS`
SEED     7, 1-20 or 3,5; or 7.2 for the third history of seed 7 alone
SHRINK   the seconds for which a failure is shrunk; 0 for not at all
REPLAY   the steps to play instead, as a failure prints them
"""

import os
import traceback

import pytest

from tests.simulation.events import EVENTS
from tests.simulation.history import History, Step, draw_steps, steps_of_every_kind
from tests.simulation.shrinking import shrink

pytestmark = pytest.mark.django_db(transaction=True)

HISTORY_STEPS = 250
STEPS_DESCRIBED = 15


def setting(name, default=""):
    return os.environ.get(f"SIMULATE_{name}") or default


def histories(seeds, steps):
    """Each history's seed, such as "7.2", and its number of steps."""
    for part in seeds.split(","):
        if "." in part:
            yield part, min(steps, HISTORY_STEPS)
            continue
        first, _, last = part.partition("-")
        for seed in range(int(first), int(last or first) + 1):
            for number, played in enumerate(range(0, steps, HISTORY_STEPS)):
                yield f"{seed}.{number}", min(steps - played, HISTORY_STEPS)


@pytest.fixture
def play(record_property):
    def play(history, steps):
        broken = history.play(steps)
        columns = ("tried", "took_effect", "seconds")
        record_property("simulation", {name: dict(getattr(history, name)) for name in columns})
        if broken:
            headline = f"Seed {history.seed}, step {len(history.steps)}: {broken}"
            if history.steps and (seconds := int(setting("SHRINK", "60"))):
                history, broken = shrink(history, broken, seconds)
            pytest.fail(f"{headline}\n\n{describe(history, broken)}", pytrace=False)

    return play


def describe(history, broken):
    """The last steps in words, what broke, and the command that plays it again."""
    lines = []
    played = list(enumerate(zip(history.steps, history.trails, strict=True), 1))
    for number, (step, (when, *trail)) in played[-STEPS_DESCRIBED:]:
        lines += [f"{number}. {step.kind}, {when}", *(f"     {line}" for line in trail)]
    if broken.__cause__:
        lines.append("".join(traceback.format_exception(broken.__cause__, limit=-8)))
    replay = ",".join(f"{step.kind}:{step.seed}" for step in history.steps)
    return "\n".join([*lines, str(broken), f"make simulate SEED={history.seed} REPLAY={replay}"])


def test_every_kind_of_event_takes_effect_and_breaks_nothing(play):
    history = History("0.0")
    play(history, steps_of_every_kind(history))
    assert [kind for kind in EVENTS if not history.took_effect[kind]] == []


@pytest.mark.slow
@pytest.mark.timeout(1800)
@pytest.mark.parametrize(
    ("seed", "count"), list(histories(setting("SEED", "1-2"), int(setting("STEPS", "200"))))
)
def test_a_random_history_breaks_nothing(play, seed, count):
    given = (step.split(":") for step in setting("REPLAY").split(",") if step)
    steps = [Step(kind, int(number)) for kind, number in given]
    play(History(seed), steps or draw_steps(seed, count))

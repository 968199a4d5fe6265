"""What stands in the way in the least bad roster, for when no cause could be proved."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from solver.breaches import breaches
from solver.explain.places import unmet_musts
from solver.i18n import _, format_list, join_parts, ngettext
from solver.model.model import Grid, Model
from solver.primitives import Cover, Weighting
from solver.rules.base import Rule
from solver.scoring.report import Score, Violation
from solver.ward.duties import OFF

_MOST_SHIFTS, _MOST_RULES = 4, 3
_MOST_TRIED_CELLS = 20_000
"""The most cells to try in all, since each trial scores a whole row."""


def describe_obstacles(
    model: Model, grid: Grid, score: Score, *, with_guesses: bool = True
) -> Iterator[str]:
    """A few sentences for the open shifts, and for each other kind of hard rule that is broken.

    `with_guesses` adds which rules seem to keep people from the open shifts.
    """
    if shifts := unmet_musts(model, grid):
        listed = [shift.describe(model) for shift in shifts[:_MOST_SHIFTS]]
        if others := len(shifts) - len(listed):
            listed.append(ngettext("and %(count)s more", "and %(count)s more", others))
        fact = ngettext(
            "The nearest roster leaves %(count)s shift open (%(shifts)s).",
            "The nearest roster leaves %(count)s shifts open (%(shifts)s).",
            sum(shift.missing or 1 for shift in shifts),
            shifts=join_parts(listed, "; "),
        )
        yield join_parts([fact, *(_why_open(model, grid) if with_guesses else ())], " ")
    broken: dict[str, list[Violation]] = defaultdict(list)
    for violation in score.violations:
        if violation.hard and not violation.is_shortfall:
            broken[violation.title].append(violation)
    for title, violations in islice(broken.items(), _MOST_RULES):
        fact = ngettext(
            "The nearest roster breaks a must under “%(rule)s” in %(count)s place: %(example)s.",
            "The nearest roster breaks a must under “%(rule)s” in %(count)s places, such as: "
            "%(example)s.",
            len(violations),
            rule=title,
            example=violations[0].sentence,
        )
        causes = []
        if not violations[0].nurses and (rules := _hindrances(model, grid, too_few=False)):
            causes = [_("Those who work then are kept there mostly by %(rules)s.", rules=rules)]
        if len(broken) == 1 and not shifts:
            causes.append(_("Easing that limit, or making it a should, would mend it."))
        yield join_parts([fact, *causes], " ")


def _why_open(model: Model, grid: Grid) -> Iterator[str]:
    rules = _hindrances(model, grid, too_few=True)
    if rules is None:
        yield _("Some who are off then could take them, so a longer search should fill more.")
        return
    if rules:
        yield _("Those who are off then are kept from them mostly by %(rules)s.", rules=rules)
    yield _("Bank nurses on those shifts, or less demand, would mend it.")


def _hindrances(model: Model, grid: Grid, *, too_few: bool) -> str | None:
    if (tally := hindering_rules(model, grid, too_few=too_few)) is None:
        return None
    return format_list(
        _("“%(rule)s”", rule=rule) for rule, _times in tally.most_common(_MOST_RULES)
    )


def hindering_rules(model: Model, grid: Grid, *, too_few: bool) -> Counter[str] | None:
    """How often each rule keeps a nurse from joining a short shift, or leaving a full one.

    None if no rule of their own keeps one of them.
    """
    tally: Counter[str] = Counter()
    moves = (
        move
        for cover in model.covers
        if cover.weighting.hard
        for move in _moves(cover, grid, too_few)
    )
    for nurse, day, duty in islice(moves, _MOST_TRIED_CELLS // model.period.length):
        row = [*grid[nurse][:day], duty, *grid[nurse][day + 1 :]]
        if not (broken := dict.fromkeys(_broken_rules(model, nurse, row), 1)):
            return None
        tally.update(broken)
    return tally


def _moves(cover: Cover, grid: Grid, too_few: bool) -> list[tuple[int, int, int]]:
    """The changes of one cell, as nurse, day and duty, that bring a cover nearer its limit."""
    day, limits = cover.day, cover.limits
    present = [nurse for nurse in cover.nurses if grid[nurse][day] in cover.duties]
    if too_few and cover.duties and len(present) < (limits.least or 0):
        return [(n, day, min(cover.duties)) for n in cover.nurses if grid[n][day] == OFF]
    if not too_few and limits.most is not None and len(present) > limits.most:
        return [(nurse, day, OFF) for nurse in present]
    return []


def _broken_rules(model: Model, nurse: int, row: Sequence[int]) -> Iterator[str]:
    for primitive in model.rows[nurse]:
        if primitive.weighting.hard and any(breaches(primitive, row)):
            yield _name(model, primitive.weighting)


def _name(model: Model, weighting: Weighting) -> str:
    source = weighting.source
    return source.describe(model.duties) if isinstance(source, Rule) else weighting.title

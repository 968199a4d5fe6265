"""What a roster leaves for later ones to even out."""

from solver.model.model import Grid, Model
from solver.rules.choices import CHOICES, chosen_duties
from solver.rules.requests import REQUESTS, FairRequests, refusal_terms


def carried_forward(model: Model, grid: Grid) -> dict[str, dict[str, float]]:
    """How far above a fair share this roster puts each nurse, by id and by kind of burden.

    Their sums over recent rosters are a later roster's `balance.over_share`. Whoever is exempt,
    away or not yet employed has no figure, and so builds no debt.
    """
    figures = {key: sharing.over_share(grid) for key, sharing in model.sharings.items()}
    figures[REQUESTS] = _refusals(model, grid)
    figures[CHOICES] = _changed_choices(model, grid)
    return {
        name: {
            key: round(by_nurse[nurse], 3) + 0.0
            for key, by_nurse in figures.items()
            if nurse in by_nurse
        }
        for name, nurse in model.index_of.items()
    }


def _refusals(model: Model, grid: Grid) -> dict[int, float]:
    """The refused days, less the ward's mean, of each nurse who asked for something."""
    refused = {
        nurse: sum(term.value_in(grid[nurse]) for term in terms)
        for nurse, context in enumerate(model.contexts)
        if any(isinstance(rule, FairRequests) for rule in context.rules)
        and (terms := refusal_terms(context))
    }
    mean = sum(refused.values()) / len(grid)
    return {nurse: count - mean for nurse, count in refused.items()}


def _changed_choices(model: Model, grid: Grid) -> dict[int, float]:
    """The changed cells of each nurse who chose any, less their part of all the ward's."""
    chosen = {n: own for n, context in enumerate(model.contexts) if (own := chosen_duties(context))}
    lost = {
        n: sum(grid[n][day] not in kept for day, kept in own.items()) for n, own in chosen.items()
    }
    rate = sum(lost.values()) / (sum(map(len, chosen.values())) or 1)
    return {nurse: lost[nurse] - rate * len(own) for nurse, own in chosen.items()}

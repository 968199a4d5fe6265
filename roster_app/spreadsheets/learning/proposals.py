"""A proposal, and the one test of whether there is enough evidence for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from roster_app.i18n import _, ngettext

Subject = Literal[
    "rosters", "people", "grades", "demand", "musts", "shoulds", "sequences", "rules", "habits"
]

SIGNIFICANCE = 0.01
_RARER_BY = 6
"""A rule is kept if it is broken this many times less often than it would be by chance."""


@dataclass(frozen=True)
class Proposal:
    subject: Subject
    key: str
    """An identifier that is the same in each preview of the same files."""
    text: str
    evidence: str
    entry: Mapping[str, Any] = field(default_factory=dict)
    """The proposed entry of the ward file: a nurse, a demand, a rule, or a standing request.
    A sequence has several `rules`, and the ids of those who are `exempt` from them."""
    person: str = ""
    """The id of the nurse whom it is about."""
    is_advised: bool = True
    """Whether it starts ticked."""


def chance_of_so_few(exceptions: int, chances: int, rate: float) -> float:
    """The probability of at most so many exceptions, if each chance were taken at this rate."""
    rate = min(max(rate, 1e-9), 1 - 1e-9)
    logs = (
        math.lgamma(chances + 1)
        - math.lgamma(n + 1)
        - math.lgamma(chances - n + 1)
        + n * math.log(rate)
        + (chances - n) * math.log(1 - rate)
        for n in range(min(exceptions, chances) + 1)
    )
    return sum(map(math.exp, logs))


def is_kept(exceptions: int, chances: int, rate: float, significance: float = SIGNIFICANCE) -> bool:
    """Whether something is all but absent, beyond what chance explains."""
    is_rare = exceptions * _RARER_BY <= chances * rate
    return is_rare and chance_of_so_few(exceptions, chances, rate) < significance


def kept_in(chances: int, exceptions: int) -> str:
    if not exceptions:
        return ngettext(
            "Kept the %(count)s time that it could have been broken.",
            "Kept all %(count)s times that it could have been broken.",
            chances,
        )
    return _("Kept %(kept)s times out of %(all)s.", kept=chances - exceptions, all=chances)

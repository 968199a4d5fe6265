"""Rules that may be broken now and then. `solver.model.allowances` keeps the count."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.i18n import _, ngettext
from solver.rules.base import Rule
from solver.ward.duties import Duties
from solver.ward.spec import MAX_WINDOW_WEEKS, refuse

_MOST_EXCEPTIONS = 12
_MOST_ROLLING = 3
_SHORT_WEEKS = 8
"""In a window shorter than this the search must remember each exception's day, so they are few."""


class WithExceptions(Rule):
    exceptions: Annotated[int, Field(ge=1, le=_MOST_EXCEPTIONS)] | None = None
    """How often it may be broken in any `exception_weeks`. A unit is then each further time."""
    exception_weeks: Annotated[int, Field(ge=1, le=MAX_WINDOW_WEEKS)] | None = None

    @model_validator(mode="after")
    def _has_a_number_and_a_window(self) -> Self:
        if (self.exceptions is None) != (self.exception_weeks is None):
            missing = "exception_weeks" if self.exceptions else "exceptions"
            refuse(missing, _("exceptions need both a number and the weeks that it is for"))
        if (self.exceptions or 0) > _MOST_ROLLING and (self.exception_weeks or 0) < _SHORT_WEEKS:
            cause = _(
                "at most %(most)s exceptions can be allowed in fewer than %(weeks)s weeks",
                most=_MOST_ROLLING,
                weeks=_SHORT_WEEKS,
            )
            refuse("exceptions", cause)
        return self

    @property
    def reach(self) -> int:
        return 7 * (self.exception_weeks + 2) if self.exception_weeks else 0

    def in_full(self, duties: Duties) -> str:
        if not (self.exceptions and self.exception_weeks):
            return self.statement(duties)
        return ngettext(
            "%(rule)s, with at most %(count)s exception %(window)s",
            "%(rule)s, with at most %(count)s exceptions %(window)s",
            self.exceptions,
            rule=self.statement(duties),
            window=self._window(),
        )

    def beyond_exceptions(self, breach: str, times: int) -> str:
        """The sentence about a breach, followed by how often that has now happened."""
        return ngettext(
            "%(fact)s. That makes %(count)s time %(window)s, and the limit is %(limit)s",
            "%(fact)s. That makes %(count)s times %(window)s, and the limit is %(limit)s",
            times,
            fact=breach,
            window=self._window(),
            limit=self.exceptions,
        )

    def _window(self) -> str:
        return ngettext(
            "within %(count)s week", "within %(count)s weeks", self.exception_weeks or 0
        )

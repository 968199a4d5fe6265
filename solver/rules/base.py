"""What every named rule has in common."""

from collections.abc import Hashable, Iterator
from typing import Annotated, Any, ClassVar

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from solver.i18n import _, format_date
from solver.primitives import RowPrimitive, Weighting
from solver.rules.context import Context
from solver.rules.preset_texts import PRESET_TEXTS
from solver.ward.duties import Duties
from solver.ward.spec import MAX_DAYS, Dated, Name


class Rule(Dated):
    """A named rule. Its fields are its entry in the ward file; `expand` is its meaning."""

    heading: ClassVar[str]
    """What its breaches are listed under, unless `title` says otherwise."""
    subject_fields: ClassVar[tuple[str, ...]] = ()
    """The fields that say what it is about, as opposed to where its limits lie."""

    rule: str
    name: Name | None = None
    """The key under which its penalty is reported; its kind when omitted."""
    title: Name | None = None
    in_addition: bool = False
    """Whether the rule stands beside the contract's rules on its subject, and replaces none."""
    history: Annotated[tuple[str, ...], Field(max_length=2 * MAX_DAYS)] | None = None
    """The days before the period as this rule alone sees them: cells, or "leave".

    For sources that summarise history rule by rule instead of listing its cells.
    """

    @model_serializer(mode="wrap")
    def _with_its_kind(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Serialise with the kind, which is a default but must be written even without defaults."""
        return {"rule": self.rule, **serialize(self)}

    @property
    def weighting(self) -> Weighting:
        key = self.name or self.rule
        is_typed = self.title is not None and not (self.name and self.title in PRESET_TEXTS)
        heading = self.title or self.heading
        return Weighting(self.hard, self.weight or 0, key, heading, self, is_typed)

    @property
    def subject(self) -> Hashable:
        """What the rule is about. A nurse's own replaces the contract's with the same subject."""
        return (self.rule, self.name, *(getattr(self, name) for name in self.subject_fields))

    @property
    def shift_names(self) -> set[str]:
        """Every word in its subject, among which are the shifts and groups that it names."""
        values = (getattr(self, name) for name in self.subject_fields)
        words = (
            word for value in values for word in (value if isinstance(value, tuple) else [value])
        )
        return {name for word in words if isinstance(word, str) for name in word.split("|")}

    @property
    def is_per_period(self) -> bool:
        """Whether it counts over one roster, and starts afresh with the next."""
        return False

    @property
    def reach(self) -> int:
        """How many days before and after a roster it needs to know, if more than a few weeks."""
        return 0

    @property
    def has_a_must(self) -> bool:
        """Whether any part of it is hard."""
        return self.hard

    def describe(self, duties: Duties) -> str:
        """The rule as one sentence, with its dates but without its weight."""
        rule = self.in_full(duties)
        first, last = (
            date and format_date(date, "yMMMd") for date in (self.first_day, self.last_day)
        )
        if first and last:
            return _("%(rule)s, from %(first)s to %(last)s", rule=rule, first=first, last=last)
        if first:
            return _("%(rule)s, from %(first)s", rule=rule, first=first)
        return _("%(rule)s, until %(last)s", rule=rule, last=last) if last else rule

    def in_full(self, duties: Duties) -> str:
        """The statement, with any exceptions that the rule allows."""
        return self.statement(duties)

    def statement(self, duties: Duties) -> str:
        """What it asks for, as one sentence."""
        raise NotImplementedError

    def expand(self, context: Context) -> Iterator[RowPrimitive]:
        """The primitives that state this rule for one nurse."""
        raise NotImplementedError

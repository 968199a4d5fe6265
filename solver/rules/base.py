"""What every named rule has in common."""

from collections.abc import Hashable, Iterator
from typing import Annotated, Any, ClassVar

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from solver.primitives import RowPrimitive, Weighting
from solver.rules.context import Context
from solver.rules.preset_texts import PRESET_TEXTS
from solver.ward.duties import Duties
from solver.ward.spec import MAX_DAYS, Name, Weighted


class Rule(Weighted):
    """A rule's fields are its entry in the ward file; `expand` is its meaning."""

    heading: ClassVar[str]
    """What its breaches are listed under, unless `title` says otherwise."""
    subject_fields: ClassVar[tuple[str, ...]] = ()
    """The fields that say what it is about, as opposed to where its limits lie."""

    rule: str
    name: Name | None = None
    """The key under which its penalty is reported; its kind when omitted."""
    title: Name | None = None
    history: Annotated[tuple[str, ...], Field(max_length=2 * MAX_DAYS)] | None = None
    """The days before the period as this rule alone sees them: cells, or "leave".

    For sources that summarise history rule by rule instead of listing its cells.
    """

    @model_serializer(mode="wrap")
    def _with_its_kind(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """The kind is a default, but must be written even where defaults are left out."""
        return {"rule": self.rule, **serialize(self)}

    @property
    def weighting(self) -> Weighting:
        key = self.name or self.rule
        is_typed = self.title is not None and not (self.name and self.title in PRESET_TEXTS)
        heading = self.title or self.heading
        return Weighting(self.hard, self.weight or 0, key, heading, self, is_typed)

    @property
    def subject(self) -> Hashable:
        """A nurse's own rule replaces the contract's rules that have the same subject."""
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

    def describe(self, duties: Duties) -> str:
        """The rule as one sentence, without its weight."""
        raise NotImplementedError

    def expand(self, context: Context) -> Iterator[RowPrimitive]:
        """The primitives that state this rule for one nurse."""
        raise NotImplementedError

"""The questions of a preview, and their answers: given now, or remembered for the ward."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from roster_app.models import SheetAnswer, Ward
from roster_app.services.rosters.compiled_rules import fingerprint

Options = Sequence[tuple[str, str]]

LEAVE_OUT = "leave-out"


class Question(NamedTuple):
    field: str
    topic: str
    label: str
    options: Options
    answer: str
    """Empty while it is open."""
    hint: str
    is_optional: bool


class Prompts:
    def __init__(self, ward: Ward, given: Mapping[str, str]) -> None:
        self.ward, self.given = ward, given
        self.remembered = dict(ward.sheet_answers.values_list("question", "answer"))
        self.questions: dict[str, Question] = {}
        self._to_remember: dict[str, str] = {}

    @staticmethod
    def field(topic: str, subject: str) -> str:
        return f"q-{fingerprint(f'{topic}:{subject}')}"

    def answer(self, topic: str, subject: str) -> str:
        field = self.field(topic, subject)
        return self.given.get(field, self.remembered.get(field, ""))

    def ask(
        self,
        topic: str,
        subject: str,
        label: str,
        options: Options,
        *,
        default: str = "",
        hint: str = "",
        remember: bool = True,
    ) -> str:
        """It is optional if one of the options is the empty answer."""
        field, values = self.field(topic, subject), dict(options)
        answer = answer if (answer := self.answer(topic, subject)) in values else ""
        question = Question(field, topic, label, options, answer or default, hint, "" in values)
        self.questions.setdefault(field, question)
        if remember:
            self._to_remember[field] = question.answer
        return question.answer

    def settle(self, topic: str, subject: str, answer: str) -> None:
        """Remember this in place of what she said: "a new nurse" is a known one from now on."""
        if (field := self.field(topic, subject)) in self._to_remember:
            self._to_remember[field] = answer

    @property
    def open_questions(self) -> list[Question]:
        return [q for q in self.questions.values() if not q.answer and not q.is_optional]

    def remember(self) -> None:
        SheetAnswer.objects.bulk_create(
            (
                SheetAnswer(ward=self.ward, question=field, answer=answer)
                for field, answer in self._to_remember.items()
                if answer != self.remembered.get(field, "")
            ),
            update_conflicts=True,
            unique_fields=["ward", "question"],
            update_fields=["answer"],
        )

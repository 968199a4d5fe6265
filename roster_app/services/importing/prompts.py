"""The questions of a preview, and their answers: given now, or remembered for the ward."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import SheetAnswer, Ward
from roster_app.services.problems.compiled_rules import fingerprint
from solver.i18n import N_

Options = Sequence[tuple[str, str]]

LEAVE_OUT = "leave-out"


class Topic(StrEnum):
    """What a question is about. The values are part of the keys of remembered answers."""

    SHEET = "Sheet"
    KIND = "Kind"
    USE = "Import as"
    LEAVE = "Leave"
    DATES = "Dates"
    COLUMNS = "Columns"
    NAMES = "Names"
    CODES = "Codes"
    KINDS = "Kinds"
    WEIGHTS = "Weights"
    GRADES = "Grades"
    HOURS = "Hours"
    CONTRACTS = "Contracts"
    SKILLS = "Skills"
    ENCODING = "Encoding"
    DOUBTS = "Doubts"
    LAYOUTS = "Layouts"

    @property
    def heading(self) -> str:
        return _(_HEADINGS.get(self, N_("The sheet")))


_HEADINGS = {
    Topic.COLUMNS: N_("Columns"),
    Topic.NAMES: N_("Names"),
    Topic.CODES: N_("Codes"),
    Topic.KINDS: N_("Kinds of leave and request"),
    Topic.WEIGHTS: N_("Weights"),
    Topic.GRADES: N_("Grades"),
    Topic.HOURS: N_("Hours"),
    Topic.CONTRACTS: N_("Contracts"),
    Topic.SKILLS: N_("Skills"),
}


class Question(NamedTuple):
    field: str
    topic: Topic
    label: str
    options: Options
    answer: str
    """The answer, which is empty while the question is open."""
    hint: str
    is_optional: bool
    swatch: str = ""
    """A colour to show beside the label."""


class Prompts:
    def __init__(self, ward: Ward | None, given: Mapping[str, str]) -> None:
        """A ward that is yet to be made remembers nothing, and is set before `remember`."""
        self.ward, self.given = ward, given
        self.remembered = dict(ward.sheet_answers.values_list("question", "answer") if ward else ())
        self.questions: dict[str, Question] = {}
        self._to_remember: dict[str, str] = {}

    @staticmethod
    def field(topic: Topic, subject: str) -> str:
        return f"q-{fingerprint(f'{topic}:{subject}')}"

    def answer(self, topic: Topic, subject: str) -> str:
        field = self.field(topic, subject)
        return self.given.get(field, self.remembered.get(field, ""))

    def ask(
        self,
        topic: Topic,
        subject: str,
        label: str,
        options: Options,
        *,
        default: str = "",
        hint: str = "",
        remember: bool = True,
        swatch: str = "",
    ) -> str:
        """Adds a question and returns its answer. An empty option makes it optional."""
        field, values = self.field(topic, subject), dict(options)
        answer = answer if (answer := self.answer(topic, subject)) in values else ""
        question = Question(
            field, topic, label, options, answer or default, hint, "" in values, swatch
        )
        self.questions.setdefault(field, question)
        if remember:
            self._to_remember[field] = question.answer
        return question.answer

    def kept(self, topic: Topic) -> str:
        """What `keep` was last given, now or in an earlier import."""
        field = self.field(topic, "")
        return self._to_remember.get(field, self.remembered.get(field, ""))

    def keep(self, topic: Topic, text: str, subject: str = "") -> None:
        """Remembers something that was not asked as a question."""
        self._to_remember[self.field(topic, subject)] = text

    def settle(self, topic: Topic, subject: str, answer: str) -> None:
        """Remembers this in place of the given answer: "a new nurse" is a known one from now on."""
        if (field := self.field(topic, subject)) in self._to_remember:
            self._to_remember[field] = answer

    @property
    def open_questions(self) -> list[Question]:
        return [q for q in self.questions.values() if not q.answer and not q.is_optional]

    def remember(self) -> None:
        assert self.ward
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

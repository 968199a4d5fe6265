"""The second International Nurse Rostering Competition, INRC-II."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from solver.errors import InputError
from solver.formats.validation import check_counts, to_problem
from solver.i18n import N_, _, ngettext, unknown
from solver.problem.problem import Problem, Roster
from solver.ward.spec import MAX_DAYS

Entry = dict[str, Any]

FIRST_WORDS = ("SCENARIO", "HISTORY", "WEEK_DATA")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# The files have neither dates nor times, and no rule of theirs depends on any.
_FIRST_MONDAY = dt.date(2024, 1, 1)
_START_HOURS = {"Early": 6, "Late": 14, "Night": 22}

# The competition's weights, which appear in no file.
_PREFERRED_COVER, _SHIFT_RUN, _WORK_RUN, _OFF_RUN = 30, 15, 30, 30
_REQUEST, _COMPLETE_WEEKEND, _ASSIGNMENTS, _WEEKENDS = 10, 30, 20, 30


_DUPLICATE = {
    "contract": N_("duplicate contract %(name)s"),
    "nurse": N_("duplicate nurse %(name)s"),
    "shift": N_("duplicate shift %(name)s"),
}


class Words:
    """A file as words. Brackets, commas and equals signs only separate them."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.line = name, 1
        self._words: Iterator[tuple[int, str]] = (
            (number, word)
            for number, line in enumerate(text.split("\n"), start=1)
            for word in re.findall(r"[^\s(),=]+", line)
        )

    def refuse(self, cause: str) -> InputError:
        return InputError(cause).at(_("line %(number)s", number=str(self.line))).at(self.name)

    def word(self) -> str:
        try:
            self.line, word = next(self._words)
        except StopIteration:
            raise self.refuse(_("the file ends too early")) from None
        return word

    def known(self, kind: str, names: Collection[str]) -> str:
        if (word := self.word()) not in names:
            raise self.refuse(unknown(kind, word, names))
        return word

    def new(self, kind: str, names: Collection[str]) -> str:
        if (word := self.word()) in names:
            raise self.refuse(_(_DUPLICATE[kind], name=repr(word)))
        return word

    def number(self) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", word := self.word()):
            raise self.refuse(_("expected a whole number, found %(word)s", word=repr(word)))
        return int(word)

    def limits(self) -> Entry:
        least, most = self.number(), self.number()
        if least > most:
            raise self.refuse(
                _("the minimum (%(least)s) is above the maximum (%(most)s)", least=least, most=most)
            )
        return {"least": least, "most": most}

    def after(self, expected: str) -> "Words":
        if (word := self.word()) != expected:
            raise self.refuse(
                _("expected %(expected)s, found %(word)s", expected=expected, word=repr(word))
            )
        return self

    def finish(self) -> None:
        for self.line, word in self._words:  # noqa: B020
            raise self.refuse(
                _("%(word)s is not supported here; the file should have ended", word=repr(word))
            )


def parse_inrc2(scenario: Words, history: Words, weeks: Sequence[Words]) -> Problem:
    reader = _Reader(scenario)
    weeks_done = reader.read_history(history)
    if len(weeks) != (needed := reader.weeks - weeks_done):
        raise history.refuse(
            ngettext(
                "%(name)s needs %(count)s week file, not %(given)s",
                "%(name)s needs %(count)s week files, not %(given)s",
                needed,
                name=reader.name,
                given=len(weeks),
            )
        )
    start = _FIRST_MONDAY + dt.timedelta(weeks=weeks_done)
    for number, week in enumerate(weeks):
        reader.read_week(week, start + dt.timedelta(weeks=number))
    return to_problem(
        {"name": reader.name, "start": start, "days": 7 * len(weeks)} | reader.parts()
    )


def write_inrc2_solutions(problem: Problem, roster: Roster) -> Iterator[tuple[int, str]]:
    """Each week's index and its solution file."""
    for week in range(problem.days // 7):
        lines = [
            f"{nurse} {weekday} {cell.replace('/', ' ')}"
            for nurse, row in roster.items()
            for weekday, cell in zip(_WEEKDAYS, row[7 * week :], strict=False)
            if cell
        ]
        index = week + (problem.start - _FIRST_MONDAY).days // 7
        heading = ["SOLUTION", f"{index} {problem.name}", "", f"ASSIGNMENTS = {len(lines)}"]
        yield index, "\n".join([*heading, *lines, ""])


class _Reader:
    def __init__(self, words: Words) -> None:
        self.name = words.after("SCENARIO").word()
        self.weeks = words.after("WEEKS").number()
        check_counts(days=7 * self.weeks)
        self.skills = [words.word() for _ in range(words.after("SKILLS").number())]
        self.shifts: dict[str, Entry] = {}
        for _entry in range(self._count(words, "SHIFT_TYPES", "shifts")):
            shift = words.new("shift", self.shifts)
            self.shifts[shift] = _stretch("consecutive_shifts", words, _SHIFT_RUN) | {
                "shift": shift
            }
        common = [*self.shifts.values(), *self._read_successions(words)]
        self.contracts: dict[str, list[Entry]] = {}
        for _entry in range(words.after("CONTRACTS").number()):
            name = words.new("contract", self.contracts)
            self.contracts[name] = [*_read_contract(words), *common]
        self.nurses: dict[str, Entry] = {}
        for _entry in range(self._count(words, "NURSES", "nurses")):
            name, contract = (
                words.new("nurse", self.nurses),
                words.known("contract", self.contracts),
            )
            skills = [words.known("skill", self.skills) for _ in range(words.number())]
            self.nurses[name] = {"id": name, "contract": contract, "skills": skills}
        words.finish()
        self.demand: dict[tuple[str, str, int, int], list[dt.date]] = defaultdict(list)
        self.requests: dict[tuple[str, dt.date, str], None] = {}

    @staticmethod
    def _count(words: Words, heading: str, noun: str) -> int:
        count = words.after(heading).number()
        check_counts(**{noun: count})
        return count

    def _read_successions(self, words: Words) -> Iterator[Entry]:
        words.after("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS")
        for _entry in self.shifts:
            first = words.known("shift", self.shifts)
            if then := [words.known("shift", self.shifts) for _ in range(words.number())]:
                yield {"rule": "succession", "first": [first], "then": then, "hard": True}

    def read_history(self, words: Words) -> int:
        weeks_done = words.after("HISTORY").number()
        words.after(self.name).after("NURSE_HISTORY")
        for _entry in self.nurses:
            nurse = self.nurses[words.known("nurse", self.nurses)]
            if "history" in nurse:
                raise words.refuse(_(_DUPLICATE["nurse"], name=repr(nurse["id"])))
            self._read_past(words, nurse)
        words.finish()
        return weeks_done

    def _read_past(self, words: Words, nurse: Entry) -> None:
        """Write a nurse's history as cells, and as personal rules where cells cannot say it."""
        carried = {"shift_count": words.number(), "weekend_count": words.number()}
        last = words.known("shift", ["None", *self.shifts])
        on_shift, working, resting = (min(words.number(), MAX_DAYS) for _run in range(3))
        others = [shift for shift in self.shifts if shift != last]
        if last == "None":
            nurse["history"], consistent = [""] * resting, not working
        else:
            nurse["history"] = others[:1] * (working - on_shift) + [last] * max(on_shift, 1)
            consistent = on_shift > 0 and not resting and len(nurse["history"]) == working
        if not consistent:
            raise words.refuse(
                _(
                    "the runs of %(nurse)s contradict the last shift, %(last)s",
                    nurse=nurse["id"],
                    last=last,
                )
            )
        nurse["rules"] = [
            rule | {"carried": carried[rule["rule"]]}
            for rule in self.contracts[nurse["contract"]]
            if carried.get(rule["rule"])
        ]

    def read_week(self, words: Words, monday: dt.date) -> None:
        dates = [monday + dt.timedelta(day) for day in range(7)]
        words.after("WEEK_DATA").after(self.name).after("REQUIREMENTS")
        seen = set()
        for _entry in range(len(self.shifts) * len(self.skills)):
            slot = words.known("shift", self.shifts), words.known("skill", self.skills)
            if slot in seen:
                raise words.refuse(_("duplicate requirement %(slot)s", slot=" ".join(slot)))
            seen.add(slot)
            for date in dates:
                least, preferred = words.number(), words.number()
                self.demand[*slot, least, max(least, preferred)].append(date)
        for _entry in range(words.after("SHIFT_OFF_REQUESTS").number()):
            nurse = words.known("nurse", self.nurses)
            shift = words.known("shift", ["Any", *self.shifts])
            self.requests[nurse, dates[_WEEKDAYS.index(words.known("day", _WEEKDAYS))], shift] = (
                None
            )
        words.finish()

    def parts(self) -> Entry:
        cover = {"preferred_weight": _PREFERRED_COVER, "shortfall_once": True}
        return {
            "shifts": [_shift(name) for name in self.shifts],
            "contracts": [{"id": name, "rules": rules} for name, rules in self.contracts.items()],
            "nurses": list(self.nurses.values()),
            "demand": [
                {"shift": shift, "role": role, "dates": dates, "min": least, "preferred": best}
                | cover
                for (shift, role, least, best), dates in self.demand.items()
            ],
            "requests": [
                {"nurse": nurse, "date": date, "want": "off", "weight": _REQUEST}
                | ({} if shift == "Any" else {"shift": shift})
                for nurse, date, shift in self.requests
                if shift == "Any" or (nurse, date, "Any") not in self.requests
            ],
        }


def _read_contract(words: Words) -> Iterator[Entry]:
    yield {"rule": "shift_count", **words.limits(), "pro_rata": False, "weight": _ASSIGNMENTS}
    yield _stretch("consecutive_days", words, _WORK_RUN)
    yield _stretch("consecutive_days_off", words, _OFF_RUN)
    yield {"rule": "weekend_count", "most": words.number(), "weight": _WEEKENDS}
    if words.known("flag", ("0", "1")) == "1":
        yield {"rule": "complete_weekends", "weight": _COMPLETE_WEEKEND}


def _stretch(rule: str, words: Words, weight: int) -> Entry:
    return {"rule": rule, **words.limits(), "judge_first": True, "weight": weight}


def _shift(name: str) -> Entry:
    hour = _START_HOURS.get(name, 8)
    return {"id": name, "start": f"{hour:02}:00", "end": f"{(hour + 8) % 24:02}:00"}

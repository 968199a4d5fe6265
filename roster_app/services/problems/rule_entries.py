"""The contracts and personal rules of a roster's people, as entries of its problem."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from django.db.models import Q

from roster_app.models import Arrangement, Contract, Nurse, Roster, Rule
from roster_app.services.facts.counterparts import Counterparts
from roster_app.services.facts.employment import Span
from roster_app.services.hours.contracts import usual_shift_hours
from roster_app.services.problems import arrangement_rules
from solver.formats import to_rule
from solver.problem import Festivals, Shift

Entry = dict[str, Any]


class RuleEntries:
    def __init__(
        self,
        roster: Roster,
        nurses: Sequence[Nurse],
        spans: Mapping[int, list[Span]],
        shifts: Sequence[Shift],
    ) -> None:
        self.roster, self.ward, self.spans, self.shifts = roster, roster.ward, spans, shifts
        self.counterparts = Counterparts(self.ward.pk)
        self.balance_step = usual_shift_hours(self.ward.pk)
        own_contracts = list(self.ward.contracts.all())
        governing = {span.terms.contract_id for own in spans.values() for span in own}
        rules = Rule.objects.filter(
            Q(contract__in=governing | {contract.pk for contract in own_contracts})
            | Q(
                Q(roster=None) | Q(roster_id=roster.pk or 0),
                nurse__person__in={n.person_id for n in nurses},
            )
        )
        self._of_contract: dict[int | None, list[Entry]] = defaultdict(list)
        self._of_person: dict[int, list[Rule]] = defaultdict(list)
        self.longest_window = 0
        """The longest window of any rule, in days."""
        self.festival_dates: set[dt.date] = set()
        """The earlier festivals whose work some rule asks about."""
        for rule in rules.select_related("nurse"):
            stated = to_rule(rule.definition)
            self.longest_window = max(self.longest_window, stated.reach)
            if isinstance(stated, Festivals):
                self.festival_dates |= stated.earlier_dates(roster.start, roster.end)
            if rule.nurse:
                self._of_person[rule.nurse.person_id].append(rule)
            else:
                self._of_contract[rule.contract_id] += self._entries(rule)
        self.contracts = {
            contract.name: self._of_contract[contract.pk] for contract in own_contracts
        }
        """Each contract's rules by name: the ward's own, and those that `contract_of` has added."""
        self._usual = self._of_contract[own_contracts[0].pk] if own_contracts else []
        self._names: dict[object, str] = {}

    def contract_of(self, nurse: Nurse) -> str:
        """The name of the contract that governs the post, which is made up if it changes midway."""
        spans = self.spans[nurse.pk]
        stretches = [list(same) for _key, same in groupby(spans, lambda s: s.terms.contract_id)]
        contract = spans[0].terms.contract
        is_bank = nurse.is_guest and not any(span.parts for span in spans)
        if len(stretches) == 1 and contract and contract.ward_id == self.ward.pk and not is_bank:
            return contract.name
        key = is_bank, tuple((own[0].terms.contract_id, own[0].first) for own in stretches)
        if key not in self._names:
            rules = [
                entry
                for number, own in enumerate(stretches)
                for rule in self._of_contract[own[0].terms.contract_id]
                for entry in _within(
                    rule,
                    own[0].first if number else None,
                    own[-1].last if own is not stretches[-1] else None,
                )
            ]
            # Bank staff have no contract of ours, but must come rested like anyone else.
            rules += [
                rule
                for rule in self._usual
                if is_bank and rule["rule"] == "rest_hours" and rule.get("hard")
            ]
            self._names[key] = name = self._unused_name(contract)
            self.contracts[name] = rules
        return self._names[key]

    def rules_of(self, nurse: Nurse, arrangements: Sequence[Arrangement]) -> list[Entry]:
        """A post's rules. This roster's replace its own, which replace those of other posts."""
        layers: tuple[list[Entry], ...] = ([], [], [])
        arranged = [entry for row in arrangements for entry in self._arranged(nurse, row)]
        for rule in self._of_person[nurse.person_id]:
            assert rule.nurse
            if rule.nurse.pk == nurse.pk:
                layers[2 if rule.roster_id else 1].extend(self._entries(rule))
            elif not rule.roster_id and rule.nurse.overlaps(self.roster.start, self.roster.end):
                layers[0].extend(self._entries(rule))
        entries: list[Entry] = []
        for layer in filter(None, layers):
            replaced = {to_rule(e).subject for e in layer if entries and not e.get("in_addition")}
            entries = [entry for entry in entries if to_rule(entry).subject not in replaced] + layer
        # Only a rule for this roster sets an arrangement aside.
        waived = {to_rule(e).subject for e in layers[2] if arranged and not e.get("in_addition")}
        return entries + [e for e in arranged if not waived or to_rule(e).subject not in waived]

    def _arranged(self, nurse: Nurse, arrangement: Arrangement) -> list[Entry]:
        rules: list[Entry] = []
        post = arrangement.nurse
        if post.pk == nurse.pk or post.overlaps(self.roster.start, self.roster.end):
            rules += arrangement_rules.restrictions(arrangement, self.shifts)
        if post.pk == nurse.pk:
            contract = self._of_contract[self.spans[nurse.pk][-1].terms.contract_id]
            rules += arrangement_rules.fixed_work(arrangement, contract)
        dates = arrangement.first_day, arrangement.last_day
        return [entry for rule in rules for entry in _within(rule, *dates)]

    def _entries(self, rule: Rule) -> list[Entry]:
        definition = rule.definition
        if definition["rule"] == "target_hours":
            # Without a limit, a large balance would make an absurd roster.
            definition = {"balance_step": self.balance_step} | definition
        return self.counterparts.rules(rule.ward_id, definition)

    def _unused_name(self, contract: Contract | None) -> str:
        stem = f"{contract.ward}: {contract}"[:90] if contract else "Bank"
        names = (f"{stem} ({n})" if n else stem for n in range(len(self.contracts) + 1))
        return next(name for name in names if name not in self.contracts)


def _within(rule: Entry, first: dt.date | None, last: dt.date | None) -> list[Entry]:
    """The rule, held to these dates, unless it is not in force on any of them."""
    since = max(filter(None, (rule.get("from"), first and first.isoformat())), default=None)
    until = min(filter(None, (rule.get("to"), last and last.isoformat())), default=None)
    return [] if since and until and until < since else [rule | {"from": since, "to": until}]

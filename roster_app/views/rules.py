"""Contracts, and the forms of their rules and of nurses' own."""

import json
from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page, require, require_keeping_setup
from roster_app.forms.base import PRIORITY_POINTS, priority_label
from roster_app.forms.people import first_day_of_change
from roster_app.forms.rules import PolicyForm, RuleForm, summary_of, title_of, under_headings
from roster_app.i18n import _
from roster_app.models import Role, Rule, Ward
from roster_app.models.people import ALWAYS
from roster_app.services.staff import terms
from roster_app.services.wards import better_rules, contract_hours, contracts
from roster_app.services.wards.rules import describe
from roster_app.views.common import flash_errors, form_page, posted
from solver.formats import to_rule
from solver.problem import RULES


def rule_sentences(ward: Ward, rules: Iterable[Rule]) -> list[dict[str, Any]]:
    rows = list(rules)
    return [
        {
            "row": row,
            "sentence": text,
            "hard": (hard := row.definition.get("hard", False)),
            "priority": priority_label(hard=hard, weight=row.definition.get("weight")),
        }
        for row, text in zip(rows, describe(ward, rows), strict=True)
    ]


@page(Role.ADMIN, "GET", "POST")
def contract(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    row = get_object_or_404(ward.contracts, pk=row_id)
    form, offers = PolicyForm(posted(request), contract=row), better_rules.offers(row)

    def save() -> str:
        contracts.change_rules(form.definitions, form.cleaned_data.get("since"), request.user)
        messages.success(request, _("Saved.") if form.definitions else _("Nothing had changed."))
        return request.path

    return form_page(
        request,
        form,
        save,
        "setup/contract.html",
        ward=ward,
        contract=row,
        contracts=ward.contracts.all(),
        people=row.terms.values("person").distinct().count(),
        offers=list(zip(offers, rule_sentences(ward, (o.rule for o in offers)), strict=True)),
        ended=rule_sentences(ward, form.ended),
        points=json.dumps(PRIORITY_POINTS),
    )


@page(Role.ADMIN, "POST")
def adopt_rules(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    row = get_object_or_404(ward.contracts, pk=row_id)
    with flash_errors(request, _("Saved.")):
        better_rules.adopt(row, request.POST.getlist("offer"), request.user)
    return redirect("contract", ward.pk, row.pk)


@page(Role.ADMIN, "POST")
def copy_contract(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    copy = contracts.copy_contract(get_object_or_404(ward.contracts, pk=row_id), request.user)
    return redirect("section_edit", ward.pk, "contracts", copy.pk)


def _chosen(request: SignedInRequest, rows: Any, name: str) -> Any:
    value = request.GET.get(name, "")
    return (
        get_object_or_404(rows, pk=value if value.isdecimal() and len(value) < 18 else 0)
        if value
        else None
    )


def _may_change(request: SignedInRequest, rule: Rule) -> None:
    """Check the right to a rule: any head nurse's for one roster, an admin's for a contract."""
    if not rule.nurse:
        require(request, Role.ADMIN)
    elif not rule.roster:
        require_keeping_setup(request, rule.ward)


def _owner_page(rule: Rule) -> str:
    return reverse(
        "nurse" if rule.nurse_id else "contract",
        args=[rule.ward_id, rule.nurse_id or rule.contract_id],
    )


@page(Role.HEAD_NURSE, "GET", "POST")
def new_rule(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """Add a rule. The query names its owner, and then its kind or a rule to start from."""
    rule = Rule(ward=ward, nurse=_chosen(request, ward.nurses, "nurse"))
    if rule.nurse:
        rule.roster = _chosen(request, ward.rosters, "roster")
    else:
        rule.contract = _chosen(request, ward.contracts, "contract")
    _may_change(request, rule)
    if not (rule.nurse or rule.contract):
        raise Http404
    if like := _chosen(request, ward.rules, "like"):
        rule.definition = like.definition
    elif request.GET.get("kind") not in RULES:
        context = {
            "ward": ward,
            "owner": rule.nurse or rule.contract,
            "back": _owner_page(rule),
            "headings": under_headings(
                ({"rule": key}, (key, title_of(kind), summary_of(kind)))
                for key, kind in RULES.items()
            ),
        }
        return render(request, "setup/rule_kinds.html", context)
    return _rule_form(request, rule, request.GET.get("kind", ""))


@page(Role.HEAD_NURSE, "GET", "POST")
def edit_rule(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    rule = get_object_or_404(ward.rules, pk=row_id)
    _may_change(request, rule)
    return _rule_form(request, rule)


@page(Role.HEAD_NURSE, "POST")
def delete_rule(request: SignedInRequest, ward: Ward, row_id: int) -> HttpResponse:
    rule = get_object_or_404(ward.rules, pk=row_id)
    _may_change(request, rule)
    with flash_errors(request, _("The rule was removed.")):
        contracts.change_rule(rule, None, None, request.user)
    return redirect(_owner_page(rule))


def _page_title(rule: Rule, kind: str) -> str:
    owner = rule.nurse or rule.contract
    if rule.roster:
        return _(
            "%(owner)s, for %(period)s only: %(kind)s",
            owner=owner,
            period=rule.roster.period,
            kind=kind,
        )
    return _("%(owner)s: %(kind)s", owner=owner, kind=kind)


def _rule_form(request: SignedInRequest, rule: Rule, key: str = "") -> HttpResponse:
    current = to_rule(rule.definition) if rule.definition else None
    kind = type(current) if current else RULES[key]
    form = RuleForm(
        posted(request), ward=rule.ward, kind=kind, rule=current, is_personal=rule.nurse is not None
    )
    if contract_hours.states_hours(rule, kind.model_fields["rule"].default):
        since = terms.usual_first_day(rule.ward)
        form.fields["since"] = first_day_of_change()
        form.initial["since"] = since if since > ALWAYS else None

    def save() -> str:
        sentence = contracts.change_rule(
            rule, form.definition, form.cleaned_data.get("since"), request.user
        )
        messages.success(request, _("Saved: %(rule)s.", rule=sentence))
        return _owner_page(rule)

    return form_page(
        request,
        form,
        save,
        ward=rule.ward,
        title=_page_title(rule, title_of(kind)),
        intro=summary_of(kind),
        back=_owner_page(rule),
        delete_url=reverse("delete_rule", args=[rule.ward_id, rule.pk]) if rule.pk else "",
    )

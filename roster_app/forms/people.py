"""People: their posts and terms, the pool, and the hospital's grades."""

import copy
import datetime as dt
from typing import Any, cast

from django import forms
from django.db.models import QuerySet
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField, PercentField, WardForm, yes_or_no
from roster_app.forms.wards import checked
from roster_app.i18n import _
from roster_app.models import Contract, Grade, Nurse, Person, Skill, Terms, Ward
from roster_app.models.people import ALWAYS
from roster_app.models.wards import SENIOR
from roster_app.services.facts.employment import employment_of, skills_on
from roster_app.services.policy.people import Policy
from roster_app.services.staff import posts, terms
from solver.i18n import N_, format_list
from solver.problem import Name

_PART_LABEL = lazy(_, str)(N_("Part of the person's hours on this ward, %%"))
_NAME_LABELS = {"name": gettext_lazy("Name"), "staff_number": gettext_lazy("Staff number")}


def first_day_of_change() -> DateField:
    return DateField(
        label=gettext_lazy("From which day does the change hold?"),
        required=False,
        help_text=gettext_lazy(
            "Earlier days stay as they were. To correct a mistake, choose the day when it began."
        ),
    )


class TermsMixin(forms.BaseForm):
    """Grade, skill and name handling for a form with `name`, `staff_number`, `grade`, `skills`."""

    def offer_terms(self, ward: Ward, held: Terms | None) -> None:
        fields, skills = cast(dict[str, Any], self.fields), ward.skills.exclude(name=SENIOR)
        usual = Grade.objects.filter(is_senior=False).first()
        self.initial.setdefault("grade", held.grade_id if held else usual and usual.pk)
        for side, name in enumerate(terms.SKILL_FIELDS):
            if name in fields and skills:
                fields[name].queryset = skills
                self.initial[name] = (
                    [s.pk for s in skills_on(ward, [held])[held.pk][side] if s in skills]
                    if held
                    else []
                )
            else:
                fields.pop(name, None)

    def clean_name(self) -> Any:
        self.cleaned_data["name"] = " ".join(self.cleaned_data["name"].split())
        return checked(self, Name, "name")

    def check_not_known(self, today: dt.date) -> None:
        """Refuse a new person whose name or number is known, until a tick says it is another."""
        name, number = (self.cleaned_data.get(field) or "" for field in _NAME_LABELS)
        if name and (known := posts.known_as(name, number)):
            self.fields["is_namesake"] = forms.BooleanField(
                label=_("This is someone else"), required=False
            )
            if not self.data.get("is_namesake"):
                self.add_error(
                    None,
                    _(
                        "Known already: %(people)s. If that is who you mean, an admin can give "
                        "them a post here under People, and their hours and leave stay together.",
                        people=format_list(posts.where_known(person, today) for person in known),
                    ),
                )


def phone_field() -> forms.CharField:
    stored = Person._meta.get_field("phone")
    return forms.CharField(
        label=gettext_lazy("Phone"),
        help_text=gettext_lazy("Head nurses and shift leads see it when they look for cover."),
        required=False,
        validators=stored.validators,
        widget=forms.TelInput,
    )


def _skills_field(label: Any, help_text: Any = "") -> forms.Field:
    return forms.ModelMultipleChoiceField(
        Skill.objects.none(),
        label=label,
        help_text=help_text,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


class NurseForm(TermsMixin, WardForm[Nurse]):
    grade = forms.ModelChoiceField(
        Grade.objects.all(), label=gettext_lazy("Grade"), empty_label=None
    )
    contract = forms.ModelChoiceField(
        Contract.objects.all(), label=gettext_lazy("Contract"), empty_label=None
    )
    share = PercentField(
        label=gettext_lazy("Share of full time, per cent"), min_value=5, max_value=200
    )
    part = PercentField(label=_PART_LABEL, min_value=0, max_value=100)
    skills = _skills_field(gettext_lazy("Skills"))
    secondary_skills = _skills_field(
        gettext_lazy("Secondary skills"),
        gettext_lazy("Skills that the nurse can work in when it is needed."),
    )
    supernumerary_until = DateField(
        label=gettext_lazy("Supernumerary until"),
        help_text=gettext_lazy("The last such day. Leave it empty if no end is known."),
        required=False,
    )
    since = first_day_of_change()
    phone = phone_field()
    field_order = (
        "name",
        "staff_number",
        "phone",
        "grade",
        "contract",
        "share",
        "part",
        *terms.SKILL_FIELDS,
        "supernumerary",
        "supernumerary_until",
        "since",
    )

    class Meta:
        model = Nurse
        fields = ("name", "staff_number", "part", "supernumerary", "first_day", "last_day")
        field_classes = {"first_day": DateField, "last_day": DateField}
        labels = {
            **_NAME_LABELS,
            "supernumerary": gettext_lazy("Supernumerary"),
            "first_day": gettext_lazy("First day"),
            "last_day": gettext_lazy("Last day"),
        }
        help_texts = {
            "supernumerary": gettext_lazy(
                "A student or new starter, who works but does not count towards cover."
            ),
            "last_day": gettext_lazy(
                "Set this when the nurse leaves. Past rosters stay as they are."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        post, ward = self.instance, self.ward
        self.shown_day = post.nearest_day(ward.today)
        held = employment_of(post.person_id).terms_on(self.shown_day) if post.pk else None
        self.stored = copy.copy(post)
        if post.pk:
            self.initial["phone"] = Policy(None, ward).phones([post.person_id]).get(post.person_id)
        self.initial["supernumerary"] = post.is_supernumerary_on(self.shown_day)
        self.initial["supernumerary_until"] = post.supernumerary_until(self.shown_day)
        self.offer_terms(ward, held)
        usual = ward.contracts.first()
        self.initial.setdefault("contract", held.contract_id if held else usual and usual.pk)
        self.initial.setdefault("share", held.share if held else 1)
        # The home ward keeps the terms; a second post has only its part of them.
        for name in ("part",) if post.part is None else ("grade", "contract", "share"):
            del self.fields[name]
        if post.pk and terms.usual_first_day(ward) > ALWAYS:
            self.initial["since"] = self.shown_day
        elif not post.pk:
            del self.fields["since"]

    def clean_staff_number(self) -> str:
        number: str = self.cleaned_data["staff_number"]
        colleagues = (
            self.ward.nurses.own()
            .exclude(person=self.instance.person_id or 0)
            .filter(last_day=None)
        )
        if number and (other := colleagues.filter(staff_number=number).first()):
            raise forms.ValidationError(_("%(nurse)s has this number.", nurse=other))
        return number and checked(self, Name, "staff_number")

    def clean(self) -> dict[str, Any] | None:
        since, last = self.cleaned_data.get("since"), self.cleaned_data.get("last_day")
        until, first = self.new_supernumerary_until, since or self.cleaned_data.get("first_day")
        if until and first and until < first:
            self.add_error("supernumerary_until", _("The last day is before the first."))
        if not self.instance.pk:
            self.check_not_known(self.ward.today)
        elif since and last and since > last and not self.errors and self.changed_terms():
            self.add_error("since", _("The post has ended by then."))
        return super().clean()

    @property
    def new_supernumerary_until(self) -> dt.date | None:
        """A last day as supernumerary that was typed just now. It implies the tick."""
        is_new = "supernumerary_until" in self.changed_data
        return self.cleaned_data.get("supernumerary_until") if is_new else None

    def new_terms(self) -> terms.TermValues:
        given = self.cleaned_data
        skills = (frozenset(s.pk for s in given.get(name, ())) for name in terms.SKILL_FIELDS)
        return terms.TermValues(given["grade"].pk, given["contract"].pk, given["share"], *skills)

    def _changes_supernumerary_until(self) -> bool:
        """Whether the date was changed. A post that lacks the field leaves it as it is."""
        return "supernumerary_until" in self.data and "supernumerary_until" in self.changed_data

    def changed_terms(self) -> dict[str, Any]:
        """The fields of `TermValues` that differ from the terms of the day that is shown.

        With an earlier day for the change, the values on the form hold from then.
        """
        person, given = self.instance.person_id, self.cleaned_data
        history = terms.histories_of([person])[person]

        def held_on(date: dt.date) -> dict[str, Any]:
            status = self.stored.is_supernumerary_on(date)
            return terms.values_on(history, date)._asdict() | {"supernumerary": status}

        shown = held_on(self.shown_day)
        values = {f"{name}_id": given[name].pk for name in ("grade", "contract") if name in given}
        values |= {name: given[name] for name in ("share", "supernumerary") if name in given}
        for name in (name for name in terms.SKILL_FIELDS if name in self.changed_data):
            values[name] = terms.with_chosen_skills(shown[name], self.ward, given[name])
        changed = {name: value for name, value in values.items() if value != shown[name]}
        if self._changes_supernumerary_until():
            until = given.get("supernumerary_until")
            changed |= {"supernumerary": bool(until or given["supernumerary"]), "until": until}
        if changed or "since" not in self.changed_data or not given["since"]:
            return changed
        then = held_on(given["since"])
        return {name: value for name, value in values.items() if value != then[name]}


class PoolMemberForm(TermsMixin, forms.ModelForm[Person]):
    grade = forms.ModelChoiceField(
        Grade.objects.all(), label=gettext_lazy("Grade"), empty_label=None
    )
    skills = _skills_field(gettext_lazy("Skills"))
    phone = phone_field()
    field_order = ("name", "staff_number", "phone", "is_agency", "grade", "skills")

    class Meta:
        model = Person
        fields = ("name", "staff_number", "phone", "is_agency", "in_pool")
        labels = {
            **_NAME_LABELS,
            "is_agency": gettext_lazy("Works through an agency, and not the bank"),
            "in_pool": gettext_lazy("Can be booked"),
        }

    def __init__(self, *args: Any, ward: Ward, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        person = self.instance
        self.ward, self.held = (
            ward,
            employment_of(person).terms_on(ward.today) if person.pk else None,
        )
        self.offer_terms(ward, self.held)
        if not person.pk:
            del self.fields["in_pool"]

    def clean(self) -> dict[str, Any] | None:
        if not self.instance.pk:
            self.check_not_known(self.ward.today)
        return super().clean()

    def values(self) -> terms.TermValues:
        held = frozenset(self.held.skills.values_list("pk", flat=True) if self.held else ())
        skills = terms.with_chosen_skills(held, self.ward, self.cleaned_data.get("skills", ()))
        return terms.TermValues(self.cleaned_data["grade"].pk, skills=skills)


class ContractOfWard(forms.ModelChoiceField[Contract]):
    def __init__(self, wards: QuerySet[Ward], label: str) -> None:
        contracts = Contract.objects.filter(ward__in=wards).select_related("ward")
        super().__init__(contracts.order_by("ward", "pk"), label=label)

    def label_from_instance(self, obj: Contract) -> str:
        return _("%(ward)s: %(contract)s", ward=obj.ward, contract=obj)


class MoveForm(forms.Form):
    first_day = DateField(label=gettext_lazy("First day there"))

    def __init__(self, *args: Any, wards: QuerySet[Ward]) -> None:
        super().__init__(*args)
        self.fields["contract"] = ContractOfWard(wards, _("New ward and contract"))


class PostForm(forms.Form):
    """A further post for a known person."""

    first_day = DateField(label=gettext_lazy("First day"))
    last_day = DateField(label=gettext_lazy("Last day"), required=False)
    part = PercentField(
        label=_PART_LABEL,
        min_value=1,
        max_value=99,
        required=False,
        help_text=gettext_lazy(
            "For a post beside the home post, whose contract then governs both. "
            "Leave it empty to make this the home post."
        ),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["contract"] = ContractOfWard(Ward.objects.all(), _("Ward and contract"))
        self.order_fields(["contract"])

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", _("The last day is before the first."))


class OtherPerson(forms.ModelChoiceField[Person]):
    def label_from_instance(self, obj: Person) -> str:
        places = dict.fromkeys([obj.staff_number, *(str(post.ward) for post in obj.posts.all())])
        details = format_list(filter(None, places)) or _("Bank and agency")
        return _("%(name)s (%(places)s)", name=obj, places=details)


class JoinForm(forms.Form):
    def __init__(self, *args: Any, person: Person) -> None:
        super().__init__(*args)
        others = (
            Person.objects.filter(is_erased=False)
            .exclude(pk=person.pk)
            .prefetch_related("posts__ward")
        )
        self.fields["other"] = OtherPerson(others, label=_("Is the same person as"))


class GradeForm(forms.ModelForm[Grade]):
    is_registered = yes_or_no(
        gettext_lazy("In the staffing return"),
        gettext_lazy("Registered nurses"),
        gettext_lazy("Not registered, such as assistants"),
    )

    class Meta:
        model = Grade
        fields = ("name", "is_senior", "is_registered")
        labels = {"name": gettext_lazy("Name"), "is_senior": gettext_lazy("Senior")}
        help_texts = {
            "is_senior": gettext_lazy(
                "People of this grade count wherever a senior nurse is needed."
            )
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = Grade.objects.exclude(pk=self.instance.pk)
        above = others.filter(rank__gt=self.instance.rank).last() if self.instance.pk else None
        self.fields["below"] = forms.ModelChoiceField(
            others,
            label=_("Ranks just below"),
            required=False,
            empty_label=_("None: it is the highest"),
            initial=above,
        )

    def clean_name(self) -> Any:
        return checked(self, Name, "name")

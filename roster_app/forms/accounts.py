"""People and API tokens."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.forms import BaseUserCreationForm, UsernameField
from django.utils import timezone
from django.utils.translation import gettext_lazy

from roster_app.forms.base import DateField
from roster_app.forms.people import phone_field
from roster_app.i18n import _, pgettext
from roster_app.models import ApiToken, Nurse, Role, Standard, User, Ward, WardPay
from roster_app.name_order import NameKey

_ACCOUNT_LABELS = {
    "username": gettext_lazy("Username"),
    "first_name": gettext_lazy("First name"),
    "last_name": gettext_lazy("Last name"),
    "email": gettext_lazy("Email address"),
}


class FirstAdminForm(BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email")
        labels = _ACCOUNT_LABELS
        help_texts = {"username": ""}

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        if not settings.PASSWORDS:
            del self.fields["password1"], self.fields["password2"]


class NurseOnWard(forms.ModelChoiceField[Nurse]):
    def label_from_instance(self, obj: Nurse) -> str:
        return _("%(ward)s: %(nurse)s", ward=obj.ward, nurse=obj)


class PersonForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email", "is_superuser", "is_active")
        labels = {
            **_ACCOUNT_LABELS,
            "is_superuser": gettext_lazy("Admin"),
            "is_active": gettext_lazy("May sign in"),
        }
        help_texts = {
            "username": "",
            "is_superuser": gettext_lazy("Sets up every ward, and manages people."),
            "is_active": "",
        }

    def __init__(self, *args: Any, editor: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        person = self.instance
        self.is_own_account = person.pk == editor.pk
        self.post = person.posts.order_by("pk").last() if person.pk else None
        free = Nurse.objects.filter(
            person__user=None, person__is_erased=False
        ) | Nurse.objects.filter(pk=self.post.pk if self.post else 0)
        self.fields["post"] = NurseOnWard(
            free.select_related("ward").order_by("ward", NameKey("name"), "id"),
            label=_("Is this nurse"),
            required=False,
            initial=self.post,
            help_text=(
                _(
                    "They then see their own shifts and their ward's "
                    "published rosters, and can ask for days off."
                )
            ),
        )
        roles = dict(person.memberships.values_list("ward", "role")) if person.pk else {}
        self.wards = list(Ward.objects.all())
        for ward in self.wards:
            self.fields[f"ward-{ward.pk}"] = forms.TypedChoiceField(
                label=_("Role on %(ward)s", ward=ward),
                choices=[
                    ("", pgettext("role", "None")),
                    (Role.NURSE, _("Sees published rosters")),
                    (Role.SHIFT_LEAD, _("Shift lead: sees Today, takes sick calls, finds cover")),
                    (Role.PAYROLL, _("Payroll: reads and downloads hours")),
                    (Role.HEAD_NURSE, _("Head nurse")),
                ],
                coerce=int,
                required=False,
                initial=roles.get(ward.pk),
            )

    def clean(self) -> dict[str, Any] | None:
        if self.is_own_account and not (
            self.cleaned_data.get("is_superuser") and self.cleaned_data.get("is_active")
        ):
            raise forms.ValidationError(
                _("You cannot take away your own access. Ask another admin.")
            )
        return super().clean()

    def roles(self) -> dict[Ward, int]:
        return {ward: role for ward in self.wards if (role := self.cleaned_data[f"ward-{ward.pk}"])}


class TokenForm(forms.ModelForm[ApiToken]):
    class Meta:
        model = ApiToken
        fields = (
            "name",
            "wards",
            "reads_payroll",
            "sends_patient_counts",
            "per_minute",
            "last_day",
        )
        field_classes = {"last_day": DateField}
        labels = {
            "name": gettext_lazy("Name"),
            "wards": gettext_lazy("Wards"),
            "reads_payroll": gettext_lazy("It may read payroll's files, with their absences"),
            "sends_patient_counts": gettext_lazy("It may send counts of patients"),
            "per_minute": gettext_lazy("Requests a minute"),
            "last_day": gettext_lazy("Last day"),
        }
        widgets = {"wards": forms.CheckboxSelectMultiple}
        help_texts = {
            "name": gettext_lazy("What will use it, such as Payroll."),
            "last_day": gettext_lazy("Leave this empty for a token that never expires."),
        }

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["per_minute"].required = False
        if not WardPay.objects.exists():
            del self.fields["reads_payroll"]
        if not Standard.objects.exists():
            del self.fields["sends_patient_counts"]

    def clean_last_day(self) -> Any:
        if (day := self.cleaned_data["last_day"]) and day < timezone.localdate():
            raise forms.ValidationError(_("That day is past."))
        return day

    def clean_per_minute(self) -> int:
        return int(self.cleaned_data["per_minute"] or self.instance.per_minute)


class AccountForm(forms.Form):
    language = forms.ChoiceField(
        label=gettext_lazy("Language"),
        choices=lambda: [("", _("The same as my browser")), *settings.LANGUAGES],
        required=False,
        widget=forms.Select({"translate": "no"}),
        help_text=gettext_lazy("For pages, emails and your calendar."),
    )
    phone = phone_field()

    def __init__(self, *args: Any, is_staff: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_staff:
            del self.fields["phone"]


class SignInForm(auth_forms.AuthenticationForm):
    username = UsernameField(
        label=_ACCOUNT_LABELS["username"], widget=forms.TextInput({"autofocus": True})
    )
    own_device = forms.BooleanField(
        label=gettext_lazy("This is my own device"),
        help_text=gettext_lazy("Nurses without a further role then stay signed in for days."),
        required=False,
    )


class CodeForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("Code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none"}),
    )


class NewAuthenticatorForm(CodeForm):
    """Asks for the password too, so that nobody locks a colleague out from an open session."""

    password = forms.CharField(
        label=gettext_lazy("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, user: User, *args: Any) -> None:
        super().__init__(*args)
        self.user = user

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError(_("That is not your password."))


class AddressForm(forms.Form):
    email = forms.EmailField(label=gettext_lazy("Email address"), max_length=254)

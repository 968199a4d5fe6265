"""People and API tokens."""

from typing import Any

from django import forms
from django.contrib.auth.forms import BaseUserCreationForm

from roster_app.models import ApiToken, Nurse, Role, User, Ward


class FirstAdminForm(BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email")
        help_texts = {"username": ""}


class NurseOnWard(forms.ModelChoiceField[Nurse]):
    def label_from_instance(self, obj: Nurse) -> str:
        return f"{obj.ward}: {obj}"


class PersonForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email", "is_superuser", "is_active")
        labels = {"is_superuser": "Admin", "is_active": "May sign in"}
        help_texts = {
            "username": "",
            "is_superuser": "Sets up every ward, and manages people.",
            "is_active": "",
        }

    def __init__(self, *args: Any, editor: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        person = self.instance
        self.is_herself = person.pk == editor.pk
        self.post = person.posts.order_by("pk").last() if person.pk else None
        free = Nurse.objects.filter(user=None) | Nurse.objects.filter(
            pk=self.post.pk if self.post else 0
        )
        self.fields["post"] = NurseOnWard(
            free.select_related("ward").order_by("ward", "name"),
            label="She is this nurse",
            required=False,
            initial=self.post,
            help_text=(
                "She then sees her own shifts and her ward's "
                "published rosters, and can ask for days off."
            ),
        )
        roles = dict(person.memberships.values_list("ward", "role")) if person.pk else {}
        self.wards = list(Ward.objects.all())
        for ward in self.wards:
            self.fields[f"ward-{ward.pk}"] = forms.TypedChoiceField(
                label=f"Role on {ward}",
                choices=[
                    ("", "None"),
                    (Role.NURSE, "Sees published rosters"),
                    (Role.HEAD_NURSE, "Head nurse"),
                ],
                coerce=int,
                required=False,
                initial=roles.get(ward.pk),
            )

    def clean(self) -> dict[str, Any] | None:
        if self.is_herself and not (
            self.cleaned_data.get("is_superuser") and self.cleaned_data.get("is_active")
        ):
            raise forms.ValidationError("You cannot take away your own access. Ask another admin.")
        return super().clean()

    def save(self, commit: bool = True) -> User:
        if not self.instance.pk:
            self.instance.set_unusable_password()
        person = super().save(commit)
        person.memberships.all().delete()
        for ward in self.wards:
            if role := self.cleaned_data[f"ward-{ward.pk}"]:
                person.memberships.create(ward=ward, role=role)
        if (post := self.cleaned_data["post"]) != self.post:
            person.posts.set([post] if post else [])
        return person


class TokenForm(forms.ModelForm[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ("name", "wards", "per_minute")
        widgets = {"wards": forms.CheckboxSelectMultiple}
        help_texts = {"name": "What will use it, such as Payroll."}

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["per_minute"].required = False

    def clean_per_minute(self) -> int:
        return int(self.cleaned_data["per_minute"] or self.instance.per_minute)


class ForgottenForm(forms.Form):
    email = forms.EmailField()

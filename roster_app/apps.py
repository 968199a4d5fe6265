from django.apps import AppConfig
from django.utils.translation import get_language

from solver.i18n import take_language_from


class RosterAppConfig(AppConfig):
    name = "roster_app"

    def ready(self) -> None:
        take_language_from(get_language)

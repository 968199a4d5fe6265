from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import get_language

from solver.i18n import take_language_from


class RosterAppConfig(AppConfig):
    name = "roster_app"

    def ready(self) -> None:
        take_language_from(get_language)
        post_migrate.connect(_finish_upgrade, sender=self)


def _finish_upgrade(**_signal: object) -> None:
    from roster_app.services.upgrade import finish_upgrade

    finish_upgrade()

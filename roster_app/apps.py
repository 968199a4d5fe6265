from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.translation import get_language

from roster_app import name_order
from solver.i18n import take_language_from


class RosterAppConfig(AppConfig):
    name = "roster_app"

    def ready(self) -> None:
        take_language_from(get_language)
        connection_created.connect(name_order.add_to_sqlite)
        post_migrate.connect(_finish_upgrade, sender=self)


def _finish_upgrade(**_signal: object) -> None:
    from roster_app.services.upgrade.steps import finish_upgrade

    finish_upgrade()

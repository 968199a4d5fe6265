"""Text that is stored as a key and values, and read in the language of whoever reads it."""

from typing import Any

from django.db import models

import roster_app.i18n  # noqa: F401  Registers the catalogue that stored keys refer to.
from solver.i18n import from_stored, to_stored


class MessageField(models.JSONField[Any, Any]):
    """Holds a `Message`, a plain string, or JSON data with messages anywhere in it."""

    def get_prep_value(self, value: Any) -> Any:
        return super().get_prep_value(to_stored(value))

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return from_stored(super().from_db_value(value, expression, connection))

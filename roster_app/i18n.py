"""The application's gettext, for sentences made at run time. It reads Django's own catalogue.

Unlike Django's, it fills named places and returns a `Message`, which can be stored and later read
in another language. Labels that are made at import use Django's `gettext_lazy`.
"""

from pathlib import Path

from solver.i18n import Catalogue

APPLICATION = Catalogue("django", Path(__file__).parent / "locale")
_, ngettext, pgettext = APPLICATION.gettext, APPLICATION.ngettext, APPLICATION.pgettext

"""The staff table: every person of a ward as a row of cells, saved together."""

from roster_app.forms.staff_table.pasting import paste_into
from roster_app.forms.staff_table.table import StaffTable

__all__ = ["StaffTable", "paste_into"]

"""A person's row in the staff table."""

import functools
import json
from dataclasses import dataclass, field

from roster_app.forms.staff_table.cells import Cells
from roster_app.models import Nurse
from roster_app.services.staff.staff_table import Details

_SUPERNUMERARY = "supernumerary"


@dataclass
class Row:
    key: str
    """The post's id, or for a new person "n" and a number."""
    cells: Cells
    seen: Cells
    """The stored cells that the user has been shown. A new row keeps its answers here."""
    post: Nurse | None = None
    stored: Details | None = None
    is_deleted: bool = False
    errors: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @functools.cached_property
    def marks(self) -> dict[str, str]:
        """The class of each cell that is wrong or not saved yet. Ask only once all is checked."""
        return dict.fromkeys(self.changed if self.post else (), "changed") | dict.fromkeys(
            self.errors, "wrong"
        )

    @property
    def changed(self) -> list[str]:
        return [name for name, text in self.cells.items() if text != self.seen.get(name)]

    @property
    def seen_json(self) -> str:
        return json.dumps(self.seen, ensure_ascii=False, separators=(",", ":"))

    @property
    def is_supernumerary(self) -> bool:
        """Whether a new person will work without counting as cover."""
        return _SUPERNUMERARY in self.seen

    def make_supernumerary(self) -> None:
        self.seen[_SUPERNUMERARY] = "yes"

    @property
    def is_second_post(self) -> bool:
        return bool(self.post and self.post.part is not None)

    @property
    def is_blank(self) -> bool:
        typed = ("name", "number", "skills", "arrangements", "email")
        return not self.post and not any(self.cells[name].strip() for name in typed)

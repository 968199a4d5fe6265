"""The demo: six wards around today, with fictional nurses."""

from roster_app.services.demo.fiction import fictional_names
from roster_app.services.demo.loading import (
    first_ward,
    is_first_ward,
    is_loaded,
    load_demo,
    publish_first_roster,
)
from roster_app.services.demo.paper_wards import WARDS, fictional_ward

__all__ = [
    "WARDS",
    "fictional_names",
    "fictional_ward",
    "first_ward",
    "is_first_ward",
    "is_loaded",
    "load_demo",
    "publish_first_roster",
]

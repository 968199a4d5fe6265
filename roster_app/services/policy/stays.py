"""Which ward answers for a person, and for which days."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from roster_app.models import Nurse


class Stay(NamedTuple):
    """The time for which a ward answers for someone, through one of their own posts."""

    post: Nurse
    first: dt.date
    last: dt.date
    """The post's days. They have no limit for someone whom no other ward knows."""
    has_begun: bool
    is_over: bool
    """Whether another post has taken over. A leaver's last stay is never over."""

    @property
    def is_present(self) -> bool:
        return self.has_begun and not self.is_over

    def overlaps(self, first: dt.date, last: dt.date) -> bool:
        return self.first <= last and first <= self.last

    def holds(self, first: dt.date, last: dt.date) -> bool:
        return self.first <= first and last <= self.last


def stays_of(posts: Sequence[Nurse]) -> list[Stay]:
    """The stays of one person, from all of their posts. A guest's post gives none."""
    own = {
        post: (post.first_day or dt.date.min, post.last_day or dt.date.max)
        for post in posts
        if not post.is_guest
    }
    is_shared, stays = len({post.ward_id for post in posts}) > 1, []
    for post, (first, last) in own.items():
        today = post.ward.today
        has_begun = first <= today or not any(other < first for other, _last in own.values())
        is_over = last < today and any(other > last for _first, other in own.values())
        days = (first, last) if is_shared else (dt.date.min, dt.date.max)
        stays.append(Stay(post, *days, has_begun, is_over))
    return stays


def home_post(posts: Sequence[Nurse]) -> Nurse | None:
    """The post whose ward keeps a person's terms today. None for someone of the bank alone."""

    def rank(stay: Stay) -> tuple[object, ...]:
        return stay.is_over, stay.post.part is not None, not stay.has_begun, stay.first

    stays = stays_of(posts)
    return min(stays, key=rank).post if stays else None

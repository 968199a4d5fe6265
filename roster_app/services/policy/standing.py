"""How an account stands to people: through which wards, and in which roles."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from roster_app.models import Nurse, Person, Role, User, Ward
from roster_app.services.policy.stays import Stay, stays_of


class Standing:
    def __init__(self, user: User | None, only: Ward | None = None) -> None:
        """Without a user, the product itself acts, and may do anything.

        With `only`, the rights are those of that ward's head nurse, whatever else the user is.
        """
        self.user, self._only = user, only
        self._is_unlimited = not only and (user is None or user.is_superuser)
        self._posts: dict[int, list[Nurse]] = {}

    def load(self, person_ids: Iterable[int]) -> None:
        """Read many people's posts in one query. They are kept for as long as this object."""
        if missing := set(person_ids) - self._posts.keys():
            found = defaultdict(list)
            posts = Nurse.objects.filter(person__in=missing).select_related("person")
            for post in posts.prefetch_related("ward"):
                found[post.person_id].append(post)
            self._posts |= {pk: found[pk] for pk in missing}

    def posts_of(self, person_id: int) -> list[Nurse]:
        self.load([person_id])
        return self._posts[person_id]

    def _stays(self, person_id: int, role: Role) -> list[Stay]:
        return [stay for stay in stays_of(self.posts_of(person_id)) if self._has(role, stay.post)]

    def _has(self, role: Role, post: Nurse) -> bool:
        return self._is_unlimited or self._roles.get(post.ward_id) in role.included_in

    def _is_of_the_bank(self, post: Nurse, first: dt.date, last: dt.date) -> bool:
        """Whether no ward employs a guest on these days, nor will."""
        posts = self.posts_of(post.person_id)
        return not any(own.overlaps(first, None) for own in posts if not own.is_guest)

    def _is_own(self, person_id: int) -> bool:
        return person_id == self._own_person

    @cached_property
    def _own_person(self) -> int | None:
        own = Person.objects.filter(user=self.user) if self.user else Person.objects.none()
        return own.values_list("pk", flat=True).first()

    @cached_property
    def _roles(self) -> dict[int, int]:
        if self._only:
            return {self._only.pk: Role.HEAD_NURSE}
        return dict(self.user.memberships.values_list("ward", "role")) if self.user else {}

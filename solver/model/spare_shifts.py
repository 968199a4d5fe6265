"""Spreads the hours that demand does not need, as evenly as people can work them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from solver.model.apportion import Claim, apportion
from solver.model.capacity import Capacity, Extent
from solver.ward.duties import OFF, DutySet


class Post(NamedTuple):
    """Shifts that are staffed together on one day, whatever the skills."""

    day: int
    label: str
    shifts: tuple[str, ...]
    seconds: float
    """The seconds that one nurse works there."""
    wanted: int
    room: float
    """How many more it can take. Nights and shifts on call take none."""
    is_by_time: bool
    spare: float = 0
    """The post's part of the spare shifts."""
    most_spare: float = 0
    """Its part if those whose limits leave a choice work the most, and not the least."""


class SpareShifts:
    def __init__(self, posts: Sequence[Post], capacity: Capacity, *, weekdays_first: bool) -> None:
        self.posts, self.capacity, self.weekdays_first = posts, capacity, weekdays_first
        contexts = capacity.contexts
        self.nurses = [n for n, context in enumerate(contexts) if not context.is_supernumerary]
        self.supply = [capacity.seconds(nurse) for nurse in self.nurses]
        self.unpopular = set(contexts[0].period.on([*contexts[0].weekend, "holiday"]))
        self.claims = self._claims()

    def spread(self) -> list[Post]:
        """The posts with their parts of the spare shifts."""
        least, most = [own.least for own in self.supply], [own.most for own in self.supply]
        fewest = self._shifts(least)
        highest = fewest if most == least else self._shifts(most)
        return [
            post._replace(spare=min(low, high), most_spare=max(low, high))
            for post, low, high in zip(self.posts, fewest, highest, strict=True)
        ]

    def _shifts(self, supply: Sequence[float]) -> list[float]:
        """Each post's spare shifts, if the nurses work so many seconds."""
        spare = sum(supply) - sum(post.wanted * post.seconds for post in self.posts)
        shares = dict(enumerate(apportion(self.claims, spare)))
        unpopular = [n for n, post in enumerate(self.posts) if post.day in self.unpopular]
        ordinary = [n for n, post in enumerate(self.posts) if post.day not in self.unpopular]
        even = sum(shares[n] for n in unpopular)
        if spare > 0 and unpopular and ordinary:
            left_over = spare - self._room(ordinary, supply).most
            wished = max(left_over, 0 if self.weekdays_first else even)
            if (amount := self._room(unpopular, supply).clamp(wished)) != even:
                for group, total in ((unpopular, amount), (ordinary, spare - amount)):
                    claims = [self.claims[n] for n in group]
                    shares |= zip(group, apportion(claims, total), strict=True)
        return [round(shares[n] / (post.seconds or 1), 6) for n, post in enumerate(self.posts)]

    def _room(self, group: Sequence[int], supply: Sequence[float]) -> Extent:
        """The spare seconds that must, and that can, be worked on the days of these posts."""
        posts, capacity = [self.posts[n] for n in group], self.capacity
        work = capacity.work((post.day for post in posts), capacity.duties.seconds)
        extents = [capacity.extent(nurse, work) for nurse in self.nurses]
        wanted = sum(post.wanted * post.seconds for post in posts)
        # Someone whose amount of work nothing states can still take on what is wanted.
        able = sum(min(e.most, own or e.most) for e, own in zip(extents, supply, strict=True))
        most = min(able - wanted, sum(self.claims[n].most for n in group))
        forced = max(
            sum(e.least for e in extents) - wanted, sum(self.claims[n].least for n in group)
        )
        return Extent(forced, max(forced, most))

    def _claims(self) -> list[Claim]:
        """Each post's claim to spare seconds, within what its day's people can and must work."""
        by_day = defaultdict(list)
        for post in self.posts:
            by_day[post.day].append(post)
        likely = self.capacity.staff.likely
        return [
            Claim(post.seconds, extent.least * post.seconds, extent.most * post.seconds)
            for day, posts in by_day.items()
            for choices in [Counter(likely[nurse][day] for nurse in self.nurses)]
            for post, extent in zip(posts, self._extents(posts, choices), strict=True)
        ]

    def _extents(self, posts: Sequence[Post], choices: Counter[DutySet]) -> list[Extent]:
        """The least and most spare shifts of one day's posts. `choices` counts people's duties."""
        duties, claims = self.capacity.duties, []
        for post in posts:
            own = duties.named(*post.shifts)
            able = sum(number for choice, number in choices.items() if choice & own)
            bound = sum(number for choice, number in choices.items() if choice <= own)
            least = min(max(0, bound - post.wanted), post.room)
            claims.append(Claim(1, least, max(least, min(able - post.wanted, post.room))))
        rooms = [claim.most for claim in claims]
        if duties.per_day == 1 and not any(post.is_by_time for post in posts):
            present = sum(number for choice, number in choices.items() if choice != {OFF})
            if (room := present - sum(post.wanted for post in posts)) < sum(rooms):
                rooms = apportion(claims, room)
        return [Extent(claim.least, room) for claim, room in zip(claims, rooms, strict=True)]

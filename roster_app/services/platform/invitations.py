"""Inviting a whole ward at once."""

import re
from typing import NamedTuple

from django.db.models.functions import Lower

from roster_app.models import Nurse, User, Ward
from roster_app.services.platform import accounts
from roster_app.services.platform.writing import lock, writing


class Candidates(NamedTuple):
    """The ward's present and coming staff who have no account."""

    ready: list[Nurse]
    without_address: list[Nurse]
    address_in_use: list[Nurse]
    """Staff whose address an account or colleague has. It never proves whose an account is."""


def candidates(ward: Ward) -> Candidates:
    posts = ward.nurses.own().exclude(last_day__lt=ward.today).filter(person__user=None)
    one_each = {post.person_id: post for post in posts.select_related("person")}.values()
    names = User.objects.values_list(Lower("email"), Lower("username"))
    taken = {name for both in names for name in both}
    found = Candidates([], [], [])
    for post in one_each:
        address = post.person.email.lower()
        if not address:
            found.without_address.append(post)
        elif taken & {address, _username(address)}:
            found.address_in_use.append(post)
        else:
            found.ready.append(post)
            taken |= {address, _username(address)}
    return found


@writing()
def invite_all(ward: Ward, admin: User) -> list[tuple[User, bool]]:
    """Invite the ward's staff. Returns each new account, and whether its link goes by mail."""
    lock(ward)
    invited = []
    for post in candidates(ward).ready:
        first, _space, last = post.name.rpartition(" ")
        address = post.person.email
        user = User(username=_username(address), email=address, first_name=first, last_name=last)
        accounts.save_person(user, {}, post, (), admin)
        invited.append((user, accounts.mail_invitation(user)))
    return invited


def _username(address: str) -> str:
    """A username from the address, which its owner will not forget, less any barred characters."""
    return re.sub(r"[^\w.@+-]", "", address.lower())[:150]

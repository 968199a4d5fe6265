"""`wardroster sign-in-link`: the way back in."""

import argparse
import os

from django.conf import settings

from roster_app.i18n import _
from solver.i18n import format_list
from solver.problem import InputError
from wardroster.installation import installation


def print_link(options: argparse.Namespace) -> int:
    with installation():
        from roster_app.models import User
        from roster_app.services.platform import links

        active = User.objects.filter(is_active=True)
        if (user := active.filter(username=options.username).first()) is None:
            raise InputError(
                _(
                    "no account that may sign in is called %(name)s; the admins are: %(admins)s",
                    name=repr(options.username),
                    admins=format_list(a.username for a in active.filter(is_superuser=True)) or "–",
                )
            )
        address = settings.PUBLIC_URL or f"http://127.0.0.1:{os.environ.get('PORT') or 8000}"
        print(_("Open this address within fifteen minutes. It works once:"))
        print(f"  {address}{links.entry_path(user)}")
    return 0

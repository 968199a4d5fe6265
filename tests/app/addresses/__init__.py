"""Every address, by the subjects of `roster_app.urls`.

A line is the name of an address, its arguments, its methods, and who is let in.
"""

from tests.app.addresses import accounts, finding, live, own, pay, rosters, setup, staffing


def table(ward, roster, post, admin):
    """`roster` is published, and `post` is the visiting nurse's."""
    # Signing out is the last line of the accounts.
    for subject in (rosters, setup, own, pay, staffing, finding, live, accounts):
        yield from subject.lines(ward, roster, post, admin)

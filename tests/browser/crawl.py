"""Following links to one page of each kind."""

from urllib.parse import urlsplit

from django.urls import resolve

DOWNLOADS = {"export_ward", "export_roster", "report_file", "person_file", "feed", "schema"}
OWN_LINKS = """links => links
    .filter((link) => link.origin === location.origin)
    .map((link) => link.pathname + link.search)"""


def kind_of(address):
    """A URL's name, with the section or the kind that it is for."""
    match = resolve(urlsplit(address).path)
    if match.url_name == "help_page":
        return (match.url_name,)
    return match.url_name, *(match.kwargs[key] for key in ("name", "kind") if key in match.kwargs)


def crawl(page, addresses, seen):
    """Opens these and all that they lead to, and yields each kind that was not yet in `seen`."""
    waiting = list(addresses)
    while waiting:
        address = waiting.pop(0)
        if (kind := kind_of(address)) in seen or kind[0] in DOWNLOADS or "/api/" in address:
            continue
        seen.add(kind)
        assert page.goto(address).status == 200, address
        if (arrived := kind_of(page.url)) != kind and arrived in seen:
            continue
        seen.add(arrived)
        waiting += page.locator("a[href]").evaluate_all(OWN_LINKS)
        yield "-".join(kind)

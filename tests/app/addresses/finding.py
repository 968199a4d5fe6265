from tests.app.addresses.verdicts import ANY_HEAD, ANYONE, GET


def lines(ward, roster, post, admin):
    queries = ("", "a", "zzz", roster.start)
    return [
        ("all_settings", [], GET, ANY_HEAD),
        *((f"search?q={query}", [], GET, ANY_HEAD) for query in queries),
        ("help", [], GET, ANYONE),
        ("help_page", ["tutorial.md"], GET, ANYONE),
    ]

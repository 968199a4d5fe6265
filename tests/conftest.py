"""Which tests share a process, and which `make test` leaves to `make test-slow`."""

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        group = item.path.stem
        if "browser" in item.fixturenames:
            group = "browser"
        elif "site" in item.fixturenames:
            group = "site"
        item.add_marker(pytest.mark.xdist_group(group))
        if item.path.parent.name == "system" or item.path.stem == "test_every_page":
            item.add_marker(pytest.mark.slow)

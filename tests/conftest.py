"""Which tests share a process: those that share a server or another costly fixture."""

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

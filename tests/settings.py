"""The product's settings, kept away from any real installation that the environment points at.

TEST_DATABASE_URL and TEST_REDIS_URL run the tests on PostgreSQL and Redis.
"""

import atexit
import os
import shutil
import tempfile

os.environ["WARDROSTER_DATA"] = tempfile.mkdtemp(prefix="wardroster-test-")
atexit.register(shutil.rmtree, os.environ["WARDROSTER_DATA"], ignore_errors=True)
for name in list(os.environ):
    if name.startswith(
        ("SMTP_", "OIDC_", "WARDROSTER_URL", "WARDROSTER_SECRET", "WARDROSTER_PASS")
    ):
        del os.environ[name]
for name in ("DATABASE_URL", "REDIS_URL"):
    os.environ[name] = os.environ.get(f"TEST_{name}", "")
# Playwright keeps an event loop running in the tests' thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from roster_app.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

"""The product's settings, kept away from any real installation that the environment points at."""

import atexit
import os
import shutil
import tempfile

os.environ["WARDROSTER_DATA"] = tempfile.mkdtemp(prefix="wardroster-test-")
atexit.register(shutil.rmtree, os.environ["WARDROSTER_DATA"], ignore_errors=True)
for name in ("REDIS_URL", "SMTP_HOST", "WARDROSTER_URL"):
    os.environ.pop(name, None)
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
# Playwright keeps an event loop running in the tests' thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from roster_app.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

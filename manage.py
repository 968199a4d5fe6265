#!/usr/bin/env python
"""Django's commands, such as `migrate`, `shell` and `changepassword`."""

import os

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_app.settings")
    execute_from_command_line()

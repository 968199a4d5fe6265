import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_app.settings")
application = get_wsgi_application()
# Import the views now, so that the first request does not wait for them.
get_resolver().check()
# A large ward's rules are many small objects that all live on, and collecting as often as by
# default takes a third of the time to build them.
gc.set_threshold(10_000)

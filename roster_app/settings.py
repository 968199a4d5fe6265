"""Settings. Everything that an installation can change comes from the environment."""

import os
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import django_stubs_ext

from roster_app import environment, logs
from roster_app.data_folder import IN_CHECKOUT, PACKAGE, data_folder, stored_secret

django_stubs_ext.monkeypatch()

DATA = data_folder()
ASSETS = PACKAGE.parent if IN_CHECKOUT else PACKAGE
SECRET_KEY = os.environ.get("WARDROSTER_SECRET_KEY") or stored_secret(DATA / "secret-key")
DEBUG = False

PUBLIC_URL = os.environ.get("WARDROSTER_URL", "").rstrip("/")
"""The address that people use. Links in emails are made from it, never from a request."""
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += filter(None, [urlsplit(PUBLIC_URL).hostname, os.environ.get("WARDROSTER_HOST")])
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if PUBLIC_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    AXES_CLIENT_IP_CALLABLE = "roster_app.middleware.address_behind_proxy"
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_FAILURE_VIEW = "roster_app.views.sent_forms.stale_form"

INSTALLED_APPS = [
    "roster_app",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "roster_app.middleware.idle_limit",
    "roster_app.middleware.LanguageMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "roster_app.middleware.content_security_policy",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "roster_app.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "roster_app.templatetags.components",
                "roster_app.templatetags.formats",
                "roster_app.templatetags.navigation",
                "roster_app.templatetags.whitespace",
            ],
        },
    }
]
FORM_RENDERER = "roster_app.forms.base.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
# An import's preview carries its file, of up to 10 MB, as text.
DATA_UPLOAD_MAX_MEMORY_SIZE = 15_000_000

DATABASES: dict[str, Any] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA / "wardroster.sqlite3",
        # Immediate transactions queue for the lock; deferred ones fail when they try to upgrade.
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL",
        },
    }
}
if os.environ.get("DATABASE_URL"):
    DATABASES["default"] = dj_database_url.config()
    if "postgresql" in DATABASES["default"]["ENGINE"]:
        DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
# A cursor on the server would not outlive its transaction behind a pool such as PgBouncer.
DATABASES["default"] |= {
    "CONN_MAX_AGE": 300,
    "CONN_HEALTH_CHECKS": True,
    "DISABLE_SERVER_SIDE_CURSORS": True,
}
BACKUPS = DATA / "backups"
DAILY_BACKUPS = int(os.environ.get("WARDROSTER_BACKUPS") or 14)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "roster_app.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "today"
PASSWORDS = os.environ.get("WARDROSTER_PASSWORDS") != "0"
OIDC_ISSUER = os.environ.get("OIDC_ISSUER", "")
OIDC_CLIENT_ID = os.environ.get("OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.environ.get("OIDC_CLIENT_SECRET", "")
OIDC_SCOPES = os.environ.get("OIDC_SCOPES", "")
OIDC_AUTH_METHOD = os.environ.get("OIDC_AUTH_METHOD", "")
OIDC_SIGN_OUT = os.environ.get("OIDC_SIGN_OUT") or "1"
OIDC_NAME = os.environ.get("OIDC_NAME", "")
# By name and address together: a whole ward may share one address, and one name many.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_VERBOSE = False

LANGUAGE_CODE = "en-gb"
# Each under its own name. A browser that asks for any other English gets the first.
LANGUAGES = [
    ("en-gb", "English (UK)"),
    ("en-us", "English (US)"),
    ("de", "Deutsch"),
    ("es", "Español"),
]
# Templates write ids and CSS numbers bare. Numbers for people go through `format_number`.
USE_THOUSAND_SEPARATOR = False
TIME_ZONE = "UTC"
USE_TZ = True

EMAIL_HOST = os.environ.get("SMTP_HOST", "")
EMAIL_PORT = int(os.environ.get("SMTP_PORT") or 587)
EMAIL_HOST_USER = os.environ.get("SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("SMTP_PASSWORD", "")
EMAIL_USE_SSL = EMAIL_PORT == 465 or os.environ.get("SMTP_TLS") == "implicit"
EMAIL_USE_TLS = not EMAIL_USE_SSL and os.environ.get("SMTP_TLS") != "0"
EMAIL_BACKEND = "roster_app.services.platform.smtp.Backend"
DEFAULT_FROM_EMAIL = environment.sender(os.environ.get("SMTP_FROM") or "wardroster@localhost")
SMTP_CONNECTIONS = int(os.environ.get("SMTP_CONNECTIONS") or 3)
SMTP_HELO = os.environ.get("SMTP_HELO", "")

# Those of Chrome, Firefox, Safari and Edge. A leading dot takes in the hosts below a name.
_PUSH_SERVICES = "fcm.googleapis.com .push.services.mozilla.com .push.apple.com .notify.windows.com"
PUSH_HOSTS = (os.environ.get("WARDROSTER_PUSH_HOSTS") or _PUSH_SERVICES).replace(",", " ").split()

OPTIMISER_THREADS = int(os.environ.get("WARDROSTER_THREADS") or 0) or None

REDIS_URL, QUEUE_FOLDER = os.environ.get("REDIS_URL", ""), DATA / "queue"
CELERY_BROKER_URL = environment.verified(REDIS_URL) or "filesystem://localhost"
CELERY_BROKER_TRANSPORT = None if REDIS_URL else "roster_app.folder_queue:Transport"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = (
    # A person is waiting for the answer, so sending must fail quickly.
    {"socket_connect_timeout": 2, "socket_timeout": 3, "max_retries": 0}
    if REDIS_URL
    else {
        "data_folder_in": str(QUEUE_FOLDER),
        "data_folder_out": str(QUEUE_FOLDER),
        "polling_interval": 0.1,
    }
)
CELERY_TASK_DEFAULT_QUEUE = "personal"
CELERY_TASK_QUEUES: dict[str, Any] = {
    queue: {"exchange": queue, "routing_key": queue} for queue in ("personal", "batch")
}
CELERY_WORKER_POOL = "solo"
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["roster_app.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["roster_app.api.authentication.HasToken"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_THROTTLE_CLASSES": ["roster_app.api.throttling.TokenThrottle"],
    "EXCEPTION_HANDLER": "roster_app.api.errors.handle",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Wardroster",
    "DESCRIPTION": "The published rosters of the wards that a token is for. Drafts never appear.",
    "VERSION": "1",
    "PATH_CONVERTER_OVERRIDES": {"id": {"type": "integer", "minimum": 1}},
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = logs.LOGGING

"""The exchange with the OpenID Connect provider: the code flow with PKCE, through Authlib."""

import logging
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import DjangoIntegration, DjangoOAuth2App
from authlib.integrations.requests_client import OAuth2Session
from django.conf import settings
from django.http import HttpRequest
from joserfc.errors import JoseError
from requests import RequestException
from requests.adapters import HTTPAdapter

from roster_app.i18n import _
from roster_app.services.errors import Refused

logger = logging.getLogger(__name__)

_SECONDS = 10
_SIGNATURES = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
"""The accepted algorithms: only those that use the provider's private key, whatever it offers."""


class Answer(NamedTuple):
    subject: str
    purpose: dict[str, Any]
    """The `purpose` that was given to `start`."""


def start(request: HttpRequest, return_to: str, purpose: dict[str, Any], *, afresh: bool) -> str:
    """The provider's address to go to. With `afresh` it asks even someone who is signed in."""
    with _refusing():
        client = _client()
        asked = client.create_authorization_url(return_to, prompt="login" if afresh else None)
    client.save_authorize_data(request, redirect_uri=return_to, purpose=purpose, **asked)
    return str(asked["url"])


def finish(request: HttpRequest) -> Answer:
    """Who the provider says this is. Raises `Refused` unless all of its answer holds."""
    sessions = DjangoIntegration("provider")
    if (asked := sessions.get_state_data(request.session, request.GET.get("state"))) is None:
        raise Refused(_("That sign-in was not begun here, or is over. Please try again."))
    with _refusing():
        client = _client()
        required = {
            "iss": {"essential": True, "value": client.server_metadata["issuer"]},
            "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
        }
        token = client.authorize_access_token(request, claims_options=required)
        subject = token["id_token"] and token["userinfo"]["sub"]
        if not (isinstance(subject, str) and 0 < len(subject) < 256 and subject.isprintable()):
            raise ValueError("the subject cannot be used")
    return Answer(subject, asked["purpose"])


@contextmanager
def _refusing() -> Iterator[None]:
    """Turn a failed exchange into `Refused`, and log the reason for whoever runs the server."""
    try:
        yield
    except RequestException as error:
        logger.warning("The sign-on provider cannot be reached: %r", error)
        raise Refused(
            _("The hospital's sign-in service cannot be reached. Please try again later.")
        ) from None
    except (AuthlibBaseError, JoseError, LookupError, RuntimeError, TypeError, ValueError) as error:
        logger.warning("Single sign-on was refused: %r", error)
        raise Refused(
            _("The hospital's sign-in service did not confirm who you are. Please try again.")
        ) from None


def _client() -> Any:
    """A new client for each step, so that the provider's new keys and addresses count at once."""
    issuer = settings.OIDC_ISSUER.rstrip("/")
    client = _Client(
        DjangoIntegration("provider"),
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid",
            "code_challenge_method": "S256",
            "default_timeout": _SECONDS,
        },
    )
    metadata = client.load_server_metadata()
    if str(metadata["issuer"]).rstrip("/") != issuer:
        raise ValueError(f"the provider calls itself {metadata['issuer']}, unlike OIDC_ISSUER")
    metadata["id_token_signing_alg_values_supported"] = _SIGNATURES
    methods = metadata.get("token_endpoint_auth_methods_supported", ())
    # In the body where it may be, since providers disagree on how a header's secret is escaped.
    if settings.OIDC_CLIENT_SECRET and "client_secret_post" in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
    return client


class _SystemTrust(HTTPAdapter):
    """Trusts the system's authorities and SSL_CERT_FILE, as mail and Redis do."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        super().init_poolmanager(*args, ssl_context=ssl.create_default_context(), **options)


class _Session(OAuth2Session):  # type: ignore[misc]
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.mount("https://", _SystemTrust())


class _Client(DjangoOAuth2App):  # type: ignore[misc]
    client_cls = _Session

"""The exchange with the OpenID Connect provider: the code flow with PKCE, through Authlib."""

import logging
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from authlib.common.errors import AuthlibBaseError
from authlib.common.urls import add_params_to_uri
from authlib.integrations.django_client import DjangoIntegration, DjangoOAuth2App
from authlib.integrations.requests_client import OAuth2Session
from django.conf import settings
from django.http import HttpRequest
from joserfc.errors import JoseError
from requests import RequestException

from roster_app.i18n import _
from roster_app.services.errors import Refused
from roster_app.services.platform.trust import SystemTrust

logger = logging.getLogger(__name__)

_SECONDS = 10
_SIGNATURES = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
"""The accepted algorithms: only those that use the provider's private key, whatever it offers."""


class Answer(NamedTuple):
    subject: str
    purpose: dict[str, Any]
    """The `purpose` that was given to `start`."""
    name: str
    """The person's name and address, as far as the provider gives them."""
    lasting_id: str
    is_fresh: bool
    """Whether the provider checked who this is during this visit, and not at an earlier one."""
    sign_out_address: str


def start(
    request: HttpRequest,
    return_to: str,
    purpose: dict[str, Any],
    *,
    afresh: bool,
    named: bool = False,
) -> str:
    """The provider's address to go to.

    With `afresh` it is told to ask even someone who is signed in, and with `named` to give a name.
    """
    with _refusing():
        client = _client()
        offered = client.server_metadata.get("scopes_supported", ()) if named else ()
        usual = [scope for scope in ("profile", "email") if scope in offered]
        scopes = dict.fromkeys(["openid", *(settings.OIDC_SCOPES.split() or usual)])
        demands = {"prompt": "login", "max_age": "0"} if afresh else {}
        asked = client.create_authorization_url(return_to, scope=" ".join(scopes), **demands)
    known = {"purpose": purpose, "began": time.time()}
    client.save_authorize_data(request, redirect_uri=return_to, **known, **asked)
    return str(asked["url"])


def finish(request: HttpRequest, sign_in_page: str) -> Answer:
    """Who the provider says this is. Raises `Refused` unless all of its answer holds."""
    sessions = DjangoIntegration("provider")
    if (asked := sessions.get_state_data(request.session, request.GET.get("state"))) is None:
        raise not_begun_here()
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
        claims = token["userinfo"]
        return Answer(
            subject,
            asked["purpose"],
            _name_in(claims)
            or (_ask_for_name(client, token) if "user" in asked["purpose"] else ""),
            _text(claims, "oid"),
            _is_fresh(claims, time.time() - asked.get("began", time.time())),
            _sign_out_address(client.server_metadata, token["id_token"], sign_in_page),
        )


def not_begun_here() -> Refused:
    return Refused(_("That sign-in was not begun here, or is over. Please try again."))


def _text(claims: Mapping[str, Any], name: str) -> str:
    value = claims.get(name)
    return value[:255] if isinstance(value, str) and value.isprintable() else ""


def _name_in(claims: Mapping[str, Any]) -> str:
    address = _text(claims, "email") or _text(claims, "preferred_username")
    return ", ".join(filter(None, (_text(claims, "name"), address)))


def _ask_for_name(client: Any, token: Any) -> str:
    """Some providers give a name only at their UserInfo address. Linking goes on without one."""
    with suppress(RequestException, AuthlibBaseError, LookupError, TypeError, ValueError):
        if (claims := client.userinfo(token=token))["sub"] == token["userinfo"]["sub"]:
            return _name_in(claims)
    return ""


def _is_fresh(claims: Mapping[str, Any], seconds_away: float) -> bool:
    """Both times are the provider's, so it does not matter how its clock differs from ours."""
    checked_at = claims.get("auth_time")
    return isinstance(checked_at, int | float) and claims["iat"] - checked_at <= seconds_away + 2


def _sign_out_address(metadata: Mapping[str, Any], id_token: str, sign_in_page: str) -> str:
    address = _text(metadata, "end_session_endpoint")
    if settings.OIDC_SIGN_OUT == "0" or not address.startswith(("https://", "http://")):
        return ""
    query = {"id_token_hint": id_token, "client_id": settings.OIDC_CLIENT_ID}
    # Only on request: a provider shows an error for an address that is not registered with it.
    if settings.OIDC_SIGN_OUT == "return":
        query["post_logout_redirect_uri"] = sign_in_page
    return str(add_params_to_uri(address, query))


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
    if settings.OIDC_AUTH_METHOD:
        client.client_kwargs["token_endpoint_auth_method"] = settings.OIDC_AUTH_METHOD
    # In the body where it may be, since providers disagree on how a header's secret is escaped.
    elif settings.OIDC_CLIENT_SECRET and "client_secret_post" in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
    return client


class _Session(OAuth2Session):  # type: ignore[misc]
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.mount("https://", SystemTrust())


class _Client(DjangoOAuth2App):  # type: ignore[misc]
    client_cls = _Session

"""An OpenID Connect provider on loopback, which can be told to answer wrongly."""

import base64
import contextlib
import functools
import hashlib
import json
import secrets
import select
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jws
from joserfc.jwk import RSAKey

CLIENT_ID, CLIENT_SECRET = "wardroster", "a-secret"
_PAGE = """<!DOCTYPE html><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><input name="subject"><button>Continue</button></form>"""


@functools.cache
def key(_whose):
    return RSAKey.generate_key(2048, {"kid": "1"})


def _base64(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


class Provider(ThreadingHTTPServer):
    """Whoever comes says who they are. `claims` and `signer` change the ID tokens that follow."""

    def __init__(self, host="127.0.0.1", tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.issuer = f"{'https' if tls else 'http'}://{host}:{self.server_address[1]}"
        self.claims, self.signer, self.codes = {}, "provider", {}
        self.metadata = {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.issuer}/authorize",
            "token_endpoint": f"{self.issuer}/token",
            "jwks_uri": f"{self.issuer}/keys",
            "id_token_signing_alg_values_supported": ["RS256", "none"],
        }
        self.settings = {
            "OIDC_ISSUER": self.issuer,
            "OIDC_CLIENT_ID": CLIENT_ID,
            "OIDC_CLIENT_SECRET": CLIENT_SECRET,
        }

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def authorise(self, address, subject):
        """Where the browser is sent back to."""
        asked = dict(parse_qsl(urlsplit(address).query))
        assert (asked["response_type"], asked["client_id"]) == ("code", CLIENT_ID)
        self.asked = asked
        self.codes[code := secrets.token_hex()] = asked, subject
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def tokens(self, sent, authorization):
        asked, subject = self.codes.pop(sent["code"], (None, None))
        basic = base64.b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
        is_client = authorization == f"Basic {basic}" or sent.get("client_secret") == CLIENT_SECRET
        self.secret_came_in = "header" if authorization else "body"
        challenge = _base64(hashlib.sha256(sent["code_verifier"].encode()).digest())
        if not (asked and is_client) or (challenge, sent["redirect_uri"]) != (
            asked["code_challenge"],
            asked["redirect_uri"],
        ):
            return {"error": "invalid_grant"}
        now = int(time.time())
        claims = {"iss": self.issuer, "sub": subject, "aud": CLIENT_ID, "nonce": asked["nonce"]}
        claims |= {"iat": now, "exp": now + 600, "auth_time": now} | self.claims
        payload = json.dumps({name: value for name, value in claims.items() if value is not None})
        tokens = {"access_token": "unused", "token_type": "Bearer"}
        if self.signer == "nobody":
            header = _base64(b'{"alg":"none","kid":"1"}')
            tokens["id_token"] = f"{header}.{_base64(payload.encode())}."
        elif self.signer:
            header = {"alg": "RS256", "kid": "1"}
            tokens["id_token"] = jws.serialize_compact(header, payload, key(self.signer))
        return tokens


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path.startswith("/authorize"):
            self._answer(200, _PAGE, {"Content-Type": "text/html"})
        elif self.path == "/keys":
            self._json({"keys": [key("provider").as_dict(private=False)]})
        else:
            self._json(self.server.metadata)

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if self.path == "/token":
            self._json(self.server.tokens(sent, self.headers["Authorization"]))
        else:
            self._answer(303, "", {"Location": self.server.authorise(self.path, sent["subject"])})

    def _json(self, data):
        status = 400 if "error" in data else 200
        self._answer(status, json.dumps(data), {"Content-Type": "application/json"})

    def _answer(self, status, body, headers):
        self.send_response(status)
        for name, value in (headers | {"Content-Length": str(len(body))}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


class _Tunnel(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        self.server.tunnels += 1
        with socket.create_connection(self.server.provider.server_address) as provider:
            self.send_response(200)
            self.end_headers()
            ends = {self.connection: provider, provider: self.connection}
            while data := (ready := select.select(list(ends), [], [])[0][0]).recv(65536):
                ends[ready].sendall(data)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def tunnel(provider):
    """An HTTPS proxy on loopback, which leads to this provider and nowhere else."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Tunnel) as proxy:
        proxy.provider, proxy.tunnels = provider, 0
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()

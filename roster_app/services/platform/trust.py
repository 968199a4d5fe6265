"""Which certificates are trusted when the product calls another server over HTTPS."""

import ssl
from typing import Any

from requests.adapters import HTTPAdapter


class SystemTrust(HTTPAdapter):
    """Trusts the system's authorities and SSL_CERT_FILE, as mail and Redis do."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        super().init_poolmanager(*args, ssl_context=ssl.create_default_context(), **options)

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        trust = ssl.create_default_context()
        return super().proxy_manager_for(proxy, ssl_context=trust, **options)

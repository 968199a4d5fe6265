"""Parsers for settings from the environment. This is imported before Django is set up."""

import re
from email.errors import MessageError
from email.headerregistry import Address
from urllib.parse import parse_qsl, urlencode, urlsplit

_NAME_AND_ADDRESS = re.compile(r'\s*"?(.*?)"?\s*<([^<>]*)>\s*')


def sender(text: str) -> str:
    """Format a sender for a From header, with its name quoted. Other text stays as it is."""
    return str(parse_sender(text) or text)


def parse_sender(text: str) -> Address | None:
    """Reads `address` or `Name <address>`, whatever the name holds."""
    found = _NAME_AND_ADDRESS.fullmatch(text)
    name, address = found.groups() if found else ("", text)
    try:
        return Address(name.replace('\\"', '"'), addr_spec=address.strip())
    except (ValueError, LookupError, MessageError):
        return None


def verified(redis_url: str) -> str:
    """Turn on the certificate check in a `rediss` address, which kombu makes only if told to."""
    parts = urlsplit(redis_url)
    if parts.scheme != "rediss":
        return redis_url
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    is_checked = options["ssl_cert_reqs"] not in ("none", "CERT_NONE")
    options.setdefault("ssl_check_hostname", str(is_checked))
    return parts._replace(query=urlencode(options)).geturl()

"""Takes the passwords and tokens out of URLs, before they are shown, sent or stored.

What is left still tells two files apart: `https://erp/export?table=orders&token=***`.
"""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, unquote

HIDDEN = "***"
SHORTEST_SECRET = 4
"""Characters. A shorter one is hidden within its URL only, or it would riddle the words around."""

URL_IN_TEXT = re.compile(r"(?<![a-z0-9+.-])[a-z0-9+.-]+://\S*[^\s.,:;'\"`)\]>]", re.IGNORECASE)
WHOLE_URL = re.compile(r"[a-z0-9+.:-]+://|[^\s/:@]+:\S*@[\w.-]+(:\d+)?$", re.IGNORECASE)
CHAIN = re.compile(r"::(?=[a-z0-9+.-]+://)", re.IGNORECASE)
"""As in fsspec's `zip://orders.csv::s3://bucket/night.zip`."""
HOST = re.compile(r"([^/:@]*|(localhost|[^/:@]*\.[^/:@]*|\[[^/@]*\]):\d+)(/|$)")
PARAMETER = re.compile(r"(?<=[?&#;])([\w.%-]+)=([^&#]*)")
SECRET_NAME = re.compile("token|key|secret|pass|pwd|sig|auth|cred|code|session|jwt|ticket", re.I)
PLAIN_VALUE = re.compile(r"[A-Z]?[a-z_]{0,15}(\.[a-z.]{2,8})?|[\d-]{1,10}|\{date[^}]*\}")
TOKEN_IN_PATH = re.compile(r"(?<=/)[\w-]{20,}(?=[/?#]|$)")
RANDOM_RUN = re.compile(r"(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{16}", re.IGNORECASE)


def redact_url(url: str) -> str:
    """One URL, or an address with no scheme, without its secrets. A plain path is unchanged."""
    return _replace_secrets(url, lambda secret: HIDDEN)


def redact(text: str, *urls: str | None) -> str:
    """Text without the secrets of any URL in it.

    Name the `urls` that were in use when a library wrote the text, since it may quote a secret
    apart from its URL.
    """
    for secret in sorted({s for url in urls if url for s in _secrets(url)}, key=len, reverse=True):
        text = text.replace(secret, HIDDEN)
    return URL_IN_TEXT.sub(lambda url: redact_url(url[0]), text) if "://" in text else text


def redact_values(value: Any) -> Any:
    """A copy of nested dicts and lists, such as dumped settings, with every text redacted."""
    if isinstance(value, str):
        return redact_url(value) if WHOLE_URL.match(value) else redact(value)
    if isinstance(value, dict):
        return {redact_values(key): redact_values(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(redact_values, value))
    return value


def _secrets(url: str) -> set[str]:
    """Each secret of a URL, in the spellings that a library may give it."""
    found: set[str] = set()

    def note(secret: str) -> str:
        found.update([secret, unquote(secret), quote(secret, safe=""), repr(secret)[1:-1]])
        # A parser ends a password at the first character that should have been escaped.
        found.update(re.split("[/?#@:]", secret))
        return secret

    _replace_secrets(url, note)
    return {secret for secret in found if len(secret) >= SHORTEST_SECRET}


def _replace_secrets(url: str, replace: Callable[[str], str]) -> str:
    if not WHOLE_URL.match(url.strip()):
        return url
    return "::".join(_replace_in_link(link, replace) for link in CHAIN.split(url.strip()))


def _replace_in_link(url: str, replace: Callable[[str], str]) -> str:
    scheme, separator, rest = url.partition("://") if "://" in url else ("", "", url)
    login = ""
    if "@" in rest and not HOST.match(rest):
        # A password may hold a / or an @ of its own, so it runs to the last @ before the query.
        query = PARAMETER.search(rest, rest.index("@"))
        end = rest.rindex("@", 0, query.start() if query else len(rest))
        user, colon, password = rest[:end].partition(":")
        if colon:
            login = f"{user}:{replace(password)}@"
        else:
            is_container = scheme.lower().startswith(("abfs", "wasb", "az"))
            login = f"{user if is_container else replace(user)}@"
        rest = rest[end + 1 :]

    def parameter(match: re.Match[str]) -> str:
        name, value = match.groups()
        is_plain = PLAIN_VALUE.fullmatch(value) and not SECRET_NAME.search(name)
        return f"{name}={value if is_plain else replace(value)}"

    if scheme.lower().endswith(("http", "https")):
        rest = TOKEN_IN_PATH.sub(
            lambda part: replace(part[0]) if RANDOM_RUN.search(part[0]) else part[0], rest
        )
    return f"{scheme}{separator}{login}{PARAMETER.sub(parameter, rest)}"

"""Keeps users' text from becoming a link or a mention in a chat or a mail reader.

Each service has its own markup and its own escapes, and all of them link a bare address. None finds
either across a zero-width space, and the text looks the same.
"""

import re

BREAK = "\N{ZERO WIDTH SPACE}"
NOT_DOMAINS = (
    *("csv", "tsv", "txt", "gz", "xlsx", "xml", "parquet", "json", "toml", "html", "duckdb"),
    *("part", "address", "cores", "cron", "path", "timezone", "unusual", "volume", "weight"),
)
"""Endings of files and settings. These stay whole, so that they can be copied out of an alert."""
LINK = re.compile(
    rf"""
    :(?=//)                                               # https://host
    | (?<=\w)\.(?!(?:{"|".join(NOT_DOMAINS)})\b)(?=[^\W\d_]{{2,}}\b)  # host.com
    | (?<=www)\.
    | \](?=[(\[:])                                        # Markdown's [text](target)
    | [@\#](?=\w)                                         # @everyone, #channel, name@host
    """,
    re.VERBOSE | re.IGNORECASE,
)


def without_links(text: str) -> str:
    """For text whose angle brackets are escaped afterwards."""
    return LINK.sub(rf"\g<0>{BREAK}", text)


def inert(text: str) -> str:
    """For any service. Angle brackets hold mentions: `<!here>`, `<users/all>`, `<at>Ann</at>`."""
    return without_links(text.encode(errors="replace").decode()).replace("<", f"<{BREAK}")

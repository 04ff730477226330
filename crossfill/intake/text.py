"""Turns text in any encoding, with any line ending, into UTF-8 with line feeds."""

import codecs
import re
from typing import NamedTuple

from crossfill.errors import InputError

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF8: "UTF-8",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
FALLBACK = "Windows-1252"
SAMPLE_BYTES = 1 << 20


class Text(NamedTuple):
    data: bytes
    encoding: str
    doubtful: bool
    """Whether Windows-1252 was assumed for text that does not look like it."""


def to_utf8(data: bytes, other_encoding: str | None = None) -> Text:
    """Decode by what the bytes show, and else as `other_encoding` or Windows-1252."""
    encoding = _evident_encoding(data)
    doubtful = False
    if encoding is None and other_encoding is None:
        # Western text has lone accented letters. Runs of them are another script, or stray UTF-8.
        doubtful = bool(re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]", data[:SAMPLE_BYTES]))
    encoding = encoding or other_encoding or FALLBACK
    if encoding != "UTF-8" or data.startswith(codecs.BOM_UTF8):
        data = _decode(data, encoding).encode().removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Old systems end a file with Ctrl-Z and a page with a form feed.
    return Text(data.rstrip(b"\x1a").replace(b"\f", b""), encoding, doubtful)


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            return None
    return "UTF-8"


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"line {line} holds the byte 0x{data[error.start]:02X}, which is not {encoding} text. "
            'Save the file as UTF-8, or name its encoding in crossfill.toml: encoding = "cp1250" '
            "under [files], for example."
        ) from None

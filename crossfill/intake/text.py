"""Turns text in any encoding, with any line ending, into UTF-8 with line feeds."""

import codecs
import io
import re
from contextlib import suppress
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
CHUNK = 1 << 18


class Text(NamedTuple):
    data: bytes
    encoding: str
    doubtful: bool
    """Whether Windows-1252 was assumed for text that does not look like it."""


def to_utf8(data: bytes, other_encoding: str | None = None) -> Text:
    """Decode by what the bytes show, and else as `other_encoding` or Windows-1252."""
    if encoding := _marked_encoding(data):
        return Text(_decode(data, encoding), encoding, doubtful=False)
    with suppress(UnicodeDecodeError):
        return Text(_transcode(data, "UTF-8"), "UTF-8", doubtful=False)
    encoding = other_encoding or FALLBACK
    # Western text has lone accented letters. Runs of them are another script, or stray UTF-8.
    doubtful = not other_encoding and re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]", data[:CHUNK])
    return Text(_decode(data, encoding), encoding, bool(doubtful))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return None


def _decode(data: bytes, encoding: str) -> bytes:
    try:
        return _transcode(data, encoding)
    except UnicodeError:
        line = data.decode(encoding, "replace").partition("\ufffd")[0].count("\n") + 1
        raise InputError(
            f"line {line} holds a byte that is not {encoding} text. Save the file as UTF-8, or "
            'name its encoding in crossfill.toml: encoding = "cp1250" under [files], for example.'
        ) from None


def _transcode(data: bytes, encoding: str) -> bytes:
    if encoding != "UTF-8" or b"\r" in data or not data.isascii():
        reader, utf8 = io.TextIOWrapper(io.BytesIO(data), encoding), io.BytesIO()
        utf8.write(reader.read(1).removeprefix("\ufeff").encode())
        while chunk := reader.read(CHUNK):
            utf8.write(chunk.encode())
        data = utf8.getvalue()
    # Old systems end a file with Ctrl-Z and a page with a form feed.
    return data.rstrip(b"\x1a").replace(b"\f", b"")

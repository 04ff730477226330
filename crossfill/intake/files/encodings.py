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
STRAY_BYTES = "crossfill.stray_bytes"
CHUNK = 1 << 18
SAMPLE_BYTES = 1 << 22


class Text(NamedTuple):
    data: bytes
    encoding: str
    doubt: str | None = None
    """A warning, if some letters may have been misread."""


def to_utf8(data: bytes, other_encoding: str | None = None) -> Text:
    """Decode by what the bytes show, and else as `other_encoding` or Windows-1252."""
    if encoding := _marked_encoding(data):
        return Text(_decode(data, encoding), encoding)
    with suppress(UnicodeDecodeError):
        return Text(_transcode(data, "UTF-8"), "UTF-8")
    if other_encoding:
        return Text(_decode(data, other_encoding), other_encoding)
    sample = data[:SAMPLE_BYTES].decode(errors="replace")
    stray = sample.count("\ufffd")
    if len(sample) - len(sample.encode("ascii", "ignore")) > 2 * stray:
        doubt = (
            f"line {_first_bad_line(data, 'UTF-8')} holds a byte that is not UTF-8, as the rest "
            f"is. Such bytes were read as {FALLBACK}. If the file has another encoding, name it "
            "with files.encoding."
        )
        return Text(_transcode(data, "UTF-8", errors=STRAY_BYTES), "UTF-8", doubt)
    # Western text has lone accented letters. Runs of them are another script.
    if re.search(rb"[\x80-\xff]{3}", data[:SAMPLE_BYTES]):
        doubt = (
            f"it is not UTF-8 and was read as {FALLBACK}, which may have garbled its letters. "
            "Name its encoding with files.encoding."
        )
        return Text(_decode(data, FALLBACK), FALLBACK, doubt)
    return Text(_decode(data, FALLBACK), FALLBACK)


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(FALLBACK, "replace"), error.end


codecs.register_error(STRAY_BYTES, _read_stray_bytes)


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
        line = _first_bad_line(data, encoding)
        raise InputError(
            f"line {line} holds a byte that is not {encoding} text. Save the file as UTF-8, or "
            'name its encoding in crossfill.toml: encoding = "cp1250" under [files], for example.'
        ) from None


def _first_bad_line(data: bytes, encoding: str) -> int:
    before = data.decode(encoding, "replace").partition("\ufffd")[0]
    return max(before.count("\n"), before.count("\r")) + 1


def _transcode(data: bytes, encoding: str, errors: str = "strict") -> bytes:
    if encoding != "UTF-8" or b"\r" in data or not data.isascii():
        reader, utf8 = io.TextIOWrapper(io.BytesIO(data), encoding, errors), io.BytesIO()
        utf8.write(reader.read(1).removeprefix("\ufeff").encode())
        while chunk := reader.read(CHUNK):
            utf8.write(chunk.encode())
        data = utf8.getvalue()
    # Old systems end a file with Ctrl-Z and a page with a form feed.
    return data.rstrip(b"\x1a").replace(b"\f", b"")

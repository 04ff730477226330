"""Opens a file by what it holds, whatever its name says."""

import hashlib
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.files import archives, limits
from crossfill.intake.files.encodings import to_utf8
from crossfill.intake.files.headers import MissingColumnsError, WantedColumns
from crossfill.intake.files.layout.plain_rows import plain_rows
from crossfill.intake.files.members import as_parts, chosen_parts, setting, table_named
from crossfill.intake.files.sheets.sheet import Sheet
from crossfill.intake.files.sheets.workbook import read_workbook
from crossfill.intake.files.text.delimited import read_delimited
from crossfill.intake.raw import RawFile
from crossfill.schemas.settings import Settings
from crossfill.schemas.settings.files import FileFormat
from crossfill.schemas.tables import TABLES

READABLE = (
    *(".csv", ".tsv", ".txt", ".gz", ".zip"),
    *(".parquet", ".xlsx", ".xlsm", ".xls", ".ods"),
)
PARTED = ("_SUCCESS", "part-*.parquet", "*=*/")
"""What the writers of a table in parts leave in its folder."""
PARQUET = b"PAR1"
XLS = b"\xd0\xcf\x11\xe0"
MARKUP = re.compile(
    rb"(?i)\s*(?:<[?!]|<(?:html|head|body|meta|style|div|table|(?:ss:)?workbook)[\s>]|mime-version)"
)


def is_table(path: Path) -> bool:
    """Whether a file, or a folder of parts, has the name of one that can be read."""
    # A broken link is a file that cannot be read, not one to pass over.
    if path.suffix.lower() in READABLE:
        return path.is_file() or path.is_dir() or not path.exists()
    is_named = path.name.lower() in TABLES or any(any(path.glob(sign)) for sign in PARTED)
    return is_named and any(path.rglob("*.parquet"))


def digest_of(path: Path) -> str:
    """The SHA-256 of a file, or of a folder's parts. It raises OSError."""
    if path.is_dir():
        found = archives.folder_parts(path)
        return _joint_digest({name: digest_of(part) for name, part in found.items()})
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_file(path: Path, name: str, table: str, settings: Settings) -> tuple[RawFile, str]:
    """A file's cells, and the SHA-256 of the very bytes that they came from."""
    mapping = {k: v for k, v in getattr(settings.columns, table).items() if isinstance(v, str)}
    files, digest = read_path(
        path, name, WantedColumns(table, mapping), settings.files.format_of(table)
    )
    if len(files) > 1:
        raise InputError('it holds several tables. Choose one with sheet = "...".')
    return files[0], digest


def read_path(
    path: Path, name: str, wanted: WantedColumns, file_format: FileFormat
) -> tuple[list[RawFile], str]:
    """The cells of a file or a folder, and the SHA-256 of the very bytes that they came from."""
    with _reading():
        paths = archives.folder_parts(path) if path.is_dir() else {"": path}
        limits.check_size(sum(each.stat().st_size for each in paths.values()))
        contents = {part: each.read_bytes() for part, each in paths.items()}
    digests = {part: hashlib.sha256(data).hexdigest() for part, data in contents.items()}
    if "" in contents:
        return read_bytes(contents.pop(""), name, wanted, file_format), digests[""]
    if any(data.startswith(PARQUET) for data in contents.values()):
        return _read_parquet(contents, name, wanted, file_format), _joint_digest(digests)
    members = {part: partial(contents.pop, part) for part in contents}
    return _read_members(members, name, wanted, file_format), _joint_digest(digests)


def read_bytes(
    data: bytes, name: str, wanted: WantedColumns, file_format: FileFormat, *, packed: bool = False
) -> list[RawFile]:
    """The cells of a file, or of each sheet or member of it. `packed` says that it is in a zip."""
    if data.startswith(archives.GZIP):
        data = archives.gunzip(data)
    if data.startswith(PARQUET):
        return _read_parquet({"": data}, name, wanted, file_format)
    if (sheets := sheets_in(data, file_format.encoding)) is not None:
        return read_workbook(name, sheets, wanted, file_format)
    if data.startswith(archives.ZIP):
        if packed:
            raise InputError("it is a zip file within another. Unpack it.")
        with archives.opened_zip(data) as archive:
            members = {each: partial(archive.read, each) for each in archive.namelist()}
            return _read_members(members, name, wanted, file_format)

    limits.check_stream(io.BytesIO(data), is_text=True)
    text = to_utf8(data, file_format.encoding)
    del data
    if not text.data or text.data.isspace():
        raise InputError("it is empty. Export it again, with a header even if it has no rows.")
    if (zero := text.data.find(b"\0")) >= 0:
        line = text.data.count(b"\n", 0, zero) + 1
        raise InputError(
            f"line {line} holds a zero byte: it is damaged or not text. Export it again."
        )
    try:
        file = plain_rows(*read_delimited(name, text, wanted), wanted, file_format)
    except InputError as error:
        raise type(error)(f"{error}\nAlso, {text.doubt}" if text.doubt else str(error)) from None
    return [replace(file, warnings=(*file.warnings, text.doubt)) if text.doubt else file]


def sheets_in(data: bytes, encoding: str | None) -> list[Sheet] | None:
    """The sheets of a workbook in any format, or None if it is no workbook."""
    # Each of the readers that are imported late brings a library that is slow to import.
    if MARKUP.match(data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
        from crossfill.intake.files.sheets.markup import markup_sheets

        return markup_sheets(data, encoding)
    names = archives.member_names(data)
    if "content.xml" in names:
        from crossfill.intake.files.sheets.ods import ods_sheets

        with archives.opened_zip(data) as archive:
            return ods_sheets(archive.read("content.xml"))
    if data.startswith(XLS) or any(each.lower().startswith("xl/workbook.") for each in names):
        from crossfill.intake.files.sheets.excel import excel_sheets

        if not names:
            return excel_sheets(data, None)
        with archives.opened_zip(data):
            # The sheets' markings are read later, from an archive that stays open.
            return excel_sheets(data, zipfile.ZipFile(io.BytesIO(data)))
    return None


def tables_among(members: Iterable[str]) -> list[str]:
    """The files of a zip or a folder that may hold a table."""
    names = sorted(filter(archives.is_part, members))
    return [each for each in names if each.lower().endswith(READABLE) or len(names) == 1]


def _read_parquet(
    contents: Mapping[str, bytes], name: str, wanted: WantedColumns, file_format: FileFormat
) -> list[RawFile]:
    from crossfill.intake.files.parquet import read_parquet

    return [plain_rows(*read_parquet(name, contents, wanted), wanted, file_format)]


def _read_members(
    members: Mapping[str, Callable[[], bytes]],
    name: str,
    wanted: WantedColumns,
    file_format: FileFormat,
) -> list[RawFile]:
    """The table among several files: in those named for it, or else all that have its columns."""
    table, chosen = wanted.table, file_format.sheet
    if not (names := tables_among(members)):
        raise InputError(f"it holds no file whose name ends in {', '.join(READABLE)}.")
    if len(names) == 1 and chosen not in (names[0], names):
        chosen = None  # It names a sheet of the one workbook.
    elif chosen is not None:
        names = chosen_parts(names, chosen, table, "file")
        file_format = file_format.model_copy(update={"sheet": None})
    names = [each for each in names if chosen or table_named(each) in (table, None)] or names
    own = [each for each in names if chosen or table_named(each) == table]
    files, unread, size = {}, {}, 0
    for member in own or names:
        try:
            data = members[member]()
            data = archives.gunzip(data) if data.startswith(archives.GZIP) else data
            limits.check_unpacked_size(size := size + archives.unpacked_size(data))
            if data or len(names) == 1 or own:
                for file in read_bytes(data, name, wanted, file_format, packed=True):
                    files[member + file.name.removeprefix(name)] = replace(
                        file, form=f"{member} in it, {file.form}"
                    )
        except InputError as error:
            if own or not isinstance(error, MissingColumnsError):
                raise InputError(f"{member} in it: {error}") from None
            unread[member] = error
    if not files:
        member, fault = next(iter(unread.items()), (names[0], "it is empty. Export it again."))
        raise MissingColumnsError(f"{member} in it: {fault}")
    found = as_parts(name, files, were_chosen=chosen is not None)
    left = [each for each in names if each in unread or (own and each not in own)]
    if left := [each for each in left if "readme" not in each.lower()]:
        read = [each for each in own or names if each not in unread]
        warning = (
            f"{', '.join(left)} in it {'was' if len(left) == 1 else 'were'} not read. If that is "
            f"right, set {setting(table, read)}. If not, list all the files to read there."
        )
        found[0] = replace(found[0], warnings=(*found[0].warnings, warning))
    return found


def _joint_digest(digests: Mapping[str, str]) -> str:
    listed = "".join(f"{digest} {name}\n" for name, digest in digests.items())
    return hashlib.sha256(listed.encode(errors="replace")).hexdigest()


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"it cannot be read ({error.strerror}). Check that it is there and its permissions."
        ) from None

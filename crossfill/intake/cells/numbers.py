"""Reads numbers in the one style that their file uses."""

from collections.abc import Collection, Mapping, Sequence

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import TABLES, column_types

MARKS = {".": "point", ",": "comma"}
USUAL_MARK: Mapping[str | None, str] = {",": ".", ";": ","}
"""The decimal mark that goes with a delimiter."""
CURRENCY = (
    r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|KRW|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL"
    r"|MXN|ZAR|kr\.?|zł|Kč|Ft|Fr\.)"
)
RESIDUE = 1e-6
"""What sums of floats leave on a whole number, as in 69.99999999999999."""
LOOKALIKES = dict(
    zip("−–－\u00a0\u202f\u2009’０１２３４５６７８９．，％", "---   '0123456789.,%", strict=True)
)


def numeric_columns(file: RawFile) -> list[str]:
    """The file's columns that hold numbers."""
    columns = TABLES[file.table].columns
    return [name for name in file.headers if columns[name].dtype.type.is_numeric()]


class Numbers:
    """The numeric columns of a file's rows, under each of the two styles."""

    def __init__(
        self,
        file: RawFile,
        rows: pl.DataFrame,
        columns: Sequence[str] | None = None,
        whole: Collection[str] = (),
    ) -> None:
        """Read the table's own columns, or `columns`, of which those in `whole` count units."""
        self._file, self._rows = file, rows
        types = column_types(file.table)
        self._whole = {*whole, *(name for name, dtype in types.items() if dtype == pl.Int64)}
        self._plain: dict[str, pl.Series] = {}
        self._styled: dict[str, pl.DataFrame] = {}
        for column in numeric_columns(file) if columns is None else columns:
            text = pl.col(column)
            stored = pl.col(native(column)) if native(column) in rows.columns else pl.lit(False)
            plain = rows.select(
                pl.when(stored)
                .then(text.cast(pl.Float64, strict=False))
                .otherwise(text.cast(pl.Int64, strict=False))
            ).to_series()
            self._plain[column] = plain
            if plain.null_count() > rows[column].null_count():
                others = rows.select("line", text=column).filter(plain.is_null()).drop_nulls()
                spellings = others.group_by("text").agg(pl.min("line"), cells=pl.len())
                self._styled[column] = _read_both_ways(spellings, self._sign(column))

    def values(self, column: str, mark: str) -> pl.Series:
        """A column as floats, with nulls where a cell is not a finite number in that style."""
        values = self._plain[column]
        if (styled := self._styled.get(column)) is not None:
            values = values.fill_null(
                self._rows[column].replace_strict(
                    styled["text"], styled[MARKS[mark]], default=None, return_dtype=pl.Float64
                )
            )
        value = pl.col(column)
        if column in self._whole:
            value = (
                pl.when((value - value.round()).abs() < RESIDUE)
                .then(value.round())
                .otherwise(value)
            )
        finite = pl.when(pl.col(column).is_finite()).then(value)
        return values.to_frame(column).select(finite).to_series()

    def needing_other_mark(self, column: str, mark: str) -> list[str]:
        """The cells that would be numbers if the file had the other style."""
        if (styled := self._styled.get(column)) is None:
            return []
        readable = pl.coalesce(*MARKS.values()).is_not_null()
        return styled.filter(readable, pl.col(MARKS[mark]).is_null())["text"].to_list()

    def decimal_mark(self) -> str:
        """The mark that the file's numbers show, or an InputError if it matters and none do."""
        usual = USUAL_MARK.get(self._file.delimiter)
        if not self._styled:
            return usual or "."
        cells = pl.concat(
            styled.with_columns(
                column=pl.lit(column),
                whole=pl.lit(column in self._whole),
                plain=pl.lit(self._plain[column].count()),
                plain_not_zero=pl.lit((self._plain[column] != 0).sum()),
            )
            for column, styled in self._styled.items()
        )
        point, comma = pl.col("point"), pl.col("comma")
        only_point = cells.filter(point.is_not_null(), comma.is_null())["cells"].sum()
        only_comma = cells.filter(comma.is_not_null(), point.is_null())["cells"].sum()
        doubtful = cells.filter(point != comma)
        if doubtful.is_empty() or (only_point > 0) != (only_comma > 0):
            if only_point == only_comma:
                return usual or "."
            return "." if only_point > only_comma else ","
        if usual and not only_point and _delimiter_settles(doubtful, usual):
            return usual
        first = doubtful.sort("line", "column").row(0, named=True)
        raise InputError(
            f"{self._file.name}, line {first['line']}: column {self._file.label(first['column'])}: "
            f"{first['text']!r} is ambiguous. It could be {first['point']:.12g} or "
            f"{first['comma']:.12g}, and nothing in the file settles it. Under "
            f'[files.{self._file.table}] in crossfill.toml, set decimal_mark = "." for the first '
            'or decimal_mark = "," for the second.'
        )

    def _sign(self, column: str) -> str | None:
        declared = TABLES[self._file.table].columns.get(column)
        return declared.metadata.get("sign") if declared else "any"


def _delimiter_settles(doubtful: pl.DataFrame, usual: str) -> bool:
    """Whether cells like `1.234` can safely be read in the style that goes with the delimiter."""
    other = "," if usual == "." else "."
    as_usual, as_other = pl.col(MARKS[usual]), pl.col(MARKS[other])
    # Only the usual style makes whole units of "1,234" between commas, or 1.234 between semicolons.
    counts = doubtful.filter("whole", as_usual % 1 == 0)
    if not counts.filter(as_other % 1 != 0).is_empty():
        # But among 20.000 and 40.000, a lone 12.500 may be something that is sold by length.
        thousands = pl.col("cells").filter(as_other % 1 == 0).sum()
        plain = pl.first("plain_not_zero")
        padded = (thousands > 0) & ((plain == 0) | (2 * thousands >= plain + pl.sum("cells")))
        return not counts.group_by("column").agg(padded=padded)["padded"].any()
    # 1.234 between commas is the world's plainest CSV. But 12.000 units beside a bare 40 is odd.
    odd = pl.col("whole") & (pl.col("plain") > 0) & (as_usual % 1 == 0)
    return usual == "." and doubtful.filter(odd | pl.col("text").str.contains(",")).is_empty()


def _read_both_ways(spellings: pl.DataFrame, sign: str | None) -> pl.DataFrame:
    """Add the value of each `text` with a decimal `point`, and with a decimal `comma`."""
    text = pl.col("text").str.replace_many(LOOKALIKES)
    # Exports guard a cell that a spreadsheet would take for a formula: '-4 or ="-4".
    text = text.str.replace(r"""^'|^="(.+)"$""", "${1}")
    if sign in ("money", "any"):
        text = text.str.replace(rf"^([-+(]?) ?{CURRENCY} ?| ?{CURRENCY}([-)]?)$", "${1}${2}")
    if sign in ("percent", "any"):
        # As an exponent, 33.3% is exactly the same float as 0.333.
        text = text.str.replace(r" ?%$", "e-2")
    text = text.str.replace(r"^\(([^()]+)\)$|^([^-+]+?) ?-$", "-${1}${2}")

    def value(mark: str, group: str) -> pl.Expr:
        grouped = "|".join(
            [f"[1-9][0-9]{{0,2}}(?:[{each}][0-9]{{3}})+" for each in (group, " ", "'")]
            + ["[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"] * (group == ",")
        )
        number = f"(?:[0-9]+|{grouped})(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
        bare = pl.col("bare")
        return pl.when(bare.str.contains(f"^[-+]?(?:{number})(?:[eE][-+]?[0-9]+)?$")).then(
            bare.str.replace_many([group, " ", "'", mark], ["", "", "", "."]).cast(
                pl.Float64, strict=False
            )
        )

    return spellings.with_columns(bare=text).with_columns(
        point=value(".", ","), comma=value(",", ".")
    )

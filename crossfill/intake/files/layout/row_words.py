"""The words with which reports label what is not data."""

import polars as pl

TOTAL_WORD = (
    r"(?:(?:grand|overall|report|page|sub)[ -]?)?(?:totals?|sum|result)(?: général| general)?"
    r"|(?:gesamt|zwischen)?(?:summe|ergebnis)|gesamt|sous-total|totaal|totale|totaux"
    r"|subtotaal|totalt|summa|razem|celkem|toplam|итого|всего|Σ|合计|合計|小计|小計|합계"
)
TOTAL = rf"(?i)^[* ]*(?:{TOTAL_WORD})[:* ]*$|^\*+$"
NAMED_TOTAL = rf"(?i)^[* ]*(?:{TOTAL_WORD})[ :(]| (?:{TOTAL_WORD}):?$"
ANY_TOTAL = f"{TOTAL}|{NAMED_TOTAL}"
NOTE = (
    r"(?i)^(?:[-=_+|*` ]{3,}$|# |(?:page|seite) [0-9]|\(?[0-9,.]+ (?:rows?|records?|lines?)\b"
    r"|\W*end of |(?:report )?(?:generated|printed|exported|created)[ :]|(?:source|note|rows):)"
)
STEMS = [
    *("tota", "sum", "result", "ergebnis", "gesamt", "razem", "celkem", "toplam"),
    *("того", "ТОГО", "сего", "СЕГО", "Σ", "*", "计", "計", "합계"),
]
"""One of these is in every total's label."""
SAMPLE_LINES = 100_000
"""A report with subtotals shows one within this many lines of its start or of its end."""


def labels_in_lines(lines: pl.DataFrame, delimiter: str) -> pl.DataFrame:
    """The `label` of each `line` of text that has a total's label in any cell."""
    may_have = pl.col("text").str.contains_any(STEMS, ascii_case_insensitive=True)

    def labels(lines: pl.DataFrame) -> pl.DataFrame:
        cells = lines.filter(may_have).select("line", label=pl.col("text").str.split(delimiter))
        cells = cells.explode("label").with_columns(pl.col("label").str.strip_chars(' "'))
        return cells.filter(pl.col("label").str.contains(ANY_TOTAL)).unique("line", keep="first")

    if lines.height > 2 * SAMPLE_LINES:
        sample = labels(pl.concat([lines.head(SAMPLE_LINES), lines.tail(SAMPLE_LINES)]))
        if sample.height < 2:
            return sample
    return labels(lines)


def label_among(columns: list[str]) -> pl.Expr:
    """The first of a row's cells that is a total's label."""
    cells = [pl.col(column).str.strip_chars() for column in columns]
    return pl.coalesce(pl.when(cell.str.contains(ANY_TOTAL)).then(cell) for cell in cells)

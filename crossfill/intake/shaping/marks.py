"""What shaping notes about a row, for the judge to act on once titles and totals are gone."""

import polars as pl

LEFT_OUT = "left out"
"""The column that is true where the table's `where` drops the row."""
FAULT = "fault"
"""The column that says why a row's values could not be worked out."""
UNDATED = "so the line belongs to no night. Give its date, or drop it with `where`."


class RowFaults:
    """The first fault of each row."""

    def __init__(self, height: int) -> None:
        self._height = height
        self._found: list[pl.DataFrame] = []

    def note(self, marked: pl.Series, *parts: str | pl.Series) -> None:
        """Give each marked row the reason made of these texts and its cells of these columns."""
        if marked.any():
            words = [
                pl.lit(part if isinstance(part, str) else _shown(part.filter(marked)))
                for part in parts
            ]
            rows = marked.arg_true().to_frame("row")
            self._found.append(rows.with_columns(reason=pl.concat_str(words)))

    def column(self) -> pl.Series:
        reasons = pl.repeat(None, self._height, dtype=pl.String, eager=True).alias(FAULT)
        if not self._found:
            return reasons
        first = pl.concat(self._found).unique("row", keep="first").sort("row")
        return reasons.scatter(first["row"], first["reason"])


def _shown(cells: pl.Series) -> pl.Series:
    text = cells.cast(pl.String).fill_null("")
    return text.str.head(60).str.replace_all("\n", r"\n", literal=True)

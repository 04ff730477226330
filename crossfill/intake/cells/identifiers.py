"""Matches the DCs and SKUs that rows name to those that the network lists."""

import polars as pl

from crossfill.schemas.settings.intake import Validation


def unwrapped(cells: pl.Series) -> pl.Series:
    """Identifiers without the `="0870"` that keeps a spreadsheet from dropping their zeros."""
    if not cells.str.starts_with('="').any():
        return cells
    return cells.str.replace(r'^="(.+)"$', "$1")


class Listing:
    """The identifiers of dcs or of items."""

    def __init__(self, table: str, identifiers: pl.Series, rules: Validation) -> None:
        self.table = table
        self.identifiers = identifiers.drop_nulls().unique()
        self._zeros, self._case = rules.ignore_leading_zeros, rules.ignore_case

    def resolve(self, cells: pl.Series) -> pl.Series:
        """The listed identifier that each cell names, or null. An exact match comes first."""
        listed = cells.is_in(self.identifiers.implode())
        if listed.all():
            return cells
        others = cells.filter(~listed).unique()
        matches = self._matches(others, self._zeros, self._case).filter(
            pl.col("matches").list.len() == 1
        )
        meant = cells.replace_strict(
            matches["text"], matches["matches"].list.first(), default=None, return_dtype=pl.String
        )
        return cells.zip_with(listed.fill_null(False), meant)

    def lookalikes(self, cells: pl.Series) -> pl.DataFrame:
        """Each `text` with the listed `matches` that differ only in leading zeros or case."""
        return self._matches(cells.drop_nulls().unique(), zeros=True, case=True)

    def remedies(self, cells: pl.Series) -> pl.Series:
        """What to do about each cell that names nothing listed."""
        text, match = pl.col("text"), pl.col("matches").list.first()
        only_zeros = _folded(text, True, False) == _folded(match, True, False)
        only_case = _folded(text, False, True) == _folded(match, False, True)

        def accept(difference: str, *settings: str) -> pl.Expr:
            lines = " and ".join(f"{setting} = true" for setting in settings)
            remedy = f"To accept that, set {lines} under [validation] in crossfill.toml."
            return pl.format(f"It matches '{{}}' but for {difference}. {remedy}", match)

        remedy = (
            pl.when(pl.col("matches").list.len() > 1)
            .then(
                pl.format("It could be {}. Write it in full.", pl.col("matches").list.join(" or "))
            )
            .when(only_zeros)
            .then(accept("leading zeros (zero padding)", "ignore_leading_zeros"))
            .when(only_case)
            .then(accept("letter case", "ignore_case"))
            .when(match.is_not_null())
            .then(accept("leading zeros and letter case", "ignore_leading_zeros", "ignore_case"))
            .when(text.str.contains(r"^[0-9]+[.,](0+|[0-9]+[eE]\+[0-9]+)$"))
            .then(pl.lit("It seems to have been turned into a number. Export the column as text."))
            .otherwise(pl.lit(f"Correct it, or add it to {self.table}."))
        )
        found = cells.to_frame("text").join(
            self.lookalikes(cells), on="text", how="left", maintain_order="left"
        )
        return found.select(remedy).to_series()

    def _matches(self, texts: pl.Series, zeros: bool, case: bool) -> pl.DataFrame:
        listed = self.identifiers.sort().to_frame("matches")
        groups = listed.group_by(key=_folded(pl.col("matches"), zeros, case)).agg("matches")
        keyed = texts.to_frame("text").with_columns(key=_folded(pl.col("text"), zeros, case))
        return keyed.join(groups, on="key").drop("key")


def _folded(identifier: pl.Expr, zeros: bool, case: bool) -> pl.Expr:
    # An accented letter has two encodings, which no reader can tell apart.
    identifier = identifier.str.normalize("NFC")
    if zeros:
        identifier = identifier.str.strip_chars_start("0")
    return identifier.str.to_lowercase() if case else identifier

"""Matches the DCs and SKUs that rows name to those that the network lists."""

from collections.abc import Callable
from functools import partial

import polars as pl

from crossfill.schemas.settings.intake import Validation

DECORATIONS = (
    r"^'(.+)$",  # Guarded from a spreadsheet.
    r"(?s)^\[([^\]]+)\](?:\s.*)?$",  # Odoo's product: `[REF] Name`.
    r"^(.+?/Stock)/.+$",  # Odoo's location, within the stock of a warehouse.
    r"^(.+?)/Stock(?:/.+)?$",
)
"""Ways of writing more than the identifier, which is each pattern's group."""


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
        folded = partial(_folded, zeros=self._zeros, case=self._case)
        matches = self._matches(others, folded).filter(pl.col("matches").list.len() == 1)
        meant = cells.replace_strict(
            matches["text"], matches["matches"].list.first(), default=None, return_dtype=pl.String
        )
        return cells.zip_with(listed.fill_null(False), meant)

    def lookalikes(self, cells: pl.Series) -> pl.DataFrame:
        """Each `text` with the listed `matches` that differ only in zeros, case or spaces."""
        return self._matches(cells.drop_nulls().unique(), _blurred).drop("meant")

    def remedies(self, cells: pl.Series) -> pl.Series:
        """What to do about each cell that names nothing listed."""
        text, match = pl.col("text"), pl.col("matches").list.first()
        meant = pl.col("meant")
        only_zeros = _folded(meant, True, False) == _folded(match, True, False)
        only_case = _folded(meant, False, True) == _folded(match, False, True)
        both = _folded(meant, True, True) == _folded(match, True, True)
        as_number = "It seems to have been turned into a number. Export the column as text."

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
            .when(both)
            .then(accept("leading zeros and letter case", "ignore_leading_zeros", "ignore_case"))
            .when(match.is_not_null() & text.str.contains("^[0-9]+([.,][0-9]+)?$"))
            .then(pl.format(f"It may be '{{}}'. {as_number}", match))
            .when(match.is_not_null())
            .then(pl.format("It may be '{}'. Write it as it is listed.", match))
            .when(text.str.contains(r"^[0-9]+[.,](0+|[0-9]+[eE]\+[0-9]+)$"))
            .then(pl.lit(as_number))
            .otherwise(pl.lit(f"Correct it, or add it to {self.table}."))
        )
        texts = cells.drop_nulls().unique()
        found = texts.to_frame("text").join(
            self._matches(texts, _blurred), on="text", how="left", maintain_order="left"
        )
        return cells.replace_strict(texts, found.select(remedy).to_series(), default=None)

    def _matches(self, texts: pl.Series, fold: Callable[[pl.Expr], pl.Expr]) -> pl.DataFrame:
        """Each `text` that has `matches`, as it is or else by the part of it that is `meant`."""
        listed = self.identifiers.sort().to_frame("matches")
        groups = listed.group_by(key=fold(pl.col("matches"))).agg("matches")
        text = pl.col("text")
        parts = [text, *(text.str.extract(pattern) for pattern in DECORATIONS)]
        readings = pl.concat(texts.to_frame("text").with_columns(meant=part) for part in parts)
        keyed = readings.drop_nulls().with_columns(key=fold(pl.col("meant")))
        found = keyed.join(groups, on="key", maintain_order="left").drop("key")
        return found.unique("text", keep="first", maintain_order=True)


def _blurred(identifier: pl.Expr) -> pl.Expr:
    """What is left of an identifier after careless typing, or after being read as a number."""
    identifier = _folded(identifier, zeros=True, case=True).str.replace_all(" ", "", literal=True)
    identifier = identifier.str.replace(r"^([0-9]*)[.,]([0-9]*?)0*$", "${1}.${2}")
    return identifier.str.strip_suffix(".")


def _folded(identifier: pl.Expr, zeros: bool, case: bool) -> pl.Expr:
    # No reader can tell apart the two encodings of an accented letter, or the kinds of space.
    identifier = (
        identifier.str.normalize("NFC")
        .str.replace_all(r"\p{Cf}", "")
        .str.replace_all(r"(?:\s|_x000D_)+", " ")
        .str.replace_all("[\u2010\u2011]", "-")
        .str.strip_chars(" ")
    )
    if zeros:
        identifier = identifier.str.strip_chars_start("0")
    return identifier.str.to_lowercase() if case else identifier

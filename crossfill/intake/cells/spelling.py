"""What does not count in a cell or a header: the blanks around it, and a name's case and marks."""

import re
import unicodedata
from functools import lru_cache

import polars as pl

BLANKS = (
    " \t\r\n\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u202a\u202c\u202d\ufeff"
)


@lru_cache(maxsize=4096)
def simplified(header: str) -> str:
    """A header without its case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def words_of(header: str) -> list[str]:
    """A header's words in lower case: `on`, `hand` and `qty` of `OnHand_QTY`."""
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).casefold())


def trimmed(cells: pl.Expr) -> pl.Expr:
    """Cells without the blanks around them. An empty one is null."""
    return cells.str.strip_chars(BLANKS).replace("", None)

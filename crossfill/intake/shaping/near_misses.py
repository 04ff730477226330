"""Finds cells that a `where` seems to mean, but spells otherwise."""

from collections.abc import Callable, Iterator

import polars as pl

from crossfill.intake.sql.expression import Expression, children_of, name_of, nodes_of, quoted

EQUALITIES = ("COMPARE_EQUAL", "COMPARE_NOTEQUAL", "COMPARE_IN", "COMPARE_NOT_IN")


def near_misses(
    condition: Expression, cells_of: Callable[[str], pl.Series]
) -> Iterator[tuple[str, str]]:
    """Each header with a cell that is nearly one of the condition's texts, and the finding."""
    for header, texts in _compared_texts(condition).items():
        cells = cells_of(header).unique().drop_nulls().sort()
        cells, named = cells.filter(~cells.is_in(texts)), _loosely(pl.Series(texts)).to_list()
        alike = cells.filter(_loosely(cells).is_in([text for text in named if text]))
        if len(alike):
            meant = texts[named.index(_loosely(alike)[0])]
            yield (
                header,
                f"names {meant!r}, which is not the {alike[0]!r} of the column {header!r}. Name "
                f"that spelling too, or compare lower({quoted(header)}) with lower-case text.",
            )


def _compared_texts(condition: Expression) -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for node in nodes_of(condition.tree):
        sides = list(children_of(node)) if node["type"] in EQUALITIES else []
        headers = [name_of(side) for side in sides if side["class"] == "COLUMN_REF"]
        literals = [side["literal"] for side in sides if side["class"] == "CONSTANT"]
        words = [each["text"] for each in literals if each["kind"] == "STRING"]
        words = [word for word in words if any(map(str.isalpha, word))]
        if words and len(headers) == 1 and headers[0] in condition.headers:
            texts.setdefault(headers[0], []).extend(words)
    return texts


def _loosely(texts: pl.Series) -> pl.Series:
    """`Canceled` is `Cancelled`, too."""
    bare = texts.str.to_lowercase().str.replace_all(r"[\W_]", "")
    return bare.str.replace_all("ll", "l", literal=True)

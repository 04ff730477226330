"""Finds the columns that hold DCs and SKUs: by their headers, and by where their values recur."""

from dataclasses import dataclass
from functools import cache
from itertools import permutations

from crossfill.intake.drafting.profiles import MOST, Export, Profile, are_unique, best_named
from crossfill.intake.drafting.vocabulary import FAINT, FAIR, OURS, names_anything, naming
from crossfill.intake.files.dc_columns import columns_by_dc, dc_called

LISTED_IN = {"dc": "dcs", "sku": "items"}
LINKED = 0.5
"""The least `link` at which two columns are taken to hold the same identifiers."""


@dataclass(frozen=True)
class Keys:
    """An extract's DC and SKU, as far as its own columns give them."""

    dc: Profile | None
    sku: Profile | None
    score: float
    layout: str = ""
    """How it gives its DCs, if not in a column: `dc` is then another export's."""


class Identifiers:
    """The evidence of all the exports together."""

    def __init__(self, exports: list[Export]) -> None:
        self._owner = {
            column: export
            for export in exports
            for column in export.columns
            if may_identify(column)
        }
        self.likelihood = cache(self._likelihood)
        self.keys_of = cache(self._keys_of)

    def export_of(self, column: Profile) -> Export:
        return self._owner[column]

    def _keys_of(self, export: Export) -> Keys:
        """The pair of columns that is likeliest to be a DC and a SKU."""
        columns = [column for column in export.columns if column in self._owner]
        choices = []
        for dc, sku in permutations([*(c for c in columns if self._may_be_key(c)), None, None], 2):
            scores = [self.likelihood(dc, "dc"), self.likelihood(sku, "sku")]
            if (dc is None or scores[0]) and (sku is None or scores[1]):
                # With nothing else to go by, a company has fewer DCs than SKUs.
                is_fewer = dc and sku and len(dc.values) <= len(sku.values)
                choices.append(Keys(dc, sku, sum(scores) + 0.1 * bool(is_fewer) + 0.05 * bool(sku)))
        keys = max(choices, key=lambda each: each.score)
        return keys if keys.dc else self._by_layout(export, keys)

    def _may_be_key(self, column: Profile) -> bool:
        return any(self.likelihood(column, key) for key in LISTED_IN)

    def _by_layout(self, export: Export, keys: Keys) -> Keys:
        others = [each for each, owner in self._owner.items() if owner is not export]
        for other in sorted(others, key=lambda each: -self.likelihood(each, "dc"))[:5]:
            dcs = frozenset(other.values.head(10_000))
            if len(columns_by_dc(export.headers, dcs, "inventory", None)) > 1:
                return Keys(other, keys.sku, keys.score + OURS, "column")
            if export.parts and all(dc_called(part, dcs) for part in export.parts):
                return Keys(other, keys.sku, keys.score + OURS, "sheet")
        return keys

    def _likelihood(self, column: Profile | None, key: str) -> float:
        """What a column says of itself, and what the best of those with its values say."""
        if column is None or (not naming(column.header, key) and names_anything(column.header)):
            return 0.0
        support = [
            link * (1 + self._own_evidence(other, key))
            for other, owner in self._owner.items()
            if owner is not self._owner[column] and (link := column.link(other)) >= LINKED
            if naming(other.header, key) or not names_anything(other.header)
        ]
        return self._own_evidence(column, key) + max(support, default=0.0)

    def _own_evidence(self, column: Profile, key: str) -> float:
        export = self._owner[column]
        sign = best_named(export.columns, "latitude" if key == "dc" else "unit_price", FAIR)
        is_list = LISTED_IN[key] in export.called or bool(sign)
        return naming(column.header, key) + (FAIR if is_list and column.is_unique else 0)


def may_identify(column: Profile) -> bool:
    """Whether a column could hold identifiers of any kind."""
    header = column.header
    if any(naming(header, name) >= FAINT for name in (*LISTED_IN, "order_id", "customer")):
        return True
    is_measure = column.numbers is not None and not column.is_whole
    return len(column.values) > 0 and not (names_anything(header) or is_measure or column.is_date)


def _may_refer(column: Profile) -> bool:
    """Shared words are no chance, whatever their header: a DC may go by its city."""
    return may_identify(column) or (
        column.numbers is None and len(column.values) > 2 and not column.is_date
    )


def matching(columns: list[Profile], key: str, known: Profile | None) -> Profile | None:
    """The column with the `known` identifiers, or failing that, the one named for the `key`."""
    linked = [each for each in columns if is_linked(each, known)]
    other = "sku" if key == "dc" else "dc"
    linked = [
        each
        for each in linked
        if naming(each.header, key) or (_may_refer(each) and naming(each.header, other) < FAIR)
    ]
    if known and linked:
        return max(linked, key=lambda each: 5 * each.link(known) + naming(each.header, key))
    return best_named(columns, key, FAIR)


def is_linked(column: Profile | None, known: Profile | None) -> bool:
    """Whether two columns hold the same identifiers. Named alike, they need share fewer."""
    if not (column and known):
        return False
    if any(naming(column.header, key) and naming(known.header, key) for key in LISTED_IN):
        return max(column.share_in(known), known.share_in(column)) >= LINKED
    return column.link(known) >= LINKED


def lookup_between(own: Export, other: Export) -> tuple[Profile, Profile] | None:
    """The column of `own` whose values find one row each in `other`, and the column there."""
    pairs = [
        (mine, theirs)
        for theirs in other.columns
        if _may_refer(theirs) and are_unique(theirs)
        for mine in own.columns
        if _may_refer(mine) and is_linked(mine, theirs)
        if mine.share_in(theirs) >= (LINKED if other.is_sample else MOST) or mine.is_unique
    ]
    return max(pairs, key=lambda pair: pair[0].link(pair[1]), default=None)

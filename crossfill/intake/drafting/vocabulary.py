"""What companies call the tables and their columns. A name only ever feeds a marked guess."""

import re
from functools import cache
from typing import NamedTuple

from crossfill.intake.cells.spelling import simplified, words_of

OURS, SURE, FAIR, FAINT = 4, 3, 2, 1
"""How well a header names a column."""


class Names(NamedTuple):
    """Patterns over a header's words, which are in lower case with one space between them."""

    sure: str
    fair: str = "^$"
    never: str = "^$"


ID = r"(?: ?(?:id|code|cd|no|nr|nbr|num|number|nummer|key|ref|reference))"
DC = (
    r"stores?|shops?|warehouses?|whse?|\bwh|\bdcs?\b|plants?|depots?|branch(?:es)?|facilit(?:y|ies)"
    r"|\bsites?|outlets?|\bhubs?|distribution cent\w+|werks?|\blager\b|filiale?n?|standorte?"
    r"|entrep[oô]ts?|magasins?|almac[eé]n(?:es)?|tiendas?|sucursal(?:es)?"
)
SKU = (
    r"skus?|items?|products?|materials?|articles?|\bparts?|artikel|matnr|produi?[tk]\w*"
    r"|art[ií]culos?|productos?|stock ?code"
)
ORDER = (
    r"\b(?:sales )?(?:order|sale|so|invoice|transaction|document|auftrags?|beleg|pedido|commande)"
)
MONEY = r"price|cost|value|amount|amt|revenue|preis|prix|precio|wert|\b(?:usd|eur|gbp)\b"
COUNT = r"qty|quantit\w+|\bunits\b|menge|cantidad|\bpcs\b|pieces|anzahl|\bcount\b"
TIME = r"date|datum|fecha|\b(?:time|days?|week|month|year)\b"
DESCRIBES = (
    r"categ|group|type|class|brand|city|address|region|state|status|size|colou?r|weight|volume"
    rf"|manager|\bbin\b|\bline (?:no|num\w*)|{MONEY}|{COUNT}|{TIME}"
)
NAME = r"name|descr?|title|bezeichnung|libell|nombre|\bnom\b|maktx"
LEVEL = r"\b(?:min|max)\w*|safety|reorder|target|reserv|alloc|transit|block|on ?order|incoming"

COLUMNS = {
    "dc": Names(rf"(?:{DC}){ID}?$", rf"(?:location|\bloc|inventory org\w*){ID}?$", DESCRIBES),
    "sku": Names(
        rf"(?:{SKU})(?: internal)?{ID}?$", r"\b(?:upc|ean|gtin|barcode|variant)\b", DESCRIBES
    ),
    "quantity": Names(
        rf"(?:order|sold|sales|demand|request|open|outstanding|to deliver).*(?:{COUNT})"
        rf"|(?:{COUNT}).*(?:order|sold|demand|request|open|outstanding|to deliver)"
        r"|^(?:ordered|sold|demand|kwmeng|bestellmenge|auftragsmenge)$",
        rf"{COUNT}|^sales$",
        rf"{MONEY}|{TIME}|{LEVEL}|deliver(?:ed|y)|shipped|invoiced|cancel|return|geliefert|\bper\b"
        r"|forecast|on ?hand",
    ),
    "on_hand": Names(
        r"on ?hand|\b(?:soh|qoh|oh)\b|stock|inventory|bestand|unrestricted|labst|existencia"
        r"|actual qty|physical",
        rf"{COUNT}|balance|avail",
        rf"{MONEY}|{TIME}|{LEVEL}|sold|order|{ID}$|location|warehouse|status",
    ),
    "order_id": Names(rf"{ORDER}{ID}?$|^vbeln$", never="purchase|on order|line"),
    "customer": Names(rf"^(?:customer|client|kunden?|cliente|sold to)(?:{ID}| ?name)?$|^kunnr$"),
    "order_date": Names(
        rf"{ORDER}s? ?(?:date|datum)|^(?:date|datum|fecha|day|audat)$|date (?:ordered|sold)",
        r"date|datum|fecha|created|timestamp|ordered",
        r"ship|deliver|liefer|due|request|requir|promis|confirm|updat|modif|birth|open|expir",
    ),
    "order_up_to": Names(r"up to|^max\w*(?: (?:stock|level|qty|quantity))*$|target|par level"),
    "protected": Names(r"safety|sicherheitsbestand", never=TIME),
    "on_order": Names(r"on ?order|incoming|on po\b", never=TIME),
    "name": Names(rf"(?:{DC}|{SKU}) ?(?:{NAME})|^(?:{NAME})\w*$", never=DESCRIBES),
    "latitude": Names(r"\blat\b|latitud|breite"),
    "longitude": Names(r"\b(?:lon|lng|long)\b|longitud|längengrad"),
    "unit_price": Names(
        r"^(?:(?:unit|list|sales?|selling|retail|product|item) ?)*price|msrp|\brrp\b|verkaufspreis"
        r"|^(?:preis|prix|precio|vk)\b",
        r"price|preis|prix|precio|selling rate|retail",
        r"cost|purchase|buy|einkauf|achat|compra|total|group",
    ),
    "cost": Names(r"cost|(?:purchase|buy\w*) price|einkauf|\bek\b|achat|valuation", never="total"),
    "shortage_rate": Names(r"shortage|stockout", r"\bmarg(?:in|e|en)\b", r"amount|amt"),
    "unit_volume": Names(r"volum|\b(?:vol|cube|cbm|m3|cu ?ft|lit(?:re|er)s)\b", never="sales|sold"),
    "length": Names(r"length|länge|longueur|depth"),
    "width": Names(r"width|breite|largeur"),
    "height": Names(r"height|höhe|hauteur"),
    "unit_weight": Names(r"weight|gewicht|poids|\b(?:peso|kg|lbs?|brgew)\b"),
    "case_pack": Names(r"(?:case|carton) (?:pack|size|qty)|per (?:case|carton)|pack size"),
    "dc_a": Names(r"\b(?:from|origin|source|von|origen|start)"),
    "dc_b": Names(r"\b(?:to\b|dest|target|nach|ziel|end\b)"),
    "round_trip_hours": Names(r"hours|\bhrs?\b|stunden|heures|horas", r"time|duration|dauer"),
    "minutes": Names(r"\bmin(?:s|utes?|uten|utos)?\b"),
    "round_trip_cost": Names(
        r"cost|freight|kosten|co[uû]t", r"price|rate|charge|preis", r"\bper\b"
    ),
    "distance": Names(r"dist|\b(?:km|miles?|mi)\b|kilomet|entfernung", never=MONEY),
    "truck_type": Names(r"(?:truck|vehicle)(?: ?(?:type|class))?$", r"type|class|model"),
    "volume": Names(r"volum|\b(?:cube|cbm|m3)\b", r"capacity", r"\bkg\b|weight"),
    "weight": Names(r"weight|payload|\bkg\b"),
    "max_trucks": Names(r"^(?:(?:number|no) of )?(?:trucks|vehicles)$"),
}
FILES = {
    "orders": r"order|sales?\b|demand|transaction|backlog|auftr[aä]g|verk[aä]uf|commande|vente"
    r"|pedido|venta|\bvbap\b",
    "inventory": r"inventor|inventa|stock|on ?hand|\bsoh\b|best[aä]nd|existencia|\bquants?\b"
    r"|\bmard\b|ledger",
    "items": rf"{SKU}|catalog|\bmara\b",
    "dcs": rf"{DC}|locations?",
    "lanes": r"lanes?\b|routes?\b|distance|freight|strecke",
    "fleet": r"fleet|trucks?\b|vehicles?\b|fuhrpark",
    "overrides": r"overrides?\b",
}
NO_DEMAND = r"purchase|\bpo\b|returns?\b|transfer|forecast|receipt|supplier|vendor"
"""Files that look like orders, and are not."""


def spoken(text: str) -> str:
    """The form of a name that the patterns match."""
    return " ".join(words_of(text.replace("#", " no")))


@cache
def naming(header: str, column: str) -> int:
    """How well the header names the column, from 0 to OURS."""
    if simplified(header) == simplified(column):
        return OURS
    words, names = spoken(header), COLUMNS.get(column)
    if not (words and names) or re.search(names.never, words):
        return 0
    if re.search(names.sure, words):
        return SURE
    if re.search(names.fair, words):
        return FAIR
    return FAINT if re.search({"dc": DC, "sku": SKU}.get(column, "^$"), words) else 0


@cache
def names_anything(header: str) -> bool:
    """Whether a header has a known meaning, so that its values alone cannot give it another."""
    words = spoken(header)
    return bool(re.search(f"{DESCRIBES}|{LEVEL}", words)) or any(
        naming(header, column) >= FAIR for column in COLUMNS if column not in ("dc_a", "dc_b")
    )


def tables_called(name: str) -> set[str]:
    """The tables that a file's or a sheet's name suggests. `store_sales` is only the orders."""
    words = spoken(name)
    if re.search(NO_DEMAND, words):
        return {"another"}
    found = {table for table, pattern in FILES.items() if re.search(pattern, words)}
    return (found - {"dcs", "items"}) or found

"""The words by which a header or a cell tells that it changes what a row means."""

import re

from crossfill.intake.cells.spelling import words_of

STATUS = (
    r"\b(?:stat(?:us|ut|e|o)?|estado|[eé]tat|stage|disposition|condition|quality|type|bin|zone"
    r"|location|sub ?inventory|bestandsart|sts|flag|usage|availability|indicator|progress"
    r"|phase|lifecycle|fulfil+ment)\b|status"
)
GONE = {
    "orders": r"cancel+(?:ed|ation)?|void(?:ed)?|closed|completed?|done|delivered|shipped"
    r"|dispatched|invoiced|fulfilled|draft|quot(?:e|ation)|rejected|deleted|hold|refunded"
    r"|canc|cncl|cxl|return(?:ed)?|credit ?(?:memo|note)"
    r"|storn\w+|(?:aus)?geliefert|erledigt|annul\w+|anulad\w|cancelad\w|entregad\w|livrée?",
    "inventory": r"quarant[aäi]\w*|blocked|damaged?|expired|hold|held|scrap(?:ped)?|defective"
    r"|inspection|qc|rejected|(?:in ?)?transit|restricted|unavailable|unsellable|recalled"
    r"|gesperrt|sperrbestand|cuarentena|bloqu\w+",
}
"""A line that is no demand, and stock that cannot ship."""
NOT_YET = r"\b(?:not|non|no|to|be|part\w*|awaiting|ready|pending|nicht|teil\w*)\b"
ENDED = r"\b(?:cancel+ed|cancel+ation|voided|deleted|closed|rejected|rejection|absage\w*)\b"
WHEN_OR_WHY = r"\b(?:date|at|on|time|reason|\w*grund)\b"
"""With ENDED, a column that is filled only for a line that is no demand."""
FLAG_IS_SET = ("true", "t", "yes", "y", "x", "1", "ja", "oui", "si", "sí")

TAKEN = {
    "orders": r"\b(?:deliver(?:ed|y (?=q))|shipped|dispatched|fulfilled|invoiced|cancel+ed"
    r"|(?:aus)?geliefert\w*)",
    "inventory": r"\b(?:reserv|allocated|committed|assigned|blocked|quarantin|damaged|inspection"
    r"|on hold|expired|gesperrt)",
}
"""A part of the row's quantity that is no longer demand, or not free."""
LEFT = r"\b(?:open|outstanding|remain\w*|pending|balance|to (?:deliver|ship)|offen\w*)\b"
AVAILABLE = r"\b(?:avail\w*|free|atp|verfügbar\w*)\b"
MONEY = r"\b(?:amount|amt|value|price|cost|percent|weight|volume)\b"
NO_QUANTITY = rf"\b(?:date|datum|time|days?|at|by|id|no|code)\b|{MONEY}"

UNIT = r"\b(?:uo ?m|u m|um|unit|units of measure|me|\w*einheit|unité|unidad)\b"
PACK = (
    r"(?i)\b(?:box|bx|case|cs|carton|ctn|karton|kar|pack|pk|pkg|pallet|pal|plt|dozen|dz|doz|crate"
    r"|bundle|tray|caja)(?:e?s|te)?(?:\b|\d)"
)
FACTOR = r"\b(?:conv\w*|factor|\w*faktor|multiplier|per (?:uo ?m|unit of measure))\b"
PACK_SIZE = r"\b(?:(?:pack|case|box|carton) (?:size|pack)|per (?:pack|case|box|carton))\b"
IN_BASE_UNITS = r"\b(?:base|stock (?:qty|quantity|uo ?m))\b"

DATE = (
    r"\b(?:date|\w*datum|fecha|day|as (?:of|at|on)|snapshot|timestamp|datetime|stichtag|week|month"
    r"|period|created|(?:ordered|placed|sold) (?:at|on))\b"
)
OTHER_DATE = (
    r"\b(?:exp\w*|best|use|sell|due|ship\w*|deliver\w*|liefer\w*|request\w*|requir\w*|promis\w*"
    r"|confirm\w*|rece\w*|incoming|arriv\w*|last|first|next|updat\w*|modif\w*|count\w*|manufact\w*"
    r"|mfg|production|lot|batch|birth|removal|eta|launch|since|schedul\w*|valid\w*)\b"
)


def says(header: str, pattern: str, unless: str | None = None) -> bool:
    words = " ".join(words_of(header.replace("%", " percent")))
    return bool(re.search(pattern, words)) and not (unless and re.search(unless, words))


def may_tell(table: str, header: str) -> bool:
    """Whether a column is worth keeping, to look at its cells."""
    if table not in GONE:
        return False
    return (
        says(header, f"{STATUS}|{FACTOR}|{PACK_SIZE}|{ENDED}")
        or says(header, rf"\b(?:{GONE[table]})\b|{TAKEN[table]}|{LEFT}|{UNIT}", MONEY)
        or says(header, DATE, OTHER_DATE)
    )

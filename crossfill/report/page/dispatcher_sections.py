"""The report's sections on the dispatcher's decisions: overrides, and a replaced release."""

from crossfill.report.formats import count, signed
from crossfill.report.page.document import Section, Table
from crossfill.report.page.facts import Night, Override

LINES_LISTED = 500


def overrides_section(night: Night) -> Section | None:
    """The instructions that the plan was made under, with their notes."""
    if not night.overrides:
        return None
    rows = [[_instruction(night, one), _period(one), one.note or ""] for one in night.overrides]
    title = count(len(rows), "override")
    table = Table(title, ["Instruction", "In force", "Note"], rows, text_columns=3, shown=10)
    text = "The plan obeys these, and its gap is to the best plan that does."
    return Section("The dispatcher's overrides", text, [table])


def _instruction(night: Night, override: Override) -> str:
    dc, to_dc = (end and night.names.get(end, end) for end in (override.dc, override.to_dc))
    if override.action == "close":
        return f"Close the lane {dc} – {to_dc}" if to_dc else f"Close {dc}"
    if override.action == "hold":
        return f"Hold {override.sku} at {dc or 'every DC'}"
    return f"Send {count(override.quantity or 0, 'unit')} of {override.sku} from {dc} to {to_dc}"


def _period(override: Override) -> str:
    first, last = override.from_date, override.to_date
    if first and last:
        return f"on {first}" if first == last else f"{first} to {last}"
    return f"until {last}" if last else f"from {first} on" if first else "every night"


def changes_section(night: Night) -> Section | None:
    """What the docks must do differently from the released plan."""
    if not night.changes:
        return None
    changed = [change for change in night.changes.trucks if not change.is_same]
    trucks = [[change.name, change.route(night.names), change.sentence] for change in changed]
    lines = [(change, line) for change in changed for line in change.lines]
    rows = [
        [
            change.name,
            *(night.names.get(dc, dc) for dc in (line.from_dc, line.to_dc)),
            line.sku,
            *(f"{line.before:,}", f"{line.after:,}", signed(line.after - line.before)),
        ]
        for change, line in lines[:LINES_LISTED]
    ]
    more = f"The load_changes view and the trucks' papers have all {len(lines):,} lines."
    tables = [
        Table("Trucks that differ", ["Truck", "Route", "Change"], trucks, text_columns=3, shown=20),
        Table(
            "Lines that differ",
            ["Truck", "From", "To", "SKU", "Units before", "Units now", "Change"],
            rows,
            text_columns=4,
            note=more if len(lines) > len(rows) else "",
            shown=10,
        ),
    ]
    return Section("What changed", night.changes.summary, [table for table in tables if table.rows])

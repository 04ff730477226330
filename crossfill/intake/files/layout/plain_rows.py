"""The steps from the cells of a report to a row for each order line or count of stock."""

from dataclasses import replace

from crossfill.intake.files.dc_columns import with_row_for_each_dc
from crossfill.intake.files.headers import Header, MissingColumnsError, WantedColumns, column_of
from crossfill.intake.files.layout.dc_sections import with_dc_of_each_section
from crossfill.intake.files.layout.fill_down import (
    filled_down,
    with_first_end_filled_down,
    with_keys_of_row_above,
    without_ditto_marks,
)
from crossfill.intake.files.layout.group_rows import without_group_rows
from crossfill.intake.files.layout.subtotals import without_bare_subtotals, without_subtotals
from crossfill.intake.raw import RawFile
from crossfill.schemas.settings.files import FileFormat
from crossfill.schemas.tables import is_nightly


def plain_rows(
    file: RawFile, header: Header, wanted: WantedColumns, file_format: FileFormat, title: str = ""
) -> RawFile:
    """Undo an extract's layout. `title` is the name of its sheet."""
    if is_nightly(file.table):
        if header.dc_places:
            columns = {dc: column_of(header.cells[at]) for dc, at in header.dc_places.items()}
            file = with_row_for_each_dc(file, columns)
        elif header.lacking_dc:
            sections = with_dc_of_each_section(file, wanted.dcs, title)
            if sections is None:
                raise MissingColumnsError(header.lacking_dc)
            file = sections
        file = without_group_rows(without_ditto_marks(file))
        file = filled_down(file, file_format.fill_down)
        file = with_keys_of_row_above(file, file_format.fill_down)
        file = without_bare_subtotals(without_subtotals(file), file_format.subtotals)
    elif file.table == "lanes":
        file = with_first_end_filled_down(file, file_format.fill_down)
    cells = file.cells.drop("indented", "label", strict=False)
    return replace(
        file, cells=cells.sort("line", maintain_order=True) if header.dc_places else cells
    )

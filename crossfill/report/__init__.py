"""Pages and papers made from the warehouse's views: the night's report and its transfer orders."""

import datetime
from pathlib import Path


def write_report(warehouse: Path | str, date: datetime.date | None, out: Path | str) -> None:
    """Write a night and its history as one HTML page. `None` means the newest published night."""
    from crossfill.report.atomic_write import check_destination, check_extension
    from crossfill.report.page.document import write_page
    from crossfill.report.page.night_page import night_page
    from crossfill.report.page.queries import read_night

    out = Path(out)
    check_destination(out)
    check_extension(out, (".html", ".htm"))
    write_page(night_page(read_night(Path(warehouse), date)), out)

"""Where a site's results go."""

import datetime
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Places:
    """A site and its warehouse. Whatever a run writes goes beside the warehouse."""

    site: Path
    warehouse: Path

    @classmethod
    def of(cls, site: Path | str, warehouse: Path | str | None = None) -> "Places":
        """The places that a command's arguments name."""
        site = Path(site).expanduser()
        return cls(site, Path(warehouse).expanduser() if warehouse else site / "warehouse.duckdb")

    @property
    def site_name(self) -> str:
        """The name of the site's folder, as text that any log or database can hold."""
        return self.site.resolve().name.encode(errors="replace").decode()

    def refuse_unknown_site(self) -> None:
        """Raise for a mistyped site, which must not leave a new warehouse behind.

        With a warehouse there, the site was known once: the run goes on, and records its failure.
        """
        if not self.warehouse.exists() and not (self.site / "crossfill.toml").exists():
            from crossfill.intake.finding.folders import settings_file

            settings_file(self.site)

    def report(self, date: datetime.date) -> Path:
        """A night's page. It is named for its warehouse, since several may share a folder."""
        return self.warehouse.parent / "reports" / f"{self.warehouse.stem}-{date}.html"

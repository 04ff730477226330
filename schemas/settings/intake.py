"""The settings that say how a site's files are read."""

from crossfill.schemas.settings.section import Section


class IntakeSettings(Section):
    """The sections of `crossfill.toml` that the reader uses."""

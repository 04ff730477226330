"""The settings that say when and where nights are run, and who hears of them."""

from crossfill.schemas.settings.section import Section


class OperationsSettings(Section):
    """The sections of `crossfill.toml` that the flows use."""

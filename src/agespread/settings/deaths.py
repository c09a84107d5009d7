"""Settings of the deaths stage."""

from agespread.settings.base import Section


class DeathsSettings(Section):
    pass

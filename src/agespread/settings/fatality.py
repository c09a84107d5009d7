"""Settings of the fatality stage."""

from agespread.settings.base import Section


class FatalitySettings(Section):
    pass

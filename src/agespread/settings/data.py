"""Settings of the data stage."""

from agespread.settings.base import Section


class DataSettings(Section):
    pass

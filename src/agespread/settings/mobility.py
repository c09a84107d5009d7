"""Settings of the mobility stage."""

from agespread.settings.base import Section


class MobilitySettings(Section):
    pass

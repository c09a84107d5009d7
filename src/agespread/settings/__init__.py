"""Typed settings. Every default stands in one of this package's sections."""

from agespread.settings.run import CENTRAL, Settings, load_settings

__all__ = ["CENTRAL", "Settings", "load_settings"]

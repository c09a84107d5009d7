"""Typed settings. Every default stands in one of this package's sections."""

from agespread.settings.base import CENTRAL
from agespread.settings.loading import load_settings
from agespread.settings.run import Settings

__all__ = ["CENTRAL", "Settings", "load_settings"]

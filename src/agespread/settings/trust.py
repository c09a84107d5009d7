"""Settings of the calibration and the backtest."""

import datetime
from typing import Any

from pydantic import Field

from agespread.settings.base import Section


class Control(Section):
    replicates: int = Field(default=10, ge=0, le=10_000)
    model: dict[str, Any] = Field(default={"delays": {"onset_to_death": {"mean": 11}}})


class CalibrationSettings(Section):
    """For `analysis: calibration`."""

    replicates: int = Field(default=100, ge=2, le=10_000)
    """Epidemics drawn from the prior, with the places, mobility and reporting days of the run's data."""
    control: Control = Control()
    """Further epidemics, fitted with this block laid over `model`. It is wrong, so the check should fail."""


class BacktestSettings(Section):
    """For `analysis: backtest`."""

    origins: list[datetime.date] = Field(default=[])
    """The last day that each refit sees."""
    weeks: int = Field(default=4, ge=1, le=26)
    """How far ahead it forecasts."""
    states: dict[str, Any] | None = None
    """A config of the `states` analysis, to score that model too."""

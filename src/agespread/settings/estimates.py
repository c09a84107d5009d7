"""Settings of what is derived from a fit."""

from pydantic import Field

from agespread.settings.base import Section


class EstimatesSettings(Section):
    age_edges: list[int] = Field(default=[0, 10, 20, 35, 50, 65, 80])
    """Lower edges of the age bands in which results are reported."""
    draws: int = Field(1000, ge=10)
    """Posterior draws, evenly spaced, that are run through the model."""

"""What all sections of the settings share."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from agespread.ages import Band


def _rising_from_zero(edges: list[int]) -> list[int]:
    if edges[:1] != [0] or edges != sorted(set(edges)) or edges[-1] > 100:
        raise ValueError("the edges must start at 0 and rise, to 100 at most")
    return edges


AgeEdges = Annotated[list[int], AfterValidator(_rising_from_zero)]
AgeRange = Annotated[str, AfterValidator(lambda label: Band.parse(label).label)]


class Section(BaseModel):
    """A block of settings. Each field's docstring is its documentation in config/defaults.yaml."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False, validate_default=True
    )

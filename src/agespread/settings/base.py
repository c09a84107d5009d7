"""What all sections of the settings share."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from agespread.ages import Band

AgeRange = Annotated[str, AfterValidator(lambda label: Band.parse(label).label)]


class Section(BaseModel):
    """A block of settings. Each field's docstring is its documentation in config/defaults.yaml."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False)

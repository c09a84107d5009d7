"""The model's parameters, and the rates in each location that follow from them."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from agespread.model.inputs import ModelInputs

Parameters = Mapping[str, np.ndarray]

DIMS: dict[str, tuple[str, ...]] = {
    "r0": ("location",),
    "seed": ("location",),
    "eased": ("location",),
    "upswing": ("location",),
    "ifr_effect": ("ifr_ages", "location"),
    "ifr_excess": ("location",),
    "time_effect": ("period",),
    "log_susceptibility": ("susceptibility_ages",),
    "log_ifr": ("age",),
    "dispersion": (),
    "r0_scale": (),
    "eased_mean": (),
    "eased_scale": (),
    "upswing_mean": (),
    "upswing_scale": (),
    "time_scale": (),
    "ifr_scale": ("ifr_ages",),
    "ifr_excess_rate": (),
}


def coordinates(inputs: ModelInputs) -> dict[str, list]:
    return {
        "location": inputs.locations,
        "age": [band.label for band in inputs.bands],
        "period": list(range(1, inputs.periods + 1)),
        "ifr_ages": list(inputs.priors.ifr_effect_ages),
        "susceptibility_ages": [effect.ages for effect in inputs.priors.log_susceptibility],
    }


class Layout:
    """Where each parameter lies in one flat vector."""

    def __init__(self, inputs: ModelInputs) -> None:
        labels = coordinates(inputs)
        self.shapes = {name: tuple(len(labels[dim]) for dim in dims) for name, dims in DIMS.items()}
        self.slices: dict[str, slice] = {}
        self.size = 0
        for name, shape in self.shapes.items():
            self.slices[name] = slice(self.size, self.size + math.prod(shape))
            self.size += math.prod(shape)

    def split(self, flat: np.ndarray) -> dict[str, np.ndarray]:
        """Views by name; leading axes, such as draws, are kept."""
        leading = flat.shape[:-1]
        return {name: flat[..., part].reshape(leading + self.shapes[name]) for name, part in self.slices.items()}

    def join(self, parameters: Parameters) -> np.ndarray:
        return np.concatenate([np.ravel(parameters[name]) for name in self.slices]).astype(float)

    def positions(self, *names: str) -> np.ndarray:
        return np.concatenate([np.arange(self.size)[self.slices[name]] for name in names])


class AgeGroups(NamedTuple):
    """Which bands (columns) each effect applies to."""

    susceptibility: np.ndarray
    ifr_effect: np.ndarray
    ifr_excess: np.ndarray

    @classmethod
    def of(cls, inputs: ModelInputs) -> "AgeGroups":
        priors = inputs.priors
        return cls(
            inputs.members([effect.ages for effect in priors.log_susceptibility]),
            inputs.members(priors.ifr_effect_ages),
            inputs.members([priors.ifr_excess_ages])[0],
        )

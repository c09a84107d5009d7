"""The whole change of variables, and learning it from the posterior's curvature at a few points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from agespread.inference.layers import (
    Layer,
    Locals,
    Natural,
    Positives,
    Roles,
    Shear,
    Whitening,
    pulled_back,
    through,
)
from agespread.model.posterior import Density, Posterior

_STEP = 1e-6


@dataclass
class Transport:
    """Carries a nearly standard normal *white* point to the parameters.

    A *free* point is the parameters with only their bounds removed. Unlike a white one, it keeps its meaning
    from one transport to the next.
    """

    whitening: Whitening
    shear: Shear
    locals: Locals

    @property
    def layers(self) -> list[Layer]:
        roles = self.shear.roles
        return [self.whitening, Positives(roles), self.shear, self.locals, Natural(roles)]

    def to_free(self, white: np.ndarray) -> np.ndarray:
        free = self.whitening(white)[0]
        return _with_positives(self.shear.roles, through(self.layers[1:4], free), free)

    def to_white(self, free: np.ndarray) -> np.ndarray:
        return self.whitening.inverse(_residuals(self.shear, self.locals, free))

    def arrays(self) -> dict[str, np.ndarray]:
        layers = (self.whitening, self.shear, self.locals)
        return {item.name: getattr(layer, item.name) for layer in layers for item in fields(layer)[1:]}

    @classmethod
    def from_arrays(cls, roles: Roles, arrays: Mapping[str, np.ndarray]) -> "Transport":
        kinds = (Whitening, Shear, Locals)
        return cls(*(kind(roles, *(arrays[item.name] for item in fields(kind)[1:])) for kind in kinds))


def _with_positives(roles: Roles, straight: np.ndarray, free: np.ndarray) -> np.ndarray:
    result = straight[:-1].copy()
    result[roles.positive] = free[roles.positive]
    return result


def _residuals(shear: Shear, locals_: Locals, free: np.ndarray) -> np.ndarray:
    straight = Positives(shear.roles)(free)[0]
    return _with_positives(shear.roles, shear.inverse(locals_.inverse(straight)), free)


def _curvature(density: Density, points: Sequence[np.ndarray], moves: Sequence) -> np.ndarray:
    """Columns of minus the Hessian, averaged over points. A move is one position, or several at once."""
    total = np.zeros((len(points[0]), len(moves)))
    for point in points:
        gradient = density(point)[1]
        for column, positions in enumerate(moves):
            moved = point.copy()
            moved[positions] += _STEP
            total[:, column] += gradient - density(moved)[1]
    return total / (_STEP * len(points))


def _mended(matrices: np.ndarray, power: float, floor: float) -> np.ndarray:
    """A power of symmetric matrices whose eigenvalues were first made positive."""
    values, vectors = np.linalg.eigh((matrices + matrices.swapaxes(-1, -2)) / 2)
    return (vectors * np.maximum(np.abs(values), floor)[..., None, :] ** power) @ vectors.swapaxes(-1, -2)


def _learn_locals(posterior: Posterior, roles: Roles, points: Sequence[np.ndarray]) -> Locals:
    natural = Natural(roles)
    likelihood = pulled_back([natural], posterior.likelihood)
    # Locations are independent given the rest, so one gradient serves the same parameter in all of them.
    excess = roles.layout.positions("ifr_excess")
    columns = _curvature(likelihood, points, [*roles.local.T, excess, *roles.common])[roles.local]
    size = roles.local.shape[1]
    prior_weight = np.ones(roles.local.shape)
    prior_weight[:, 0] = np.exp(np.mean(points, axis=0)[roles.local[:, 0]]) * posterior.inputs.priors.r0_mean
    layer = Locals(
        roles,
        curvature=_mended(columns[..., :size], 1, 0),
        intercept=np.zeros(roles.local.shape),
        common_slopes=-columns[..., size + 1 :],
        excess_slopes=-columns[..., size],
        prior_weight=prior_weight,
    )
    # The intercept makes the approximation's gradient right on average.
    density, gaps = pulled_back([natural], posterior), []
    for point in points:
        (prior_mean, precision), values = layer.prior(point), point[roles.local]
        pull_to_zero = np.einsum("lij,lj->li", layer.curvature, values) + precision * values
        gaps.append(
            density(point)[1][roles.local] + pull_to_zero - layer.information(point, prior_mean, precision)
        )
    layer.intercept = np.mean(gaps, axis=0)
    return layer


def learn_transport(posterior: Posterior, points: Sequence[np.ndarray]) -> Transport:
    """Fit the layers in turn, from the innermost, at some free points."""
    roles = Roles(posterior.inputs)
    natural, positives = Natural(roles), Positives(roles)
    straight = [positives(point)[0] for point in points]
    locals_ = _learn_locals(posterior, roles, straight)

    density = pulled_back([locals_, natural], posterior)
    columns = _curvature(density, [locals_.inverse(point) for point in straight], roles.unbounded)
    shear = Shear(roles, -_mended(columns[roles.unbounded], -1, 0.25) @ columns[roles.positive].T)

    residuals = [_residuals(shear, locals_, point) for point in points]
    density = pulled_back([positives, shear, locals_, natural], posterior)
    root = _mended(_curvature(density, residuals, roles.shared)[roles.shared], -0.5, 0.25)
    return Transport(Whitening(roles, np.mean(residuals, axis=0)[roles.shared], root), shear, locals_)

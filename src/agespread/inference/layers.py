"""The steps of the change of variables, each with its log Jacobian and the pullback of a gradient.

From the sampler's side they run: Whitening, Positives, Shear, Locals, Natural. All vectors keep the
parameters' layout. Between Positives and Natural they are *straight*: the coordinates in which the posterior's
ridges are nearly straight lines. A straight vector holds the time effects over their mean, and the log of
that mean as one extra, last element. docs/inference.md explains each step.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numba import njit
from scipy import special

from agespread.model.inputs import ModelInputs
from agespread.model.parameters import Layout
from agespread.model.posterior import Density

Pullback = Callable[[np.ndarray], np.ndarray]
Step = tuple[np.ndarray, float, Pullback]


class Layer(Protocol):
    def __call__(self, point: np.ndarray) -> Step:
        """The next point, the log Jacobian, and a map from the gradient there to the gradient here."""


def through(layers: Sequence[Layer], point: np.ndarray) -> np.ndarray:
    for layer in layers:
        point = layer(point)[0]
    return point


def pulled_back(layers: Sequence[Layer], density: Density) -> Density:
    """The density of the point that the layers carry to `density`'s."""

    def transformed(point: np.ndarray) -> tuple[float, np.ndarray]:
        total, pullbacks = 0.0, []
        with np.errstate(all="ignore"):
            for layer in layers:
                point, log_jacobian, pullback = layer(point)
                total += log_jacobian
                pullbacks.append(pullback)
            value, gradient = density(point)
            for pullback in reversed(pullbacks):
                gradient = pullback(gradient)
            if math.isfinite(total + value + gradient.sum()):
                return total + value, gradient
        return -math.inf, np.zeros_like(gradient)

    return transformed


class Roles:
    """The positions of the parameters that play each part."""

    def __init__(self, inputs: ModelInputs) -> None:
        self.layout = layout = Layout(inputs)
        at = layout.positions
        self.local = (
            at("r0", "seed", "eased", "upswing", "ifr_effect").reshape(-1, len(inputs.locations)).T.copy()
        )
        self.shared = np.setdiff1d(np.arange(layout.size), self.local)
        self.positive = at("ifr_excess", "time_effect")
        self.scales = at("r0_scale", "eased_scale", "upswing_scale", "ifr_scale")
        in_likelihood = at("log_susceptibility", "log_ifr", "dispersion")
        self.unbounded = np.concatenate([in_likelihood, at("eased_mean", "upswing_mean"), self.scales])
        self.common = np.concatenate([in_likelihood, at("time_effect")])
        self.logged = np.concatenate(
            [at("r0", "seed", "dispersion", "time_scale", "ifr_excess_rate"), self.scales]
        )
        self.upswing = at("upswing", "upswing_mean", "upswing_scale")
        # Each local parameter's prior mean and log scale, as positions in the straight vector and these constants.
        seed = inputs.priors.log_seed
        self.constants = np.array([math.log(inputs.priors.r0_mean), seed.mean, math.log(seed.sd), 0.0])
        r0_mean, seed_mean, seed_scale, zero = layout.size + 1 + np.arange(4)
        groups = len(inputs.priors.ifr_effect_ages)
        self.prior_mean = np.array([r0_mean, seed_mean, *at("eased_mean", "upswing_mean"), *[zero] * groups])
        self.prior_scale = np.array([self.scales[0], seed_scale, *self.scales[1:]])


@dataclass
class Natural:
    """Undo the logs, the upper bound on log IFR, and the upswing coefficients' scaling by the mean time effect."""

    roles: Roles
    SHARPNESS = 8.0  # of the bend at the bound, so that log IFR is left straight well below it

    def __call__(self, straight: np.ndarray) -> Step:
        roles, time, ifr = (
            self.roles,
            self.roles.layout.slices["time_effect"],
            self.roles.layout.slices["log_ifr"],
        )
        natural, mean_effect = straight[:-1].copy(), np.exp(straight[-1])
        natural[roles.logged] = np.exp(straight[roles.logged])
        slope = np.ones(len(natural))
        slope[roles.logged] = natural[roles.logged]
        natural[roles.upswing] /= mean_effect
        slope[roles.upswing] /= mean_effect
        natural[ifr] = special.log_expit(self.SHARPNESS * straight[ifr]) / self.SHARPNESS
        slope[ifr] = special.expit(-self.SHARPNESS * straight[ifr])
        log_jacobian = np.log(slope).sum()  # the time effects' part belongs to Positives
        natural[time] *= mean_effect
        slope[time] = mean_effect

        def pullback(gradient: np.ndarray) -> np.ndarray:
            result = np.empty(len(straight))
            result[:-1] = gradient * slope
            result[roles.logged] += 1
            result[ifr] -= self.SHARPNESS * (1 - slope[ifr])
            scaled = gradient * natural
            result[-1] = scaled[time].sum() - scaled[roles.upswing].sum() - len(roles.upswing)
            return result

        return natural, log_jacobian, pullback


@dataclass
class Positives:
    """The effects that press against zero.

    Each IFR excess is the quantile of its exponential prior at a standard normal score, which non-centres it
    on its rate and tames its left tail. The time effects come from their logs.
    """

    roles: Roles

    def __call__(self, free: np.ndarray) -> Step:
        slices = self.roles.layout.slices
        excess, time, rate = slices["ifr_excess"], slices["time_effect"], slices["ifr_excess_rate"].start
        score = free[excess]
        unit = -special.log_ndtr(-score)
        log_hazard = unit - (score**2 + math.log(2 * math.pi)) / 2
        mean_excess, effects = np.exp(-free[rate]), np.exp(free[time])
        mean_effect = effects.sum() / len(effects)
        straight = np.empty(len(free) + 1)
        straight[:-1] = free
        straight[excess] = unit * mean_excess
        straight[time] = relative = effects / mean_effect
        straight[-1] = np.log(mean_effect)

        def pullback(gradient: np.ndarray) -> np.ndarray:
            result = gradient[:-1].copy()
            result[excess] = np.exp(log_hazard) * (gradient[excess] * mean_excess + 1) - score
            result[rate] -= gradient[excess] @ unit * mean_excess + len(score)
            result[time] = (
                relative * (gradient[time] + (gradient[-1] - gradient[time] @ relative) / len(effects)) + 1
            )
            return result

        return straight, log_hazard.sum() - len(score) * free[rate] + free[time].sum(), pullback


@dataclass
class Shear:
    """Shared unbounded parameters, as residuals from a regression on the positive effects. Determinant 1."""

    roles: Roles
    slopes: np.ndarray

    def __call__(self, straight: np.ndarray) -> Step:
        roles = self.roles
        sheared = straight.copy()
        sheared[roles.unbounded] += self.slopes @ straight[roles.positive]

        def pullback(gradient: np.ndarray) -> np.ndarray:
            result = gradient.copy()
            result[roles.positive] += gradient[roles.unbounded] @ self.slopes
            return result

        return sheared, 0.0, pullback

    def inverse(self, straight: np.ndarray) -> np.ndarray:
        return Shear(self.roles, -self.slopes)(straight)[0]


@dataclass
class Locals:
    """Each location's own parameters, standardised by their normal approximation given all the rest.

    Its precision is the likelihood's curvature plus that of the prior *at the current scales*. So the
    effects are centred where data are strong and non-centred where they are weak, and no funnel forms.
    """

    roles: Roles
    curvature: np.ndarray
    intercept: np.ndarray
    common_slopes: np.ndarray
    excess_slopes: np.ndarray
    prior_weight: np.ndarray
    """Carries R0's prior precision over to its log."""

    def prior(self, straight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        extended = np.concatenate([straight, self.roles.constants])
        return extended[self.roles.prior_mean], self.prior_weight * np.exp(
            -2 * extended[self.roles.prior_scale]
        )

    def information(self, straight: np.ndarray, prior_mean: np.ndarray, precision: np.ndarray) -> np.ndarray:
        """The conditional mean times its precision."""
        excess = straight[self.roles.layout.slices["ifr_excess"], None]
        common = self.common_slopes.reshape(self.intercept.size, -1) @ straight[self.roles.common]
        return (
            self.intercept
            + common.reshape(self.intercept.shape)
            + self.excess_slopes * excess
            + precision * prior_mean
        )

    def __call__(self, straight: np.ndarray) -> Step:
        roles = self.roles
        prior_mean, precision = self.prior(straight)
        scores = straight[roles.local]
        information = self.information(straight, prior_mean, precision)
        roots, mean, values, log_jacobian = _colour(self.curvature, precision, information, scores)
        result = straight.copy()
        result[roles.local] = values

        def pullback(gradient: np.ndarray) -> np.ndarray:
            scores_pull, information_pull, precision_pull = _colour_adjoint(
                roots, scores, gradient[roles.local]
            )
            precision_pull += information_pull * (prior_mean - mean)
            pulled = np.concatenate([gradient, roles.constants])
            pulled[roles.local] = scores_pull
            pulled[roles.common] += information_pull.ravel() @ self.common_slopes.reshape(mean.size, -1)
            pulled[roles.layout.slices["ifr_excess"]] += (information_pull * self.excess_slopes).sum(axis=1)
            pulled[roles.prior_mean] += (information_pull * precision).sum(axis=0)
            pulled[roles.prior_scale] -= 2 * (precision_pull * precision).sum(axis=0)
            return pulled[: len(gradient)]

        return result, log_jacobian, pullback

    def inverse(self, straight: np.ndarray) -> np.ndarray:
        prior_mean, precision = self.prior(straight)
        values = straight[self.roles.local]
        roots, mean, _, _ = _colour(
            self.curvature, precision, self.information(straight, prior_mean, precision), values
        )
        result = straight.copy()
        result[self.roles.local] = np.linalg.solve(roots.swapaxes(1, 2), (values - mean)[..., None])[..., 0]
        return result


# NumPy's batched linear algebra would cost a tenth of a gradient on these tiny matrices.
@njit(cache=True, error_model="numpy")
def _colour(
    curvature: np.ndarray, precision: np.ndarray, information: np.ndarray, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Inverse Cholesky factors of each precision, the means, the values at `scores`, and the log Jacobian."""
    locations, size = scores.shape
    roots, factor = np.zeros(curvature.shape), np.zeros((size, size))
    mean, values, log_jacobian = np.zeros(scores.shape), np.zeros(scores.shape), 0.0
    for at in range(locations):
        determinant = 1.0
        for row in range(size):
            rest = curvature[at, row, row] + precision[at, row]
            for column in range(row):
                factor[row, column] = 0
                for inner in range(column + 1):
                    factor[row, column] += roots[at, column, inner] * curvature[at, row, inner]
                rest -= factor[row, column] ** 2
            roots[at, row, row] = 1 / np.sqrt(rest)
            determinant *= roots[at, row, row]
            projected = 0.0
            for column in range(row + 1):
                for inner in range(column, row):
                    roots[at, row, column] -= (
                        factor[row, inner] * roots[at, inner, column] * roots[at, row, row]
                    )
                projected += roots[at, row, column] * information[at, column]
            for column in range(row + 1):
                mean[at, column] += roots[at, row, column] * projected
                values[at, column] += roots[at, row, column] * (projected + scores[at, row])
        log_jacobian += np.log(determinant)
    return roots, mean, values, log_jacobian


@njit(cache=True, error_model="numpy")
def _colour_adjoint(
    roots: np.ndarray, scores: np.ndarray, gradient: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pulls on the scores, the information, and the prior precision other than through the mean."""
    locations, size = scores.shape
    scores_pull, information_pull = np.zeros(scores.shape), np.zeros(scores.shape)
    precision_pull = np.zeros(scores.shape)
    for at in range(locations):
        for row in range(size):
            for column in range(row + 1):
                scores_pull[at, row] += roots[at, row, column] * gradient[at, column]
        for column in range(size):
            for row in range(column, size):
                root = roots[at, row, column]
                halfway = information_pull[at, column] + root * scores_pull[at, row] / 2
                precision_pull[at, column] -= root * (scores[at, row] * halfway + root / 2)
                information_pull[at, column] += root * scores_pull[at, row]
    return scores_pull, information_pull, precision_pull


@dataclass
class Whitening:
    """A linear map of the shared parameters and the IFR excesses to unit scale."""

    roles: Roles
    centre: np.ndarray
    root: np.ndarray

    def __call__(self, white: np.ndarray) -> Step:
        shared = self.roles.shared
        free = white.copy()
        free[shared] = self.centre + self.root @ white[shared]

        def pullback(gradient: np.ndarray) -> np.ndarray:
            result = gradient.copy()
            result[shared] = gradient[shared] @ self.root
            return result

        return free, 0.0, pullback  # the Jacobian is constant

    def inverse(self, free: np.ndarray) -> np.ndarray:
        white = free.copy()
        white[self.roles.shared] = np.linalg.solve(self.root, free[self.roles.shared] - self.centre)
        return white

"""The state model, as the pilot and the chains see it."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import xarray as xr
from scipy import optimize, special

from agespread.companions.states import sampler_code
from agespread.companions.states.forward import layout_of, model_settings
from agespread.companions.states.layers import Locals, Natural, Roles, Shared, hierarchy
from agespread.companions.states.posterior import Posterior
from agespread.files import PathLike
from agespread.inference.curvature import mean_curvature, mended, spaced
from agespread.inference.layers import Layer, pulled_back, through
from agespread.model.posterior import Density

_ENOUGH_DRAWS = 60


@dataclass
class Transport:
    shared: Shared
    locals: Locals

    @property
    def layers(self) -> list[Layer]:
        return [self.shared, self.locals, Natural(self.shared.roles)]

    def to_straight(self, white: np.ndarray) -> np.ndarray:
        return through(self.layers[:-1], white)

    def to_white(self, straight: np.ndarray) -> np.ndarray:
        return self.shared.inverse(self.locals.inverse(straight))

    def arrays(self) -> dict[str, np.ndarray]:
        return {
            item.name: getattr(layer, item.name) for layer in (self.shared, self.locals) for item in fields(layer)[1:]
        }


def _learn_locals(roles: Roles, density: Density, points: Sequence[np.ndarray], curvatures: int) -> Locals:
    size, chosen = roles.local.shape[1], spaced(points, curvatures)
    # Locations are independent given the rest, so one gradient serves the same parameter in all of them.
    columns = mean_curvature(density, chosen, [*roles.local.T, *roles.common])[roles.local]
    curvature = mended(columns[..., :size] - np.mean([hierarchy(roles, point)[0] for point in chosen], axis=0), 1, 0)
    layer, gaps = Locals(roles, curvature, np.zeros(roles.local.shape), -columns[..., size:]), []
    for point in points:  # the intercept makes the approximation's gradient right on average
        precision = hierarchy(roles, point)[0]
        gaps.append(
            density(point)[1][roles.local]
            + np.matvec(curvature + precision, point[roles.local])
            - layer.information(point, precision)
        )
    layer.intercept = np.mean(gaps, axis=0)
    return layer


def _learn_shared(roles: Roles, density: Density, points: Sequence[np.ndarray], curvatures: int) -> Shared:
    chosen, size = spaced(points, curvatures), len(roles.shared)
    prior_precision = np.mean([np.exp(-2 * point[roles.region_scale]) for point in chosen])
    precisions = np.diag(mean_curvature(density, chosen, roles.regions)[roles.regions])
    scales = np.exp(np.array(points)[:, roles.scales])
    bends = np.maximum(0.7 * scales.std(axis=0), 0.2 * scales.mean(axis=0))
    unscaled = Shared(
        roles, np.zeros(size), np.eye(size), prior_precision / np.maximum(precisions, prior_precision), bends
    )
    points = [unscaled.inverse(point) for point in points]
    root = mended(
        mean_curvature(pulled_back([unscaled], density), spaced(points, curvatures), roles.shared)[roles.shared],
        -0.5,
        0.5,
    )
    values = np.array(points)[:, roles.shared]
    if len(points) >= _ENOUGH_DRAWS:  # the curvature understates how far the scales range
        white = np.linalg.solve(root, (values - values.mean(axis=0)).T)
        root = root @ mended((white @ white.T + 2 * size * np.eye(size)) / (len(points) + 2 * size), 0.4, 1)
    return Shared(roles, values.mean(axis=0), root, unscaled.prior_shares, bends)


class States:
    def __init__(self, inputs: xr.Dataset) -> None:
        self.inputs, self.layout = inputs, layout_of(inputs)
        self.roles = Roles(self.layout, model_settings(inputs).priors.r0_mean)
        self.natural = Natural(self.roles)

    @classmethod
    def load(cls, path: PathLike) -> "States":
        return cls(xr.load_dataset(path, engine="h5netcdf"))

    def fingerprint(self) -> str:
        arrays = [self.inputs[name].values.astype(float).tobytes() for name in sorted(map(str, self.inputs))]
        return hashlib.sha256(repr((arrays, self.inputs.attrs["model"], sampler_code())).encode()).hexdigest()

    def posterior(self, threads: int) -> Posterior:
        return Posterior(self.inputs)

    def start(self, posterior: Posterior) -> np.ndarray:
        """The mode with the hierarchical scales held, since their joint mode is degenerate."""
        point, priors = np.zeros(self.layout.size), posterior.priors
        guess = self.layout.split(point)
        guess["seed"][:] = guess["seed_mean"][()] = -np.log(priors.seed_mean_rate)
        guess["r0"][:], guess["mobility_effect"][:] = priors.r0_mean, 1
        guess["last_week_weight"][()], guess["week_before_weight"][()] = special.logit([0.85, 0.1])
        held = {"r0_scale": 1, "region_scale": 1, "transit_scale": 0.5, "weekly_scale": 0.7}
        for name, share in held.items():
            guess[name][()] = np.log(share * getattr(priors, f"{name}_sd"))
        free = np.setdiff1d(
            np.arange(len(point)), self.layout.positions(*held, "last_week_weight", "week_before_weight")
        )
        widths, density = np.full(len(point), 0.3), pulled_back([self.natural], posterior)
        widths[self.layout.positions("ifr_factor", "weekly_effect", "mobility_effect", "dispersion")] = 0.1

        def objective(steps: np.ndarray) -> tuple[float, np.ndarray]:
            point[free] = steps * widths[free]
            value, gradient = density(point)
            return -value, -(gradient * widths)[free]

        found = optimize.minimize(
            objective, (point / widths)[free], jac=True, method="L-BFGS-B", options={"maxiter": 500}
        )
        objective(found.x)
        return point

    def learn(self, posterior: Posterior, points: Sequence[np.ndarray], curvatures: int) -> Transport:
        locals_ = _learn_locals(self.roles, pulled_back([self.natural], posterior), points, 2 * curvatures)
        scores = [locals_.inverse(point) for point in points]
        return Transport(
            _learn_shared(self.roles, pulled_back([locals_, self.natural], posterior), scores, curvatures), locals_
        )

    def learned(self, arrays: Mapping[str, np.ndarray]) -> Transport:
        kinds: tuple[Any, ...] = (Shared, Locals)
        return Transport(*(kind(self.roles, *(arrays[item.name] for item in fields(kind)[1:])) for kind in kinds))

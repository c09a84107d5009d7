"""The state model, as the pilot and the chains see it."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
import xarray as xr
from scipy import optimize, special

from agespread.companions.states import sampler_code
from agespread.companions.states.forward import layout_of, model_settings
from agespread.companions.states.posterior import Natural, Posterior
from agespread.files import PathLike
from agespread.inference.curvature import mean_curvature, mended, spaced
from agespread.inference.layers import Layer, Step, pulled_back

_ENOUGH_DRAWS = 60


@dataclass
class Whitened:
    """A linear map to unit scale: the shared parameters, and then each location's own given those."""

    model: "States"
    centre: np.ndarray
    shared_root: np.ndarray
    local_roots: np.ndarray
    slopes: np.ndarray
    """Of the locations' parameters on the shared ones."""

    @property
    def layers(self) -> list[Layer]:
        return [self, self.model.natural]

    def __call__(self, white: np.ndarray) -> Step:
        shared, local = self.model.shared, self.model.local
        straight, moved = self.centre.copy(), self.shared_root @ white[shared]
        straight[shared] += moved
        straight[local] += np.matvec(self.local_roots, white[local]) + (self.slopes @ moved).reshape(local.shape)

        def pullback(gradient: np.ndarray) -> np.ndarray:
            result = np.empty(len(gradient))
            result[local] = np.vecmat(gradient[local], self.local_roots)
            result[shared] = (gradient[shared] + gradient[local].ravel() @ self.slopes) @ self.shared_root
            return result

        return straight, 0.0, pullback  # the Jacobian is constant

    def to_straight(self, white: np.ndarray) -> np.ndarray:
        return self(white)[0]

    def to_white(self, straight: np.ndarray) -> np.ndarray:
        shared, local, white = self.model.shared, self.model.local, straight - self.centre
        residuals = white[local] - (self.slopes @ white[shared]).reshape(local.shape)
        white[local] = np.linalg.solve(self.local_roots, residuals[..., None])[..., 0]
        white[shared] = np.linalg.solve(self.shared_root, white[shared])
        return white

    def arrays(self) -> dict[str, np.ndarray]:
        return {item.name: getattr(self, item.name) for item in fields(self)[1:]}


class States:
    def __init__(self, inputs: xr.Dataset) -> None:
        self.inputs, self.layout = inputs, layout_of(inputs)
        self.natural = Natural(self.layout, model_settings(inputs).priors)
        positions, locations = self.layout.split(np.arange(self.layout.size)), inputs.sizes["location"]
        own = [positions[name].reshape(locations, -1) for name, dims in self.layout.dims.items() if "location" in dims]
        self.local = np.hstack(own)
        self.shared = np.setdiff1d(np.arange(self.layout.size), self.local)

    @classmethod
    def load(cls, path: PathLike) -> "States":
        return cls(xr.load_dataset(path, engine="h5netcdf"))

    def fingerprint(self) -> str:
        arrays = [self.inputs[name].values.astype(float).tobytes() for name in sorted(map(str, self.inputs))]
        return hashlib.sha256(repr((arrays, self.inputs.attrs["model"], sampler_code())).encode()).hexdigest()

    def posterior(self, threads: int) -> Posterior:
        return Posterior(self.inputs)

    def start(self, posterior: Posterior) -> np.ndarray:
        """The mode with the hierarchical scales held, since in these coordinates theirs lies far from the posterior."""
        point, priors = np.zeros(self.layout.size), posterior.priors
        guess = self.layout.split(point)
        guess["seed"][:] = guess["seed_mean"][()] = -np.log(priors.seed_mean_rate)
        guess["mobility_effect"][:] = 1
        guess["last_week_weight"][()], guess["week_before_weight"][()] = special.logit([0.85, 0.1])
        held = {"r0_scale": 1, "region_scale": 0.5, "transit_scale": 0.5, "weekly_scale": 0.7}
        for name, share in held.items():
            guess[name][()] = np.log(share * getattr(priors, f"{name}_sd"))
        free = np.setdiff1d(
            np.arange(len(point)), self.layout.positions(*held, "last_week_weight", "week_before_weight")
        )
        widths, density = np.ones(len(point)), pulled_back([self.natural], posterior)
        widths[self.layout.positions("ifr_factor", "mobility_effect", "dispersion")] = 0.1

        def objective(steps: np.ndarray) -> tuple[float, np.ndarray]:
            point[free] = steps * widths[free]
            value, gradient = density(point)
            return -value, -(gradient * widths)[free]

        found = optimize.minimize(
            objective, (point / widths)[free], jac=True, method="L-BFGS-B", options={"maxiter": 500}
        )
        objective(found.x)
        return point

    def learn(self, posterior: Posterior, points: Sequence[np.ndarray], curvatures: int) -> Whitened:
        size, density = self.local.shape[1], pulled_back([self.natural], posterior)
        # Locations are independent given the rest, so one gradient serves the same parameter in all of them.
        columns = mean_curvature(density, spaced(points, 3 * curvatures), [*self.local.T, *self.shared])
        local_roots, cross = mended(columns[self.local, :size], -0.5, 0.5), columns[self.local, size:]
        slopes = -(local_roots @ local_roots @ cross).reshape(self.local.size, -1)
        root = mended(columns[self.shared, size:] + cross.reshape(slopes.shape).T @ slopes, -0.5, 0.5)
        centre = np.mean(points, axis=0)
        if len(points) >= _ENOUGH_DRAWS:  # the curvature understates how far the scales range
            white = np.linalg.solve(root, (np.array(points) - centre)[:, self.shared].T)
            prior_draws = 2 * len(root)
            root = root @ mended(
                (white @ white.T + prior_draws * np.eye(len(root))) / (len(points) + prior_draws), 0.3, 1
            )
        return Whitened(self, centre, root, local_roots, slopes)

    def learned(self, arrays: Mapping[str, np.ndarray]) -> Whitened:
        return Whitened(self, *(arrays[item.name] for item in fields(Whitened)[1:]))

"""The state model's priors, and the coordinates in which its hierarchies have no funnels."""

import numpy as np
import xarray as xr
from scipy import signal, special

from agespread.companions.states.forward import model_settings
from agespread.companions.states.kernel import Likelihood
from agespread.companions.states.settings import Priors
from agespread.compiled import compiling
from agespread.inference.layers import Step
from agespread.layout import ParameterLayout

_WEIGHTS = ("last_week_weight", "week_before_weight")
_SCALED = {"region_effect": "region_scale", "transit_effect": "transit_scale"}


def innovation_share(last: float, before: float) -> tuple[float, np.ndarray]:
    """An AR(2) step's standard deviation over the stationary one, and the slopes of its log by the two weights."""
    room = (1 - before) ** 2 - last**2
    slopes = np.array([-last / room, 1 / (1 - before**2) - (1 - before) / room])
    return np.sqrt(room * (1 + before) / (1 - before)), slopes


def _lagged(pull: np.ndarray, effects: np.ndarray) -> np.ndarray:
    """The pull on the two weights, from that on each week's conditional mean."""
    return np.array([np.sum(pull[:, lag:] * effects[:, :-lag]) for lag in (1, 2)])


class Posterior:
    """Up to a constant. R0 and the fatality factors are positive with no truncation constant, as in the report."""

    def __init__(self, inputs: xr.Dataset) -> None:
        self.likelihood, self.priors = Likelihood(inputs), model_settings(inputs).priors
        self.layout = layout = self.likelihood.layout
        fixed = {name: getattr(self.priors, name) for name in ("ifr_factor", "mobility_effect", *_WEIGHTS)}
        halves = ("r0_scale", "region_scale", "transit_scale", "weekly_scale", "dispersion")
        self._means, self._precisions = np.zeros((2, layout.size))
        for name, normal in fixed.items():
            self._means[layout.slices[name]], self._precisions[layout.slices[name]] = normal.mean, normal.sd**-2
        for name in halves:
            self._precisions[layout.slices[name]] = getattr(self.priors, f"{name}_sd") ** -2
        with compiling():
            self(np.full(layout.size, 0.1))

    def __call__(self, flat: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = self.likelihood(flat)
        at, pull = self.layout.split(flat), self.layout.split(gradient)
        slopes = (flat - self._means) * self._precisions
        value -= slopes @ (flat - self._means) / 2
        gradient -= slopes

        for name, scale in {"r0": "r0_scale", **_SCALED}.items():
            scores = (at[name] - (self.priors.r0_mean if name == "r0" else 0)) / at[scale]
            squares = np.sum(scores**2)
            value -= squares / 2 + scores.size * np.log(at[scale])
            pull[name] -= scores / at[scale]
            pull[scale] += (squares - scores.size) / at[scale]

        seeds, mean = at["seed"], at["seed_mean"]
        value -= seeds.sum() / mean + len(seeds) * np.log(mean) + self.priors.seed_mean_rate * mean
        pull["seed"] -= 1 / mean
        pull["seed_mean"] += (seeds.sum() / mean - len(seeds)) / mean - self.priors.seed_mean_rate

        last, before, effects = at[_WEIGHTS[0]][()], at[_WEIGHTS[1]][()], at["weekly_effect"]
        share, share_slopes = innovation_share(last, before)
        step = at["weekly_scale"] * share
        scores = signal.lfilter([1, -last, -before], [1, 0], effects) / step
        excess = np.sum(scores**2) - scores.size
        value -= excess / 2 + scores.size * np.log(step)
        pull["weekly_effect"] -= signal.lfilter([1, -last, -before], [1, 0], scores[:, ::-1])[:, ::-1] / step
        pull["weekly_scale"] += excess / at["weekly_scale"]
        for name, weight_pull in zip(_WEIGHTS, _lagged(scores / step, effects) + excess * share_slopes, strict=True):
            pull[name] += weight_pull
        return float(value), gradient


class Natural:
    """From unbounded, non-centred coordinates to the parameters.

    The weekly effects' two weights keep a sum below 1, and their scale is sampled as the log of a step's.
    """

    SHARPNESS = 4.0  # of R0's bend at zero

    def __init__(self, layout: ParameterLayout, priors: Priors) -> None:
        self.layout, self.r0_mean = layout, priors.r0_mean
        scales = ("r0_scale", "region_scale", "transit_scale", "weekly_scale")
        self.logged = layout.positions("seed", "ifr_factor", "dispersion", "seed_mean", *scales)

    def __call__(self, straight: np.ndarray) -> Step:
        natural = straight.copy()
        natural[self.logged] = np.exp(straight[self.logged])
        free, at = self.layout.split(straight), self.layout.split(natural)
        log_jacobian = straight[self.logged].sum()

        unbent = self.SHARPNESS * (self.r0_mean + at["r0_scale"] * free["r0"])
        at["r0"][:], r0_slope = np.logaddexp(0, unbent) / self.SHARPNESS, special.expit(unbent)
        log_jacobian += np.log(r0_slope * at["r0_scale"]).sum()
        for name, scale in _SCALED.items():
            at[name] *= at[scale]
            log_jacobian += at[name].size * free[scale]

        part, before, step = (
            special.expit(free[_WEIGHTS[0]]),
            special.expit(free[_WEIGHTS[1]]),
            at["weekly_scale"].copy(),
        )
        at[_WEIGHTS[0]][()], at[_WEIGHTS[1]][()] = (last := part * (1 - before)), before
        share, share_slopes = innovation_share(last, before)
        at["weekly_scale"] /= share
        at["weekly_effect"][:] = effects = signal.lfilter([step], [1, -last, -before], free["weekly_effect"])
        log_jacobian += effects.size * np.log(step) + np.log(part * (1 - part) * before * (1 - before) ** 2 / share)

        def pullback(gradient: np.ndarray) -> np.ndarray:
            result = gradient.copy()
            result[self.logged] = gradient[self.logged] * natural[self.logged] + 1
            given, pull = self.layout.split(gradient), self.layout.split(result)
            pull["r0"][:] = (given["r0"] * r0_slope + self.SHARPNESS * (1 - r0_slope)) * at["r0_scale"]
            pull["r0_scale"] += pull["r0"] @ free["r0"] + len(r0_slope)
            for name, scale in _SCALED.items():
                pull[name] *= at[scale]
                pull[scale] += np.sum(given[name] * at[name]) + at[name].size
            steps_pull = signal.lfilter([1], [1, -last, -before], given["weekly_effect"][:, ::-1])[:, ::-1]
            weights_pull = _lagged(steps_pull, effects) - pull["weekly_scale"] * share_slopes
            last_pull, before_pull = weights_pull + np.array([given[name] for name in _WEIGHTS])
            pull["weekly_effect"][:] = steps_pull * step
            pull["weekly_scale"] += np.sum(given["weekly_effect"] * effects) + effects.size
            pull[_WEIGHTS[0]][()] = last_pull * last * (1 - part) + 1 - 2 * part
            pull[_WEIGHTS[1]][()] = (before_pull - last_pull * part) * before * (1 - before) + 1 - 3 * before
            return result

        return natural, float(log_jacobian), pullback

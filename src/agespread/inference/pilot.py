"""The pilot: find the posterior, and learn the change of variables from short runs within it."""

import logging
from pathlib import Path

import numpy as np
from scipy import optimize

from agespread.inference.chains import ChainPlan, run_chain, statistic
from agespread.inference.checkpoints import Arrays, Checkpoints
from agespread.inference.layers import Natural, Positives, Roles, pulled_back
from agespread.inference.transport import learn_transport
from agespread.model.posterior import Posterior

logger = logging.getLogger(__name__)

# Each run's iterations, its deepest tree, and the points of its second half at which the curvature is taken.
RUNS = ((10, 4, 1), (16, 5, 3), (30, 5, 6), (100, 6, 16))
TARGET_ACCEPT = 0.8


def find_mode(posterior: Posterior) -> np.ndarray:
    """A free point near the mode, with the hierarchical scales held: their joint mode is degenerate."""
    inputs, layout, roles = posterior.inputs, posterior.layout, Roles(posterior.inputs)
    start = np.zeros(layout.size)
    guess = layout.split(start)
    guess["r0"][:] = np.log(inputs.priors.r0_mean)
    guess["seed"][:] = inputs.priors.log_seed.mean
    guess["eased"][:] = guess["eased_mean"][()] = 1
    guess["log_ifr"][:] = inputs.ifr_log_mean
    guess["log_susceptibility"][:] = [effect.mean for effect in inputs.priors.log_susceptibility]
    guess["time_effect"][:] = np.log(0.3)
    guess["time_effect"][0] = np.log(inputs.priors.first_time_effect_sd)
    guess["ifr_excess_rate"][()] = np.log(5)
    guess["time_scale"][()] = np.log(0.2)
    start[roles.scales] = np.log(0.3)
    guess["r0_scale"][()] = np.log(inputs.priors.r0_scale_sd)
    # Rough posterior widths. Steps of zero hold a parameter.
    widths = np.full(layout.size, 0.3)
    widths[layout.positions("r0", "eased", "upswing", "log_susceptibility", "log_ifr", "dispersion")] = 0.03
    widths[roles.scales] = widths[layout.positions("time_scale", "ifr_excess_rate")] = 0
    density = pulled_back([Positives(roles), Natural(roles)], posterior)

    def objective(steps: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = density(start + widths * steps)
        return -value, -gradient * widths

    found = optimize.minimize(
        objective, np.zeros(layout.size), jac=True, method="L-BFGS-B", options={"maxiter": 600, "maxcor": 30}
    )
    return start + widths * found.x


def run_pilot(posterior: Posterior, seed: int, folder: Path, fingerprint: str, label: str) -> Arrays:
    """The transport's arrays, with white draws and a step size for the chains to start from."""
    logger.info("%s: looking for the mode of %d parameters", label, posterior.layout.size)
    points = [find_mode(posterior)]
    transport, step_size = learn_transport(posterior, points), 0.1
    for index, (iterations, max_depth, curvatures) in enumerate(RUNS):
        plan = ChainPlan(
            label=f"{label}, run {index + 1} of {len(RUNS)}",
            seed=(seed, 0, index),
            start=transport.to_white(points[-1]),
            step_size=step_size,
            target_accept=TARGET_ACCEPT,
            warmup=iterations,
            iterations=iterations,
            max_depth=max_depth,
        )
        run = run_chain(posterior, transport, plan, Checkpoints(folder / str(index), fingerprint))
        points = [transport.to_free(white) for white in run["positions"][iterations // 3 :]]
        spaced = np.linspace(len(points) - 1, 0, curvatures).astype(int)
        transport = learn_transport(posterior, [points[at] for at in spaced])
        step_size = float(statistic(run, "step_size")[-1])
    return transport.arrays() | {
        "positions": np.array([transport.to_white(point) for point in points]),
        "step_size": np.array(step_size),
        "gradients": np.array(posterior.likelihood.evaluations),
    }

"""The pilot: find the posterior, and learn the change of variables from short runs within it."""

import logging
from pathlib import Path

import numpy as np
from scipy import optimize

from agespread.inference.chains import ChainPlan, run_chain, statistic
from agespread.inference.checkpoints import Arrays, Checkpoints
from agespread.inference.layers import Natural, Roles, pulled_back, relevelled
from agespread.inference.transport import learn_transport
from agespread.model.posterior import Posterior

logger = logging.getLogger(__name__)

# Each run's iterations, its deepest tree, and at how many of its draws the curvature is taken.
RUNS = ((10, 4, 1), (16, 5, 3), (20, 5, 4), (80, 5, 6), (180, 5, 8), (320, 5, 16))
# The short runs only find the posterior. The draws of those at least this long are pooled.
SETTLED = 50
TARGET_ACCEPT = 0.8


def find_mode(posterior: Posterior) -> np.ndarray:
    """A straight point near the mode, with the hierarchical scales held: their joint mode is degenerate."""
    inputs, layout, roles = posterior.inputs, posterior.layout, Roles(posterior.inputs)
    priors, start = inputs.priors, np.zeros(layout.size + 1)
    guess = layout.split(start)
    start[-1] = start[roles.scales] = guess["time_scale"][()] = np.log(0.3)
    guess["r0"][:] = np.log(priors.r0_mean)
    guess["r0_scale"][()] = np.log(priors.r0_scale_sd)
    guess["seed"][:] = priors.log_seed.mean
    guess["eased"][:] = guess["eased_mean"][()] = guess["time_effect"][:] = 1
    guess["time_effect"][0] = priors.first_time_effect_sd / 0.3
    guess["log_ifr"][:] = inputs.ifr_log_mean
    guess["log_susceptibility"][:] = [effect.mean for effect in priors.log_susceptibility]
    guess["ifr_excess"][:] = guess["ifr_excess_rate"][()] = 0.2
    free = np.setdiff1d(np.arange(layout.size), [*roles.scales, *layout.positions("time_scale", "ifr_excess_rate")])
    # The search is in units of rough posterior widths, and keeps clear of the bounds.
    widths, lowest = np.full(layout.size, 0.2), np.full(layout.size, -np.inf)
    widths[layout.positions("r0", "eased", "upswing", "log_susceptibility", "log_ifr", "dispersion")] = 0.03
    lowest[layout.positions("time_effect", "ifr_excess")] = min(0.05, guess["time_effect"][0])
    density = pulled_back([Natural(roles)], posterior)

    def moved(steps: np.ndarray) -> np.ndarray:
        point = start.copy()
        point[free] += widths[free] * steps
        return point

    def objective(steps: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = density(moved(steps))
        return -value, -gradient[free] * widths[free]

    bounds = optimize.Bounds(((lowest - start[:-1]) / widths)[free], np.inf)
    options = {"maxiter": 500, "maxcor": 30}
    mode = moved(optimize.minimize(objective, np.zeros(len(free)), jac=True, bounds=bounds, options=options).x)
    return relevelled(roles, mode, 0)


def run_pilot(posterior: Posterior, seed: int, folder: Path, fingerprint: str, label: str) -> Arrays:
    """The transport's arrays, with white draws and a step size for the chains to start from."""
    logger.info("%s: looking for the mode of %d parameters", label, posterior.layout.size)
    points = [find_mode(posterior)]
    transport, step_size = learn_transport(posterior, points, 1), 0.1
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
        before = posterior.likelihood.evaluations
        run = run_chain(posterior, transport, plan, Checkpoints(folder / str(index), fingerprint))
        posterior.likelihood.evaluations = before + int(run["gradients"].sum())  # with those from before a stop
        kept = [transport.to_straight(white) for white in run["positions"][min(iterations // 3, 10) :]]
        points = points + kept if len(points) >= SETTLED else kept
        transport = learn_transport(posterior, points, curvatures)
        step_size = float(statistic(run, "step_size")[-1])
    return transport.arrays() | {
        "positions": np.array([transport.to_white(point) for point in points]),
        "step_size": np.array(step_size),
        "gradients": np.array(posterior.likelihood.evaluations),
    }

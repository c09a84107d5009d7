"""The pilot job and the chain jobs: from the model's inputs to draws."""

import hashlib
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

import numpy as np
from filelock import FileLock
from threadpoolctl import threadpool_limits

from agespread.compiled import sampler_fingerprint
from agespread.inference.chains import ChainPlan, run_chain, statistic
from agespread.inference.checkpoints import Arrays, Checkpoints
from agespread.inference.layers import Roles, through
from agespread.inference.nuts import STATISTICS
from agespread.inference.pilot import run_pilot
from agespread.inference.transport import Transport
from agespread.model.inputs import ModelInputs
from agespread.model.posterior import Posterior


def _fingerprint(inputs: ModelInputs, *settings: object) -> str:
    parts = (inputs.fingerprint(), sampler_fingerprint(), version("pymc"), *settings)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def peak_memory_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


@contextmanager
def _alone(folder: Path) -> Iterator[None]:
    """Wait for any job left over from a killed run, and keep BLAS from rounding differently with more threads."""
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "lock"), threadpool_limits(1):
        yield


def sample_pilot(inputs: ModelInputs, folder: Path, label: str, *, seed: int, threads: int) -> Arrays:
    with _alone(folder):
        pilot = run_pilot(Posterior(inputs, threads), seed, folder, _fingerprint(inputs, seed), label)
    return pilot | {
        "cpu_seconds": np.array(time.process_time()),
        "peak_memory_mb": np.array(peak_memory_mb()),
    }


def sample_chain(
    inputs: ModelInputs,
    pilot: Arrays,
    folder: Path,
    label: str,
    *,
    chain: int,
    draws: int,
    seed: int,
    warmup: int,
    target_accept: float,
    threads: int,
) -> Arrays:
    """A chain's first `draws` draws on the natural scale, with their statistics and all that they cost."""
    posterior = Posterior(inputs, threads)
    transport = Transport.from_arrays(Roles(inputs), pilot)
    # A pilot draw plus as much noise again: twice as dispersed as the posterior, as R-hat requires.
    rng = np.random.default_rng((seed, chain))
    start = rng.choice(pilot["positions"]) + rng.standard_normal(posterior.layout.size)
    plan = ChainPlan(label, (seed, chain, 0), start, float(pilot["step_size"]), target_accept, warmup, warmup + draws)
    learned = [array.tobytes() for array in transport.arrays().values()]
    fingerprint = _fingerprint(inputs, learned, start.tobytes(), plan.seed, plan.step_size, warmup, target_accept)
    with _alone(folder):
        run = run_chain(posterior, transport, plan, Checkpoints(folder, fingerprint))
        parameters = np.array([through(transport.layers, white) for white in run["positions"][warmup:]])
    return {
        "parameters": parameters,
        **{name: statistic(run, name)[warmup:] for name in STATISTICS.values()},
        "gradients": run["gradients"].sum(),
        "cpu_seconds": run["cpu_seconds"].sum(),
        "peak_memory_mb": np.array(peak_memory_mb()),
    }

"""Time one gradient as the sampler calls it: gradient.py FIT_FOLDER TIMES_LOCATIONS TIMES_DAYS THREADS."""

import os
import sys
import timeit
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from agespread.compiled import cache_environment

os.environ.update(cache_environment() | {"OPENBLAS_NUM_THREADS": "1"})

from agespread.inference.checkpoints import load_arrays
from agespread.inference.layers import Bend, Locals, Roles, pulled_back
from agespread.inference.sampling import peak_memory_mb
from agespread.inference.transport import Transport
from agespread.model.inputs import ModelInputs
from agespread.model.posterior import Posterior


def repeated(array: np.ndarray, times: int) -> np.ndarray:
    return np.concatenate([array] * times)


def more_locations(inputs: ModelInputs, times: int) -> ModelInputs:
    arrays = {
        item.name: repeated(getattr(inputs, item.name), times)
        for item in fields(inputs)
        if item.metadata and item.metadata["dims"][0] in ("location", "observation")
    }
    arrays["observed_location"] += np.repeat(np.arange(times) * len(inputs.locations), len(inputs.observed_location))
    return replace(inputs, locations=[f"{code} {copy}" for copy in range(times) for code in inputs.locations], **arrays)


def more_days(inputs: ModelInputs, times: int) -> ModelInputs:
    """Longer series, with their counts repeated. Only the cost means anything."""
    days = int(np.mean(inputs.last_day - inputs.first_day)) + 1
    longer = inputs.until(inputs.dates[inputs.last_day.max()] + np.timedelta64((times - 1) * days, "D"))
    arrays = {
        item.name: repeated(getattr(inputs, item.name), times)
        for item in fields(inputs)
        if item.name.startswith("observed")
    }
    arrays["observed_days"] += np.repeat(np.arange(times) * days, len(inputs.observed_days))[:, None]
    return replace(longer, **arrays)


def main(folder: Path, places: int, days: int, threads: int) -> None:
    inputs = more_days(more_locations(ModelInputs.load(folder / "model_inputs.nc"), places), days)
    pilot = load_arrays(folder / "pilot.npz")
    for name in ("local_roots", *(item.name for layer in (Locals, Bend) for item in fields(layer)[1:])):
        pilot[name] = repeated(pilot[name], places)
    pilot["effect_variances"] = np.tile(pilot["effect_variances"], places)
    pilot["usual_precision"] *= places
    roles, rng = Roles(inputs), np.random.default_rng(0)
    pilot["directions"] = np.linalg.qr(rng.normal(size=(roles.layout.size, len(pilot["factors"]))))[0].T
    density = pulled_back(Transport.from_arrays(roles, pilot).layers, Posterior(inputs, threads))
    point = rng.normal(0, 0.1, roles.layout.size)
    if not np.isfinite(density(point)[0]):
        sys.exit("The density is not finite, so its time would mean nothing.")
    seconds = np.median(timeit.repeat(lambda: density(point), number=5, repeat=21)) / 5
    mean_days = np.mean(inputs.last_day - inputs.first_day) + 1
    print(f"kernel,{len(inputs.locations)},{mean_days:.0f},{threads},{seconds:.3g},{peak_memory_mb():.0f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
